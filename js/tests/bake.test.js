import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { init, Navigator, World } from "navbake";
import { bake, init as initBaker } from "navbake/bake";
import { drawPath, drawWorld, meshesOf } from "navbake/three";
import * as THREE from "three";
import { assertNear, at, fixtures, navbake, square } from "./tools.js";

assert.throws(() => bake([square(0, 0, 0, 9)]), /await init\(\) of "navbake\/bake"/);
await assert.rejects(initBaker(new Uint8Array(4)));
await Promise.all([init(), initBaker()]);

function assertSameBytes(level, settings) {
  const { stdout } = navbake(
    "bake",
    level,
    "-o",
    "out.nav",
    "--json",
    ...(settings ? ["-c", settings] : []),
  );
  const file = { name: basename(level), bytes: readFileSync(level) };
  const { bytes, warnings } = bake(file, settings ? readFileSync(settings, "utf8") : {});
  assert.ok(readFileSync("out.nav").equals(bytes), level);
  assert.equal(warnings.length, JSON.parse(stdout).warnings.length);
}

test("a bake gives the bytes of the command", () => {
  for (const name of ["toy_map", "harbour"]) {
    assertSameBytes(join(fixtures, `${name}.obj`), join(fixtures, `${name}.toml`));
  }
  for (const level of process.env.LEVELS?.split("\n").filter(Boolean) ?? []) assertSameBytes(level);
});

test("a scene of three.js is baked with its instances, materials and names, and drawn", () => {
  const paints = ["side", "side", "mud", "side", "side", "side"].map(
    (name) => new THREE.MeshBasicMaterial({ name }),
  );
  const stones = new THREE.InstancedMesh(new THREE.BoxGeometry(6, 1, 6), paints, 2);
  stones.setMatrixAt(1, new THREE.Matrix4().makeTranslation(8, 0, 0));
  const ledge = new THREE.Mesh(new THREE.PlaneGeometry(6, 6).toNonIndexed());
  ledge.rotateX(-Math.PI / 2).position.set(20, 8, 0);
  ledge.name = "ledge";
  const hidden = new THREE.Mesh(new THREE.BoxGeometry(1, 30, 30));
  hidden.visible = false;
  const scene = new THREE.Group().add(stones, ledge, hidden);
  scene.position.y = 10;

  const settings = {
    area: [{ name: "bog", material: "mud", cost_per_meter: 3 }],
    pad: [{ position: new THREE.Vector3(9, 10.5, 0), radius: 0.5, target: "ledge", apex: 2 }],
  };
  const world = new World(bake(meshesOf(scene), settings).bytes);
  const navigator = new Navigator(world);
  assertNear(navigator.findPath(at(-2, 10.5, 0), at(2, 10.5, 0)).cost, 12);
  const path = navigator.findPath(at(-2, 10.5, 0), at(20, 18, 0));
  assert.equal(path.links.at(-1).kind, "jump_pad");
  const top = (object) => new THREE.Box3().setFromObject(object).max.y;
  assertNear(top(drawPath(path)), 20, 0.1);
  const drawn = drawWorld(world);
  assertNear(top(drawn.getObjectByName("ground")), 18);
  assertNear(top(drawn.getObjectByName("arcs")), 20, 0.1);
});

test("bad input throws, and the baker goes on working", () => {
  const floor = square(0, 0, 0, 9);
  const cases = [
    [() => bake([]), /no triangles/i],
    [() => bake([floor], { agent: [{ radius: -1 }] }), /agent.radius/],
    [() => bake([floor], { agent: [{ radius: Number.NaN }] }), /"radius" is NaN/],
    [() => bake([floor], "[grid]\ncel = 1"), /settings:2.*unknown key `cel`/],
    [() => bake([{ ...floor, indices: [0, 1, 7] }]), /7/],
    [() => bake([{ ...floor, indices: [0, 1, 1.5] }]), /whole numbers/],
    [() => bake([{ ...floor, positions: [0, 1] }]), /multiple of 3/],
    [() => bake([{ positions: floor.positions }]), TypeError],
    [() => bake([{ ...floor, transform: [1] }]), /16 numbers/],
    [() => bake({ name: "a.obj", bytes: "v 0 0 0" }), TypeError],
    [() => bake({ name: "a.obj", bytes: Buffer.from("v 0 0 0\nf 1 2 3") }), /a.obj:2/],
    [() => bake([square(0, 0, 0, 1e9)]), (error) => !(error instanceof WebAssembly.RuntimeError)],
  ];
  for (const [call, expected] of cases) assert.throws(call, expected);
  assert.match(bake([floor], { door: [{ object: "nothing" }] }).warnings[0], /nothing/);
});
