import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

/** Compiles the vector scanner, and returns the WebAssembly module. */
export async function compileKernel() {
  let binary;
  const baseDir = fileURLToPath(new URL("../src/core", import.meta.url));
  // Five pages hold the widest window and the most rows of rows.ts.
  const flags = "-O3 --enable simd --runtime stub --noAssert --initialMemory 5 --maximumMemory 5 --outFile kernel.wasm";
  const writeFile = (_name, content) => {
    binary = content;
  };
  const { error, stderr } = await asc.main(["kernel.as.ts", "--baseDir", baseDir, ...flags.split(" ")], { writeFile });
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`);
  return Buffer.from(binary);
}
