// A tiny text adventure in Plato's cave. Each line is a command:  node examples/school/cave.js
import { isatty } from "node:tty";
import { getLastError, getNextLine } from "get-next-line";
import * as ft from "get-next-line/libft";
import { run } from "../support/program.js";

const PLACES = {
  chained: {
    view: "You sit in chains, facing a wall. Shadows cross it, and you know each by name.",
    ways: { "break chains": "wall" },
  },
  wall: {
    view: "The chains lie at your feet. Something behind you crackles and glows.",
    ways: { "turn around": "fire" },
  },
  fire: {
    view: "A fire, and people carrying puppets past it. So that is what the shadows were. A steep path leads up.",
    ways: { climb: "outside", "go back": "wall" },
  },
  outside: {
    view: "Daylight. When your eyes stop hurting you see trees, water, and at last the sun. You are free.",
    ways: {},
  },
};

const say = (text) => ft.putendlFd(text, 1);

run(() => {
  let place = PLACES.chained;
  say(`${place.view}\nType help for the commands.`);
  while (place !== PLACES.outside) {
    if (isatty(0)) ft.putstrFd("> ", 1);
    const line = getNextLine(0);
    if (line === null && getLastError()) throw getLastError();
    const command = line === null ? "quit" : ft.split(ft.tolower(line.trim())).join(" ");
    if (command === "quit") return say("You stay with the shadows.");
    if (Object.hasOwn(place.ways, command)) {
      place = PLACES[place.ways[command]];
      say(place.view);
    } else if (command === "look") say(place.view);
    else if (command === "help") say(`Commands: ${[...Object.keys(place.ways), "look", "help", "quit"].join(", ")}.`);
    else if (command !== "") say(`You cannot "${command}" here. Try help.`);
  }
});
