// This module builds the errors that concern a single line. Each error names the input, and the line's number or
// offset.
import { type CodedError, codedError } from "../system/errors.js";
import type { LineFormat } from "./types.js";

export interface LineLocation {
  readonly name: string;
  readonly lineNumber: number | undefined;
  readonly offset: number;
}

export function describeLine({ name, lineNumber, offset }: LineLocation, problem: string): string {
  return `${name}: ${lineNumber === undefined ? `the line at byte ${offset}` : `line ${lineNumber}`} ${problem}`;
}

export function lineError(location: LineLocation, code: string, problem: string): CodedError {
  const { lineNumber, offset } = location;
  return Object.assign(codedError(code, describeLine(location, problem)), { lineNumber, offset });
}

export function tooLong(location: LineLocation, { maxLineBytes: limit }: LineFormat): CodedError {
  const problem = `is longer than the limit of ${limit} bytes (maxLineBytes)`;
  return Object.assign(lineError(location, "ERR_LINE_TOO_LONG", problem), { limit });
}
