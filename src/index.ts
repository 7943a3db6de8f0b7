/// <reference types="node" preserve="true" />

export { LineWriter } from "./line-writer.js";
export { type AsyncLineSource, lineBatches, linesAsync } from "./readers/async-lines.js";
export { getBufferSize, setBufferSize } from "./readers/buffer-size.js";
export {
  closeFd,
  getLastError,
  getNextLine,
  getNextLineBytes,
  getNextLineInto,
  type ReadError,
  releaseFd,
} from "./readers/classic.js";
export { countLines } from "./readers/count-lines.js";
export { followLines } from "./readers/follow-lines.js";
export { LineReader, lines } from "./readers/line-reader.js";
export type { LineOptions } from "./readers/options.js";
export { splitFile } from "./readers/ranges.js";
export { linesReversed } from "./readers/reversed.js";
