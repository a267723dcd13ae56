from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import FIXTURES, command_path, square
from numpy.testing import assert_allclose

import navbake

NOWHERE = [np.nan] * 3


@pytest.mark.parametrize("abilities", [None, ["jump", "drop"]])
def test_paths_agree_with_the_command(toy_nav, abilities):
    world = navbake.World(toy_nav)
    starts, goals = world.random_points(30, seed=1), world.random_points(30, seed=2)
    paths = navbake.Navigator(world, abilities=abilities, exact=True).paths(starts, goals)
    flags = ["--abilities", ",".join(abilities)] if abilities else []
    for start, goal, path in zip(starts, goals, paths):
        answer = command_path(toy_nav, start, goal, *flags)
        assert answer["found"] == (path is not None)
        if path:
            assert [link.kind for link in path.links] == answer["links"]
            assert_allclose([path.length, path.cost], [answer["length"], answer["cost"]], atol=1e-3)
    assert any(path and path.links for path in paths)


def test_one_point_gives_one_answer_and_a_batch_gives_rows(yard):
    assert_allclose(yard.locate([5, 1, 5]), [5, 0, 5])
    points = np.array([[5, 1, 5], [5, 0, 50], NOWHERE], dtype=np.float32)
    assert_allclose(yard.locate(points), [[5, 0, 5], NOWHERE, NOWHERE])
    assert_allclose(yard.nearest(points[::-1]), [NOWHERE, [5, 0, 20], [5, 0, 5]], atol=0.11)
    assert_allclose(yard.ground_height(points), [0, np.nan, np.nan])
    assert yard.island(points).tolist() == [yard.island([1, 0, 1]), -1, -1]
    assert yard.locate([]).shape == (0, 3)
    navigator = navbake.Navigator(yard)
    assert_allclose(navigator.costs([2, 0, 1], points), [5, np.inf, np.inf])
    assert navigator.reachable(points, [30, 0, 5]).tolist() == [True, False, False]
    with pytest.raises(ValueError, match="3 rows, and another 2"):
        navigator.costs(points, points[:2])


def test_no_path_says_why(yard):
    walker = navbake.Navigator(yard, abilities=[])
    with pytest.raises(navbake.NoPathError, match="needs jump") as caught:
        walker.path([5, 0, 5], [30, 0, 5])
    assert caught.value.reason == "needs_abilities"
    partial = walker.path([5, 0, 5], [30, 0, 5], partial=True)
    assert (partial.shortfall, partial.length) == ("needs_abilities", pytest.approx(15, abs=0.11))
    with pytest.raises(ValueError, match="fly"):
        navbake.Navigator(yard, abilities=["fly"])
    with pytest.raises(ValueError, match="finite"):
        walker.path(NOWHERE, [1, 0, 1])


def test_the_legs_of_a_link_lead_to_its_end(yard):
    (link,) = navbake.Navigator(yard).path([5, 0, 5], [30, 0, 5]).links
    feet = link.start
    for leg in link.legs:
        feet = feet + leg.velocity * leg.duration + leg.acceleration * leg.duration**2 / 2
    assert_allclose(feet, link.end, atol=1e-6)
    dear = navbake.Navigator(yard, link_costs={"jump": (100, 1)}).path([5, 0, 5], [30, 0, 5])
    assert dear.links[0].cost == pytest.approx(link.cost + 100)


