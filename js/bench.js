// Times baking and paths beside recast-navigation, in one process. Usage: node bench.js LEVEL.obj...
//
// Both get the same triangles, cells and body. Recast's time is the better of its solo and its tiled generator. The
// paths are those between 300 random pairs of places that both join.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { init, Navigator, World } from "navbake";
import { bake, init as initBaker } from "navbake/bake";
import { meshesOf } from "navbake/three";
import { init as initRecast, NavMeshQuery } from "recast-navigation";
import { generateSoloNavMesh, generateTiledNavMesh } from "recast-navigation/generators";
import { OBJLoader } from "three/addons/loaders/OBJLoader.js";

const ROUNDS = 5;
// A round of paths is so short that the engine needs many before it has compiled either library for speed.
const PATH_ROUNDS = 40;
const PAIRS = 300;

/** navbake's default cells and body, in Recast's terms. */
const RECAST = {
  cs: 0.2,
  ch: 0.1,
  walkableSlopeAngle: 45,
  walkableHeight: 18,
  walkableClimb: 4,
  walkableRadius: 2,
};

/** The least milliseconds of some rounds. @param {() => unknown} work */
function leastMs(work, count = ROUNDS) {
  const rounds = Array.from({ length: count }, () => {
    const began = performance.now();
    work();
    return performance.now() - began;
  });
  return Math.min(...rounds);
}

/** @param {string} file */
function trianglesOf(file) {
  const meshes = meshesOf(new OBJLoader().parse(readFileSync(file, "utf8")));
  const corner = (/** @type {ArrayLike<number>} */ all, /** @type {number} */ at) => [
    all[3 * at],
    all[3 * at + 1],
    all[3 * at + 2],
  ];
  const positions = Float32Array.from(
    meshes.flatMap((it) => Array.from(it.indices).flatMap((at) => corner(it.positions, at))),
  );
  return { positions, indices: Uint32Array.from(new Array(positions.length / 3).keys()) };
}

/** @param {string} file */
function measure(file) {
  const { positions, indices } = trianglesOf(file);
  const generators = [
    () => generateSoloNavMesh(positions, indices, RECAST),
    () => generateTiledNavMesh(positions, indices, { ...RECAST, tileSize: 128 }),
  ];
  const timed = generators.flatMap((generate) => {
    const { navMesh } = generate();
    return navMesh ? [{ navMesh, ms: leastMs(() => generate().navMesh?.destroy()) }] : [];
  });
  const [recast] = timed.sort((a, b) => a.ms - b.ms);
  const [walk, full] = [false, true].map(
    (links) => leastMs(() => bake([{ positions, indices }], {}, { links })) / recast.ms,
  );

  const world = new World(bake([{ positions, indices }], {}, { links: false }).bytes);
  const [ours, theirs] = [
    new Navigator(world),
    new NavMeshQuery(recast.navMesh, { maxNodes: 65535 }),
  ];
  const limits = { maxPathPolys: 2048, maxStraightPathPoints: 2048 };
  /** @type {import("navbake").Vec3[][]} */
  const pairs = [];
  for (let seed = 0; pairs.length < PAIRS && seed < 200 * PAIRS; seed += 2) {
    const [start, goal] = [world.randomPoint(seed), world.randomPoint(seed + 1)];
    if (!start || !goal || !ours.reachable(start, goal)) continue;
    const end = theirs.computePath(start, goal, limits).path.at(-1);
    if (end && Math.hypot(end.x - goal.x, end.y - goal.y, end.z - goal.z) < 0.5)
      pairs.push([start, goal]);
  }
  const paths =
    leastMs(() => pairs.map(([a, b]) => ours.findPath(a, b)), PATH_ROUNDS) /
    leastMs(() => pairs.map(([a, b]) => theirs.computePath(a, b, limits)), PATH_ROUNDS);
  return { name: basename(file), recastMs: recast.ms, ratios: [walk, full, paths] };
}

await Promise.all([init(), initBaker(), initRecast()]);
const rows = process.argv.slice(2).map(measure);
console.log(
  "| level | Recast's bake, ms | walk mesh, as a share of that | with links | paths, as a share of Detour's time |",
);
console.log("|---|---|---|---|---|");
for (const { name, recastMs, ratios } of rows) {
  console.log(
    `| ${name} | ${recastMs.toFixed(0)} | ${ratios.map((it) => it.toFixed(2)).join(" | ")} |`,
  );
}
const means = [0, 1, 2].map(
  (column) => rows.reduce((product, it) => product * it.ratios[column], 1) ** (1 / rows.length),
);
console.log(`| geometric mean | | ${means.map((it) => it.toFixed(2)).join(" | ")} |`);
