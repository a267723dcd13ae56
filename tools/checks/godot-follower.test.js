// Tries the add-on in Godot itself, at two tick rates. No test depends on which links a bake finds.

import assert from "node:assert/strict";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { bake, PROJECT, runJob } from "./godot.js";
import { assertNearlyAllArrive, bakeCourse, hasArrived, runTrips } from "./godot-trips.js";
import { navbake, ourPath, ROOT, seeded, seededPairs, TOY_SETTINGS } from "./tools.js";

/** @typedef {import("./godot-trips.js").Trip} Trip */

const TICK_RATES = [30, 60];
const RUN_SPEED = 5;
const AT_MIDDLE = { origin_height: 0.9 };

/** A box that is 6 m wide. @type {(west: number, east: number, top?: number) => number[][]} */
const deck = (west, east, top = 0) => [
  [west, east],
  [-1, top],
];

/** @type {(from: number[], to: number[]) => number[][][]} */
const thereAndBack = (from, to) => [
  [from, to],
  [to, from],
];

/** 100 seeded pairs between two stretches of X, each in both directions. @type {(west: number[], east: number[]) => number[][][]} */
function crossings(west, east) {
  const random = seeded(7);
  /** @type {(range: number[]) => number[]} */
  const point = ([low, high]) => [low + (high - low) * random(), 0, 5 * random() - 2.5];
  return Array.from({ length: 100 }, () => thereAndBack(point(west), point(east))).flat();
}

/** @type {(trips: Trip[], amount: (trip: Trip) => number) => number} */
const total = (trips, amount) => trips.reduce((sum, trip) => sum + amount(trip), 0);

/** @type {(trip: Trip, holds?: boolean) => void} */
const assertArrived = (trip, holds = true) =>
  assert.ok(hasArrived(trip) && holds, JSON.stringify(trip));

/** @type {(name: string, run: (ticks: number, context: import("node:test").TestContext) => void) => void} */
function testAtEachRate(name, run) {
  for (const ticks of TICK_RATES) test(`${name}, at ${ticks} ticks`, (it) => run(ticks, it));
}

describe("on the toy map", () => {
  const scene = "res://demo/town.tscn";
  /** @type {number[][][]} */
  let pairs;
  before(() => {
    bake("demo/navigation.tscn", "-c", TOY_SETTINGS);
    const drawn = seededPairs("level.nav", 240);
    pairs = drawn.filter((pair) => ourPath("level.nav", pair).found).slice(0, 200);
  });

  testAtEachRate("99% arrive, by stairs, pads and double jumps", (ticks, context) => {
    const trips = runTrips({ scene, pairs, ticks });
    assertNearlyAllArrive(context, trips);
    const count = (/** @type {string} */ kind) =>
      total(trips, ({ links }) => links.filter((link) => link === kind).length);
    assert.ok(count("double_jump") > 0 && count("jump_pad") > 0);
    assert.ok(total(trips, (trip) => trip.throws) >= count("jump_pad"), "the game's pads threw");
  });

  testAtEachRate("99% catch a moving goal, with the origin at the middle", (ticks, context) => {
    const trips = runTrips({ scene, pairs, ticks, quarry_speed: 3, follower: AT_MIDDLE });
    assertNearlyAllArrive(context, trips);
    const caught = trips.filter((trip) => hasArrived(trip) && trip.is_goal_moving).length;
    context.diagnostic(`${caught} caught it on the move`);
    assert.ok(caught >= 190);
    assert.ok(total(trips, (trip) => trip.links.length) > 0, "goals were given during links");
    assert.ok(total(trips, (trip) => trip.searches) < total(trips, (trip) => trip.seconds) * 4);
  });

  testAtEachRate("it climbs the stairs beside the rim of their well", (ticks) => {
    const upAndDown = thereAndBack([-44, 9, 44], [-40, 18, 39]);
    for (const trip of runTrips({ scene, pairs: upAndDown, ticks, layers: 2 })) {
      assertArrived(trip, trip.searches === 1);
    }
  });
});

testAtEachRate("a goal that is given in every frame costs no time and no search", (ticks) => {
  const course = bakeCourse([deck(0, 22), deck(40, 50)], "");
  const start = [1, 0, 0];
  const pairs = [21, 45].map((x) => [start, [x, 0, 0]]);
  const [trip, hopeless] = runTrips({ ...course, pairs, ticks, quarry_speed: 0 });
  assertArrived(trip, trip.searches === 1 && trip.seconds < 20 / RUN_SPEED + 0.25);
  assert.ok(Math.abs(trip.first_stride_m - RUN_SPEED / ticks) < 0.001, "it walks as it plans");
  assert.match(hopeless.failure, /no route/);
  assert.ok(hopeless.searches < hopeless.seconds * 5);
});

