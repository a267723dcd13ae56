// What the checks share: the binary, a scratch folder, and sample levels.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "..");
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
