// The baker. It is a module of its own, so that a game which only loads files need not download it.

import instantiate, { Baker } from "../wasm/bake.js";
import { type Bytes, bytesOf, Loader, type WasmSource } from "./loading.js";
import { text } from "./values.js";

const loader = new Loader(instantiate, "navbake/bake");

/** Loads the wasm of the baker. By default that is the file beside this package's code. */
export function init(
  source: WasmSource = new URL("../wasm/bake_bg.wasm", import.meta.url),
): Promise<void> {
  return loader.load(source);
}

/** An OBJ or GLB file, or any other level that is one file. */
export interface LevelFile {
  /** What messages and the baked file call it. */
  name: string;
  bytes: Bytes;
}

/** One object of a level. */
export interface LevelMesh {
  /** X, Y and Z of each vertex. */
  positions: ArrayLike<number>;
  /** Three for each triangle, counted from 0. */
  indices: ArrayLike<number>;
  /** What the settings' patterns find it by. */
  name?: string;
  material?: string;
  /** A 4 by 4 matrix, column by column. */
  transform?: ArrayLike<number>;
}

export interface Baked {
  /** The nav file. */
  bytes: Uint8Array;
  warnings: string[];
}

/**
 * Bakes a level on this thread. `settings` are the text of a settings file, or an object with the same tables. With
 * `links` off, it bakes the walk mesh alone.
 */
export function bake(
  level: LevelFile | readonly LevelMesh[],
  settings: string | object = {},
  { links = true } = {},
): Baked {
  loader.require();
  const isJson = typeof settings !== "string";
  const baker = new Baker(isJson ? JSON.stringify(settings, asSetting) : settings, isJson, links);
  try {
    const bytes =
      "bytes" in level
        ? baker.bake_file(text(level.name, "the file's name"), bytesOf(level.bytes))
        : bakeMeshes(baker, level);
    return { bytes, warnings: baker.warnings() };
  } finally {
    baker.free();
  }
}

function bakeMeshes(baker: Baker, meshes: readonly LevelMesh[]): Uint8Array {
  for (const { positions, indices, name, material, transform } of meshes) {
    const [object, surface] = [name, material].map((it) =>
      it === undefined ? it : text(it, "a name"),
    );
    baker.add_mesh(
      numbers(positions),
      numbers(indices),
      object,
      surface,
      transform && numbers(transform),
    );
  }
  return baker.bake_meshes();
}

function numbers(list: ArrayLike<number>): Float64Array {
  if (typeof list?.length !== "number")
    throw new TypeError("a mesh's positions and indices are arrays of numbers");
  return new Float64Array(list);
}

/** Lets a point be written as it is in the queries. JSON would turn a number that is not finite into null. */
function asSetting(key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new RangeError(
      `the setting "${key}" is ${value}; only the text of a settings file can hold that`,
    );
  }
  const isPoint =
    typeof value === "object" && value && "x" in value && "y" in value && "z" in value;
  return isPoint ? [value.x, value.y, value.z] : value;
}
