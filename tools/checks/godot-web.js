// Runs a project in Godot's web build, headless under Node: node godot-web.js ENGINE PROJECT [FLAG...]

import { readdirSync, readFileSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { createContext, runInContext } from "node:vm";

const [engine, project, ...flags] = process.argv.slice(2);

/** @type {(...values: number[]) => Buffer} */
const words = (...values) => Buffer.from(new Uint32Array(values).buffer);

/** The project as a pack file of version 2. */
function pack() {
  const all = /** @type {string[]} */ (readdirSync(project, { recursive: true }));
  const files = all.filter((name) => statSync(join(project, name)).isFile());
  const names = files.map((name) => Buffer.from(`res://${name}`));
  const padded = names.map((name) => Buffer.concat([name, Buffer.alloc(-name.length & 3)]));
  const contents = files.map((name) => readFileSync(join(project, name)));
  const header = [Buffer.from("GDPC"), words(2, 4, 6, 0, 0, 0, 0), Buffer.alloc(64)];
  let offset = padded.reduce((sum, name) => sum + name.length + 40, 100);
  const index = padded.flatMap((name, k) => {
    const place = words(offset, 0, contents[k].length, 0);
    offset += contents[k].length;
    return [words(name.length), name, place, Buffer.alloc(20)];
  });
  return Buffer.concat([...header, words(files.length), ...index, ...contents]);
}

/** The engine never yields while it prints, so a line must be out before it goes on. @param {number} file */
const printer = (file) => (/** @type {string} */ text) => {
  const bytes = Buffer.from(`${text}\n`);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(file, bytes, done);
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EAGAIN") throw error;
    }
  }
};

const listeners = { addEventListener() {}, removeEventListener() {} };
// The canvas has the size that the engine starts with. Any other counts as a resize, which a headless
// engine reports to a window that it does not have, and so crashes now and then.
const canvas = { id: "canvas", width: 0, height: 0, style: {}, focus() {}, ...listeners };
const page = createContext({
  ...{ console, performance, crypto, TextDecoder, TextEncoder, URL, ...listeners },
  ...{ setTimeout, clearTimeout, setInterval, clearInterval, alert: console.error },
  requestAnimationFrame: setImmediate,
  navigator: { userAgent: "", language: "en" },
  location: { href: "", pathname: "/" },
  document: { ...canvas, querySelector: () => null },
});
page.window = page;
const start = runInContext(`${readFileSync(join(engine, "index.js"))};Godot`, page);

const godot = await start({
  print: printer(1),
  printErr: printer(2),
  thisProgram: "index",
  noExitRuntime: false,
  /** @type {(imports: object, done: (instance: object, module: object) => void) => object} */
  instantiateWasm(imports, done) {
    /** @type {Promise<{ instance: object, module: object }>} */
    const loading = runInContext("WebAssembly", page).instantiate(
      readFileSync(join(engine, "index.wasm")),
      imports,
    );
    loading.then(({ instance, module }) => done(instance, module));
    return {};
  },
});
await godot.initFS([]);
godot.initConfig({ canvas, canvasResizePolicy: 0, locale: "en", onExit: process.exit });
godot.copyToFS("index.pck", new Uint8Array(pack()));
godot.callMain(["--main-pack", "index.pck", ...flags]);
