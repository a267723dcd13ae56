"""Bakes the visible scene with the `navbake` command, and shows the result over it.

`level` writes what is visible as a GLB file, `command` runs navbake on that, and `overlay` shows what it made.
`settings` and `markers` hold what the designer chooses, and `operators` and `panels` are the buttons and the fields.
"""

import bpy

from . import operators, panels, settings

# Blender reads this until version 4.1, and blender_manifest.toml from then on.
bl_info = {
    "name": "navbake",
    "description": "Bake a navmesh with jump links from the visible scene",
    "version": (0, 1, 0),
    "blender": (3, 4, 0),
    "location": "3D View > Sidebar > navbake",
    "category": "Game Engine",
}

CLASSES = (*settings.CLASSES, *operators.CLASSES, *panels.CLASSES)


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.navbake_settings = bpy.props.PointerProperty(type=settings.BakeSettings)


def unregister() -> None:
    del bpy.types.Scene.navbake_settings
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
