// Fills with F the zone at column X and row Y, both from 0:  node examples/school/flood-fill.js X Y < grid
import { lines } from "get-next-line";
import * as ft from "get-next-line/libft";
import { out, run } from "../support/program.js";

function fill(grid, startX, startY) {
  const zone = grid[startY][startX];
  // A list of cells to visit, since recursion would overflow the stack on a large zone.
  const pending = [];
  const visit = (x, y) => {
    if (grid[y]?.[x] !== zone) return;
    grid[y][x] = "F";
    pending.push(x, y);
  };
  if (zone !== "F") visit(startX, startY);
  while (pending.length > 0) {
    const y = pending.pop();
    const x = pending.pop();
    visit(x - 1, y);
    visit(x + 1, y);
    visit(x, y - 1);
    visit(x, y + 1);
  }
}

run((args) => {
  const start = args.map((arg) => ft.atob(arg, 10, 32, false));
  if (start.length !== 2 || start.includes(null)) throw new Error("usage: flood-fill X Y < grid");
  const [x, y] = start.map(Number);
  const grid = Array.from(lines(0), (line) => [...line]);
  while (grid.at(-1)?.length === 0) grid.pop();
  const ragged = grid.findIndex((row) => row.length !== grid[0].length);
  if (ragged >= 0) throw new Error(`line ${ragged + 1} has ${grid[ragged].length} cells; line 1 has ${grid[0].length}`);
  if (grid[y]?.[x] === undefined) throw new Error(`${x}, ${y} is outside the grid`);
  fill(grid, x, y);
  for (const row of grid) out.writeLine(row.join(""));
});
