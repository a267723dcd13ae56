"""Writes what the viewport shows as a level.

Blender's own exporter leaves out the instances of geometry nodes and of particles, in some versions or by default. This
asks the dependency graph, which lists all that is drawn, with its modifiers applied.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from . import markers, overlay
from .glb import Glb

# From Blender's axes to those of each choice of up.
TURNS = {"y": np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]]), "z": np.eye(4)}

# An object, and which copy of it: the object that instances it, and the way there. Both are None for the object itself.
Key = tuple[Any, Any, tuple[int, ...] | None]


@dataclass
class Placed:
    """A node, before its parent is known to be there."""

    node: dict[str, Any]
    matrix: NDArray[np.float64]
    # The first of these that is in the level is its parent.
    ancestors: list[Key] = field(default_factory=list)


def write(context: Any, path: Path, up: str) -> None:
    glb, meshes = Glb(), dict[tuple[Any, ...], int | None]()
    placed: dict[Key, Placed] = {}
    for instance in context.evaluated_depsgraph_get().object_instances:
        owner = (instance.parent if instance.is_instance else instance.object).original
        if owner.visible_get() and not overlay.is_part(owner):
            key, node = describe(instance, TURNS[up])
            if instance.object.type == "MESH" and (instance.is_instance or instance.show_self):
                add_mesh(glb, meshes, instance.object, node.node)
            # A copy that shares its key has nothing below it, and so may go by any other.
            placed[key if key not in placed else (None, None, (len(placed),))] = node
    glb.write(path, add_nodes(glb, placed))


def describe(instance: Any, turn: NDArray[np.float64]) -> tuple[Key, Placed]:
    source = instance.object.original
    instancer = instance.parent.original if instance.is_instance else None
    # The first number tells the objects of one collection apart, and the rest which copy of the collection it is.
    copy = tuple(instance.persistent_id[1:]) if instancer else None
    # The mesh that a curve or a geometry node makes is listed as an instance of its own object.
    node = {} if source == instancer else {"name": source.name, "extras": extras_of(source)}
    placed = Placed(node, turn @ np.array(instance.matrix_world))
    above = source.parent if source != instancer else None
    while above:
        placed.ancestors.append((above, instancer, copy))
        above = above.parent
    placed.ancestors += [(instancer, None, None)] if instancer else []
    return (source, instancer, copy), placed


def extras_of(source: Any) -> dict[str, Any]:
    holders = [source.data, source] if source.data else [source]
    return {key: as_json(holder[key]) for holder in holders for key in markers.keys_of(holder)}


def as_json(value: Any) -> Any:
    if isinstance(value, bpy.types.ID):
        return value.name
    if hasattr(value, "to_dict"):
        return {key: as_json(item) for key, item in value.items()}
    return [as_json(item) for item in value] if isinstance(value, list) or hasattr(value, "to_list") else value


def add_mesh(glb: Glb, known: dict[tuple[Any, ...], int | None], evaluated: Any, node: dict[str, Any]) -> None:
    """Each mesh is written once for each set of materials, however many instances it has."""
    materials = [slot.material for slot in evaluated.material_slots]
    key = (evaluated.data.as_pointer(), *(it and it.name for it in materials))
    if key not in known:
        primitives = primitives_of(glb, evaluated, materials)
        known[key] = glb.add("meshes", {"primitives": primitives}) if primitives else None
    if known[key] is not None:
        node["mesh"] = known[key]


def primitives_of(glb: Glb, evaluated: Any, materials: list[Any]) -> list[dict[str, Any]]:
    # In edit mode the object's own data is empty, and only this has the mesh.
    mesh = evaluated.to_mesh()
    mesh.calc_loop_triangles()
    positions = array_of(mesh.vertices, "co", np.float32, 3)
    triangles = array_of(mesh.loop_triangles, "vertices", np.int32, 3)
    slots = array_of(mesh.loop_triangles, "material_index", np.int32, 1).ravel()
    evaluated.to_mesh_clear()
    primitives: list[dict[str, Any]] = []
    attributes = {"POSITION": glb.add_positions(positions)} if len(triangles) else {}
    for slot in np.unique(slots):
        primitives.append({"attributes": attributes, "indices": glb.add_indices(triangles[slots == slot])})
        if material := materials[slot] if slot < len(materials) else None:
            about = {"name": material.name, "doubleSided": not material.use_backface_culling}
            primitives[-1]["material"] = glb.add("materials", about)
    return primitives


def array_of(items: Any, attribute: str, kind: type, width: int) -> NDArray[Any]:
    numbers: NDArray[Any] = np.empty(len(items) * width, kind)
    items.foreach_get(attribute, numbers)
    return numbers.reshape(-1, width)


def add_nodes(glb: Glb, placed: dict[Key, Placed]) -> list[int]:
    """Returns those that have no parent."""
    roots: list[int] = []
    for each in placed.values():
        # A parent that is scaled flat could not put its child back in its place.
        parents = (placed[key] for key in each.ancestors if key in placed and np.linalg.det(placed[key].matrix) != 0)
        parent = next(parents, None)
        local = np.linalg.solve(parent.matrix, each.matrix) if parent else each.matrix
        each.node["matrix"] = local.T.ravel().tolist()
        index = glb.add("nodes", each.node)
        (parent.node.setdefault("children", []) if parent else roots).append(index)
    return roots
