"""What a scene remembers of how to bake it."""

from typing import Any

import bpy
from bpy.props import CollectionProperty, EnumProperty, FloatProperty, StringProperty

# For each key of [[agent]] that the panel has: navbake's default, and what it means.
AGENT = {
    "radius": (0.4, "Of the body, in metres"),
    "height": (1.8, "Of the body, in metres"),
    "step_height": (0.4, "On the ground, what is lower is no obstacle"),
    "max_slope": (45.0, "The steepest ground that it walks on, in degrees"),
    "run_speed": (5.0, "Metres a second, on the ground and in the air"),
    "gravity": (9.81, "Metres a second squared"),
    "jump_height": (1.2, "The rise of the feet; 0 if it cannot jump"),
    "double_jump_height": (1.0, "The further rise from a second jump; 0 if it has none"),
    "max_drop": (4.0, "How far below its start a link may end"),
    "climb_height": (0.0, "The highest ledge that it pulls itself up"),
    "air_acceleration": (0.0, "Steering in flight, in metres a second squared"),
    "crouch_height": (0.0, "Its height when crouched; 0 if it cannot crouch"),
    "dash_distance": (0.0, "The longest dash in a flight; 0 if it cannot dash"),
    "swim_speed": (0.0, "Metres a second; 0 if it cannot swim"),
}

UP_AXES = [
    ("y", "Y up", "As in a glTF export, for Godot and three.js. Blender's (x, y, z) becomes (x, z, -y)"),
    ("z", "Z up", "Positions in the nav file and in messages are those that Blender shows"),
]


# From version 4.5 on, a field must say that it takes paths from the .blend file's folder.
FILE_PATH = {"subtype": "FILE_PATH"} | (
    {"options": {"PATH_SUPPORTS_BLEND_RELATIVE"}} if bpy.app.version >= (4, 5) else {}
)


def label_of(key: str) -> str:
    return key.replace("_", " ").title()


# Blender reads a class's properties from its annotations. They are calls and no types, so they are set as data.
class Message(bpy.types.PropertyGroup):
    """One warning of the last bake, or its error."""

    __annotations__ = {"text": StringProperty(), "icon": StringProperty()}


class BakeSettings(bpy.types.PropertyGroup):
    __annotations__ = {
        **{
            key: FloatProperty(name=label_of(key), description=meaning, default=default, min=0)
            for key, (default, meaning) in AGENT.items()
        },
        "up": EnumProperty(name="Axes", items=UP_AXES),
        "output": StringProperty(name="Nav File", description="By default it lies beside the .blend file", **FILE_PATH),
        "config": StringProperty(
            name="Settings",
            description="An optional settings file. Agent fields that you change beat it",
            **FILE_PATH,
        ),
        "messages": CollectionProperty(type=Message),
    }


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__
    __annotations__ = {
        "program": StringProperty(
            name="navbake command", description="By default it is looked for on the PATH", subtype="FILE_PATH"
        )
    }

    def draw(self, context: Any) -> None:
        self.layout.prop(self, "program")


CLASSES = (Message, BakeSettings, Preferences)
