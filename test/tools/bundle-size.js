// What the package adds to a program that esbuild bundles. Run by itself, it prints the size for `getNextLine`.
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Bundles `names` from the package as `directory` resolves it. `modules` are those that left any code. */
export function measureBundle(names, directory = ROOT) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: `export { ${names.join(", ")} } from "get-next-line";`, resolveDir: directory },
    bundle: true,
    minify: true,
    platform: "node",
    format: "esm",
    metafile: true,
    write: false,
  });
  const [{ contents, text }] = outputFiles;
  const modules = Object.entries(Object.values(metafile.outputs)[0].inputs)
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .map(([path]) => path.replace(/.*dist\/esm\//, ""));
  return { minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length, modules, text };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { minified, gzipped } = measureBundle(["getNextLine"]);
  console.log(JSON.stringify({ minified, gzipped }));
}
