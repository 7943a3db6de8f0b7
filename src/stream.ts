/// <reference types="node" preserve="true" />
// `lineStream` has an entry point of its own, so that importing the package's main entry does not load node:stream.
export { type LineStreamOptions, lineStream } from "./async/line-stream.js";
