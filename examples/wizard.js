// A set-up wizard that saves its answers in a file of settings. It takes piped answers too:  node examples/wizard.js FILE
import { confirm, print, promptChoice, promptNumber, promptUntil, setLine } from "get-next-line";

const [path] = process.argv.slice(2);
if (path === undefined) {
  console.error("usage: wizard FILE");
  process.exit(1);
}

function checkKey(text) {
  if (!/^[\w-]+$/.test(text)) throw new Error("Enter letters, digits, _ and -.");
  return text;
}

const settings = {
  SITE: promptUntil("Site? ", (text) => new URL(text)),
  PORT: promptNumber("Port? ", { default: 8080, integer: true, min: 1, max: 65535 }),
  DATABASE: promptChoice("Database? ", ["sqlite", "postgres"], { default: "sqlite" }),
  KEY: promptUntil("Key: ", checkKey, { mask: "*" }),
};

if (confirm("Save it? ")) {
  // A new file holds the key, so only its owner may read it.
  process.umask(0o077);
  for (const [name, value] of Object.entries(settings))
    setLine(path, `${name}=`, `${name}="${value}"`, { create: true });
  print(`Saved in ${path}`);
}
