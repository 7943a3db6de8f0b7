// What the package adds to a program that esbuild bundles. Run by itself, it prints the sizes of the usual bundles.
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** Bundles `names` from the package as `directory` resolves it. `modules` are those that left any code. */
export const measureBundle = (names, directory = ROOT) =>
  measure(`export { ${names.join(", ")} } from "get-next-line";`, directory);

function measure(source, directory) {
  const { outputFiles, metafile, warnings } = buildSync({
    stdin: { contents: source, resolveDir: directory },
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
  return { minified: contents.length, modules, text, warnings };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const USUAL = [["getNextLine"], ["prompt"], ["lines"], ["lines", "prompt"]].map((names) => [
    ...names,
    "print",
    "field",
  ]);
  const sizes = USUAL.map((names) => ({ title: `\`${names.join(", ")}\``, bytes: measureBundle(names).minified }));
  const required = {
    title: "Any call, by `require`",
    bytes: measure('require("get-next-line").print()', ROOT).minified,
  };
  console.log(JSON.stringify([...sizes, required]));
}
