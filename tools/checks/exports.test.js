// Hands the exports to other people's code: Khronos's validator, and the real Detour.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { validateBytes } from "gltf-validator";
import { navbake, ourPath, ROOT, SHARED, scratch, seededPairs, TOY_SETTINGS } from "./tools.js";

/** @typedef {{ start: number[], end: number[] }} Trip */
/** @typedef {{ name: string, flags: string[], tileSizes: number[] }} Sample */

const PAIRS = Number(process.env.PAIRS ?? 40);

/** @type {(program: string, words: string[], input?: string) => string} */
const run = (program, words, input) =>
  execFileSync(program, words, {
    cwd: scratch,
    input,
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: Infinity,
  });

const DETOUR_PATH = join(run(join(ROOT, "tools/compare/build"), []).trim(), "detour-path");

const LEVEL_LIST = join(SHARED, "levels/levels.tsv");

/** The levels from outside the repository, or a skipped test in their place. @returns {Sample[]} */
function realLevels() {
  if (!existsSync(LEVEL_LIST)) {
    test("levels from outside the repository", { skip: `skipped: there is no ${LEVEL_LIST}` });
    return [];
  }
  const rows = readFileSync(LEVEL_LIST, "utf8").trim().split("\n").slice(1);
  return rows.map((row) => {
    const [name, scale, up] = row.split("\t");
    const [generator, ...plan] = name.split(":");
    const file = plan.length > 0 ? join(scratch, "town.obj") : join(SHARED, "levels", name);
    if (plan.length > 0) writeFileSync(file, run(join(SHARED, "levels", generator), plan));
    return { name, flags: [file, "--scale", scale, "--up", up], tileSizes: [32, 5] };
  });
}

/** The toy map, with a teleport from corner to corner that no small tile's neighbour holds. @returns {Sample} */
function withTeleport() {
  const teleport = '[[link]]\nkind = "teleport"\nfrom = [-55, 0, -55]\nto = [55, 0, 55]\n';
  writeFileSync(
    join(scratch, "teleport.toml"),
    `${readFileSync(TOY_SETTINGS, "utf8")}\n${teleport}`,
  );
  const flags = [TOY_SETTINGS.replace(/toml$/, "obj"), "-c", "teleport.toml"];
  return { name: "toy map with a teleport", flags, tileSizes: [16] };
}

/** @param {Trip[]} trips */
function askDetour(trips, excludedFlags = 0) {
  const queries = trips.map(({ start, end }) => `${[...start, ...end].join(" ")}\n`).join("");
  const answers = run(DETOUR_PATH, ["level.bin", `${excludedFlags}`], queries).split("\n");
  return trips.map((_, index) => {
    const [found, length, links] = answers[index].split(" ").map(Number);
    return { found: found === 1, length, links };
  });
}

/** The tile set's off-mesh connections by their user ids. They are the last records of each tile. */
function connections() {
  const file = readFileSync(join(scratch, "level.bin"));
  const point = (/** @type {number} */ at) => [0, 4, 8].map((k) => file.readFloatLE(at + k));
  /** @type {Trip[]} */
  const found = [];
  for (let tile = 40, end = 0; tile < file.length; tile = end) {
    end = tile + 8 + file.readInt32LE(tile + 4);
    for (let at = end - 36 * file.readInt32LE(tile + 8 + 52); at < end; at += 36) {
      found[file.readUInt32LE(at + 32)] = { start: point(at), end: point(at + 12) };
    }
  }
  return found;
}

/** @type {(a: number[], b: number[]) => number} */
const distance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));

/** Each link has its connection, and Detour goes straight from the start of that to its end. */
function checkEveryLink() {
  /** @type {{ links: (Trip & { kind: string })[], scale: number, flags: { name: string, flag: number }[] }} */
  const { links, scale, flags } = JSON.parse(
    readFileSync(join(scratch, "level.links.json"), "utf8"),
  );
  const placed = connections();
  // A drop and its twin, a jump, may start at one point, and Detour would try only the first.
  const [noDrops, noJumps] = ["drop", "jump"].map((kind) =>
    askDetour(placed, flags.find(({ name }) => name === kind)?.flag),
  );
  const answers = links.map(({ kind }, index) => (kind === "drop" ? noJumps : noDrops)[index]);
  const dead = links.flatMap((link, index) => {
    const [{ start, end }, { found, length }] = [placed[index], answers[index]];
    const shiftM = Math.max(distance(start, link.start), distance(end, link.end)) * scale;
    const detourM = (length - distance(start, end)) * scale;
    return found && shiftM < 0.6 && detourM < 0.5 ? [] : [{ index, found, shiftM, detourM }];
  });
  assert.deepEqual(dead, []);
}

