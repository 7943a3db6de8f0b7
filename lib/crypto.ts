/// <reference types="node" preserve="true" />
// SHA-256 and AES-256-GCM, as thin calls on node:crypto. An entry point of its own, since that module is slow to load.
import { createCipheriv, createDecipheriv, createHash, type Hash, randomBytes } from "node:crypto";
import { isBytes, type Text, toBytes } from "./bytes.js";

export interface Sealed<Bytes extends Uint8Array = Buffer> {
  iv: Bytes;
  ciphertext: Bytes;
  tag: Bytes;
}

const KEY_BYTES = 32;
const IV_BYTES = 12;
const TAG_BYTES = 16;

function checkLength(name: string, bytes: Uint8Array, length: number): Uint8Array {
  if (!isBytes(bytes)) throw new TypeError(`${name} must be a Uint8Array of ${length} bytes; got ${typeof bytes}`);
  if (bytes.length !== length) throw new RangeError(`${name} must be ${length} bytes; got ${bytes.length}`);
  return bytes;
}

/** Starts a SHA-256 digest. */
export function sha256StreamInit(): Hash {
  return createHash("sha256");
}

/** Adds bytes, or a string as UTF-8. */
export function sha256StreamUpdate(ctx: Hash, bytes: Text): void {
  ctx.update(toBytes(bytes));
}

/** The digest in hex. `ctx` cannot be used again. */
export function sha256StreamFinal(ctx: Hash): string {
  return ctx.digest("hex");
}

/** Encrypts under a 32-byte key and a fresh random IV. `aad` is authenticated, but neither encrypted nor stored. */
export function gcmEncrypt(key: Uint8Array, plaintext: Text, aad: Text = ""): Sealed {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv("aes-256-gcm", checkLength("key", key, KEY_BYTES), iv).setAAD(toBytes(aad));
  const ciphertext = Buffer.concat([cipher.update(toBytes(plaintext)), cipher.final()]);
  return { iv, ciphertext, tag: cipher.getAuthTag() };
}

/** The plaintext. Throws if the key, the tag, `aad` or any byte is wrong. */
export function gcmDecrypt(key: Uint8Array, sealed: Sealed<Uint8Array>, aad: Text = ""): Buffer {
  const decipher = createDecipheriv("aes-256-gcm", checkLength("key", key, KEY_BYTES), sealed.iv);
  // Node would take a shortened tag, which is easier to forge.
  decipher.setAuthTag(checkLength("tag", sealed.tag, TAG_BYTES)).setAAD(toBytes(aad));
  return Buffer.concat([decipher.update(sealed.ciphertext), decipher.final()]);
}
