// Sends the add-on's character on trips in Godot, and builds small levels for them.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bake, PROJECT, runJob } from "./godot.js";

/**
 * @typedef {object} Trip
 * @property {string} failure Why it gave up; empty if it did not.
 * @property {number} off_m How far from the goal its feet ended.
 * @property {number} walked_m The length of its way, as seen from above.
 * @property {number} first_stride_m How far it went in the frame of its first search.
 * @property {number} seconds
 * @property {boolean} is_goal_moving Whether the goal was still on the move at the end.
 * @property {number} searches
 * @property {number} throws How often a pad of the game's own threw it.
 * @property {string[]} links The traverse type, or else the kind, of each link that it landed.
 * @property {string[]} missed The same for those that it missed.
 * @property {string[]} legs
 * @property {{ is_low: boolean, x: number, height: number, sole_m: number }[]} stances Each change of shape, with the height of the shape's bottom above the feet.
 */

/** @type {(job: import("./godot.js").Job) => Trip[]} */
export const runTrips = (job) => runJob("trips.gd", job);

/** @type {(trip: Trip) => boolean} */
export const hasArrived = ({ failure, off_m }) => !failure && off_m < 0.5;

/** Requires that 99% of 200 trips arrived. @type {(context: import("node:test").TestContext, trips: Trip[]) => void} */
export function assertNearlyAllArrive(context, trips) {
  const lost = trips.filter((trip) => !hasArrived(trip));
  const landed = trips.flatMap((trip) => trip.links).length;
  const missed = trips.flatMap((trip) => trip.missed).length;
  context.diagnostic(`${200 - lost.length} arrived; ${landed} links landed, ${missed} missed`);
  assert.equal(trips.length, 200);
  assert.ok(lost.length <= 2, JSON.stringify(lost));
  assert.ok(missed <= landed / 50);
}

/** A box, as its ranges along X, Y and Z. Z goes from -3 to 3 if it is left out. @typedef {number[][]} Box */

/** @type {(box: Box, index: number) => string} */
function objLines([x, y, z = [-3, 3]], index) {
  const corners = z.flatMap((south) =>
    y.flatMap((up) => x.map((east) => `v ${east} ${up} ${south}\n`)),
  );
  const faces = ["1265", "3784", "1342", "5687", "1573", "2486"].map(
    (face) => `f ${[...face].map((corner) => 8 * index + Number(corner)).join(" ")}\n`,
  );
  return [...corners, ...faces].join("");
}

/**
 * Bakes a level of boxes, and returns the part of a job that names it.
 * @type {(boxes: Box[], settings: string, ...flags: string[]) => { scene: string, level: string }}
 */
export function bakeCourse(boxes, settings, ...flags) {
  const [level, toml] = [join(PROJECT, "course.obj"), join(PROJECT, "course.toml")];
  writeFileSync(level, boxes.map(objLines).join(""));
  writeFileSync(toml, settings);
  bake("course.tscn", level, "-c", toml, ...flags);
  return { scene: "res://course.tscn", level: "res://course.obj" };
}
