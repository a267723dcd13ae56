// Loads a wasm module, wherever this runs.

/** Where a module is, or the module itself. */
export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module;

type Instantiate = (options: { module_or_path: WasmSource }) => Promise<unknown>;

/** One wasm module, which is loaded once. */
export class Loader {
  #loading: Promise<unknown> | undefined;
  #isReady = false;

  constructor(
    private readonly instantiate: Instantiate,
    private readonly entry: string,
  ) {}

  async load(source: WasmSource): Promise<void> {
    this.#loading ??= readIfFile(source).then((it) => this.instantiate({ module_or_path: it }));
    try {
      await this.#loading;
      this.#isReady = true;
    } catch (error) {
      // A download that has failed may be tried again.
      this.#loading = undefined;
      throw error;
    }
  }

  require(): void {
    if (!this.#isReady) throw new Error(`await init() of "${this.entry}" first`);
  }
}

/** Node cannot fetch a file. Its module is asked for by a call, which bundlers leave alone. */
async function readIfFile(source: WasmSource): Promise<WasmSource> {
  if (!(source instanceof URL) || source.protocol !== "file:") return source;
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  return files ? new Uint8Array(await files.readFile(source)) : source;
}

/** The bytes of a file. */
export type Bytes = ArrayBuffer | ArrayBufferView;

export function bytesOf(bytes: Bytes): Uint8Array {
  if (ArrayBuffer.isView(bytes))
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  throw new TypeError("expected the bytes of a file, as an ArrayBuffer or a Uint8Array");
}
