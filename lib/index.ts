/// <reference types="node" preserve="true" />
// Whatever one of the starred files exports is public, for good. Shared helpers live in the others.
export type { Text } from "./bytes.js";
export * from "./c-strings.js";
export * from "./characters.js";
export * from "./hash-map.js";
export * from "./lists.js";
export * from "./memory.js";
export * from "./numbers.js";
export * from "./output.js";
export * from "./printf.js";
export * from "./strings.js";
export type { Char } from "./text.js";
export * from "./vector.js";
