/// <reference types="node" preserve="true" />
export { type AsyncLineSource, lineBatches, linesAsync } from "./async-lines.js";
export { getBufferSize, setBufferSize } from "./buffer-size.js";
export {
  closeFd,
  getLastError,
  getNextLine,
  getNextLineBytes,
  getNextLineInto,
  type ReadError,
  releaseFd,
} from "./classic.js";
export { countLines } from "./count-lines.js";
export { LineReader, lines } from "./line-reader.js";
export { LineWriter } from "./line-writer.js";
export type { LineOptions } from "./options.js";
export { splitFile } from "./ranges.js";
export { linesReversed } from "./reversed.js";
