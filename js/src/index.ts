// Paths and crowds on a baked file.

export type { BlockerId, LinkId, PartId } from "../wasm/query.js";
export { Agent, type AgentOptions, Crowd, type State } from "./crowd.js";
export type { Bytes, WasmSource } from "./loading.js";
export { CostField, Navigator, PathSearch, type Profile, Route } from "./navigator.js";
export type { Cost, Leg, NoPath, Path, PathLink, Reason, Vec3 } from "./values.js";
export { type Arc, init, World } from "./world.js";
