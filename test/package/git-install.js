// Not part of `npm test`: it installs the committed HEAD, and npm needs the registry to build that.
import { pathToFileURL } from "node:url";
import { worksWhenInstalled } from "../support/consumer.js";
import { ROOT } from "../support/files.js";

describe("a git URL", () => worksWhenInstalled(() => `git+${pathToFileURL(ROOT)}`));
