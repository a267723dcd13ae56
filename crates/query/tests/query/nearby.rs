//! Walls, slides and random points, beside the squares of the plan itself.

use navbake_model::LinkKind;
use navbake_query::{Blocker, DVec3, Navigator, Profile, World};

use crate::plan::{Dice, Plan, add_link, assert_near, at, two_points, world_of};

fn dry_land(seed: u64) -> (Plan, World, Navigator) {
    let plan = Plan::scattered(30, 22, "#w", seed).cut(4, Some(seed));
    let world = plan.world();
    let navigator =
        Navigator::new(&world, Profile::default().area_cost("w", 0.0, f64::INFINITY)).unwrap();
    (plan, world, navigator)
}

/// The distance to the nearest square that is no plain ground.
fn room_m(plan: &Plan, point: DVec3) -> f64 {
    let squares = (-1..=30).flat_map(|x| (-1..=30).map(move |z| at(x.into(), z.into())));
    let closed = squares.filter(|&corner| plan.kind_at(corner + at(0.5, 0.5)) != b'.');
    closed.map(|low| point.clamp(low, low + at(1.0, 1.0)).distance(point)).fold(f64::MAX, f64::min)
}

fn is_on_land(plan: &Plan, point: DVec3) -> bool {
    [at(1.0, 1.0), at(1.0, -1.0), at(-1.0, 1.0), at(-1.0, -1.0)]
        .iter()
        .any(|&it| plan.kind_at(point + it * 1e-4) == b'.')
}