def test_queries_around_a_place_heed_a_blocker(yard):
    navigator = navbake.Navigator(yard)
    before = navigator.path([5, 0, 10], [15, 0, 10])
    wall = yard.add_box([10.4, 0, 4], [11, 2, 16])
    assert not navigator.is_open(before)
    assert_allclose(navigator.slide([8, 0, 10], [[12, 0, 12], [9, 0, 9]]), [[10, 0, 12], [9, 0, 9]], atol=0.02)
    ends, normals = navigator.raycast([8, 0, 10], [[12, 0, 12], [9, 0, 9]])
    assert_allclose([ends, normals], [[[10, 0, 11], [9, 0, 9]], [[-1, 0, 0], NOWHERE]], atol=0.02)
    assert_allclose(navigator.nearest_wall([[8, 0, 10], [5, 0, 10], [5, 9, 10]], 3)[0], [2, np.inf, np.nan], atol=0.02)
    assert_allclose(navigator.walls([8, 0, 10], 3)[:, :, 0], 10, atol=0.02)
    near = navigator.random_points(np.tile([8, 0, 10], (50, 1)), 4)
    assert (near[:, 0] < 10.02).all() and len(np.unique(near[:, 0])) == 50
    assert navigator.nearest_goal([9, 0, 10], [[12, 0, 10], [2, 0, 10]])[0] == 1
    assert yard.remove_blocker(wall) and not yard.remove_blocker(wall)
    assert navigator.mend(before, [5, 0, 10], [15.1, 0, 10]).length == pytest.approx(10.1)


def test_a_field_and_a_search_agree_with_paths(toy_nav):
    world = navbake.World(toy_nav)
    navigator, points = navbake.Navigator(world, exact=True), world.random_points(20)
    field = navigator.costs_to(points[0])
    assert_allclose(field.cost(points), navigator.costs(points, points[0]), rtol=0.02, atol=1e-6)
    assert_allclose(field.path(points[1]).points[[0, -1]], points[[1, 0]], atol=1e-6)
    places, costs = navigator.costs_from(points[0], 30).places()
    assert len(places) == len(costs) > 0 and costs.max() <= 30
    search = navigator.search(points[1], points[0])
    assert search.advance(1) is None
    assert search.advance(10**9).cost == navigator.path(points[1], points[0]).cost
    world.add_cylinder(points[0], 1, 2)
    assert not field.is_current


def test_the_mesh_and_the_links_come_as_arrays(yard):
    a, b, c = yard.ground().triangles.transpose(1, 0, 2)
    assert np.cross(b - a, c - a)[:, 1].sum() / 2 == pytest.approx(800, rel=0.02)
    rope = yard.add_link("rope", [1, 0, 1], [40, 0, 1])
    arcs = yard.arcs()
    assert set(arcs.kinds) == {"jump", "rope"} and yard.links_near([1, 0, 1], 1) == [rope]
    assert_allclose(arcs.points[arcs.offsets[:-1]], arcs.starts, atol=1e-6)
    assert_allclose(arcs.points[arcs.offsets[1:] - 1], arcs.ends)
    for link in set(arcs.ids) - {rope}:
        yard.switch_link(link, False)
    (taken,) = navbake.Navigator(yard).path([5, 0, 5], [30, 0, 5]).links
    assert yard.link_id(taken) == rope and yard.remove_link(rope)


def test_doors_parts_and_chunks(yard, tmp_path):
    harbour = navbake.World(navbake.bake(settings=FIXTURES / "harbour.toml"))
    harbour.close_door(harbour.doors[0])
    with pytest.raises(ValueError, match=harbour.doors[0]):
        harbour.open_door("trapdoor")

    raft = yard.add_part(yard.map, [0, 0, 20])
    assert navbake.Navigator(yard).path([5, 0, 5], [5, 0, 35]).length == pytest.approx(30)
    yard.move_part(raft, [0, 0, 60])
    assert np.isnan(yard.locate([5, 0, 35])).all() and yard.remove_part(raft)

    tiles = [square(x, 0, 0, 30, material=str(x % 60)) for x in range(0, 300, 30)]
    settings = {"grid": {"chunk_size": 32}, "area": [{"name": "odd", "material": "30"}]}
    (tmp_path / "long.nav").write_bytes(navbake.bake(tiles, settings))
    streamed = navbake.World(navbake.Map.open(tmp_path / "long.nav"))
    navigator = navbake.Navigator(streamed)
    assert len(streamed.ground().triangles) == 0
    while needs := (plan := navigator.plan([5, 0, 5], [295, 0, 5])).needs:
        streamed.load_chunk(needs[0])
    assert plan.is_whole and plan.path.length == pytest.approx(290)
    assert any([streamed.drop_chunk(it) for it in streamed.chunks_near([150, 0, 5], 1)])


