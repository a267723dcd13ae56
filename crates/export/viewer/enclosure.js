// Finds the faces of a level that close a layer in, as a sky box or a roof does.

import { OBLIQUE, towardEye } from "viewer/camera.js";
import { Soup } from "viewer/soup.js";
import { add, Box, cross, dot, farthest, length, pointAt, subtract } from "viewer/vector.js";

/** @import { LevelData } from "viewer/data.js" */
/** @import { Layer } from "viewer/layer.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @typedef {(triangle: number) => boolean} Choice */

/** Where a face's plane passes: through a hull, or outside it and facing toward it or away. */
const [THROUGH, TOWARD, AWAY] = [0, 1, 2];
/** The faces that carry the ground lie no deeper under it than this. */
const UNDERFOOT_M = 0.5;
const SIGHT_LINES = 64;
/** Outer faces that stop this share of the lines of sight close the layer in. */
const CLOSED_SHARE = 0.6;
/** An enclosure this many times as wide as what it holds is only a backdrop. */
const BACKDROP_WIDTHS = 2;

/**
 * Which triangles to cut away, and which an opening view must hold.
 * @type {(level: LevelData, layer: Layer) => { isCut: Choice, isFramed: Choice }}
 */
export function enclosure(level, layer) {
  const [ground, spots] = [groundHull(layer), layer.kept.spots(SIGHT_LINES)];
  const sides = sidesOfFaces(level, ground);
  /** @type {(choice: Choice) => boolean} */
  const closesIn = (choice) => stoppedShare(subset(level, choice), spots) >= CLOSED_SHARE;
  if (!layer.hasLid && !closesIn((triangle) => sides[triangle] !== THROUGH))
    return { isCut: () => false, isFramed: () => true };

  /** @type {Choice} */ const isHeld = (triangle) => sides[triangle] === THROUGH;
  /** @type {Choice} */ const isOuter = (triangle) => sides[triangle] === AWAY;
  const held = subset(level, isHeld).positions;
  // A sky box stands clear of the level too. If it alone is in the way, the level keeps its walls.
  const skySides = sidesOfFaces(level, [...ground, ...hull([held])]);
  /** @type {Choice} */ const isSky = (triangle) => skySides[triangle] === AWAY;
  const isSkyAlone = closesIn(isSky) && !closesIn((it) => isOuter(it) && !isSky(it));
  const isCut = isSkyAlone ? isSky : layer.hasLid || closesIn(isOuter) ? isOuter : () => false;

  /** @type {Choice} */ const isShown = (triangle) => !isCut(triangle);
  const radiusM = new Box().include(subset(level, isShown).positions).radius;
  const isBackdrop =
    radiusM > BACKDROP_WIDTHS * new Box().include(held).include(ground.flat()).radius;
  return { isCut, isFramed: isBackdrop ? isHeld : isShown };
}

/** Some triangles with their numbers, and only their own vertices. @param {LevelData} level @param {Choice} choice */
export function subset(level, choice) {
  const numbers = new Uint32Array(level.triangles.length / 3).map((_, k) => k).filter(choice);
  const renumbered = new Int32Array(level.positions.length / 3).fill(-1);
  const positions = new Float32Array(level.positions.length);
  let count = 0;
  const triangles = new Uint32Array(3 * numbers.length).map((_, k) => {
    const vertex = level.triangles[3 * numbers[Math.floor(k / 3)] + (k % 3)];
    if (renumbered[vertex] < 0) {
      positions.set(pointAt(level.positions, vertex), 3 * count);
      renumbered[vertex] = count++;
    }
    return renumbered[vertex];
  });
  return { numbers, positions: positions.slice(0, 3 * count), triangles };
}

/** The farthest points in 26 directions, which stand for the convex hull. @param {Float32Array[]} lists */
function hull(lists) {
  const steps = [-1, 0, 1];
  const directions = steps.flatMap((x) =>
    steps.flatMap((y) => steps.map((z) => /** @type {Vector} */ ([x, y, z]))),
  );
  return directions.flatMap((direction) => {
    const point = length(direction) > 0 && farthest(lists, direction);
    return point ? [point] : [];
  });
}

/** From below the feet to the waist, so that every floor passes through it. @param {Layer} layer */
function groundHull({ kept, agent }) {
  return hull(kept.sights).flatMap((point) =>
    [-UNDERFOOT_M, agent.height / 2].map((upM) => add(point, [0, upM, 0])),
  );
}

/** @type {(level: LevelData, hull: Vector[]) => Uint8Array} */
function sidesOfFaces({ positions, triangles, twoSided }, hull) {
  const sides = new Uint8Array(triangles.length / 3);
  if (hull.length === 0) return sides;
  return sides.map((_, triangle) => {
    const corner = (/** @type {number} */ k) => pointAt(positions, triangles[3 * triangle + k]);
    const first = corner(0);
    const normal = cross(subtract(corner(1), first), subtract(corner(2), first));
    const offset = dot(first, normal);
    const sign = Math.sign(dot(hull[0], normal) - offset);
    if (!hull.every((point) => sign * (dot(point, normal) - offset) > 0)) return THROUGH;
    return sign < 0 || twoSided ? AWAY : TOWARD;
  });
}

/**
 * The share of the opening view's lines of sight to some spots that triangles stop.
 * @param {{ positions: Float32Array, triangles: Uint32Array }} faces @param {Vector[]} spots
 */
function stoppedShare({ positions, triangles }, spots) {
  const [soup, direction] = [new Soup(positions, triangles), towardEye(...OBLIQUE)];
  return spots.filter((origin) => soup.cast({ origin, direction }, Infinity)).length / SIGHT_LINES;
}
