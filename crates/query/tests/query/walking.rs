use navbake_query::{Blocker, DVec3, Navigator, NoPath, Path, Profile, World};

use crate::plan::{Plan, assert_near, at, route};
use crate::shortest::VisibilityGraph;

/// Checks that there is open ground every few centimetres along the walked parts of a path.
#[track_caller]
pub fn assert_on_ground(world: &World, path: &Path) {
    let is_walked = |k: usize| path.links().iter().all(|link| link.point != k);
    for (_, pair) in path.points().windows(2).enumerate().filter(|&(k, _)| is_walked(k)) {
        let steps = (pair[0].distance(pair[1]) / 0.2).ceil().max(1.0);
        for point in (0..=steps as u32).map(|k| pair[0].lerp(pair[1], f64::from(k) / steps)) {
            let miss = world.locate(point).expect("ground nearby").position - point;
            assert!(
                miss.with_y(0.0).length() < 1e-4 && miss.y.abs() < 0.02,
                "{point} is {miss} off"
            );
        }
    }
}

#[test]
fn an_open_floor_is_crossed_in_one_line_however_it_is_cut() {
    for (longest, seed) in [(20, None), (1, None), (5, Some(1)), (9, Some(2))] {
        let world = Plan::open(20, 20).cut(longest, seed).world();
        for (from, to) in [
            (at(0.5, 0.7), at(19.0, 13.1)),
            (at(0.0, 0.0), at(20.0, 20.0)),
            (at(5.0, 20.0), at(5.0, 0.0)),
        ] {
            let path = route(&world, Profile::default(), from, to).unwrap();
            assert_eq!(path.points().len(), 2, "{:?}", path.points());
            assert_near(path.length(), from.distance(to), 1e-9);
            assert_near(path.cost(), path.length(), 1e-9);
        }
    }
}

#[test]
fn a_path_turns_at_the_corners_of_a_wall() {
    let world = Plan::new("..#.. ..#.. ..#.. .....").cut(1, None).world();
    let path = route(&world, Profile::default(), at(0.5, 0.5), at(4.5, 0.5)).unwrap();
    assert_eq!(path.points(), [at(0.5, 0.5), at(2.0, 3.0), at(3.0, 3.0), at(4.5, 0.5)]);
}

#[test]
fn a_path_to_its_own_start_has_no_length() {
    let path =
        route(&Plan::open(3, 3).world(), Profile::default(), at(1.0, 1.0), at(1.0, 1.0)).unwrap();
    assert_eq!((path.points(), path.length()), (&[at(1.0, 1.0); 2][..], 0.0));
}

/// Each path's length over the true shortest, on floors with random walls.
fn length_ratios(profile: &Profile) -> Vec<f64> {
    let mut ratios = Vec::new();
    for (seed, longest) in [(1, 25), (2, 25), (3, 10), (4, 3)] {
        let map = Plan::scattered(60, 60, "#", seed).cut(longest, Some(seed)).map();
        let (world, mut graph) = (World::new(&map), VisibilityGraph::new(&map.layer().mesh));
        let mut navigator = Navigator::new(&world, profile.clone()).unwrap();
        for pair in 0..100 {
            let [from, to] = [0, 1].map(|end| world.random_point(2 * pair + end).unwrap());
            let shortest = graph.distance((from.polygon, from.position), (to.polygon, to.position));
            let path = navigator.path(&world, from.position, to.position);
            assert_eq!(path.is_ok(), shortest.is_some());
            if let (Ok(path), Some(shortest)) = (path, shortest) {
                assert_on_ground(&world, path);
                let turns = &path.points()[1..path.points().len() - 1];
                assert!(turns.iter().all(|&turn| is_at_wall(&world, turn)), "{turns:?}");
                ratios.push(path.length() / shortest);
            }
        }
    }
    ratios
}

fn is_at_wall(world: &World, point: DVec3) -> bool {
    [at(0.5, 0.5), at(0.5, -0.5), at(-0.5, 0.5), at(-0.5, -0.5)]
        .iter()
        .any(|&step| world.ground_height(point + step).is_none())
}

