import { print, prompt } from "get-next-line";

print(prompt("Key: ", { hidden: true }).length, prompt("Name: "));
