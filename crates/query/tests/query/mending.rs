//! Whether a path is still open, and mending one.

use navbake_query::{Blocker, Body, DVec3, Follower, Navigator, Path, Profile, Setback, World};

use crate::plan::{Dice, Plan, at, fence, two_points, yard};

/// Whether every 2 cm of the path's walks has open ground.
fn is_walkable(world: &World, path: &Path) -> bool {
    let walks = (0..)
        .zip(path.points().windows(2))
        .filter(|(k, _)| path.links().iter().all(|it| it.point != *k));
    walks.into_iter().all(|(_, leg)| {
        let count = (leg[0].distance(leg[1]) / 0.02).ceil().max(1.0);
        let samples = (0..=count as u32).map(|k| leg[0].lerp(leg[1], f64::from(k) / count));
        samples
            .into_iter()
            .all(|it| world.nearest(it).is_some_and(|near| near.position.distance(it) < 0.021))
    })
}

#[test]
fn a_path_is_open_just_if_all_of_its_ground_is() {
    let mut counts = [0; 2];
    for seed in 0..150 {
        let (mut world, mut dice) = (yard(30, seed / 30), Dice(seed));
        world.add_blocker(fence(&mut dice, 30)).unwrap();
        let mut navigator =
            Navigator::new(&world, Profile::default().area_cost("w", 0.0, 2.0)).unwrap();
        let [from, to] = two_points(&world, seed);
        let Ok(path) = navigator.path(&world, from, to).cloned() else { continue };
        assert!(
            (0..=path.points().len()).all(|point| navigator.is_open(&world, &path, point)),
            "{seed}"
        );
        let mut walker = Navigator::new(&world, Profile::walking()).unwrap();
        assert_eq!(walker.is_open(&world, &path, 0), path.links().is_empty());
        (0..3).for_each(|_| _ = world.add_blocker(fence(&mut dice, 30)).unwrap());
        let is_open = navigator.is_open(&world, &path, 0);
        // One who stands at the edge of a new blocker steps out of it.
        if world.nearest(from).unwrap().position.distance(from) > 1e-6 {
            continue;
        }
        if path.links().is_empty() {
            assert_eq!(is_open, is_walkable(&world, &path), "{seed}");
        }
        assert!(!is_open || is_walkable(&world, &path));
        counts[usize::from(is_open)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn a_mended_path_is_sound_and_within_a_tenth_of_the_best() {
    let (world, mut dice, mut counts) = (yard(60, 1), Dice(2), [0; 2]);
    let profile = Profile::default().area_cost("w", 0.0, 1.5);
    let mut navigator = Navigator::new(&world, profile.clone()).unwrap();
    let mut exact = Navigator::new(&world, profile.exact()).unwrap();
    for seed in 0..30 {
        let mut ends = two_points(&world, seed).map(|it| world.locate(it).unwrap());
        let Ok(mut path) = navigator.path(&world, ends[0].position, ends[1].position).cloned()
        else {
            continue;
        };
        for _ in 0..25 {
            let ahead =
                (path.points()[1] - ends[0].position).clamp_length_max(0.5) + dice.offset(0.1);
            for (end, offset) in ends.iter_mut().zip([ahead, dice.offset(0.3)]) {
                *end = navigator.slide(&world, end, end.position + offset).unwrap();
            }
            let [from, to] = ends.map(|end| end.position);
            let best = exact.path(&world, from, to).unwrap().cost();
            path = navigator.mend(&world, &path, from, to).unwrap().clone();
            counts[usize::from(navigator.effort() == 0)] += 1;
            assert!(
                (0.97 * best..=1.1 * best + 1e-6).contains(&path.cost()),
                "{} for {best}",
                path.cost()
            );
            assert!(
                path.points()[0].distance(from) + path.points().last().unwrap().distance(to) < 1e-6
            );
        }
        assert!(is_walkable(&world, &path));
    }
    assert!(counts[1] > counts[0] && counts[0] > 20, "{counts:?}");
}

#[test]
fn a_follower_notices_what_closes_its_way_and_nothing_else() {
    let mut world = Plan::open(30, 3).world();
    let path = crate::plan::route(&world, Profile::default(), at(1.0, 1.5), at(29.0, 1.5)).unwrap();
    let (mut follower, mut feet) = (Follower::new(&world, &path), at(1.0, 1.5));
    let mut run = |world: &World, steps: usize| {
        (0..steps).try_for_each(|_| {
            follower.step(world, Body::at(feet), 0.1).map(|it| feet += it.velocity * 0.1)
        })
    };
    let across = |x: f64, z: f64| Blocker::cuboid(at(x, z), at(x + 0.2, 3.0) + DVec3::Y * 2.0);
    run(&world, 20).unwrap();
    for harmless in [across(3.0, 0.0), across(20.0, 2.0), across(22.0, 0.0).costing(1.0, 1.0)] {
        world.add_blocker(harmless).unwrap();
        run(&world, 1).unwrap();
    }
    world.add_blocker(across(25.0, 0.0)).unwrap();
    assert_eq!(run(&world, 1), Err(Setback::Blocked));
}
