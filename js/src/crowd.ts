// Many characters that move on their own.

import { RawCrowd, RawPath } from "../wasm/query.js";
import type { Navigator } from "./navigator.js";
import {
  flatten,
  notNegative,
  type Path,
  type PathLink,
  pathOf,
  pointsOf,
  type Reason,
  refuseUnknown,
  text,
  type Vec3,
} from "./values.js";
import { loader } from "./world.js";

export type State =
  "idle" | "planning" | "walking" | "queueing" | "on_link" | "arrived" | "gathered" | "stranded";

/** An agent's size and pace, in metres and seconds. By default they are those that its world was baked for. */
export interface AgentOptions {
  radius?: number;
  height?: number;
  speed?: number;
  acceleration?: number;
  /** It has arrived when it is this near to its goal. */
  arrivalDistance?: number;
  /** Whether the game moves it, with a physics of its own. The crowd then only says at what velocity. */
  isMovedByGame?: boolean;
}

/** Agents that find their own paths, keep to the mesh and out of each other's way, and take links in turn. */
export class Crowd {
  readonly #raw: RawCrowd;
  readonly #answer: RawPath;
  readonly #squads = new WeakMap<Navigator, number>();

  /** `effortPerStep` is what a step may spend on paths. By default it grows with the number of agents. */
  constructor({ effortPerStep }: { effortPerStep?: number } = {}) {
    loader.require();
    this.#raw = new RawCrowd(
      effortPerStep === undefined ? undefined : notNegative(effortPerStep, "the effort"),
    );
    this.#answer = new RawPath();
  }

  /** Adds an agent with a navigator's world, abilities and costs. */
  add(navigator: Navigator, position: Vec3, options: AgentOptions = {}): Agent {
    const {
      radius,
      height,
      speed,
      acceleration,
      arrivalDistance,
      isMovedByGame = false,
      ...unknown
    } = options;
    refuseUnknown(unknown, "an agent");
    const squad = this.#squads.get(navigator) ?? this.#raw.add_squad(navigator.raw);
    this.#squads.set(navigator, squad);
    const given = [radius, height, speed, acceleration, arrivalDistance];
    const sizes = this.#raw.default_sizes(squad).map((size, index) => given[index] ?? size);
    return new Agent(
      this.#raw,
      this.#raw.add(squad, flatten([position]), sizes, isMovedByGame),
      this.#answer,
    );
  }

  /** Moves every agent on by so many seconds, best at most a twentieth. */
  step(seconds: number): void {
    this.#raw.step(seconds);
  }

  /** Says how far a lift is from where it is modelled. */
  locateLift(name: string, offset: Vec3): void {
    this.#raw.locate_lift(text(name, "a lift's name"), flatten([offset]));
  }

  /** Gives its memory back now, and not when the garbage is collected. */
  dispose(): void {
    this.#raw.free();
    this.#answer.free();
  }
}

/** The number of an agent that has been removed, which no other has. */
const REMOVED = 2 ** 32 - 1;

/** One member of a crowd. */
export class Agent {
  /** @internal */
  constructor(
    private readonly crowd: RawCrowd,
    private number: number,
    private readonly answer: RawPath,
  ) {}

  /** Where its feet are. */
  get position(): Vec3 {
    return pointsOf(this.crowd.motion(this.number))[0];
  }

  /** For one that the game moves, this is the level velocity that it should take next. */
  get velocity(): Vec3 {
    return pointsOf(this.crowd.motion(this.number))[1];
  }

  get state(): State {
    return this.crowd.state(this.number) as State;
  }

  /** Why it cannot get all the way to its goal, if it cannot. */
  get shortfall(): Reason | undefined {
    return this.crowd.shortfall(this.number) as Reason | undefined;
  }

  /** The path that it is following. */
  get path(): Path | undefined {
    return this.crowd.path(this.number, this.answer) ? pathOf(this.answer) : undefined;
  }

  /** The link that it is taking or queueing for. */
  get link(): PathLink | undefined {
    return this.crowd.link(this.number, this.answer) ? pathOf(this.answer).links[0] : undefined;
  }

  /** Sends it to a place, or as near to that as it can get. This may be called in every frame. */
  setGoal(goal: Vec3): void {
    this.crowd.set_goal(this.number, flatten([goal]));
  }

  stop(): void {
    this.crowd.stop(this.number);
  }

  /** Says where it is and how it moves: before each step, if the game moves it. */
  place(position: Vec3, velocity: Vec3 = { x: 0, y: 0, z: 0 }): void {
    this.crowd.place(this.number, flatten([position, velocity]));
  }

  /** Says that one which the game moves has come to the end of its link. */
  finishLink(): void {
    this.crowd.finish_link(this.number);
  }

  remove(): void {
    this.crowd.remove(this.number);
    this.number = REMOVED;
  }
}
