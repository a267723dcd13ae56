"""The buttons."""

from typing import Any

import bpy

from . import markers, overlay
from .command import Bake, BakeError

# While a bake runs, Blender looks this often whether it has ended.
POLL_S = 0.1


class NAVBAKE_OT_bake(bpy.types.Operator):
    """Bake what is visible, and show the mesh and its links. Esc cancels"""

    bl_idname = "navbake.bake"
    bl_label = "Bake"

    def execute(self, context: Any) -> set[str]:
        """For scripts, which wait for it."""
        return self.finish() if self.begin(context) else {"CANCELLED"}

    def invoke(self, context: Any, event: Any) -> set[str]:
        if not self.begin(context):
            return {"CANCELLED"}
        self.timer = context.window_manager.event_timer_add(POLL_S, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[str]:
        if event.type == "ESC":
            self.cancel(context)
            self.tell([("The bake was cancelled", "CANCEL")])
            return {"CANCELLED"}
        if self.bake.is_running():
            return {"PASS_THROUGH"}
        context.window_manager.event_timer_remove(self.timer)
        return self.finish()

    def cancel(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self.timer)
        self.bake.cancel()

    def begin(self, context: Any) -> bool:
        try:
            self.bake = Bake(context)
        except (BakeError, OSError, ValueError) as error:
            self.fail(error)
            return False
        self.tell([("Baking...", "TIME")])
        return True

    def finish(self) -> set[str]:
        try:
            summary, warnings = self.bake.finish()
        except (BakeError, OSError) as error:
            self.fail(error)
            return {"CANCELLED"}
        self.tell([(summary, "CHECKMARK"), *((text, "ERROR") for text in warnings)])
        self.report({"INFO"}, summary)
        return {"FINISHED"}

    def fail(self, error: Exception) -> None:
        self.tell([(str(error), "CANCEL")])
        self.report({"ERROR"}, str(error))

    def tell(self, messages: list[tuple[str, str]]) -> None:
        listed = bpy.context.scene.navbake_settings.messages
        listed.clear()
        for text, icon in messages:
            message = listed.add()
            message.text, message.icon = text, icon
        for area in bpy.context.screen.areas if bpy.context.screen else []:
            area.tag_redraw()


class NAVBAKE_OT_clear(bpy.types.Operator):
    """Take the baked mesh and its links out of the scene. The nav file stays"""

    bl_idname = "navbake.clear"
    bl_label = "Clear"
    bl_options = {"UNDO"}

    def execute(self, context: Any) -> set[str]:
        overlay.clear(context.scene)
        context.scene.navbake_settings.messages.clear()
        return {"FINISHED"}


class NAVBAKE_OT_mark(bpy.types.Operator):
    """Say what the selected objects are"""

    bl_idname = "navbake.mark"
    bl_label = "Marker"
    bl_options = {"UNDO"}
    __annotations__ = {
        "kind": bpy.props.EnumProperty(
            items=[
                ("none", "None", "Plain geometry"),
                *((kind, kind.title(), meaning) for kind, (meaning, _) in markers.KINDS.items()),
            ]
        )
    }

    def execute(self, context: Any) -> set[str]:
        for chosen in context.selected_objects or filter(None, [context.object]):
            markers.mark(chosen, None if self.kind == "none" else self.kind)
        return {"FINISHED"}


CLASSES = (NAVBAKE_OT_bake, NAVBAKE_OT_clear, NAVBAKE_OT_mark)
