// Generates the default input of `npm run bench`:  node sweep-input.js BYTES
import { corpus } from "../support/corpora.js";

console.log(JSON.stringify(corpus("log", Number(process.argv[2]))));
