// A baked map, and what a game does to it.

import instantiate, { type BlockerId, type LinkId, type PartId, RawWorld } from "../wasm/query.js";
import { type Bytes, bytesOf, Loader, type WasmSource } from "./loading.js";
import {
  type Cost,
  flatten,
  notNegative,
  pointOf,
  pointsOf,
  text,
  type Vec3,
  whole,
} from "./values.js";

/** @internal */
export const loader = new Loader(instantiate, "navbake");

/** Loads the wasm of the queries. By default that is the file beside this package's code. */
export function init(
  source: WasmSource = new URL("../wasm/query_bg.wasm", import.meta.url),
): Promise<void> {
  return loader.load(source);
}

/** A link, with points along its trajectory. */
export interface Arc {
  kind: string;
  points: Vec3[];
}

/** One agent's layer of a nav file, with its blockers, doors, added links, further maps and chunks. */
export class World {
  /** @internal */
  readonly raw: RawWorld;

  /**
   * `agent` is needed only to choose another than the file's first. With `isHead`, the bytes are only those before
   * the file's chunks, which are then loaded one by one.
   */
  constructor(bytes: Bytes, { agent, isHead = false }: { agent?: string; isHead?: boolean } = {}) {
    loader.require();
    this.raw = new RawWorld(
      bytesOf(bytes),
      agent === undefined ? agent : text(agent, "the agent"),
      isHead,
    );
  }

  /** How many bytes a file has before its chunks, from its first 64. */
  static headSize(opening: Bytes): number {
    loader.require();
    return RawWorld.head_size(bytesOf(opening));
  }

  /** Where an agent that is placed at a point stands. */
  locate(point: Vec3): Vec3 | undefined {
    return pointOf(this.raw.locate(flatten([point])));
  }

  /** The nearest point of the mesh that no blocker closes, however far away. */
  nearest(point: Vec3): Vec3 | undefined {
    return pointOf(this.raw.nearest(flatten([point])));
  }

  /** The up coordinate of the highest ground that is at most a step above a point. */
  groundHeight(point: Vec3): number | undefined {
    return this.raw.ground_height(flatten([point]));
  }

  /** The number of the island that a point is on. */
  island(point: Vec3): number | undefined {
    return this.raw.island(flatten([point]));
  }

  /** Any place is as likely as any other. The same seed gives the same point. */
  randomPoint(seed = Math.random()): Vec3 | undefined {
    return pointOf(this.raw.random_point(seed));
  }

  /** The mesh as it was baked: nine numbers for each triangle. */
  triangles(): Float64Array {
    return this.raw.triangles();
  }

  /** Every link, baked and added. */
  arcs(): Arc[] {
    const numbers = this.raw.arc_points();
    let end = 0;
    return this.raw.arc_kinds().map((kind) => {
      const start = end + 1;
      end = start + numbers[end];
      return { kind, points: pointsOf(numbers.subarray(start, end)) };
    });
  }

  get doors(): string[] {
    return this.raw.doors();
  }

  closeDoor(name: string): void {
    this.raw.set_door(text(name, "a door's name"), true);
  }

  openDoor(name: string): void {
    this.raw.set_door(text(name, "a door's name"), false);
  }

  /** Blocks a box along the axes. With a cost, it is only dearer to pass. */
  addBox(corner: Vec3, opposite: Vec3, cost?: Cost): BlockerId {
    return this.raw.add_box(flatten([corner, opposite]), priceOf(cost));
  }

  /** The same for an upright cylinder. */
  addCylinder(base: Vec3, radius: number, height: number, cost?: Cost): BlockerId {
    notNegative(radius, "the radius");
    notNegative(height, "the height");
    return this.raw.add_cylinder(flatten([base]), radius, height, priceOf(cost));
  }

  /** The same for the convex hull of some points. */
  addHull(points: readonly Vec3[], cost?: Cost): BlockerId {
    return this.raw.add_hull(flatten(points), priceOf(cost));
  }

  /** Returns whether it was there. */
  removeBlocker(blocker: BlockerId): boolean {
    return this.raw.remove_blocker(blocker);
  }

  /** Adds a one-way link. By default it takes as long as a run of its length. */
  addLink(kind: string, start: Vec3, end: Vec3, seconds?: number): LinkId {
    return this.raw.add_link(text(kind, "a link's kind"), flatten([start, end]), seconds);
  }

  /** Removes a link that was added, and returns whether it was there. */
  removeLink(link: LinkId): boolean {
    return this.raw.remove_link(link);
  }

  switchLink(link: LinkId, isOn: boolean): void {
    this.raw.switch_link(link, isOn);
  }

  /** The links, of one kind or of any, that start within `radius` metres of a point. */
  linksNear(point: Vec3, radius: number, kind?: string): LinkId[] {
    const wanted = kind === undefined ? kind : text(kind, "a link's kind");
    return this.raw.links_near(flatten([point]), notNegative(radius, "the radius"), wanted);
  }

  /** Places the map of another world, turned by `yaw` radians. It joins the others wherever their borders meet. */
  addPart(other: World, position: Vec3, yaw = 0): PartId {
    return this.raw.add_part(other.raw, flatten([position]), yaw);
  }

  movePart(part: PartId, position: Vec3, yaw = 0): void {
    this.raw.move_part(part, flatten([position]), yaw);
  }

  /** Returns whether it was there. */
  removePart(part: PartId): boolean {
    return this.raw.remove_part(part);
  }

  /** Where a chunk is in the file: from `start` up to, but not including, `end`. */
  chunkBytes(chunk: number): { start: number; end: number } {
    const [start, end] = this.raw.chunk_bytes(whole(chunk, "a chunk"));
    return { start, end };
  }

  loadChunk(chunk: number, bytes: Bytes): void {
    this.raw.load_chunk(whole(chunk, "a chunk"), bytesOf(bytes));
  }

  /** Returns whether it was loaded. */
  dropChunk(chunk: number): boolean {
    return this.raw.drop_chunk(whole(chunk, "a chunk"));
  }

  /** The chunks, loaded or not, within `radius` metres of a point. */
  chunksNear(point: Vec3, radius: number): number[] {
    return [...this.raw.chunks_near(flatten([point]), notNegative(radius, "the radius"))];
  }

  /** Gives its memory back as soon as its navigators and crowds have, and not when the garbage is collected. */
  dispose(): void {
    this.raw.free();
  }
}

function priceOf(cost: Cost | undefined): Float64Array {
  return cost ? Float64Array.of(cost.fixed ?? 0, cost.factor ?? 1) : new Float64Array();
}
