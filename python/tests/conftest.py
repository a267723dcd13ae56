import json
import subprocess
import sysconfig
from pathlib import Path

import pytest

import navbake

FIXTURES = Path(__file__).parents[2] / "fixtures"


def command(*arguments):
    """Runs the `navbake` that was installed with the module."""
    program = Path(sysconfig.get_path("scripts"), "navbake")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)


def command_path(nav, start, goal, *flags):
    ends = [",".join(map(repr, map(float, end))) for end in (start, goal)]
    return json.loads(command("path", nav, "--from", ends[0], "--to", ends[1], "--json", *flags).stdout)


def square(x, y, z, side, **names):
    corners = [[x, y, z], [x, y, z + side], [x + side, y, z + side], [x + side, y, z]]
    return navbake.Mesh(corners, [[0, 1, 2], [0, 2, 3]], **names)


@pytest.fixture(scope="session")
def toy_nav(tmp_path_factory):
    nav = tmp_path_factory.mktemp("toy") / "toy.nav"
    assert command("bake", FIXTURES / "toy_map.toml", "-o", nav).returncode == 0
    return nav


@pytest.fixture
def yard():
    """A floor from 0 to 20 with no margin, and another beyond a gap of 2 m."""
    return navbake.World(navbake.bake([square(0, 0, 0, 20), square(22, 0, 0, 20)], {"agent": [{"ledge_margin": 0}]}))
