// Runs the exported scene and the demo in Godot itself, and holds the add-on to its released members.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bake, PROJECT, runJob, runScene, runScript } from "./godot.js";
import { ourPath, ROOT, seededPairs, TOY_LEVEL, TOY_SETTINGS } from "./tools.js";

test("the demo has the toy map, and its character gets onto both roofs", () => {
  assert.ok(readFileSync(TOY_LEVEL).equals(readFileSync(join(PROJECT, "demo/toy_map.obj"))));
  const lines = runScene("demo/main.tscn", ["--quit-after", "5400"]);
  assert.ok(lines.filter((line) => line === "arrived").length >= 2, lines.join("\n"));
  for (const kind of ["double_jump", "jump_pad"]) assert.ok(lines.some((it) => it.endsWith(kind)));
});

test("the guide shows the demo's own code", () => {
  const [, code] = readFileSync(join(ROOT, "docs/guides/characters.md"), "utf8").split(
    /```(?:gdscript\n)?(?=extends)/,
  );
  assert.equal(code.split("```")[0], readFileSync(join(PROJECT, "demo/main.gd"), "utf8"));
});

test("Godot finds the routes that we do", (context) => {
  bake("demo/navigation.tscn", "-c", TOY_SETTINGS);
  const pairs = seededPairs("level.nav", 60);
  /** @type {[number, string[]][]} */
  const agents = [
    [1, []],
    [2, ["--abilities", "none"]],
    [2 | 4 | 8, ["--abilities", "drop,jump"]],
  ];
  for (const [layers, flags] of agents) {
    /** @type {{ found: boolean, length: number }[]} */
    const theirs = runJob("routes.gd", { scene: "res://demo/navigation.tscn", pairs, layers });
    const ours = pairs.map((pair) => ourPath("level.nav", pair, ...flags));
    assert.deepEqual(
      theirs.map(({ found }) => found),
      ours.map(({ found }) => found),
    );
    const ratios = ours.flatMap(({ found, length }, k) =>
      found && length > 0 ? [theirs[k].length / length] : [],
    );
    const mean = ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;
    context.diagnostic(
      `layers ${layers}: ${ratios.length} routes, ${mean.toFixed(3)} times as long`,
    );
    assert.ok(mean > 0.95 && mean < 1.1 && (layers === 1 || ratios.length < pairs.length));
  }
});

test("the add-on has every member that was released", () => {
  const stored = readFileSync(join(ROOT, "tools/checks/godot/members-93f009d.txt"), "utf8");
  const released = stored.trim().split("\n");
  const present = new Set(runScript("members.gd"));
  assert.ok(released.includes("follower.gd: class_name NavbakeFollower"));
  assert.deepEqual(
    released.filter((member) => !present.has(member)),
    [],
  );
});
