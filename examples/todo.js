// An interactive list of tasks, kept in a text file. Tab completes a command:  node examples/todo.js FILE
import { editLines, LineWriter, lines, print, prompt } from "get-next-line";

const [path] = process.argv.slice(2);
if (path === undefined) {
  console.error("usage: todo FILE");
  process.exit(1);
}

function append(text) {
  const out = new LineWriter(path, { append: true });
  out.write(text);
  out.close();
}

const COMMANDS = new Map([
  ["add", (task) => task !== "" && append(`${task}\n`)],
  [
    "done",
    (number) => editLines(path, (_, at) => (at === Number(number) ? null : undefined)) || print("No such task."),
  ],
  ["list", () => Array.from(lines(path), (task, at) => print(`${at + 1}. ${task}`))],
]);

// Makes the file if there is none, and ends its last line if an editor has not.
append("");
if (/[^\r\n]$/.test([...lines(path, { keepEnds: true })].at(-1) ?? "")) append("\n");

const complete = [...COMMANDS.keys(), "quit"];
for (;;) {
  const [, command, rest] = /^\s*(\S*)\s*(.*)/s.exec(prompt("> ", { complete }) ?? "quit");
  if (command === "quit") break;
  if (COMMANDS.has(command)) COMMANDS.get(command)(rest);
  else if (command !== "") print("Commands: add TASK, done NUMBER, list, quit.");
}
