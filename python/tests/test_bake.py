import os
import signal
import sys
import threading

import numpy as np
import pytest
from conftest import FIXTURES, command, square

import navbake


def test_a_bake_gives_the_bytes_of_the_command(toy_nav, tmp_path):
    for _ in range(2):
        assert navbake.bake(settings=FIXTURES / "toy_map.toml", cache=tmp_path) == toy_nav.read_bytes()


def test_settings_may_be_a_dict_with_arrays_and_paths(tmp_path):
    level = FIXTURES / "toy_map.obj"
    command("bake", level, "--radius", 0.5, "--probe", "-55,0,-55", "--no-links", "-o", tmp_path / "a.nav")
    settings = {
        "level": {"files": [level], "bounds": None},
        "agent": [{"radius": np.float32(0.5)}],
        "prune": {"probes": np.array([[-55, 0, -55]])},
    }
    assert navbake.bake(settings=settings, links=False) == (tmp_path / "a.nav").read_bytes()


def test_meshes_have_names_and_transforms():
    moved = np.eye(4)
    moved[:3, 3] = [30, 8, 0]
    level = [square(0, 0, 0, 20, material="mud"), square(0, 0, 0, 6, name="ledge", transform=moved)]
    settings = {
        "pad": [{"position": (18, 0, 3), "radius": 1, "target": "ledge", "apex": 2}],
        "area": [{"name": "bog", "material": "mud"}],
    }
    world = navbake.World(navbake.bake(level, settings))
    path = navbake.Navigator(world).path([2, 0, 2], [33, 8, 3])
    assert [link.kind for link in path.links] == ["jump_pad"]
    assert {world.map.area_types[it] for it in world.ground().area_types} == {"ground", "bog"}


def test_warnings_are_python_warnings():
    with pytest.warns(navbake.BakeWarning, match="nothing"):
        navbake.bake(square(0, 0, 0, 9), {"door": [{"object": "nothing"}]})


def circular():
    tables = {}
    tables["level"] = tables
    return tables


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: navbake.bake("missing.obj"), navbake.BakeError, "missing.obj"),
        (lambda: navbake.bake(), navbake.BakeError, "level"),
        (lambda: navbake.bake(3), TypeError, "Mesh"),
        (lambda: navbake.bake(square(0, 0, 0, 9), {"agent": [{"radius": -1}]}), navbake.BakeError, "agent.radius"),
        (lambda: navbake.bake(square(0, 0, 0, 9), {"grid": {"cel": 1}}), navbake.BakeError, "unknown key `cel`"),
        (lambda: navbake.bake(square(0, 0, 0, 9), {"grid": object()}), TypeError, "cannot be <object"),
        (lambda: navbake.bake(square(0, 0, 0, 9), circular()), ValueError, "hold themselves"),
        (lambda: navbake.bake(navbake.Mesh(np.zeros((3, 3)), [[0, 1, 3]])), navbake.BakeError, "3"),
        (lambda: navbake.bake(square(np.nan, 0, 0, 9)), navbake.BakeError, "vertex"),
        (lambda: navbake.Mesh(np.zeros((3, 3)), [[0, 1, -1]]), ValueError, "whole numbers"),
        (lambda: navbake.Mesh(np.zeros((3, 3)), [[0, 1, 1.5]]), ValueError, "whole numbers"),
        (lambda: navbake.Mesh(np.zeros((3, 2)), [[0, 1, 2]]), ValueError, "shape"),
        (lambda: square(0, 0, 0, 9, transform=np.eye(3)), ValueError, "4 x 4"),
        (lambda: navbake.World(b"not a nav file"), navbake.FileError, "nav"),
        (lambda: navbake.World(navbake.bake(square(0, 0, 0, 9)), "ogre"), navbake.FileError, "ogre"),
    ],
)
def test_bad_input_raises(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_command_gives_its_status_and_message():
    refused = command("bake", "missing.obj")
    assert (refused.returncode, "missing.obj" in refused.stderr) == (2, True)
    assert command("--version").stdout.startswith("navbake ")


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
def test_ctrl_c_ends_a_bake_and_a_batch(toy_nav):
    world = navbake.World(toy_nav)
    points = np.tile(world.random_points(1000), (3000, 1))
    navigator = navbake.Navigator(world, exact=True)
    # A job that a script starts in the background ignores Ctrl-C, and Python then installs no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Each takes many seconds, and the timer's thread runs only if the GIL has been released.
    for work in (lambda: navbake.bake(square(0, 0, 0, 20_000)), lambda: navigator.costs(points, points[::-1])):
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            work()
    assert navigator.costs(points[0], points[0]) == 0
