// The queries that depend on what an agent may do.

import { type RawField, RawNavigator, RawPath, RawProfile, RawSearch } from "../wasm/query.js";
import {
  answerOf,
  type Cost,
  flatten,
  type NoPath,
  notNegative,
  type Path,
  pathOf,
  pointOf,
  pointsOf,
  refuseUnknown,
  text,
  type Vec3,
  whole,
} from "./values.js";
import type { World } from "./world.js";

/** What a navigator may do, and what it pays. By default it may do everything. */
export interface Profile {
  /** The only kinds of link that it takes, and "crouch" if it may. */
  abilities?: readonly string[];
  /** Of the links that have a traverse type, the only ones that it takes. */
  traverseTypes?: readonly string[];
  areaCosts?: Readonly<Record<string, Cost>>;
  linkCosts?: Readonly<Record<string, Cost>>;
  /** For passing from one area type straight into another. */
  crossingCosts?: readonly { from: string; to: string; cost: number }[];
  /** A route that costs more counts as none. */
  blockingCost?: number;
  /** Metres that its paths keep from walls, where there is room. */
  wallDistance?: number;
  /** Whether it searches for longer, to save a fraction of a percent. */
  exact?: boolean;
}

/** With `partial`, a route ends at the nearest place that can be reached, if its goal cannot. */
interface PathOptions {
  partial?: boolean;
}

/** Finds paths in a world, for one profile. */
export class Navigator {
  /** @internal */
  readonly raw: RawNavigator;
  readonly #answer: RawPath;

  constructor(
    readonly world: World,
    profile: Profile = {},
  ) {
    this.raw = new RawNavigator(world.raw, rawProfile(profile));
    this.#answer = new RawPath();
  }

