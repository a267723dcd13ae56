"""Markers are plain custom properties, so Blender's own glTF exporter writes them too."""

from typing import Any

KIND = "navbake"
PREFIX = "navbake_"

# For each kind: what it is, and the properties that it starts with. navbake takes blank text for none.
KINDS: dict[str, tuple[str, dict[str, str | float | bool]]] = {
    "probe": ("A place where agents start. Only what it leads to is kept", {}),
    "pad": ("A jump pad", {"target": "", "apex": 2.0, "volume": False}),
    "target": ("A place for other markers to name", {}),
    "teleporter": ("A volume that moves the body elsewhere", {"to": ""}),
    "ladder": ("A volume that can be climbed", {}),
    "water": ("A volume that is waded or swum", {}),
    "lift": ("A platform that moves from here to other stops", {"stops": "", "speed": 2.0, "wait": 2.0}),
    "door": ("An object that a game may close", {}),
    "area": (
        "Ground with a cost of its own",
        {"name": "", "walkable": True, "fixed_cost": 0.0, "cost_per_meter": 1.0, "volume": False},
    ),
    "expect": ("A route that must, or must not, exist", {"to": "", "reachable": True, "abilities": "", "closed": ""}),
}

# These name an object, so the panel offers the scene's.
NAMING_OBJECTS = {f"{PREFIX}{key}" for key in ("target", "to", "stops", "closed")}


def keys_of(holder: Any) -> list[str]:
    """Those of an object's or a mesh's properties that are meant for navbake, even if they are misspelt."""
    return [key for key in holder.keys() if key.strip().lower().startswith(KIND)]  # noqa: SIM118 - it is no dict.


def mark(holder: Any, kind: str | None) -> None:
    """Makes an object a marker of some kind, or none. One that is of that kind already keeps its values."""
    if holder.get(KIND) == kind:
        return
    for key in keys_of(holder):
        del holder[key]
    if kind is None:
        return
    holder[KIND] = kind
    for key, value in KINDS[kind][1].items():
        holder[PREFIX + key] = value
    if holder.type == "EMPTY" and holder.instance_type == "NONE":
        # What is drawn is then what navbake takes: a cube from -1 to 1 for a volume.
        is_volume = kind in ("teleporter", "ladder", "water", "lift", "door", "area")
        holder.empty_display_type = "CUBE" if is_volume else "PLAIN_AXES"
        holder.empty_display_size = 1
