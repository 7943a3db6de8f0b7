/// <reference types="node" preserve="true" />
// An entry of its own, so that the main one does not load node:stream.
export { type LineStreamOptions, lineStream } from "./async/line-stream.js";