  /** The cheapest route. */
  findPath(start: Vec3, goal: Vec3, { partial = false }: PathOptions = {}): Path | NoPath {
    return answerOf(this.raw.path(flatten([start, goal]), partial, this.#answer), this.#answer);
  }

  /** The same, as a route that can be checked and mended while an agent follows it. */
  route(start: Vec3, goal: Vec3, { partial = false }: PathOptions = {}): Route {
    const raw = new RawPath();
    return new Route(this.raw, raw, this.raw.path(flatten([start, goal]), partial, raw));
  }

  /** The same, as a search that is worked on a little in each frame. */
  search(start: Vec3, goal: Vec3, { partial = false }: PathOptions = {}): PathSearch {
    return new PathSearch(this.raw, new RawSearch(flatten([start, goal]), partial), this.#answer);
  }

  /** The same in a world whose chunks may not all be loaded. Load those that it `needs`, and ask again. */
  plan(start: Vec3, goal: Vec3): (Path | NoPath) & { needs: number[] } {
    const needs = [...this.raw.plan(flatten([start, goal]), this.#answer)];
    return { ...answerOf(this.#answer.reason() === undefined, this.#answer), needs };
  }

  /** The cheapest route to any of some goals, with the index of that `goal`. */
  nearestGoal(start: Vec3, goals: readonly Vec3[]): (Path & { goal: number }) | NoPath {
    const goal = this.raw.nearest_goal(flatten([start]), flatten(goals), this.#answer);
    const answer = answerOf(goal !== undefined, this.#answer);
    return answer.found ? { ...answer, goal: goal as number } : answer;
  }

  /** Whether its abilities lead from one place to another, with no search. Blockers and costs do not count. */
  reachable(start: Vec3, goal: Vec3): boolean {
    return this.raw.reachable(flatten([start, goal]));
  }

  /** Where a move along the ground ends, if it slides along the walls. */
  slide(start: Vec3, target: Vec3): Vec3 | undefined {
    return pointOf(this.raw.slide(flatten([start, target])));
  }

  /** Where a straight walk ends, and the normal of the wall that stopped it, if one did. */
  raycast(start: Vec3, target: Vec3): { end: Vec3; wallNormal: Vec3 | undefined } | undefined {
    const [end, wallNormal] = pointsOf(this.raw.raycast(flatten([start, target])));
    return end && { end, wallNormal };
  }

  /** The walls within `radius` metres, each as its two ends. */
  walls(point: Vec3, radius: number): [Vec3, Vec3][] {
    const ends = pointsOf(this.raw.walls(flatten([point]), notNegative(radius, "the radius")));
    return Array.from({ length: ends.length / 2 }, (_, wall) => [
      ends[2 * wall],
      ends[2 * wall + 1],
    ]);
  }

  /** The nearest of those. */
  nearestWall(
    at: Vec3,
    radius: number,
  ): { point: Vec3; normal: Vec3; distance: number } | undefined {
    const [point, normal, distance] = pointsOf(
      this.raw.nearest_wall(flatten([at]), notNegative(radius, "the radius")),
    );
    return point && { point, normal, distance: distance.x };
  }

  /** A random point within `radius` metres that can be walked to. */
  randomPoint(centre: Vec3, radius: number, seed = Math.random()): Vec3 | undefined {
    return pointOf(
      this.raw.random_point(flatten([centre]), notNegative(radius, "the radius"), seed),
    );
  }

  /** The costs from one place to all around it. */
  costsFrom(start: Vec3, mostCost = Infinity): CostField {
    return new CostField(this.raw, this.raw.field(flatten([start]), mostCost, false), this.#answer);
  }

  /** The costs from all around to one place. */
  costsTo(goal: Vec3, mostCost = Infinity): CostField {
    return new CostField(this.raw, this.raw.field(flatten([goal]), mostCost, true), this.#answer);
  }

  /** How many states the last search looked at. */
  get effort(): number {
    return this.raw.effort();
  }

  /** Gives its memory back now, and not when the garbage is collected. */
  dispose(): void {
    this.raw.free();
    this.#answer.free();
  }
}

/** A path that is kept up to date. */
export class Route {
  #path: Path | NoPath;

  /** @internal */
  constructor(
    private readonly navigator: RawNavigator,
    private readonly raw: RawPath,
    isFound: boolean,
  ) {
    this.#path = answerOf(isFound, raw);
  }

  get path(): Path | NoPath {
    return this.#path;
  }

  /** Whether the path can still be followed from one of its points on. */
  isOpen(point = 0): boolean {
    return this.#path.found && this.navigator.is_open(this.raw, whole(point, "the point"));
  }

  /** Gives it other ends. If they have moved only a little, that needs no search. */
  mend(start: Vec3, goal: Vec3): Path | NoPath {
    this.#path = answerOf(this.navigator.mend(flatten([start, goal]), this.raw), this.raw);
    return this.#path;
  }

  dispose(): void {
    this.raw.free();
  }
}

/** A search for one path, which may take several frames. */
export class PathSearch {
  /** @internal */
  constructor(
    private readonly navigator: RawNavigator,
    private readonly raw: RawSearch,
    private readonly answer: RawPath,
  ) {}

  /** Works for about `budget` more effort, and returns the answer once there is one. */
  advance(budget: number): Path | NoPath | undefined {
    const isFound = this.navigator.advance(
      this.raw,
      notNegative(budget, "the budget"),
      this.answer,
    );
    return isFound === undefined ? undefined : answerOf(isFound, this.answer);
  }

  dispose(): void {
    this.raw.free();
  }
}

/** The cost between one place and every place around it. It serves any number of agents with no further search. */
export class CostField {
  /** @internal */
  constructor(
    private readonly navigator: RawNavigator,
    private readonly raw: RawField,
    private readonly answer: RawPath,
  ) {}

  /** There is none beyond the field, or where the ground has changed since. */
  cost(point: Vec3): number | undefined {
    return this.navigator.cost_in(this.raw, flatten([point]));
  }

  /** The route between a point and the field's centre, in the field's direction. */
  path(point: Vec3): Path | undefined {
    return this.navigator.path_in(this.raw, flatten([point]), this.answer)
      ? pathOf(this.answer)
      : undefined;
  }

  /** The middle of each polygon that it reaches. */
  places(): { point: Vec3; cost: number }[] {
    const all = pointsOf(this.navigator.places_in(this.raw));
    return Array.from({ length: all.length / 2 }, (_, at) => ({
      point: all[2 * at],
      cost: all[2 * at + 1].x,
    }));
  }

  /** Whether no edit has touched the ground that it reaches. */
  get isCurrent(): boolean {
    return this.navigator.is_current(this.raw);
  }

  dispose(): void {
    this.raw.free();
  }
}

function rawProfile(profile: Profile): RawProfile {
  const {
    abilities,
    traverseTypes,
    areaCosts,
    linkCosts,
    crossingCosts,
    blockingCost,
    wallDistance,
    exact,
    ...unknown
  } = profile;
  refuseUnknown(unknown, "a profile");
  const names = (all: readonly string[]) => all.map((name) => text(name, "a name"));
  let raw = new RawProfile();
  if (abilities) raw = raw.abilities(names(abilities));
  if (traverseTypes) raw = raw.traverse_types(names(traverseTypes));
  for (const [area, { fixed = 0, factor = 1 }] of Object.entries(areaCosts ?? {}))
    raw = raw.area_cost(area, fixed, factor);
  for (const [kind, { fixed = 0, factor = 1 }] of Object.entries(linkCosts ?? {}))
    raw = raw.link_cost(kind, fixed, factor);
  for (const { from, to, cost } of crossingCosts ?? [])
    raw = raw.crossing_cost(text(from, "from"), text(to, "to"), cost);
  if (blockingCost !== undefined) raw = raw.blocking_cost(blockingCost);
  if (wallDistance !== undefined) raw = raw.wall_distance(wallDistance);
  return exact ? raw.exact() : raw;
}