#[test]
fn walls_are_the_borders_of_the_open_squares() {
    let mut counts = [0; 2];
    for seed in 0..300 {
        let (plan, world, mut navigator) = dry_land(seed / 50);
        let place = world.random_point(seed).unwrap();
        if plan.kind_at(place.position) != b'.' {
            continue;
        }
        let (room_m, nearest) =
            (room_m(&plan, place.position), navigator.nearest_wall(&world, &place, 2.0));
        assert_eq!(nearest.is_some(), room_m <= 2.0);
        counts[usize::from(nearest.is_some())] += 1;
        if let Some(wall) = nearest {
            assert_near(wall.distance, room_m, 1e-9);
            assert!((wall.point + wall.normal * wall.distance).distance(place.position) < 1e-9);
        }
        let walls = navigator.walls(&world, &place, 2.0);
        assert_eq!(walls.is_empty(), nearest.is_none());
        for &[a, b] in walls {
            let (on_wall, left) = (a.lerp(b, 0.37), DVec3::Y.cross(b - a).normalize() * 0.01);
            assert!(plan.kind_at(on_wall + left) == b'.' && plan.kind_at(on_wall - left) != b'.');
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn a_slide_stays_on_its_ground_and_ends_where_no_small_step_gets_nearer() {
    let (mut dice, mut slid) = (Dice(7), 0);
    for seed in 0..6 {
        let (plan, world, mut navigator) = dry_land(seed);
        let starts = (0..).map(|it| world.random_point(it).unwrap());
        let mut place = starts.into_iter().find(|it| plan.kind_at(it.position) == b'.').unwrap();
        for _ in 0..300 {
            let (from, to) = (place, place.position + dice.offset(3.0));
            let ray = navigator.raycast(&world, &from, to).unwrap();
            place = navigator.slide(&world, &from, to).unwrap();
            let gap = place.position.distance(to);
            assert!(
                is_on_land(&plan, place.position) && gap <= ray.end.position.distance(to) + 1e-9
            );
            assert!(place.island == from.island);
            slid += usize::from(gap < ray.end.position.distance(to) - 0.01);
            // Two squares that touch at a corner are not joined there.
            let is_at_corner = place.position.round().distance(place.position) < 1e-3;
            for step in (0..16)
                .map(|k| f64::from(k) * std::f64::consts::TAU / 16.0)
                .filter(|_| !is_at_corner)
            {
                let next = place.position + at(step.cos(), step.sin()) * 5e-4;
                assert!(
                    plan.kind_at(next) != b'.' || next.distance(to) > gap - 1e-4,
                    "{from:?} {to}"
                );
            }
        }
    }
    assert!(slid > 200, "{slid}");
}

#[test]
fn a_slide_goes_round_a_blocker_and_survives_an_edit_under_it() {
    let mut world = Plan::open(10, 10).world();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let start = world.locate(at(2.0, 5.7)).unwrap();
    world.add_blocker(Blocker::cylinder(at(5.0, 5.0), 1.0, 2.0)).unwrap();
    assert_near(navigator.nearest_wall(&world, &start, 9.0).unwrap().distance, 1.65, 0.1);
    let mut place = start;
    for _ in 0..200 {
        place = navigator.slide(&world, &place, place.position + at(0.1, 0.0)).unwrap();
        assert!(place.position.distance(at(5.0, 5.0)) > 1.39);
    }
    assert_near(place.position.x, 10.0, 1e-6);
    assert!(navigator.slide(&world, &start, DVec3::NAN).is_none());
    assert_near(navigator.slide(&world, &start, at(-1e300, 0.0)).unwrap().position.x, 0.0, 1e-6);
}

#[test]
fn random_points_are_spread_evenly_over_what_can_be_reached() {
    let mut nav =
        Plan::new(&format!("{}#....#....\n", ".".repeat(10)).repeat(12)).cut(3, Some(2)).nav();
    add_link(&mut nav, LinkKind::Jump, [at(9.5, 6.0), at(11.5, 6.0)], DVec3::ZERO);
    let world = world_of(nav);
    let centre = world.locate(at(9.0, 6.0)).unwrap();
    for (profile, east_m) in [(Profile::walking(), 10.0), (Profile::default(), 15.0)] {
        let mut navigator = Navigator::new(&world, profile).unwrap();
        let is_open = |it: DVec3| {
            it.x < east_m && !(10.0..11.0).contains(&it.x) && it.distance(centre.position) <= 8.0
        };
        let grid = (0..400)
            .flat_map(|x| (0..240).map(move |z| at(f64::from(x) + 0.5, f64::from(z) + 0.5) / 20.0));
        let open: Vec<DVec3> = grid.filter(|&it| is_open(it)).collect();
        let drawn = Vec::from_iter(
            (0..4000)
                .map(|seed| navigator.random_point(&world, &centre, 8.0, seed).unwrap().position),
        );
        assert!(drawn.iter().all(|&it| is_open(it)));
        for limit in [3.0, 6.0, 9.0, 12.0] {
            let share = |all: &[DVec3]| {
                all.iter().filter(|it| it.x < limit).count() as f64 / all.len() as f64
            };
            assert_near(share(&drawn), share(&open), 0.025);
        }
        assert!(
            navigator
                .random_point(&world, &centre, 0.01, 1)
                .unwrap()
                .position
                .distance(centre.position)
                <= 0.01
        );
        assert_eq!(navigator.random_point(&world, &centre, 0.0, 1), Some(centre));
        assert_eq!(navigator.random_point(&world, &centre, f64::NAN, 1), None);
    }
}

#[test]
fn a_path_keeps_from_walls_where_there_is_room() {
    let mut counts = [0; 2];
    for seed in 0..120 {
        let plan = Plan::scattered(30, 14, "#", seed / 20).cut(4, Some(seed));
        let (world, profile) = (plan.world(), Profile::default().wall_distance(0.4));
        let [from, to] = two_points(&world, seed);
        let Ok(taut) = crate::plan::route(&world, Profile::default(), from, to) else { continue };
        let path = crate::plan::route(&world, profile, from, to).unwrap();
        assert!(path.length() < taut.length() + 1.0 * (taut.points().len() + 1) as f64);
        // Every passage is a metre wide, so there is room everywhere but at the ends.
        let ends_m = room_m(&plan, from).min(room_m(&plan, to)).min(0.4);
        let samples = path
            .points()
            .windows(2)
            .flat_map(|leg| (0..20).map(|k| leg[0].lerp(leg[1], f64::from(k) / 20.0)));
        for point in samples {
            assert!(room_m(&plan, point) > 0.85 * ends_m, "{point} of {:?}", path.points());
        }
        counts[usize::from(taut.points().len() > 2)] += 1;
    }
    assert!(counts[1] > 40, "{counts:?}");

    let door = Plan::new("....#....\n....#....\n.........\n....#....\n....#....").world();
    let path = crate::plan::route(
        &door,
        Profile::default().wall_distance(2.0),
        at(1.0, 0.5),
        at(8.0, 0.5),
    )
    .unwrap();
    let within = path.points().iter().filter(|it| (4.0..=5.0).contains(&it.x));
    within.for_each(|point| assert_near(point.z, 2.5, 0.1));
    assert!(Navigator::new(&door, Profile::default().wall_distance(f64::INFINITY)).is_err());
}

/// A fence that crosses the side of a polygon at a small angle leaves a cell with a needle's point.
#[test]
fn a_slide_never_sticks_at_the_point_of_a_sliver() {
    let mut world = Plan::open(12, 12).cut(3, None).world();
    let x = 6.0 + world.agent().radius;
    let ends = [at(x - 0.03, 1.0), at(x + 0.03, 11.0), at(9.0, 6.0)];
    world.add_blocker(Blocker::hull(ends.into_iter().flat_map(|it| [it, it + DVec3::Y]))).unwrap();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let beside = world.locate(at(5.0, 6.0)).unwrap();
    let walls = navigator.walls(&world, &beside, 3.0).to_vec();
    assert!(walls.len() > 1);
    for [from, to] in walls.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        let start = world.locate(from.midpoint(to)).unwrap();
        for beyond_m in [1e-4, 3e-4, 1e-3] {
            let target = to + (to - from).normalize() * beyond_m;
            let there = navigator.slide(&world, &start, target).unwrap();
            let away = navigator.slide(&world, &there, there.position - DVec3::X).unwrap();
            assert_near(away.position.x, there.position.x - 1.0, 0.01);
        }
    }
}
