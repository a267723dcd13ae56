// Points and paths, on their way into wasm and out of it.

import type { RawPath } from "../wasm/query.js";

/** A position or a velocity in the level's own units and axes. A `Vector3` of three.js is one. */
export interface Vec3 {
  x: number;
  y: number;
  z: number;
}

export type Reason =
  | "start_off_mesh"
  | "goal_off_mesh"
  | "start_blocked"
  | "goal_blocked"
  | "unreachable"
  | "needs_abilities"
  | "needs_traverse_type"
  | "blocked"
  | "too_dear"
  | "not_loaded"
  | "other_space";

/** A route from a start to a goal, or toward it. */
export interface Path {
  found: true;
  /** The start, each turn and change of slope, both ends of each link, and the goal. */
  points: Vec3[];
  links: PathLink[];
  /** Metres. */
  length: number;
  cost: number;
  /** For a partial path, why it does not lead to its goal. */
  shortfall: Reason | undefined;
}

export interface NoPath {
  found: false;
  reason: Reason;
  /** The reason as a sentence. */
  message: string;
}

/** A link as one path takes it. */
export interface PathLink {
  /** Such as "jump" or "ladder". */
  kind: string;
  traverseType: string | undefined;
  /** It leads from this one of the path's points to the next. */
  point: number;
  start: Vec3;
  end: Vec3;
  /** Seconds. */
  duration: number;
  cost: number;
  legs: Leg[];
}

/** A part of a trajectory, with a constant acceleration. */
export interface Leg {
  /** Such as "run" or "air". */
  mode: string;
  /** Seconds. */
  duration: number;
  /** Whether it begins with a touch. The level then changes the velocity, and the agent does not. */
  isContact: boolean;
  start: Vec3;
  end: Vec3;
  /** At its start. */
  velocity: Vec3;
  acceleration: Vec3;
}

/** A cost is `fixed`, plus `factor` times what it would otherwise be. */
export interface Cost {
  fixed?: number;
  factor?: number;
}

export function flatten(points: readonly Vec3[]): Float64Array {
  const numbers = new Float64Array(3 * points.length);
  points.forEach((point, index) => {
    const { x, y, z } = point ?? {};
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) {
      throw new TypeError(`expected a point with finite x, y and z, not ${JSON.stringify(point)}`);
    }
    numbers[3 * index] = x;
    numbers[3 * index + 1] = y;
    numbers[3 * index + 2] = z;
  });
  return numbers;
}

export function pointsOf(numbers: Float64Array): Vec3[] {
  const points: Vec3[] = [];
  for (let at = 0; at < numbers.length; at += 3) {
    points.push({ x: numbers[at], y: numbers[at + 1], z: numbers[at + 2] });
  }
  return points;
}

export function pointOf(numbers: Float64Array): Vec3 | undefined {
  return pointsOf(numbers)[0];
}

/** Wasm would read a negative number, or one that is none, as some other number. */
export function notNegative(value: number, what: string): number {
  if (typeof value === "number" && value >= 0) return value;
  throw new RangeError(`${what} must be a number, and at least 0, not ${value}`);
}

export function whole(value: number, what: string): number {
  if (value >>> 0 === value) return value;
  throw new RangeError(`${what} must be a whole number from 0, not ${value}`);
}

export function text(value: string, what: string): string {
  if (typeof value === "string") return value;
  throw new TypeError(`${what} must be a string, not ${value}`);
}

/** A key that is misspelt would otherwise do nothing. */
export function refuseUnknown(others: object, what: string): void {
  const [key] = Object.keys(others);
  if (key !== undefined) throw new TypeError(`${what} has no key "${key}"`);
}

export function answerOf(isFound: boolean, raw: RawPath): Path | NoPath {
  return isFound
    ? pathOf(raw)
    : { found: false, reason: raw.reason() as Reason, message: raw.message() };
}

export function pathOf(raw: RawPath): Path {
  return {
    found: true,
    points: pointsOf(raw.points()),
    links: Array.from({ length: raw.link_count() }, (_, index) => linkOf(raw, index)),
    length: raw.length(),
    cost: raw.cost(),
    shortfall: raw.reason() as Reason | undefined,
  };
}

function linkOf(raw: RawPath, index: number): PathLink {
  const [kind, traverseType, ...modes] = raw.link_words(index);
  const [{ x: point, y: duration, z: cost }, start, end, ...rest] = pointsOf(
    raw.link_numbers(index),
  );
  const legs = modes.map((mode) => {
    const [{ x: duration, y: isContact }, start, end, velocity, acceleration] = rest.splice(0, 5);
    return { mode, duration, isContact: isContact === 1, start, end, velocity, acceleration };
  });
  return { kind, traverseType: traverseType || undefined, point, start, end, duration, cost, legs };
}
