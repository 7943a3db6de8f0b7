// Node's own decoders and checks, for code that may not reach Node's modules itself.
import type { TextDecoder } from "node:util";
import { builtin } from "./builtin.js";

const buffer = builtin("node:buffer");

export const { isAscii, isUtf8 } = buffer;
export const LONGEST_STRING: number = buffer.constants.MAX_STRING_LENGTH;

/** `transcode`, where it is several times as fast as V8's decoder: before Node 24. Builds without ICU lack it. */
export const quickTranscode = Number.parseInt(process.versions.node, 10) < 24 ? buffer.transcode : undefined;

/** Not by the global, which Jest's jsdom environment hides. */
export function textDecoder(label: string, options?: { fatal?: boolean; ignoreBOM?: boolean }): TextDecoder {
  return new (builtin("node:util").TextDecoder)(label, options);
}
