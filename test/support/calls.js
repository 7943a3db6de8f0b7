import assert from "node:assert/strict";

export const u8 = (text) => Uint8Array.from(Buffer.from(text, "latin1"));

/** A test for each `[call, result]`, titled by the call's source. An error, or its class, means that it throws. */
export function table(rows) {
  for (const [call, expected] of rows) {
    it(String(call).replace("() => ", ""), () => {
      if (expected instanceof Error || expected?.prototype instanceof Error) assert.throws(call, expected);
      else assert.deepEqual(call(), expected);
    });
  }
}
