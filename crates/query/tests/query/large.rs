//! Maps that are large enough to have landmarks.

use navbake_model::LinkKind;
use navbake_query::{Blocker, DVec3, Navigator, Placement, Profile, World};

use crate::plan::{Dice, Plan, add_link, at, two_points, world_of};

/// Walls, some water, and links across both.
fn maze() -> World {
    let mut nav = Plan::scattered(110, 260, "###w", 5).cut(4, Some(1)).nav();
    let (bare, mut dice) = (world_of(nav.clone()), Dice(3));
    for seed in 0..150 {
        let from = bare.random_point(1000 + seed).unwrap().position;
        let offset = at(dice.below(7) as f64 - 3.0, dice.below(7) as f64 - 3.0);
        let to = if seed == 0 { at(100.0, 100.0) } else { from + offset };
        let kind = if seed == 0 { LinkKind::JumpPad } else { LinkKind::Jump };
        add_link(&mut nav, kind, [from, bare.nearest(to).unwrap().position], DVec3::ZERO);
    }
    assert!(nav.layers[0].mesh.polygon_count() > 1000);
    world_of(nav)
}

/// The mean excess over the cheapest routes, and the share of the exact search's effort.
#[track_caller]
fn against_exact(world: &World, profile: Profile) -> (f64, f64) {
    let mut exact = Navigator::new(world, profile.clone().exact()).unwrap();
    let mut guided = Navigator::new(world, profile).unwrap();
    let (mut excesses, mut efforts) = (Vec::new(), [0.0; 2]);
    for seed in 0..120 {
        let [from, to] = [0, 1].map(|k| world.random_point(2 * seed + k).unwrap().position);
        let [least, cost] =
            [&mut exact, &mut guided].map(|it| it.path(world, from, to).map(|it| it.cost()));
        assert_eq!(least.is_ok(), cost.is_ok());
        excesses.extend(least.and_then(|least| Ok(cost? / least - 1.0)));
        efforts = [efforts[0] + guided.effort() as f64, efforts[1] + exact.effort() as f64];
    }
    assert!(excesses.len() > 60 && excesses.iter().all(|&it| it < 0.12), "{excesses:?}");
    (excesses.iter().sum::<f64>() / excesses.len() as f64, efforts[0] / efforts[1])
}

#[test]
fn landmarks_save_most_of_the_search_for_under_a_percent() {
    for profile in [Profile::walking(), Profile::default()] {
        let (excess, effort) = against_exact(&maze(), profile);
        assert!(excess < 0.01 && effort < 0.3, "{excess} {effort}");
    }
}

#[test]
fn landmarks_hold_under_other_costs_and_blockers() {
    let mut world = maze();
    let cheap_links = Profile::default().link_cost("jump", 0.0, 0.1);
    for profile in [
        Profile::walking().area_cost("w", 0.0, 0.2),
        Profile::default().area_cost("w", 3.0, 5.0),
        cheap_links,
    ] {
        assert!(against_exact(&world, profile).0 < 0.005);
    }
    world.add_blocker(Blocker::cuboid(at(50.0, 0.0), at(51.0, 90.0) + DVec3::Y * 9.0)).unwrap();
    assert!(against_exact(&world, Profile::default()).0 < 0.01);
    world.add_blocker(Blocker::cylinder(at(30.0, 50.0), 20.0, 2.0).costing(0.0, 0.3)).unwrap();
    assert!(against_exact(&world, Profile::walking()).0 < 0.005);
}

#[test]
fn landmarks_move_with_their_map() {
    let mut world = maze();
    let before = against_exact(&world, Profile::walking());
    world.move_part(navbake_query::PartId::FIRST, Placement::new(at(300.0, -70.0), 1.0)).unwrap();
    let after = against_exact(&world, Profile::walking());
    assert!(after.0 < 0.01 && after.1 < 1.2 * before.1, "{before:?} {after:?}");
}

#[test]
fn parts_and_blockers_cost_nothing_to_the_routes_that_they_do_not_touch() {
    let (bare, mut world) = (maze(), maze());
    let efforts = |world: &World| {
        let mut navigator = Navigator::new(world, Profile::default()).unwrap();
        let in_the_west = |&[from, to]: &[DVec3; 2]| from.x.max(to.x) < 70.0;
        let trips = (0..200).map(|seed| two_points(&bare, seed)).filter(in_the_west);
        trips
            .map(|[from, to]| navigator.path(world, from, to).is_ok().then(|| navigator.effort()))
            .map(Option::unwrap_or_default)
            .sum::<usize>()
    };
    let before = efforts(&world);
    world.add_part(&Plan::open(3, 30).map(), Placement::new(at(110.5, 40.0), 0.0)).unwrap();
    world.add_blocker(Blocker::cylinder(at(105.0, 5.0), 1.0, 2.0)).unwrap();
    world.add_blocker(Blocker::cylinder(at(105.0, 15.0), 2.0, 2.0).costing(3.0, 4.0)).unwrap();
    let after = efforts(&world);
    assert!(after < before + before / 10, "{before}, then {after}");
}

#[test]
fn a_part_that_is_a_shortcut_is_found() {
    let row =
        |z: usize| format!("{0}{1}{0}\n", ".".repeat(30), if z < 76 { "####" } else { "...." });
    let mut world = Plan::new(&String::from_iter((0..80).map(row))).cut(2, None).world();
    world.add_part(&Plan::open(3, 2).map(), Placement::new(at(30.5, 2.0), 0.0)).unwrap();
    let (excess, effort) = against_exact(&world, Profile::walking());
    assert!(excess < 0.005 && effort < 0.3, "{excess} {effort}");
}
