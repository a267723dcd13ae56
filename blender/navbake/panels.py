"""The panels in the sidebar of the 3D view."""

import textwrap
from typing import Any

import bpy

from . import markers
from .settings import AGENT, label_of

# About the width of a letter in the interface at its normal scale, since a label does not wrap by itself.
LETTER_PX = 7.5


class SidebarPanel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "navbake"

    def fields(self) -> Any:
        column = self.layout.column()
        column.use_property_split, column.use_property_decorate = True, False
        return column


class NAVBAKE_PT_bake(SidebarPanel):
    bl_label = "Bake"

    def draw(self, context: Any) -> None:
        settings, fields = context.scene.navbake_settings, self.fields()
        for key in ("output", "config", "up"):
            fields.prop(settings, key)
        buttons = self.layout.row()
        buttons.operator("navbake.bake", icon="PLAY")
        buttons.operator("navbake.clear")
        letters = max(10, int(context.region.width / (LETTER_PX * context.preferences.system.ui_scale)) - 6)
        for message in settings.messages:
            column = self.layout.column(align=True)
            lines = [line for part in message.text.splitlines() for line in textwrap.wrap(part, letters)]
            for number, line in enumerate(lines):
                column.label(text=line, icon=message.icon if number == 0 else "BLANK1", translate=False)


class NAVBAKE_PT_marker(SidebarPanel):
    bl_label = "Marker"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.object is not None

    def draw(self, context: Any) -> None:
        chosen = context.object
        self.layout.operator_menu_enum("navbake.mark", "kind", text=str(chosen.get(markers.KIND, "none")).title())
        fields = self.fields()
        for key in (it for it in markers.keys_of(chosen) if it != markers.KIND):
            path, label = f'["{bpy.utils.escape_identifier(key)}"]', label_of(key.removeprefix(markers.PREFIX))
            if key in markers.NAMING_OBJECTS and isinstance(chosen[key], str):
                # Other text may be typed too, such as several stops with commas between them.
                fields.prop_search(chosen, path, context.scene, "objects", text=label, results_are_suggestions=True)
            else:
                fields.prop(chosen, path, text=label)


class NAVBAKE_PT_agent(SidebarPanel):
    bl_label = "Agent"

    def draw(self, context: Any) -> None:
        fields = self.fields()
        for key in AGENT:
            fields.prop(context.scene.navbake_settings, key)


CLASSES = (NAVBAKE_PT_bake, NAVBAKE_PT_marker, NAVBAKE_PT_agent)