#[test]
fn paths_are_as_short_as_a_visibility_graph_says_and_stay_on_the_mesh() {
    for (profile, most_on_average, most) in
        [(Profile::walking(), 1.005, 1.15), (Profile::walking().exact(), 1.0002, 1.02)]
    {
        let ratios = length_ratios(&profile);
        let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
        assert!(ratios.len() > 300 && mean < most_on_average, "{mean} over {}", ratios.len());
        assert!(ratios.iter().all(|ratio| (1.0 - 1e-9..most).contains(ratio)), "{ratios:?}");
    }
}

#[test]
fn a_goal_behind_a_long_detour_does_not_flood_the_field() {
    let field = format!("{}\n", ".".repeat(60)).repeat(60);
    let passage = format!("{0}.\n{1}\n", "#".repeat(59), ".".repeat(60));
    let world = Plan::new(&(field + &passage)).cut(2, None).world();
    let [usual, exact] = [Profile::walking(), Profile::walking().exact()].map(|profile| {
        let mut navigator = Navigator::new(&world, profile).unwrap();
        let length = navigator.path(&world, at(0.0, 1.0), at(0.0, 61.0)).unwrap().length();
        assert_near(length, 59_f64.hypot(59.0) + 1.0 + 59.0, 1e-6);
        navigator.effort()
    });
    assert!(usual * 5 < exact, "{usual} against {exact}");
}

#[test]
fn a_blocker_in_a_doorway_closes_it_or_narrows_it() {
    let rooms = Plan::new(".....#..... .....#..... ........... ........... .....#.....");
    for (far_z, passes) in [(2.6, Ok(true)), (3.8, Err(NoPath::Blocked))] {
        let mut world = rooms.clone().cut(3, Some(1)).world();
        world.add_blocker(Blocker::cuboid(at(5.4, 0.0), DVec3::new(5.6, 2.0, far_z))).unwrap();
        let path = route(&world, Profile::walking(), at(0.5, 2.0), at(10.5, 2.0));
        assert_eq!(path.map(|path| (path.length() - 10.21).abs() < 0.02), passes);
    }
}

#[test]
fn a_path_follows_the_ground_over_a_ridge() {
    let world = Plan::open(8, 2).cut(2, None).raised(|x, _| 3.0 - (x - 4.0).abs() * 0.75).world();
    let path = route(&world, Profile::default(), at(0.0, 1.0), at(8.0, 1.0)).unwrap();
    assert_eq!(path.points(), [at(0.0, 1.0), DVec3::new(4.0, 3.0, 1.0), at(8.0, 1.0)]);
    assert_near(path.length(), 10.0, 1e-9);
}

#[test]
fn a_path_follows_polygons_that_are_not_flat() {
    let hills = |x: f64, z: f64| (x / 3.0).sin() * (z / 4.0).cos();
    let world = Plan::scattered(30, 8, "#", 5).cut(1, None).raised(hills).world();
    for pair in 0..30 {
        let [from, to] = [0, 1].map(|end| world.random_point(2 * pair + end).unwrap().position);
        assert_on_ground(&world, &route(&world, Profile::default(), from, to).unwrap());
    }
}

#[test]
fn no_path_has_a_reason_and_needs_no_search() {
    let world = Plan::new("...####... ...####...").world();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    for (from, to, reason) in [
        (at(-5.0, 1.0), at(1.0, 1.0), NoPath::StartOffMesh),
        (at(1.0, 1.0), at(5.0, 1.0), NoPath::GoalOffMesh),
        (at(1.0, 1.0), at(9.0, 1.0), NoPath::Unreachable),
    ] {
        assert!(
            navigator.path(&world, at(1.0, 1.0), at(2.0, 1.0)).is_ok() && navigator.effort() > 0
        );
        assert_eq!(navigator.path(&world, from, to), Err(reason));
        assert_eq!(navigator.effort(), 0);
        assert!(!navigator.reachable(&world, from, to));
    }
}