def test_threads_share_a_world(toy_nav):
    world = navbake.World(toy_nav)
    points = world.random_points(400)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: navbake.Navigator(world).costs(points, points[::-1]), range(4)))
    assert all((it == answers[0]).all() for it in answers)


def test_a_crowd_jumps_the_gap(yard):
    crowd, starts = navbake.Crowd(), np.array([[3, 0, z] for z in range(2, 18, 2)])
    jumpers = crowd.add(navbake.Navigator(yard), starts)
    walker = crowd.add(navbake.Navigator(yard, abilities=[]), [1, 0, 1], speed=3)
    with pytest.raises(ValueError, match="no open ground"):
        crowd.add(navbake.Navigator(yard), [[1, 0, 19], [1, 0, 99]])
    crowd.set_goals(starts + [30, 0, 0], jumpers)
    crowd.set_goals([30, 0, 1], walker)
    kinds = set()
    for _ in range(900):
        crowd.step(1 / 60)
        kinds |= {link.kind for link in map(crowd.link, jumpers) if link}
    assert (crowd.states(), kinds) == (["arrived"] * 8 + ["stranded"], {"jump"})
    assert_allclose(crowd.positions(jumpers), starts + [30, 0, 0], atol=0.61)
    assert crowd.shortfall(walker) == "needs_abilities"
    crowd.remove(jumpers)
    assert (len(crowd), crowd.agents.tolist()) == (1, [walker])
    with pytest.raises(ValueError, match="no agent 0"):
        crowd.positions(0)
    with pytest.raises(ValueError, match="step"):
        crowd.step(-1)


def test_a_game_may_take_only_the_velocities(yard):
    crowd, feet, velocity = navbake.Crowd(), np.array([2.0, 0, 2]), np.zeros(3)
    agent = crowd.add(navbake.Navigator(yard), feet, is_moved_by_game=True)
    crowd.set_goals([12, 0, 9])
    for _ in range(300):
        crowd.place(feet, velocity)
        crowd.step(1 / 60)
        velocity = crowd.velocities(agent)
        feet = feet + velocity / 60
    assert_allclose(feet, [12, 0, 9], atol=0.4)


def test_a_field_of_packed_records_is_read_as_its_copy_is(yard):
    records = np.zeros(3, [("position", "f8", 3), ("health", "i4")])
    records["position"] = [[1, 0, 1], [2, 0, 3], [4, 0, 5]]
    assert_allclose(yard.locate(records["position"]), records["position"], atol=1e-6)


def test_a_mask_is_not_taken_for_the_numbers_of_agents(yard):
    crowd = navbake.Crowd()
    crowd.add(navbake.Navigator(yard), [[2, 0, 2], [4, 0, 4], [6, 0, 6]])
    mask = [False, False, True]
    for wrong in (mask, np.array(mask), True):
        with pytest.raises(TypeError, match="mask"):
            crowd.remove(wrong)
    crowd.remove(crowd.agents[mask])
    assert list(crowd.agents) == [0, 1]


def test_an_id_of_another_world_is_refused(yard):
    other = navbake.World(yard.map)
    blockers = [world.add_cylinder([5, 0, 5], 1, 2) for world in (yard, other)]
    links = [world.add_link("rope", [1, 0, 1], [30, 0, 1]) for world in (yard, other)]
    for remove, ids in ((other.remove_blocker, blockers), (other.remove_link, links)):
        with pytest.raises(ValueError, match="another world"):
            remove(ids[0])
        assert remove(ids[1])


def test_a_negative_size_is_refused(yard):
    with pytest.raises(ValueError, match="radius"):
        yard.add_cylinder([5, 0, 5], -2, 2)
    with pytest.raises(ValueError, match="most_cost"):
        navbake.Navigator(yard).costs_from([5, 0, 5], np.nan)
