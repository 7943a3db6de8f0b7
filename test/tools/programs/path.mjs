import { countLines, lines, linesAsync, print } from "get-next-line";

const [path] = process.argv.slice(2);
print(...lines(path), countLines(path));
for await (const line of linesAsync(path)) print(line);
