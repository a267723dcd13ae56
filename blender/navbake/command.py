"""Runs the `navbake` command."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import IO, Any

import bpy

from . import level, overlay
from .settings import AGENT


class BakeError(Exception):
    """Its text is for the designer."""


class Call:
    """One run of the command. Its output goes to files, since a pipe that nobody reads would stop it."""

    def __init__(self, *words: str | Path) -> None:
        self.output: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 - it lasts as long as the call.
        self.errors: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        self.process = subprocess.Popen(words, stdout=self.output, stderr=self.errors, creationflags=no_window)

    def finish(self, good_statuses: tuple[int, ...] = (0,)) -> str:
        """Waits for it, and returns what it has printed."""
        status = self.process.wait()
        output, errors = (read_and_close(it) for it in (self.output, self.errors))
        if status not in good_statuses:
            raise BakeError(errors.strip().removeprefix("error: ") or f"navbake has ended with status {status}")
        return output


def read_and_close(file: IO[bytes]) -> str:
    with file:
        file.seek(0)
        return file.read().decode(errors="replace")


class Bake:
    """A bake of a scene, which begins when this is made."""

    def __init__(self, context: Any) -> None:
        self.scene, settings = context.scene, context.scene.navbake_settings
        self.program, self.nav, self.up = find_program(context), nav_path(settings), settings.up
        self.metres_per_unit = self.scene.unit_settings.scale_length
        self.config = ["--config", bpy.path.abspath(settings.config)] if settings.config else []
        # The level stays, for `navbake view` and `navbake verify`. Its name is that of no other export.
        glb = self.nav.with_suffix(".navbake.glb")
        level.write(context, glb, self.up)
        # Blender's numbers have 32 bits, and 0.4 must not become 0.4000000059604645.
        changed = {key: getattr(settings, key) for key in AGENT if settings.is_property_set(key)}
        flags = [f"--{key.replace('_', '-')}={value:.6g}" for key, value in changed.items()]
        flags += [f"--up={self.up}", f"--scale={self.metres_per_unit:.6g}", "--json", "--quiet"]
        self.call = Call(self.program, "bake", glb, "--output", self.nav, *self.config, *flags)

    def is_running(self) -> bool:
        return self.call.process.poll() is None

    def cancel(self) -> None:
        self.call.process.terminate()
        self.call.process.wait()

    def finish(self) -> tuple[str, list[str]]:
        """Waits for it, and shows what it has made. Returns a summary, and the warnings and the routes that fail."""
        report = json.loads(self.call.finish())
        checked = json.loads(Call(self.program, "check", self.nav, "--json", "--quiet").finish(good_statuses=(0, 1)))
        failures = [f"{it['name']}: {it['message']}" for it in checked["failures"]]
        with tempfile.TemporaryDirectory() as folder:
            export = Path(folder, "shown.obj")
            Call(self.program, "export", self.nav, "--output", export).finish()
            overlay.show(self.scene, export, self.up, self.metres_per_unit)
        polygons, links = (sum(layer[key] for layer in report["layers"]) for key in ("polygons", "links"))
        return f"{self.nav.name}: {polygons} polygons, {links} links, {report['bytes']} bytes", report[
            "warnings"
        ] + failures


def find_program(context: Any) -> str:
    chosen = bpy.path.abspath(context.preferences.addons[__package__].preferences.program)
    if program := shutil.which(chosen or "navbake"):
        return str(program)
    raise BakeError(f"cannot find the command {chosen or 'navbake'}; give its path in the add-on's preferences")


def nav_path(settings: Any) -> Path:
    if not bpy.data.filepath and (not settings.output or settings.output.startswith("//")):
        raise BakeError("save the .blend file first, or give the whole path of a nav file")
    return Path(bpy.path.abspath(settings.output)) if settings.output else Path(bpy.data.filepath).with_suffix(".nav")
