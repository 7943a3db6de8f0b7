import { createCipheriv } from "node:crypto";
import { expect } from "chai";
import {
  gcmDecrypt,
  gcmEncrypt,
  sha256StreamFinal,
  sha256StreamInit,
  sha256StreamUpdate,
} from "get-next-line/libft/crypto";

const hex = (text) => Buffer.from(text, "hex");

describe("SHA-256", () => {
  // The examples of FIPS 180-2, appendix B.
  const VECTORS = [
    [["a", Buffer.from("bc")], "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"],
    [
      ["abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq"],
      "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1",
    ],
    [Array(1000).fill("a".repeat(1000)), "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0"],
  ];
  it("gives the published digests", () => {
    for (const [parts, digest] of VECTORS) {
      const ctx = sha256StreamInit();
      for (const part of parts) sha256StreamUpdate(ctx, part);
      expect(sha256StreamFinal(ctx)).to.equal(digest);
    }
  });
});

describe("AES-256-GCM", () => {
  const key = hex("feffe9928665731c6d6a8f9467308308".repeat(2));

  // Test cases 14 and 16 of McGrew and Viega, "The Galois/Counter Mode of Operation".
  it("opens the published vectors", () => {
    const zeros = {
      iv: Buffer.alloc(12),
      ciphertext: hex("cea7403d4d606b6e074ec5d3baf39d18"),
      tag: hex("d0d1c8a799996bf0265b98b5d48ab919"),
    };
    expect(gcmDecrypt(Buffer.alloc(32), zeros)).to.eql(Buffer.alloc(16));
    const sealed = {
      iv: hex("cafebabefacedbaddecaf888"),
      ciphertext: hex(
        "522dc1f099567d07f47f37a32a84427d643a8cdcbfe5c0c97598a2bd2555d1aa8cb08e48590dbb3da7b08b1056828838c5f61e6393ba7a0abcc9f662",
      ),
      tag: hex("76fc6ece0f4e1768cddf8853bb2d551b"),
    };
    expect(gcmDecrypt(key, sealed, hex("feedfacedeadbeeffeedfacedeadbeefabaddad2"))).to.eql(
      hex(
        "d9313225f88406e5a55909c5aff5269a86a7a9531534f7da2e4c303d8a318a721c3c0c95956809532fcf0e2449a6b525b16aedf5aa0de657ba637b39",
      ),
    );
  });

  it("seals under a fresh IV what only the same key, tag and aad open", () => {
    const sealed = gcmEncrypt(key, "secret", "header");
    expect(String(gcmDecrypt(key, sealed, "header"))).to.equal("secret");
    expect(gcmEncrypt(key, "secret").iv).to.have.length(12).and.not.eql(sealed.iv);
    expect(() => gcmDecrypt(key, sealed)).to.throw("authenticate");
    expect(() => gcmDecrypt(key, { ...sealed, tag: Buffer.alloc(16) }, "header")).to.throw("authenticate");
    expect(() => gcmDecrypt(key, { ...sealed, tag: sealed.tag.subarray(0, 4) }, "header")).to.throw(RangeError, /^tag/);
  });

  it("tells a part of the wrong type from tampering", () => {
    const sealed = gcmEncrypt(key, "secret");
    for (const part of ["iv", "ciphertext", "tag"]) {
      const open = () => gcmDecrypt(key, { ...sealed, [part]: sealed[part].toString("hex") });
      expect(open).to.throw(TypeError, new RegExp(`^${part} must be a Uint8Array; got a string$`));
    }
    for (const length of [0, 129]) {
      const open = () => gcmDecrypt(key, { ...sealed, iv: Buffer.alloc(length) });
      expect(open).to.throw(RangeError, `iv must be 1 to 128 bytes; got ${length}`);
    }
  });

  it("opens what was sealed under an IV of another length", () => {
    for (const iv of [1, 16, 128].map((length) => Buffer.alloc(length, 7))) {
      const cipher = createCipheriv("aes-256-gcm", key, iv);
      const ciphertext = Buffer.concat([cipher.update("secret"), cipher.final()]);
      expect(String(gcmDecrypt(key, { iv, ciphertext, tag: cipher.getAuthTag() }))).to.equal("secret");
    }
  });

  it("keeps secrets out of its messages", () => {
    expect(() => gcmEncrypt("hunter2", "")).to.throw(/^key must be a Uint8Array; got a string$/);
    expect(() => gcmEncrypt(key, 1234)).to.throw(/^plaintext must be a string or a Uint8Array; got a number$/);
  });

  it("takes only a key of 32 bytes", () => {
    expect(() => gcmEncrypt(Buffer.alloc(16), "")).to.throw(RangeError, /^key/);
    expect(() => gcmEncrypt("k".repeat(32), "")).to.throw(TypeError, /^key/);
  });
});
