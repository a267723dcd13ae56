// Runs the exported scene, the add-on and the demo in Godot itself.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PROJECT, runJob, runScene } from "./godot.js";
import { navbake, ourPath, ROOT, scratch, seededPairs, TOY_LEVEL, TOY_SETTINGS } from "./tools.js";

/** @typedef {{ failure: string, off_m: number, links: string[], missed: string[], legs: string[], throws: number }} Trip */

/** Bakes level.nav, and exports it as a scene of the project. @type {(scene: string, ...flags: string[]) => void} */
function bake(scene, ...flags) {
  navbake("bake", ...flags, "-o", "level.nav");
  navbake("export", "level.nav", "-o", join(PROJECT, scene));
}

/** @type {(trip: Trip) => boolean} */
const hasArrived = ({ failure, off_m }) => !failure && off_m < 0.5;

test("the demo has the toy map, and its character gets onto both roofs", () => {
  assert.ok(readFileSync(TOY_LEVEL).equals(readFileSync(join(PROJECT, "demo/toy_map.obj"))));
  const lines = runScene("demo/main.tscn", ["--quit-after", "5400"]);
  assert.ok(lines.filter((line) => line === "arrived").length >= 2, lines.join("\n"));
  for (const kind of ["double_jump", "jump_pad"]) assert.ok(lines.some((it) => it.endsWith(kind)));
});

test("the tutorial shows the demo's own code", () => {
  const [, code] = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8").split(
    /```(?:gdscript\n)?(?=extends)/,
  );
  assert.equal(code.split("```")[0], readFileSync(join(PROJECT, "demo/main.gd"), "utf8"));
});

test("Godot finds the routes that we do", (context) => {
  bake("demo/navigation.tscn", "-c", TOY_SETTINGS);
  const pairs = seededPairs("level.nav", 60);
  /** @type {[number, string[]][]} */
  const agents = [
    [1, []],
    [2, ["--abilities", "none"]],
    [2 | 4 | 8, ["--abilities", "drop,jump"]],
  ];
  for (const [layers, flags] of agents) {
    /** @type {{ found: boolean, length: number }[]} */
    const theirs = runJob("routes.gd", { scene: "res://demo/navigation.tscn", pairs, layers });
    const ours = pairs.map((pair) => ourPath("level.nav", pair, ...flags));
    assert.deepEqual(
      theirs.map(({ found }) => found),
      ours.map(({ found }) => found),
    );
    const ratios = ours.flatMap(({ found, length }, k) =>
      found && length > 0 ? [theirs[k].length / length] : [],
    );
    const mean = ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;
    context.diagnostic(
      `layers ${layers}: ${ratios.length} routes, ${mean.toFixed(3)} times as long`,
    );
    assert.ok(mean > 0.95 && mean < 1.1 && (layers === 1 || ratios.length < pairs.length));
  }
});

test("99% of characters arrive on the toy map, with its pads and double jumps", (context) => {
  bake("demo/navigation.tscn", "-c", TOY_SETTINGS);
  const drawn = seededPairs("level.nav", 240);
  const pairs = drawn.filter((pair) => ourPath("level.nav", pair).found).slice(0, 200);
  assert.equal(pairs.length, 200);
  /** @type {Trip[]} */
  const trips = runJob("trips.gd", { scene: "res://demo/town.tscn", pairs });
  const [links, missed] = [trips.flatMap((it) => it.links), trips.flatMap((it) => it.missed)];
  const count = (/** @type {string} */ kind) => links.filter((it) => it === kind).length;
  const lost = trips.filter((trip) => !hasArrived(trip));
  context.diagnostic(
    `${200 - lost.length} arrived; ${links.length} links landed, ${missed.length} missed`,
  );
  context.diagnostic(`${count("double_jump")} double jumps and ${count("jump_pad")} pad flights`);
  assert.ok(lost.length <= 2, JSON.stringify(lost));
  assert.ok(
    count("double_jump") > 20 && count("jump_pad") > 10 && missed.length < links.length / 50,
  );
  const throws = trips.reduce((sum, trip) => sum + trip.throws, 0);
  assert.ok(throws >= count("jump_pad"), "the game's own pads did the throwing");
});

/** A box as lines of an OBJ file, from its ranges along X and Y. @type {(x: number[], y: number[]) => string} */
function box(x, y) {
  const corners = [-3, 3].flatMap((z) =>
    y.flatMap((up) => x.map((east) => `v ${east} ${up} ${z}\n`)),
  );
  const first = 8 * boxes++;
  const faces = ["1265", "3784", "1342", "5687", "1573", "2486"];
  return (
    corners.join("") + faces.map((it) => `f ${[...it].map((k) => first + +k).join(" ")}\n`).join("")
  );
}
let boxes = 0;

test("a character dashes, climbs, teleports and is thrown with no pad in the game", () => {
  const decks = [
    [0, 8, 0],
    [15, 22, 0],
    [22, 30, 2.5],
    [30, 38, 9],
    [60, 68, 0],
    [74, 88, 6],
    [120, 128, 0],
  ];
  writeFileSync(
    join(scratch, "course.obj"),
    decks.map(([west, east, y]) => box([west, east], [-1, y])).join(""),
  );
  writeFileSync(
    join(scratch, "course.toml"),
    `agent = [{ double_jump_height = 0, dash_distance = 4, climb_height = 2.6 }]
    ladder = [{ box = [[29.5, 2.5, -0.5], [30, 10, 0.5]] }]
    teleporter = [{ box = [[36, 9, -1], [37, 11, 1]], to = [62, 0.5, 0] }]
    pad = [{ position = [66, 0, 0], radius = 1, target = [78, 6, 0], apex = 3 }]
    link = [{ kind = "rope", from = [86, 6, 0], to = [122, 0, 0] }]
    traverse = [{ name = "mantle", kind = "climb" }]`,
  );
  bake("course.tscn", "course.obj", "-c", "course.toml");
  copyFileSync(join(scratch, "course.obj"), join(PROJECT, "course.obj"));
  const pairs = [
    [
      [1, 0, 0],
      [126, 0, 0],
    ],
    [
      [126, 0, 0],
      [1, 0, 0],
    ],
  ];
  /** @type {Trip[]} */
  const [back, trip] = runJob("trips.gd", {
    scene: "res://course.tscn",
    level: "res://course.obj",
    pairs,
  });
  assert.ok(hasArrived(trip), JSON.stringify(trip));
  assert.deepEqual(
    [trip.links, trip.missed],
    [["dash", "mantle", "ladder", "teleport", "jump_pad", "rope"], []],
  );
  assert.deepEqual(new Set(trip.legs), new Set(["run", "air", "dash", "climb", "teleport"]));
  assert.match(back.failure, /no route/);
});
