import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { Crowd, init, Navigator, World } from "navbake";
import { bake, init as initBaker } from "navbake/bake";
import { assertNear, at, fixtures, navbake, square } from "./tools.js";

await Promise.all([init(), initBaker()]);

/** A floor from 0 to 20 with no margin, and another beyond a gap of 2 m. */
const yardBytes = bake([square(0, 0, 0, 20), square(22, 0, 0, 20)], {
  agent: [{ ledge_margin: 0 }],
}).bytes;

test("the queries and the crowd stay near the size that the manual gives", () => {
  const scripts = ["index", "world", "navigator", "crowd", "values", "loading", "../wasm/query"];
  const files = [...scripts.map((it) => `${it}.js`), "../wasm/query_bg.wasm"];
  const sizes = files.map(
    (it) =>
      gzipSync(readFileSync(new URL(it, import.meta.resolve("navbake"))), { level: 9 }).length,
  );
  const bytes = sizes.reduce((sum, size) => sum + size);
  assert.ok(bytes <= 620_000, `${bytes} bytes`);
});

test("paths agree with the command", () => {
  const levels = [
    join(fixtures, "toy_map.toml"),
    ...(process.env.LEVELS?.split("\n").filter(Boolean) ?? []),
  ];
  let links = 0;
  for (const level of levels) {
    assert.equal(navbake("bake", level, "-o", "paths.nav").status, 0);
    const world = new World(readFileSync("paths.nav"));
    const navigator = new Navigator(world, { exact: true });
    for (let seed = 0; seed < 30; seed++) {
      const ends = [world.randomPoint(seed), world.randomPoint(seed + 0.5)];
      const [from, to] = ends.map(({ x, y, z }) => `${x},${y},${z}`);
      const expected = JSON.parse(
        navbake("path", "paths.nav", "--from", from, "--to", to, "--json").stdout,
      );
      const path = navigator.findPath(...ends);
      assert.equal(path.found, expected.found);
      if (!path.found) continue;
      assert.deepEqual(
        path.links.map((it) => it.kind),
        expected.links,
      );
      assertNear(path.length, expected.length, 1e-3);
      assertNear(path.cost, expected.cost, 1e-3);
      links += path.links.length;
    }
  }
  assert.ok(links > 0);
});

test("a profile limits and prices routes, and no path says why", () => {
  const [world, ends] = [new World(yardBytes), [at(5, 0, 5), at(30, 0, 5)]];
  const [link] = new Navigator(world).findPath(...ends).links;
  assertNear(link.legs.at(-1).end, link.end);
  assertNear(
    link.legs.reduce((sum, leg) => sum + leg.duration, 0),
    link.duration,
  );
  assertNear(
    new Navigator(world, { linkCosts: { jump: { fixed: 100 } } }).findPath(...ends).links[0].cost,
    link.cost + 100,
  );
  const walker = new Navigator(world, { abilities: [] });
  assert.deepEqual(walker.findPath(...ends), {
    found: false,
    reason: "needs_abilities",
    message: "the route needs jump",
  });
  assert.equal(walker.findPath(...ends, { partial: true }).shortfall, "needs_abilities");
  assert.equal(walker.reachable(...ends), false);
  const rope = world.addLink("rope", at(1, 0, 1), at(40, 0, 1));
  for (const jump of world.linksNear(at(20, 0, 10), 99, "jump")) world.switchLink(jump, false);
  assert.equal(new Navigator(world).findPath(...ends).links[0].kind, "rope");
  assert.ok(world.removeLink(rope) && !world.removeLink(rope));
});

test("the queries around a place heed a blocker", () => {
  const world = new World(yardBytes);
  const [navigator, here] = [new Navigator(world), at(8, 0, 10)];
  assertNear(world.locate(at(8, 1, 10)), here);
  assert.deepEqual(
    [world.locate(at(8, 0, 99)), world.island(at(8, 0, 99)), world.groundHeight(here)],
    [undefined, undefined, 0],
  );
  const [route, field] = [navigator.route(here, at(15, 0, 10)), navigator.costsTo(here, 6)];
  assertNear(field.cost(at(11, 0, 14)), 5);
  assertNear(field.path(at(11, 0, 14)).points.at(-1), here);
  assert.ok(field.places().every((it) => it.cost <= 6) && route.isOpen());
  const wall = world.addBox(at(10.4, 0, 4), at(11, 2, 16));
  assert.ok(!route.isOpen() && !field.isCurrent && route.mend(here, at(15, 0, 10)).length > 14);
  assertNear(navigator.slide(here, at(12, 0, 12)), at(10, 0, 12));
  assertNear(navigator.raycast(here, at(12, 0, 12)).wallNormal, at(-1, 0, 0));
  assertNear(navigator.nearestWall(here, 3).distance, 2);
  assertNear(navigator.walls(here, 3)[0][1].x, 10);
  assert.ok(navigator.randomPoint(here, 4).x < 10.02);
  assert.equal(navigator.nearestGoal(here, [at(12, 0, 10), at(2, 0, 10)]).goal, 1);
  const search = navigator.search(here, at(15, 0, 10));
  assert.equal(search.advance(1), undefined);
  assertNear(search.advance(Infinity).length, route.path.length);
  assert.ok(world.removeBlocker(wall));
  world.movePart(world.addPart(world, at(0, 0, 90)), at(0, 0, 20));
  assertNear(navigator.findPath(here, at(8, 0, 35)).length, 25);
});

