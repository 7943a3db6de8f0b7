// Sets of characters to look for in bytes. UTF-8 never holds one whole character inside another, so none is cut.
import type { Text } from "./bytes.js";

/** Each character of a string, as UTF-8; each byte of bytes. */
export function membersOf(set: Text): Buffer[] {
  if (typeof set === "string") return Array.from(new Set(set), (character) => Buffer.from(character));
  return Array.from(new Set(set), (byte) => Buffer.of(byte));
}

function standsAt(bytes: Uint8Array, member: Uint8Array, at: number): boolean {
  for (let index = 0; index < member.length; index++) if (bytes[at + index] !== member[index]) return false;
  return true;
}

/** The length of the member that starts at `from`, or 0. */
export function memberAfter(bytes: Uint8Array, members: Uint8Array[], from: number): number {
  for (const member of members) if (standsAt(bytes, member, from)) return member.length;
  return 0;
}

/** The length of the member that ends just before `to`, or 0. */
export function memberBefore(bytes: Uint8Array, members: Uint8Array[], to: number): number {
  for (const member of members) if (standsAt(bytes, member, to - member.length)) return member.length;
  return 0;
}
