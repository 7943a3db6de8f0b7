/// <reference types="node" preserve="true" />
export { type AsyncLineSource, lineBatches, linesAsync } from "./async-lines.js";
export { countLines, linesReversed, splitFile } from "./big-files.js";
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
export { LineReader, lines } from "./line-reader.js";
export { LineWriter } from "./line-writer.js";
export type { LineOptions } from "./options.js";
