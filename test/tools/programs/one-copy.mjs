// Reads standard input through `import` and `require` in turn, and names the exports on which the two differ.
import * as gnl from "get-next-line";
import * as ft from "get-next-line/libft";
import * as crypto from "get-next-line/libft/crypto";
import * as stream from "get-next-line/stream";
import required from "./required.cjs";

const differing = Object.entries({ gnl, ft, crypto, stream }).flatMap(([entry, imported]) =>
  Object.keys({ ...imported, ...required[entry] }).filter((name) => imported[name] !== required[entry][name]),
);
const header = gnl.getNextLine(0);
const vector = new ft.Vector();
required.gnl.getNextLineInto(0, vector);
gnl.setBufferSize(7);
gnl.getNextLine(2 ** 20);
const { getBufferSize, getLastError } = required.gnl;
console.log(JSON.stringify([differing, header, String(vector), getBufferSize(), getLastError()?.code]));
