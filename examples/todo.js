// An interactive list of tasks, kept in a text file. Tab completes a command:  node examples/todo.js FILE
import { editLines, lines, print, prompt } from "get-next-line";

const [path] = process.argv.slice(2);
if (path === undefined) {
  console.error("usage: todo FILE");
  process.exit(1);
}

const append = (...tasks) => editLines(path, () => {}, { atEnd: () => tasks, create: true });

const COMMANDS = new Map([
  ["add", (task) => task !== "" && append(task)],
  [
    "done",
    (number) => editLines(path, (_, at) => (at === Number(number) ? null : undefined)) || print("No such task."),
  ],
  ["list", () => Array.from(lines(path), (task, at) => print(`${at + 1}. ${task}`))],
]);

// Makes the file if there is none.
append();

const complete = [...COMMANDS.keys(), "quit"];
for (;;) {
  const [, command, rest] = /^\s*(\S*)\s*(.*)/s.exec(prompt("> ", { complete }) ?? "quit");
  if (command === "quit") break;
  if (COMMANDS.has(command)) COMMANDS.get(command)(rest);
  else if (command !== "") print("Commands: add TASK, done NUMBER, list, quit.");
}
