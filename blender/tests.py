"""Installs the add-on from its zip file, and uses it as a designer would. It runs inside Blender: see `check`."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import bpy
from mathutils import Vector

NAVBAKE = os.environ["NAVBAKE"]


def block(name, low, high):
    bpy.ops.mesh.primitive_cube_add(size=1, location=(Vector(low) + Vector(high)) / 2)
    made = bpy.context.object
    made.name, made.scale = name, Vector(high) - Vector(low)
    return made


def empty(name, location):
    bpy.ops.object.empty_add(location=location)
    bpy.context.object.name = name
    return bpy.context.object


def mark(chosen, kind, **values):
    bpy.ops.object.select_all(action="DESELECT")
    chosen.select_set(True)
    bpy.ops.navbake.mark(kind=kind)
    for key, value in values.items():
        chosen[f"navbake_{key}"] = value
    return chosen


class AddOn(unittest.TestCase):
    def setUp(self):
        bpy.ops.wm.read_homefile(use_empty=True)
        self.folder = Path(tempfile.mkdtemp(prefix="höf "))
        self.nav, self.settings = self.folder / "yard.nav", bpy.context.scene.navbake_settings
        self.settings.output, self.settings.up = str(self.nav), "z"
        self.yard = block("Yard", (0, 0, -1), (20, 20, 0))

    def navbake(self, *words):
        return json.loads(subprocess.run([NAVBAKE, *map(str, words), "--json"], capture_output=True).stdout or "{}")

    def links(self, goal, *flags, start="2,2,0", nav=None):
        return self.navbake("path", nav or self.nav, "--from", start, "--to", goal, *flags).get("links")

    def bake(self):
        self.assertEqual(bpy.ops.navbake.bake(), {"FINISHED"})
        return [it.text for it in self.settings.messages][1:]

    def build_pad(self):
        block("Tower", (24, 0, -1), (30, 6, 8))
        return mark(empty("Pad", (16, 3, 0)), "pad", target="Tower")

    def test_a_pad_is_baked_and_shown_where_it_is_with_either_axes(self):
        self.build_pad()
        for up, start, goal in [("z", "2,2,0", "27,3,8"), ("y", "2,0,-2", "27,8,-3")]:
            self.settings.up = up
            self.assertEqual(self.bake(), [])
            self.assertEqual(self.links(goal, start=start), ["jump_pad"])
            shown = {it.name: it for it in bpy.data.collections["navbake"].objects}
            self.assertEqual({round(it.co.z) for it in shown["navbake default"].data.vertices}, {0, 8})
            arc = shown["navbake default_jump_pad"].data.splines[0]
            self.assertLess((arc.points[-1].co.xyz - Vector((27, 3, 8))).length, 0.1)
            self.assertAlmostEqual(max(it.co.z for it in arc.points), 10, delta=0.1)
        before = self.nav.read_bytes()
        self.bake()
        self.assertEqual(self.nav.read_bytes(), before, "what is shown is no part of the level")
        self.assertTrue(self.navbake("verify", self.nav)["ok"])
        bpy.ops.navbake.clear()
        self.assertEqual(sorted(bpy.data.objects.keys()), ["Pad", "Tower", "Yard"])

    def test_every_kind_of_marker_bakes_as_the_panel_makes_it(self):
        self.build_pad()
        block("Roof", (-6, 0, -1), (0, 6, 8))
        block("Far", (60, 0, -1), (66, 6, 0))
        block("Deck", (0, 24, -1), (6, 30, 8))
        mark(empty("Start", (2, 2, 0)), "probe")
        mark(empty("Exit", (63, 3, 0)), "target")
        mark(empty("Gate", (16, 16, 1)), "teleporter", to=bpy.data.objects["Exit"])
        mark(block("Rungs", (0, 3.6, 0), (0.15, 4.4, 8)), "ladder")
        mark(empty("Pond", (10, 10, 1)), "water")
        mark(block("Lift", (1, 20.1, -0.2), (5, 23.9, 0)), "lift", stops=empty("Top", (3, 22, 8)).name)
        mark(block("Hatch", (10, 0, 0), (10.2, 2, 2)), "door")
        mark(empty("Mud", (5, 15, 0)), "area", cost_per_meter=3.0)
        mark(empty("On foot", (3, 3, 0)), "expect", to="Exit", abilities="none")
        (failure,) = self.bake()
        self.assertIn("On foot: there is no route", failure)
        for goal, kind in [("-3,3,8", "ladder"), ("63,3,0", "teleport"), ("3,27,8", "lift")]:
            self.assertEqual(self.links(goal)[-1], kind)
        self.assertIsNone(self.links("10,10,0"))
        self.assertEqual(self.links("15,1,0", "--closed", "Hatch", "--abilities", "none"), [])
        self.assertEqual(list(mark(bpy.data.objects["Pad"], "none").keys()), [])

    def test_modifiers_and_instances_count_and_hidden_objects_do_not(self):
        stones = block("Stones", (22, 0, -1), (26, 4, 0)).modifiers.new("row", "ARRAY")
        stones.count, stones.relative_offset_displace = 3, (1.5, 0, 0)
        block("Hidden", (10, -9, 0), (11, 29, 9)).hide_set(True)
        block("Disabled", (12, -9, 0), (13, 29, 9)).hide_viewport = True

        prefab = bpy.data.collections.new("Prefab")
        for part in (block("Pillar", (0, 0, -1), (4, 4, 6)), mark(empty("Spring", (2, -3, 0)), "pad", target="Pillar")):
            part.users_collection[0].objects.unlink(part)
            prefab.objects.link(part)
        for x in (2, 12):
            copy = empty("Copy", (x, 20, 0))
            copy.instance_type, copy.instance_collection = "COLLECTION", prefab

        scattered = bpy.data.objects.new("Scattered", bpy.data.meshes.new("points"))
        scattered.data.from_pydata([(-5, 2, -2), (-11, 2, -2)], [], [])
        bpy.context.collection.objects.link(scattered)
        scattered.modifiers.new("nodes", "NODES").node_group = cubes_on_points(4)
        bpy.ops.curve.primitive_bezier_circle_add(radius=3, location=(5, -4, 0))
        bpy.context.object.data.dimensions, bpy.context.object.data.fill_mode = "2D", "BOTH"

        bpy.context.view_layer.objects.active = self.yard
        bpy.ops.object.mode_set(mode="EDIT")
        self.assertEqual(self.bake(), [])
        self.assertEqual(self.links("18,2,0", "--abilities", "none"), [])
        for goal in ("36,2,0", "-11,2,0", "5,-4,0"):
            self.assertTrue(self.links(goal), goal)
        for goal in ("4,22,6", "14,22,6"):
            self.assertEqual(self.links(goal), ["jump_pad"])

    def test_the_agent_goes_over_a_settings_file_and_the_scene_gives_the_scale(self):
        self.bake()
        agent = self.navbake("inspect", self.nav)["settings"]["agent"][0]
        for field in self.settings.bl_rna.properties:
            if field.type == "FLOAT":
                self.assertAlmostEqual(field.default, agent[field.identifier], places=5)
        (self.folder / "yard.toml").write_text("[[agent]]\nradius = 1.0\nheight = 3.0\n[[door]]\nobject = 'gone'")
        bpy.ops.wm.save_as_mainfile(filepath=str(self.folder / "saved.blend"))
        self.settings.output, self.settings.config, self.settings.radius = "", "//yard.toml", 0.3
        bpy.context.scene.unit_settings.scale_length = 0.5
        (warning,) = self.bake()
        self.assertIn('"gone"', warning)
        baked = self.navbake("inspect", self.folder / "saved.nav")["settings"]
        self.assertEqual(
            [baked["agent"][0]["radius"], baked["agent"][0]["height"], baked["level"]["scale"]], [0.3, 3, 0.5]
        )

    def test_errors_are_listed_and_leave_blender_running(self):
        def refusal():
            with self.assertRaises(RuntimeError):
                bpy.ops.navbake.bake()
            return self.settings.messages[0].text

        self.build_pad()["navbake_target"] = "Moon"
        self.assertIn('object "Pad": `navbake_target`: the level has no object "Moon"', refusal())
        self.settings.output = str(self.folder / "missing/yard.nav")
        self.assertIn("missing", refusal())
        self.settings.output = ""
        self.assertIn("save the .blend file", refusal())
        preferences.program = "/nowhere/navbake"
        self.addCleanup(setattr, preferences, "program", NAVBAKE)
        self.assertIn("cannot find the command /nowhere/navbake", refusal())

    def test_the_export_settings_of_the_manual_work_without_the_add_on(self):
        pad = self.build_pad()
        pad["navbake_target"] = bpy.data.objects["Tower"]
        stones = block("Stones", (0, 22, -1), (4, 26, 0)).modifiers.new("row", "ARRAY")
        stones.count, stones.relative_offset_displace = 3, (0, 1.5, 0)
        block("Hidden", (10, -9, 0), (11, 29, 9)).hide_set(True)
        glb = self.folder / "own.glb"
        bpy.ops.export_scene.gltf(filepath=str(glb), use_visible=True, export_apply=True, export_extras=True)
        self.assertEqual(self.navbake("bake", glb)["warnings"], [])
        nav = glb.with_suffix(".nav")
        self.assertEqual(self.links("27,8,-3", start="2,0,-2", nav=nav), ["jump_pad"])
        self.assertTrue(self.links("2,0,-36", start="2,0,-2", nav=nav))


def cubes_on_points(size):
    tree = bpy.data.node_groups.new("scatter", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        if bpy.app.version >= (4, 0):
            tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
        else:
            (tree.inputs if way == "INPUT" else tree.outputs).new("NodeSocketGeometry", "Geometry")
    kinds = ("NodeGroupInput", "GeometryNodeMeshCube", "GeometryNodeInstanceOnPoints", "NodeGroupOutput")
    points, cube, scatter, output = map(tree.nodes.new, kinds)
    cube.inputs["Size"].default_value = (size,) * 3
    tree.links.new(points.outputs[0], scatter.inputs["Points"])
    tree.links.new(cube.outputs["Mesh"], scatter.inputs["Instance"])
    tree.links.new(scatter.outputs[0], output.inputs[0])
    return tree


bpy.ops.preferences.addon_install(filepath=os.environ["ADD_ON"])
bpy.ops.preferences.addon_enable(module="navbake")
preferences = bpy.context.preferences.addons["navbake"].preferences
preferences.program = NAVBAKE
result = unittest.main(argv=["tests"], exit=False).result
bpy.ops.preferences.addon_disable(module="navbake")
sys.exit(not (result.wasSuccessful() and result.testsRun > 0))
