// The command that the package is compared with, and small levels.

import { spawnSync } from "node:child_process";
import { join } from "node:path";

export const checkout = process.env.CHECKOUT;
export const fixtures = join(checkout, "fixtures");

export function navbake(...words) {
  const program = process.env.NAVBAKE ?? join(checkout, "target/release/navbake");
  return spawnSync(program, words, { encoding: "utf8" });
}

export const at = (x, y, z) => ({ x, y, z });

export function square(x, y, z, side, names = {}) {
  const positions = [x, y, z, x, y, z + side, x + side, y, z + side, x + side, y, z];
  return { positions, indices: [0, 1, 2, 0, 2, 3], ...names };
}

export function assertNear(actual, expected, tolerance = 0.02) {
  const gaps =
    typeof expected === "number"
      ? [actual - expected]
      : [..."xyz"].map((it) => actual[it] - expected[it]);
  if (!gaps.every((gap) => Math.abs(gap) <= tolerance)) {
    throw new Error(`${JSON.stringify(actual)} is not ${JSON.stringify(expected)}`);
  }
}
