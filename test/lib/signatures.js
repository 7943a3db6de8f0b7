// A right call of every export and method of libft, with the kind of value that each argument takes.
import * as ft from "get-next-line/libft";
import * as crypto from "get-next-line/libft/crypto";
import { u8 } from "../support/calls.js";

const isBytes = (value) => value instanceof Uint8Array;
const isText = (value) => typeof value === "string" || isBytes(value);
const isChar = (value) => Number.isInteger(value) || (typeof value === "string" && [...value].length === 1);
const isNumber = (value) => typeof value === "number";
const isInteger = (value) => Number.isInteger(value) || typeof value === "bigint";
const isSize = (value) => (Number.isInteger(value) || value === Infinity) && value >= 0;
const isFunction = (value) => typeof value === "function";
const isFlag = (value) => [true, false, 0, 1].includes(value);
const isData = (value) => isText(value) || Number.isInteger(value) || value instanceof ft.Vector;
const isNode = (value) => value?.next !== undefined;
const isTab = (value) => (Array.isArray(value) || ArrayBuffer.isView(value)) && [...value].every(isNumber);
const isOptions = (value) =>
  value !== undefined &&
  value !== null &&
  [Object, undefined].includes(value.constructor) &&
  Object.keys(value).length === 0;
const orNull = (takes) => (value) => value === null || takes(value);

const argument = (name, takes, value) => ({ name, takes, value });
const optional = ({ name, takes, value }) => argument(name, (given) => given === undefined || takes(given), value);
const listOf = (...items) => items.reduceRight((next, content) => ({ content, next }), null);
const vectorOf = (text) => new ft.Vector(text);

const KEY = Buffer.alloc(32);
const SEALED = crypto.gcmEncrypt(KEY, "ab");
const EMPTY_DIGEST = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

