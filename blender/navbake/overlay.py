"""Shows a baked mesh and its arcs over the level, as objects in a collection of their own."""

from pathlib import Path
from typing import Any

import bpy

# The custom property of those objects and of their collection. It is none that navbake would take for a marker's.
TAG = "shows_navbake_result"

MESH_COLOUR = (0.1, 0.55, 0.8, 0.6)
ARC_COLOUR = (1.0, 0.55, 0.05, 1.0)

# The mesh is drawn this far above the ground, which would otherwise flicker through it, and arcs are this thick.
HOVER_M = 0.12
ARC_RADIUS_M = 0.07


def is_part(holder: Any) -> bool:
    return TAG in holder


def clear(scene: Any) -> None:
    for collection in [it for it in scene.collection.children_recursive if is_part(it)]:
        shown = [it for it in collection.objects if is_part(it)]
        bpy.data.batch_remove([*shown, *(it.data for it in shown)])
        if not collection.objects and not collection.children:
            bpy.data.collections.remove(collection)


def show(scene: Any, export: Path, up: str, metres_per_unit: float) -> None:
    """`export` is the OBJ file that `navbake export` has written."""
    clear(scene)
    collection = bpy.data.collections.new("navbake")
    collection[TAG] = True
    scene.collection.children.link(collection)
    points, objects = read_export(export)
    points = [(x, -z, y) for x, y, z in points] if up == "y" else points
    for name, (faces, lines) in objects.items():
        data = mesh_of(points, faces) if faces else curve_of(points, lines, ARC_RADIUS_M / metres_per_unit)
        data.materials.append(material_of(*(("navbake mesh", MESH_COLOUR) if faces else ("navbake arcs", ARC_COLOUR))))
        shown = bpy.data.objects.new(f"navbake {name}", data)
        shown[TAG] = True
        shown.location.z = HOVER_M / metres_per_unit
        shown.hide_select = shown.hide_render = True
        collection.objects.link(shown)


Point = tuple[float, float, float]
Indices = list[list[int]]


def read_export(path: Path) -> tuple[list[Point], dict[str, tuple[Indices, Indices]]]:
    """The points, and the faces and lines of each object. Blender's importer would change the selection."""
    points: list[Point] = []
    objects: dict[str, tuple[Indices, Indices]] = {}
    name = ""
    for line in path.read_text(encoding="utf-8").splitlines():
        keyword, _, rest = line.partition(" ")
        if keyword == "v":
            x, y, z = map(float, rest.split())
            points.append((x, y, z))
        elif keyword == "o":
            name = rest
        elif keyword in ("f", "l"):
            objects.setdefault(name, ([], []))[keyword == "l"].append([int(it) - 1 for it in rest.split()])
    return points, objects


def mesh_of(points: list[Point], faces: Indices) -> Any:
    used = {old: new for new, old in enumerate(sorted({it for face in faces for it in face}))}
    mesh = bpy.data.meshes.new("navbake")
    mesh.from_pydata([points[it] for it in used], [], [[used[it] for it in face] for face in faces])
    return mesh


def curve_of(points: list[Point], lines: Indices, radius: float) -> Any:
    curve = bpy.data.curves.new("navbake", "CURVE")
    curve.dimensions, curve.bevel_depth, curve.bevel_resolution = "3D", radius, 0
    arcs: Indices = []
    for line in lines:
        if arcs and arcs[-1][-1] == line[0]:
            arcs[-1] += line[1:]
        else:
            arcs.append(line)
    for arc in arcs:
        spline = curve.splines.new("POLY")
        spline.points.add(len(arc) - 1)
        spline.points.foreach_set("co", [number for it in arc for number in (*points[it], 1)])
    return curve


def material_of(name: str, colour: tuple[float, float, float, float]) -> Any:
    material = bpy.data.materials.get(name) or bpy.data.materials.new(name)
    material.diffuse_color = colour
    return material