const seen = new Set();

for (const { name, flags, tileSizes } of [withTeleport(), ...realLevels()]) {
  test(name, async (context) => {
    navbake("bake", ...flags, "-o", "level.nav");
    /** @type {{ polygons: object[] }} */
    const layer = JSON.parse(navbake("export", "level.nav", "--format", "json")).layers[0];
    const ends = seededPairs("level.nav", PAIRS);
    const pairs = ends.map(([start, end]) => ({ start, end }));
    const ours = ends.map((pair) => ourPath("level.nav", pair).found);
    for (const found of ours) seen.add(found);

    for (const tiling of [[], ...tileSizes.map((size) => ["--tile-size", `${size}`])]) {
      await context.test(
        `Detour takes every link, and finds the routes that we do ${tiling.join(" ")}`,
        () => {
          navbake("export", "level.nav", "--format", "detour", "-o", "level.bin", ...tiling);
          checkEveryLink();
          const theirs = askDetour(pairs);
          assert.deepEqual(
            pairs.filter((_, index) => theirs[index].found !== ours[index]),
            [],
          );
        },
      );
    }

    await context.test("the glTF validator has nothing to say", async () => {
      navbake("export", "level.nav", "-o", "level.glb");
      const { issues, info } = await validateBytes(
        new Uint8Array(readFileSync(join(scratch, "level.glb"))),
      );
      assert.deepEqual(issues.messages, []);
      assert.ok(info.totalTriangleCount >= layer.polygons.length);
    });
  });
}

/** An OBJ square that faces up. @type {(x: number, y: number, z: number, side: number) => string} */
const floor = (x, y, z, side) =>
  `v ${x} ${y} ${z}\nv ${x} ${y} ${z + side}\nv ${x + side} ${y} ${z + side}\nv ${x + side} ${y} ${z}\nf -4 -3 -2 -1\n`;

/** @type {(level: string, hops: number[][][], ...flags: string[]) => void} */
function exportWithRopes(level, hops, ...flags) {
  const rope = (/** @type {number[][]} */ [from, to]) =>
    `[[link]]\nkind = "rope"\nfrom = [${from}]\nto = [${to}]\n`;
  writeFileSync(join(scratch, "ropes.obj"), level);
  writeFileSync(join(scratch, "ropes.toml"), hops.map(rope).join(""));
  navbake("bake", "ropes.obj", "-c", "ropes.toml", "-o", "level.nav");
  navbake("export", "level.nav", "--format", "detour", "-o", "level.bin", ...flags);
}

test("Detour marks each link of a chain, where one starts just where the last ends", () => {
  const stops = [0, 1, 2, 3].map((k) => [20 * k + 3, 0, 3 + (k % 2)]);
  const level = stops.map(([x]) => floor(x - 3, 0, 0, 6)).join("");
  exportWithRopes(
    level,
    stops.slice(1).map((to, k) => [stops[k], to]),
  );
  assert.equal(askDetour([{ start: [1, 0, 1], end: [65, 0, 5] }])[0].links, 3);
});

test("Detour finds no ground beside a tile that shares its cell, or far above it", () => {
  const rope = [
    [3, 0, 3],
    [43, 0, 43],
  ];
  exportWithRopes(floor(0, 0, 0, 11) + floor(40, 0, 40, 6), [rope], "--tile-size", "8");
  const starts = [
    [9, 0, 3],
    [21, 0, 3],
    [3, 0, 21],
    [3, 30, 3],
  ];
  const answers = askDetour(starts.map((start) => ({ start, end: [2, 0, 2] })));
  assert.deepEqual(
    answers.map(({ found }) => found),
    [true, false, false, false],
  );
});

test("the pairs had both answers", () => assert.equal(seen.size, 2));
