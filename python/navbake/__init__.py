"""Bakes levels into compact navmeshes with proven jump links, and finds paths on them.

Positions are in the level's own units and axes. Wherever a query takes an (N, 3) array it also takes one point, and
its answer then lacks the first axis. A row that has no answer is NaN.
"""

from navbake._native import (
    Arcs,
    BakeError,
    BakeWarning,
    BlockerId,
    CostField,
    Crowd,
    FileError,
    Ground,
    Leg,
    LinkId,
    Map,
    Mesh,
    NavbakeError,
    Navigator,
    NoPathError,
    PartId,
    Path,
    PathLink,
    PathSearch,
    Plan,
    World,
    bake,
)

__all__ = [
    "Arcs",
    "BakeError",
    "BakeWarning",
    "BlockerId",
    "CostField",
    "Crowd",
    "FileError",
    "Ground",
    "Leg",
    "LinkId",
    "Map",
    "Mesh",
    "NavbakeError",
    "Navigator",
    "NoPathError",
    "PartId",
    "Path",
    "PathLink",
    "PathSearch",
    "Plan",
    "World",
    "bake",
]
