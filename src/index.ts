/// <reference types="node" preserve="true" />

export { type AsyncLineOptions, lineBatches, linesAsync } from "./async/async-lines.js";
export type { AsyncLineSource } from "./async/choose-source.js";
export { editLines } from "./edit/edit-lines.js";
export type { EditOptions, SetLineOptions } from "./edit/options.js";
export { setLine } from "./edit/set-line.js";
export { getBufferSize, setBufferSize } from "./fd/buffer-size.js";
export { getLastError, type ReadError } from "./fd/last-error.js";
export { field } from "./field.js";
export { type FollowOptions, followLines } from "./follow/follow-lines.js";
export { closeFd, getNextLine, getNextLineBytes, getNextLineInto, releaseFd } from "./get-next-line.js";
export { LineWriter } from "./output/line-writer.js";
export type { WriterOptions } from "./output/options.js";
export { print } from "./output/print.js";
export type { WriterTarget } from "./output/target.js";
export { flushOutput } from "./output/writer-registry.js";
export type { PromptOptions } from "./prompt/options.js";
export { prompt } from "./prompt/prompt.js";
export { promptUntil } from "./prompt/prompt-until.js";
export {
  type ConfirmOptions,
  confirm,
  type PromptChoiceOptions,
  type PromptNumberOptions,
  promptChoice,
  promptNumber,
} from "./prompt/questions.js";
export type { LineSource } from "./sources/choose-source.js";
export type { LineOptions } from "./sources/options.js";
export type { Progress } from "./sources/progress.js";
export { countLines } from "./sync/count-lines.js";
export { type InputOptions, inputLines } from "./sync/input-lines.js";
export type { Lines } from "./sync/line-iterator.js";
export { LineReader } from "./sync/line-reader.js";
export { lines } from "./sync/lines.js";
export { linesReversed } from "./sync/lines-reversed.js";
export { splitFile } from "./sync/split-file.js";