/** Fresh rows of `[name, arguments, result]`. A function as the result tests it. `out` is an fd open for writing. */
export function signatures(out) {
  const text = (name, value = "ab") => argument(name, isText, value);
  const size = (name, value = 1) => argument(name, isSize, value);
  const number = (name, value) => argument(name, isNumber, value);
  const integer = (name) => argument(name, isInteger, 10);
  const callback = (name, value) => argument(name, isFunction, value);
  const data = (name = "data") => argument(name, isData, "b");
  const dst = () => argument("dst", isBytes, u8("x\0yz"));
  const head = () => argument("head", orNull(isNode), listOf(2, 1));
  const tab = () => argument("tab", isTab, [2, 1]);
  const [s, a, b, src, n] = [text("s"), text("a"), text("b"), text("src"), size("n")];
  const bytes = text("s", u8("ab"));
  const c = argument("c", isChar, "b");
  const caseArgument = argument("c", (value) => isText(value) || Number.isInteger(value), "aB");
  const fd = size("fd", out);
  const [base, bits, signed] = [size("base", 16), size("bits", 8), argument("signed", isFlag, true)];
  const del = optional(argument("del", orNull(isFunction), () => {}));
  const anything = argument("content", () => true, 1);
  const options = optional(argument("options", isOptions, {}));
  const [key, aad] = [argument("key", isBytes, KEY), optional(text("aad", ""))];
  const ctx = () => argument("ctx", () => false, crypto.sha256StreamInit());
  const formatted = [
    argument("argument 1", isInteger, 1),
    argument("argument 2", isInteger, 2),
    argument("argument 3", orNull(isText), "s"),
    argument("argument 4", isChar, "c"),
    number("argument 5", 2),
    argument("argument 6", orNull(isInteger), 1),
  ];
  const format = text("format", "%*d%s%c%g%p");
  const isEmptyMap = (map) => map.size === 0;
  const gives = (expected) => (iterator) => String([...iterator]) === expected;
  return [
    ...["isalpha", "isalnum", "isascii", "isprint"].map((name) => [name, [c], true]),
    ...["isdigit", "iscomma", "iswhitespace", "iswhitespacecomma", "iswhitespacedigit"].map((name) => [
      name,
      [c],
      false,
    ]),
    ["toupper", [caseArgument], "AB"],
    ["tolower", [caseArgument], "ab"],
    ["memset", [dst(), c, n], u8("b\0yz")],
    ["bzero", [dst(), n], undefined],
    ...["memcpy", "memmove", "strncpy"].map((name) => [name, [dst(), src, n], u8("a\0yz")]),
    ["memccpy", [dst(), src, c, n], -1],
    ...[s, bytes].flatMap((given) => [
      ...["memchr", "memrchr"].map((name) => [name, [given, c, size("n", 2)], 1]),
      ...["strchr", "strrchr", "strclen"].map((name) => [name, [given, c], 1]),
      ["strlen", [given], 2],
      ["strdup", [given], given.value],
      ["strndup", [given, n], given.value.slice(0, 1)],
      ["strcdup", [given, c], given.value.slice(0, 1)],
      ["strstr", [given, text("needle")], 0],
      ["strnstr", [given, text("needle"), n], -1],
      ["substr", [given, size("start"), size("len")], given.value.slice(1)],
      ["strtrim", [given, text("set", "a")], given.value.slice(1)],
      ["split", [given, optional(c)], [given.value.slice(0, 1)]],
      ["strmapi", [given, callback("f", (_, same) => same)], given.value],
      ["strcheck", [given, callback("test", ft.isalpha)], true],
    ]),
    ...["memcmp", "strncmp"].map((name) => [name, [a, b, n], 0]),
    ["memdup", [src, optional(n)], "a"],
    ...["memjoin", "strjoin"].map((name) => [name, [a, b], "abab"]),
    ["calloc", [size("count"), size("size")], u8("\0")],
    ["realloc", [argument("bytes", orNull(isBytes), u8("ab")), size("size")], u8("a")],
    ["strcpy", [dst(), src], u8("ab\0z")],
    ["strcat", [dst(), src], u8("xab\0")],
    ["strncat", [dst(), src, n], u8("xa\0z")],
    ["strlcpy", [{ ...dst(), takes: orNull(isBytes) }, src, size("size", 0)], 2],
    ["strlcpy", [dst(), src, size("size", 2)], 2],
    ["strlcat", [dst(), src, size("size", 4)], 3],
    ["strcmp", [a, b], 0],
    ["strequ", [a, b], true],
    ["strnequ", [a, b, n], true],
    ["striter", [argument("s", isBytes, u8("ab")), callback("f", ft.toupper)], undefined],
    ["atoi", [text("s", "7")], 7],
    ["atoul", [text("s", "7")], 7n],
    ["itoa", [integer("n")], "10"],
    ...["ltoaBase", "ultoaBase"].map((name) => [name, [integer("n"), base], "a"]),
    ["atob", [text("text", "?"), base, bits, signed], null],
    ["btoa", [integer("value"), base, bits, signed, optional(argument("uppercase", isFlag, true))], "A"],
    ["intToChar", [integer("n")], u8("\n\0\0\0")],
    ["abs", [argument("n", (value) => isNumber(value) || isInteger(value), -1)], 1],
    ["lfpow", [number("base", 2), number("exponent", 3)], 8],
    ["getSizeOfNb", [integer("n")], 2],
    ["minIndex", [tab(), optional(size("size"))], 0],
    ["sortIntTab", [tab(), optional(argument("size", isSize))], [1, 2]],
    ["putcharFd", [c, fd], undefined],
    ...["putstrFd", "putendlFd"].map((name) => [name, [text("s", ""), fd], undefined]),
    ["putnbrFd", [integer("n"), fd], undefined],
    ["sprintf", [format, ...formatted], "2sc20x1"],
    ["dprintf", [fd, format, ...formatted], 7],
    ["printf", [text("format", "")], 0],
    ["lstnew", [anything], listOf(1)],
    ["lstaddFront", [head(), argument("node", isNode, listOf(3))], listOf(3, 2, 1)],
    ["lstaddBack", [head(), argument("node", orNull(isNode), listOf(3))], listOf(2, 1, 3)],
    ["lstsize", [head()], 2],
    ["lstlast", [head()], listOf(1)],
    ["lstdelone", [{ ...head(), name: "node" }, del], undefined],
    ["lstclear", [head(), del], null],
    ["lstiter", [head(), callback("f", String)], undefined],
    ["lstmap", [head(), callback("f", String), del], listOf("2", "1")],
    ["lstremoveIf", [head(), anything, callback("cmp", (x, y) => x - y)], listOf(2)],
    ["sortList", [head(), callback("inOrder", (x, y) => x < y)], listOf(1, 2)],
    ["Vector", [optional(data())], vectorOf("b")],
    ["Vector.reserve", [size("extra")], vectorOf("ab")],
    ...["append", "concat"].map((name) => [`Vector.${name}`, [data()], vectorOf("abb")]),
    ["Vector.prepend", [data()], vectorOf("bab")],
    ["Vector.insert", [size("index"), data()], vectorOf("abb")],
    ["Vector.at", [number("index", -1)], 0x62],
    ["Vector.set", [size("index"), argument("byte", isChar, "X")], vectorOf("aX")],
    ["Vector.dropFront", [n], vectorOf("b")],
    ["Vector.dropBack", [n], vectorOf("a")],
    ["Vector.clear", [], vectorOf("")],
    ["Vector.copyFrom", [data()], vectorOf("b")],
    ["Vector.slice", [optional(number("start", 0)), optional(number("end", 1))], vectorOf("a")],
    ["Vector.clone", [], vectorOf("ab")],
    ["Vector.view", [], Buffer.from("ab")],
    ["Vector.toString", [], "ab"],
    ["Vector.indexOf", [data(), optional(size("from", 3))], -1],
    ["Vector.compare", [data()], -1],
    ["Vector.equals", [data()], false],
    ["Vector.map", [callback("f", () => "X")], vectorOf("XX")],
    ["Vector.every", [callback("test", ft.isalpha)], true],
    ["Vector.print", [optional(fd)], 2],
    ["Vector.printLine", [optional(fd)], 3],
    ["Vector.takeUntil", [data("separator")], vectorOf("a")],
    ["Vector.split", [data("separator"), options], gives("a")],
    ["HashMap", [options], isEmptyMap],
    ["HashMap.get", [text("key")], 1],
    ...["has", "delete"].map((name) => [`HashMap.${name}`, [text("key")], true]),
    ["HashMap.set", [text("key", "c"), anything], (map) => map.get("c") === 1],
    ["HashMap.toJSON", [], { content: [["ab", 1]] }],
    ["HashMap.keys", [], gives("ab")],
    ["HashMap.values", [], gives("1")],
    ["HashMap.entries", [], gives("ab,1")],
    ["sha256StreamInit", [], (hash) => hash.digest("hex") === EMPTY_DIGEST],
    ["sha256StreamUpdate", [ctx(), text("bytes")], undefined],
    ["sha256StreamFinal", [ctx()], EMPTY_DIGEST],
    ["gcmEncrypt", [key, text("plaintext"), aad], (sealed) => String(crypto.gcmDecrypt(KEY, sealed)) === "ab"],
    ["gcmDecrypt", [key, argument("sealed", () => false, SEALED), aad], Buffer.from("ab")],
  ];
}
