/// <reference types="node" preserve="true" />
// SHA-256 and AES-256-GCM, as thin calls on node:crypto. An entry point of its own, since that module is slow to load.
import type { Hash } from "node:crypto";
import { builtin } from "./builtin.js";
import { isBytes, type Text, toBytes } from "./bytes.js";
import { isText, kindOf } from "./checks.js";

export interface Sealed<Bytes extends Uint8Array = Buffer> {
  iv: Bytes;
  ciphertext: Bytes;
  tag: Bytes;
}

const crypto = builtin("node:crypto");

const KEY_BYTES = 32;
const IV_BYTES = 12;
const TAG_BYTES = 16;
/** OpenSSL's limit. What was sealed elsewhere may have an IV of any length up to it. */
const LONGEST_IV = 128;

/** Any argument here may be a secret, so the message gives only its kind. */
function wrongKind(name: string, takes: string, got: unknown): TypeError {
  return new TypeError(`${name} must be ${takes}; got ${kindOf(got)}`);
}

function checkLength(name: string, bytes: Uint8Array, least: number, most = least): Uint8Array {
  if (!isBytes(bytes)) throw wrongKind(name, "a Uint8Array", bytes);
  if (bytes.length >= least && bytes.length <= most) return bytes;
  throw new RangeError(`${name} must be ${least === most ? least : `${least} to ${most}`} bytes; got ${bytes.length}`);
}

function bytesOf(name: string, text: Text): Buffer {
  if (isText(text)) return toBytes(text);
  throw wrongKind(name, "a string or a Uint8Array", text);
}

function checkContext(ctx: Hash): Hash {
  if (ctx instanceof crypto.Hash) return ctx;
  throw wrongKind("ctx", "what sha256StreamInit returns", ctx);
}

/** Starts a SHA-256 digest. */
export function sha256StreamInit(): Hash {
  return crypto.createHash("sha256");
}

/** Adds bytes, or a string as UTF-8. */
export function sha256StreamUpdate(ctx: Hash, bytes: Text): void {
  checkContext(ctx).update(bytesOf("bytes", bytes));
}

/** The digest in hex. `ctx` cannot be used again. */
export function sha256StreamFinal(ctx: Hash): string {
  return checkContext(ctx).digest("hex");
}

/** Encrypts under a 32-byte key and a fresh random IV. `aad` is authenticated, but neither encrypted nor stored. */
export function gcmEncrypt(key: Uint8Array, plaintext: Text, aad: Text = ""): Sealed {
  const iv = crypto.randomBytes(IV_BYTES);
  const cipher = crypto
    .createCipheriv("aes-256-gcm", checkLength("key", key, KEY_BYTES), iv)
    .setAAD(bytesOf("aad", aad));
  const ciphertext = Buffer.concat([cipher.update(bytesOf("plaintext", plaintext)), cipher.final()]);
  return { iv, ciphertext, tag: cipher.getAuthTag() };
}

/** The plaintext. Throws if the key, the tag, `aad` or any byte is wrong. */
export function gcmDecrypt(key: Uint8Array, sealed: Sealed<Uint8Array>, aad: Text = ""): Buffer {
  if (typeof sealed !== "object" || sealed === null || !("iv" in sealed)) {
    throw wrongKind("sealed", "an object with iv, ciphertext and tag", sealed);
  }
  const iv = checkLength("iv", sealed.iv, 1, LONGEST_IV);
  const ciphertext = checkLength("ciphertext", sealed.ciphertext, 0, Infinity);
  const decipher = crypto.createDecipheriv("aes-256-gcm", checkLength("key", key, KEY_BYTES), iv);
  // Node would take a shortened tag, which is easier to forge.
  decipher.setAuthTag(checkLength("tag", sealed.tag, TAG_BYTES)).setAAD(bytesOf("aad", aad));
  return Buffer.concat([decipher.update(ciphertext), decipher.final()]);
}