test("a world is streamed from ranges of its file", () => {
  const tiles = Array.from({ length: 10 }, (_, k) =>
    square(30 * k, 0, 0, 30, { material: `${k % 2}` }),
  );
  const { bytes } = bake(tiles, {
    grid: { chunk_size: 32 },
    area: [{ name: "odd", material: "1" }],
  });
  const world = new World(bytes.subarray(0, World.headSize(bytes.subarray(0, 64))), {
    isHead: true,
  });
  const [navigator, ends] = [new Navigator(world), [at(5, 0, 5), at(295, 0, 5)]];
  assert.equal(navigator.plan(...ends).reason, "not_loaded");
  for (
    let needs = navigator.plan(...ends).needs;
    needs.length > 0;
    needs = navigator.plan(...ends).needs
  ) {
    const { start, end } = world.chunkBytes(needs[0]);
    world.loadChunk(needs[0], bytes.subarray(start, end));
  }
  assertNear(navigator.plan(...ends).length, 290);
  assert.ok(world.chunksNear(at(150, 0, 5), 1).some((it) => world.dropChunk(it)));
});

test("a crowd jumps the gap", () => {
  const world = new World(yardBytes);
  const [crowd, navigator, kinds] = [new Crowd(), new Navigator(world), new Set()];
  const agents = [4, 8, 12].map((z) => crowd.add(navigator, at(3, 0, z), { speed: 4 }));
  const walker = crowd.add(new Navigator(world, { abilities: [] }), at(1, 0, 1));
  for (const agent of [...agents, walker]) agent.setGoal({ ...agent.position, x: 33 });
  for (let step = 0; step < 900; step++) {
    crowd.step(1 / 60);
    kinds.add(agents[0].link?.kind);
  }
  assert.deepEqual(
    [...agents, walker].map((it) => it.state),
    ["arrived", "arrived", "arrived", "stranded"],
  );
  assert.deepEqual([kinds, walker.shortfall], [new Set([undefined, "jump"]), "needs_abilities"]);
  walker.remove();
  crowd.add(navigator, at(1, 0, 1));
  assert.throws(() => walker.position, /agent/);
});

test("bad input throws, and the objects go on working", () => {
  const world = new World(yardBytes);
  const [navigator, crowd, here] = [new Navigator(world), new Crowd(), at(1, 0, 1)];
  const cases = [
    [() => new World(Buffer.from("no nav file")), /nav/],
    [() => new World("level.nav"), TypeError],
    [() => new World(yardBytes, { agent: "ogre" }), /ogre/],
    [() => new Navigator(world, { abilities: ["fly"] }), /fly/],
    [() => new Navigator(world, { abilities: [3] }), TypeError],
    [() => new Navigator(world, { ability: [] }), /no key "ability"/],
    [() => navigator.findPath([1, 0, 1], here), TypeError],
    [() => navigator.findPath(here), TypeError],
    [() => navigator.walls(here, -1), RangeError],
    [() => navigator.costsTo(at(1, 0, 99)), /off the mesh/],
    [() => world.closeDoor("gate"), /gate/],
    [() => world.addCylinder(here, Number.NaN, 2), Error],
    [() => world.removeBlocker({}), /BlockerId/],
    [() => world.removeBlocker(new World(yardBytes).addCylinder(here, 1, 2)), /another world/],
    [() => world.loadChunk(0, yardBytes), /chunk/],
    [() => crowd.add(navigator, at(1, 0, 99)), /no open ground/],
    [() => crowd.add(navigator, here, { radius: -1 }), /radius/],
    [() => crowd.step(Number.NaN), /step/],
  ];
  for (const [call, expected] of cases) assert.throws(call, expected);
  crowd.add(navigator, here).setGoal(at(5, 0, 1));
  crowd.step(0.01);
  world.dispose();
  assertNear(navigator.findPath(here, at(5, 0, 1)).length, 4);
  assert.throws(() => world.locate(here), Error);
});
