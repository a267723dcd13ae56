// What the checks share: the binary, a scratch folder, and sample levels.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");
const NAVBAKE = resolve(ROOT, process.env.NAVBAKE ?? "target/release/navbake");

export const scratch = mkdtempSync(join(tmpdir(), "navbake-checks-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** Runs navbake in the scratch folder, and returns what it prints. @param {string[]} words */
export function navbake(...words) {
  return execFileSync(NAVBAKE, ["-q", ...words], {
    cwd: scratch,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
}

export const TOY_LEVEL = join(ROOT, "fixtures/toy_map.obj");
export const TOY_SETTINGS = join(ROOT, "fixtures/toy_map.toml");

/** An optional folder outside the repository, with more levels listed in `levels/levels.tsv`. */
export const SHARED = resolve(ROOT, process.env.SHARED ?? "../shared");

/** @type {(seed: number) => () => number} numbers from 0 to 1, the same for the same seed */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** @typedef {{ vertices: number[], island: number, surface?: number[][][] }} Polygon */

/**
 * Pairs of points on a baked file's mesh. Half of the points are drawn by polygon and half by
 * island, so that small islands come up.
 * @type {(file: string, count: number) => number[][][]}
 */
export function seededPairs(file, count) {
  /** @type {{ vertices: number[][], polygons: Polygon[] }} */
  const { vertices, polygons } = JSON.parse(navbake("export", file, "--format", "json")).layers[0];
  const random = seeded(2024);
  /** @type {<T>(items: T[]) => T} */
  const any = (items) => items[Math.floor(random() * items.length)];
  const islands = [...new Set(polygons.map(({ island }) => island))];
  const point = () => {
    const island = random() < 0.5 ? any(islands) : any(polygons).island;
    const polygon = any(polygons.filter((other) => other.island === island));
    const corners = polygon.surface?.[0] ?? polygon.vertices.map((vertex) => vertices[vertex]);
    return [0, 1, 2].map(
      (axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length,
    );
  };
  return Array.from({ length: count }, () => [point(), point()]);
}

/** What `navbake path` says. @type {(file: string, pair: number[][], ...flags: string[]) => { found: boolean, length: number, cost: number }} */
export function ourPath(file, [start, end], ...flags) {
  try {
    return JSON.parse(navbake("path", file, `--from=${start}`, `--to=${end}`, "--json", ...flags));
  } catch (error) {
    assert.equal(/** @type {{ status: number }} */ (error).status, 1);
    return { found: false, length: 0, cost: 0 };
  }
}
