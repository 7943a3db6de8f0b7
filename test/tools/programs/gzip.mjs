import { gzipSync } from "node:zlib";
import { lines, linesAsync, print } from "get-next-line";

const packed = gzipSync("a\nb\n");
print(...lines(packed, { decompress: true }));
for await (const line of linesAsync(packed, { decompress: true })) print(line);