testAtEachRate("the search starts at the feet, and not on the crate beside them", (ticks) => {
  const course = bakeCourse([deck(0, 16), [...deck(6, 9, 1), [-1.5, 1.5]]], "", "--no-links");
  const pairs = [
    [5.58, 1],
    [9.42, 15],
  ].map((ends) => ends.map((x) => [x, 0, 0]));
  for (const trip of runTrips({ ...course, pairs, ticks, follower: AT_MIDDLE })) {
    assertArrived(trip, trip.searches === 1);
  }
});

describe("over a two-way link", () => {
  testAtEachRate("that was placed by hand, 99% cross once", (ticks, context) => {
    const plank = [...deck(8, 13), [-0.25, 0.25]];
    const course = bakeCourse([deck(0, 8), plank, deck(13, 21)], "", "--no-links");
    appendFileSync(
      join(PROJECT, "course.tscn"),
      `\n[node name="Plank" type="NavigationLink3D" parent="."]
start_position = Vector3(7.5, 0, 0)\nend_position = Vector3(13.5, 0, 0)\n`,
    );
    const pairs = [...thereAndBack([7.5, 0, 0], [13.5, 0, 0]), ...crossings([1, 7], [14, 20])];
    const trips = runTrips({ ...course, pairs: pairs.slice(0, 200), ticks });
    assertNearlyAllArrive(context, trips);
    trips.forEach((trip, index) => {
      const [west, east] = [...pairs[index]].sort((a, b) => a[0] - b[0]);
      const way_m = Math.hypot(7.5 - west[0], west[2]) + 6 + Math.hypot(east[0] - 13.5, east[2]);
      assertArrived(trip, trip.links.length === 1 && trip.walked_m < way_m + 0.5);
    });
  });

  testAtEachRate("that has a trajectory, the trajectory is reversed", (ticks) => {
    const course = bakeCourse([deck(0, 8), deck(10, 18, -0.8)], "");
    const scene = join(PROJECT, "course.tscn");
    const nodes = readFileSync(scene, "utf8").split("\n\n");
    const eastward = nodes.filter((node) => !/start_position = Vector3\(1\d/.test(node));
    assert.ok(eastward.length < nodes.length);
    writeFileSync(scene, eastward.join("\n\n").replaceAll("bidirectional = false\n", ""));
    const pairs = thereAndBack([1, 0, 0], [17, -0.8, 0]);
    for (const trip of runTrips({ ...course, pairs, ticks })) {
      assertArrived(trip, trip.legs.includes("air") && trip.missed.length === 0);
    }
  });
});

describe("under a low roof", () => {
  /** The roof is from X = 10 to 14. @type {(clearance: number, crouch_height: number) => { scene: string, level: string }} */
  function bakeTunnel(clearance, crouch_height) {
    const roof = [
      [10, 14],
      [clearance, 6],
    ];
    return bakeCourse([deck(0, 24), roof], `agent = [{ crouch_height = ${crouch_height} }]`);
  }

  /** Whether it went down near the roof, with its feet in place, and stood up again. @type {(trip: Trip, crouch_height: number) => boolean} */
  const hasDuckedOnce = ({ stances }, crouch_height) =>
    stances.length === 2 &&
    stances.every(({ is_low, x, height, sole_m }, index) => {
      const is_sized = Math.abs(height - (is_low ? crouch_height : 1.8)) < 0.001;
      return is_low === (index === 0) && is_sized && Math.abs(sole_m) < 0.001 && x > 9 && x < 15;
    });

  testAtEachRate("99% crouch, and stand up again", (ticks, context) => {
    const [pairs, follower] = [crossings([1, 8], [16, 23]), { crouch_height: 1 }];
    const trips = runTrips({ ...bakeTunnel(1.3, 1), pairs, ticks, follower });
    assertNearlyAllArrive(context, trips);
    for (const trip of trips) assertArrived(trip, hasDuckedOnce(trip, 1));
  });

  testAtEachRate("a chaser crawls lower than it is wide, and can start or stay there", (ticks) => {
    const follower = { ...AT_MIDDLE, crouch_height: 0.6 };
    const pairs = [
      [2, 22],
      [2, 12],
      [12, 2],
    ].map((ends) => ends.map((x) => [x, 0, 0]));
    const job = { ...bakeTunnel(0.8, 0.6), pairs, ticks, follower, quarry_speed: 0 };
    const [through, into, out] = runTrips(job);
    assertArrived(through, hasDuckedOnce(through, 0.6));
    assertArrived(into, into.stances.length === 1);
    assertArrived(out, out.stances.length === 2);
  });

  test("it follows what the game does to its body and its layers", () => {
    const pairs = [[2, 12].map((x) => [x, 0, 0])];
    const job = { ...bakeTunnel(1.3, 1), pairs, follower: { crouch_height: 1 } };
    const events = [
      ...["searched", "put back", "searched", "crouched", "arrived"],
      ...["taken out", "stood up"],
      ...["searched", "forbidden to crouch", "searched", "there is no route to the goal"],
    ];
    assert.deepEqual(runJob("interruptions.gd", job), [{ events }]);
  });

  test("with no crouch_height, it says why it is stuck", () => {
    const pairs = thereAndBack([2, 0, 0], [22, 0, 0]);
    for (const trip of runTrips({ ...bakeTunnel(1.3, 1), pairs })) {
      assert.match(trip.failure, /crouch_height/);
    }
  });
});

testAtEachRate(
  "a chaser dashes, climbs, teleports and is thrown with no pad in the game",
  (ticks) => {
    const decks = [deck(0, 8), deck(15, 22), deck(22, 30, 2.5), deck(30, 38, 9)];
    const course = bakeCourse(
      [...decks, deck(60, 68), deck(74, 88, 6), deck(120, 128)],
      `agent = [{ double_jump_height = 0, dash_distance = 4, climb_height = 2.6 }]
    ladder = [{ box = [[29.5, 2.5, -0.5], [30, 10, 0.5]] }]
    teleporter = [{ box = [[36, 9, -1], [37, 11, 1]], to = [62, 0.5, 0] }]
    pad = [{ position = [66, 0, 0], radius = 1, target = [78, 6, 0], apex = 3 }]
    link = [{ kind = "rope", from = [86, 6, 0], to = [122, 0, 0] }]
    traverse = [{ name = "mantle", kind = "climb" }]`,
    );
    const pairs = thereAndBack([1, 0, 0], [126, 0, 0]);
    const [trip, back] = runTrips({
      ...course,
      pairs,
      ticks,
      quarry_speed: 0,
      follower: AT_MIDDLE,
    });
    assertArrived(trip, trip.missed.length === 0);
    // Each obstacle can be passed by one kind of move alone.
    for (const kind of ["dash", "mantle", "ladder", "teleport", "jump_pad", "rope"]) {
      assert.ok(trip.links.includes(kind), kind);
    }
    assert.deepEqual(new Set(trip.legs), new Set(["run", "air", "dash", "climb", "teleport"]));
    assert.match(back.failure, /no route/);
  },
);

describe("in the harbour", () => {
  const [scene, level] = ["res://harbour.tscn", "res://harbour.obj"];
  const hoist = {
    name: "lift_tower",
    centre: [32.675, 0.1, 0],
    size: [2.55, 0.2, 2.6],
    way: [0, 7.8, 0],
    speed: 2,
    wait: 2,
  };
  const tour = thereAndBack([-5, 0, 0], [37, 8, 0]);
  before(() => {
    const objects = readFileSync(join(ROOT, "fixtures/harbour.obj"), "utf8").split(/^(?=o )/m);
    const fixed = objects.filter((text) => !/^o (pool|door_|lift_)/.test(text)).slice(1);
    // The demo's reader takes only indices that count from the first vertex.
    const numbered = fixed.map((text, k) =>
      text.replace(/^f .*/gm, (face) =>
        face.replace(/-\d/g, (back) => `${8 * k + 9 + Number(back)}`),
      ),
    );
    writeFileSync(join(PROJECT, "harbour.obj"), numbered.join(""));
    navbake("bake", "-c", join(ROOT, "fixtures/harbour.toml"), "-o", "level.nav");
    navbake("export", "level.nav", "--agent", "swimmer", "-o", join(PROJECT, "harbour.tscn"));
  });

  testAtEachRate("it swims, and rides the lift up and down", (ticks) => {
    for (const trip of runTrips({
      scene,
      level,
      hoist,
      pairs: tour,
      ticks,
      follower: { swim_speed: 2.5 },
    })) {
      assertArrived(
        trip,
        trip.missed.length === 0 && trip.legs.includes("swim") && trip.legs.includes("ride"),
      );
    }
  });

  test("a closed door shuts the way, and a lift that is never located is given up", () => {
    const [shut] = runTrips({ scene, level, hoist, pairs: tour, closed: ["door_yard"] });
    assert.match(shut.failure, /no route/);
    const [stood] = runTrips({ scene, level, pairs: tour });
    assert.ok(stood.failure && stood.missed.includes("lift"), JSON.stringify(stood));
  });
});
