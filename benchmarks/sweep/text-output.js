// The results as a person reads them: a table in 80 columns, what its columns mean, and a conclusion.
import { styleText } from "node:util";
import Table from "cli-table3";
import { MB } from "../support/corpora.js";
import { DEFAULT_SIZE } from "./arguments.js";
import { conclusion } from "./conclusion.js";
import { bar, byteCount, rounded, shorten, whole } from "./format.js";

const BAR_COLUMNS = 18;
const hasColors = process.stdout.isTTY && process.stdout.hasColors();
const paint = (style, text) => (hasColors ? styleText(style, text) : text);

/** Breaks a paragraph into lines of under 80 columns. */
const wrap = (text) => text.replace(/(.{1,79})(?: |$)/g, "$1\n").trimEnd();

const EDGES = ["top", "bottom"].flatMap((edge) => [edge, `${edge}-left`, `${edge}-mid`, `${edge}-right`]);
const BORDERS = [...EDGES, "left", "left-mid", "mid", "mid-mid", "right", "right-mid"];

function table(results) {
  const head = ["\nBUFFER_SIZE", "\nMB/s", "", "Bare\nMB/s", "Reads\nper MB", "Peak\nMB", "Input\nread"];
  const rows = new Table({
    head: head.map((title) => title.replace(/.+/g, (line) => paint("bold", line))),
    colAligns: ["right", "right", "left", "right", "right", "right", "right"],
    chars: { ...Object.fromEntries(BORDERS.map((name) => [name, ""])), middle: " " },
    style: { head: [], border: [], "padding-left": 0, "padding-right": 1 },
  });
  const topSpeed = Math.max(...results.map(({ mbPerSecond }) => mbPerSecond));
  for (const { bufferSize, mbPerSecond, bareMbPerSecond, readsPerMb, peakMb, bytesRead } of results) {
    const isDefault = bufferSize === DEFAULT_SIZE;
    rows.push([
      isDefault ? paint("green", `default ${whole(bufferSize)}`) : whole(bufferSize),
      rounded(mbPerSecond),
      paint(isDefault ? "green" : "cyan", bar(mbPerSecond / topSpeed, BAR_COLUMNS)),
      rounded(bareMbPerSecond),
      rounded(readsPerMb),
      whole(peakMb),
      byteCount(bytesRead),
    ]);
  }
  return rows.toString().replace(/ +$/gm, "");
}

const LEGEND = `Reads  Each read is a system call, which has a fixed cost however small it is.
Bare   A readSync loop that only reads. This is the limit at that size.
Peak   The memory of the whole Node process, in one pass.
Input  A size reads only as much as it has time for. Every line was checked.`;

/** What the reader must know so as not to misread this run's figures. */
function notes(input, results) {
  const longest = results.reduce((a, b) => (b.bytesRead > a.bytesRead ? b : a));
  const unfilled = results.find(({ bufferSize, bytesRead }) => bufferSize > bytesRead);
  const isSmall = input.size < MB;
  return [
    isSmall && "This file is too small for steady figures. Try one of 1 MB or more.",
    !isSmall &&
      results.some(({ cpuShare }) => cpuShare < 0.7) &&
      "The machine was busy, so these speeds are too low, and not evenly so.",
    !input.isText &&
      "This file is not valid text. If it is compressed, it was read as stored. Replacing invalid bytes takes time.",
    longest.lines === 1 &&
      longest.bytesRead < input.size &&
      `The first line is at least ${byteCount(longest.bytesRead)} long, so only its start was read. The speed and the memory depend on how much of it each size read.`,
    unfilled &&
      !isSmall &&
      `Size ${whole(unfilled.bufferSize)} is larger than the input that it read. A full buffer would take more memory.`,
  ].filter(Boolean);
}

export function textOutput(input, results) {
  const title = `getNextLine on ${shorten(input.name, 40)} (${byteCount(input.size)}), Node ${process.versions.node}`;
  return [
    title,
    table(results),
    LEGEND.replace(/.+/g, (line) => paint("dim", line)),
    ...notes(input, results).map(wrap),
    paint("bold", wrap(conclusion(results))),
  ].join("\n\n");
}
