use std::f64::consts::FRAC_PI_2;

use navbake_model::LinkKind;
use navbake_query::{
    Blocker, DVec3, Map, Navigator, NoPath, PartId, Placement, Profile, World, WorldError,
};

use crate::plan::{Plan, add_link, assert_near, at, route};
use crate::walking::assert_on_ground;

fn placed(x: f64, y: f64, z: f64) -> Placement {
    Placement::new(DVec3::new(x, y, z), 0.0)
}

/// A floor of 10 x 10 m at the origin, and another wherever it is put.
fn two_floors(second: Placement) -> (World, PartId) {
    let mut world = Plan::open(10, 10).cut(4, Some(1)).world();
    let part = world.add_part(&Plan::open(10, 10).cut(4, Some(2)).map(), second).unwrap();
    (world, part)
}

#[test]
fn maps_join_when_they_touch_overlap_or_leave_the_gap_that_baking_does() {
    for x in [10.0, 10.000_001, 10.000_01, 10.8, 9.5, 6.3] {
        let (world, _) = two_floors(placed(x, 0.0, 0.7));
        for (from, to) in [(at(1.0, 1.0), at(15.0, 9.0)), (at(15.0, 2.0), at(1.0, 9.0))] {
            let path = route(&world, Profile::default(), from, to).unwrap();
            assert_near(path.length(), from.distance(to), 1e-6);
            assert_on_ground(&world, &path);
            assert_eq!(world.raycast(from, to).unwrap().wall_normal, None);
        }
    }
}

#[test]
fn maps_do_not_join_across_more_than_the_gap_or_a_step() {
    for (x, y, joins) in [
        (11.1, 0.0, false),
        (10.8, 0.3, true),
        (10.8, 0.5, false),
        (10.0, -0.5, false),
        (9.0, 0.5, false),
    ] {
        let (world, _) = two_floors(placed(x, y, 0.0));
        let path = route(&world, Profile::default(), at(1.0, 1.0), DVec3::new(15.0, y, 1.0));
        assert_eq!(path.err(), (!joins).then_some(NoPath::Unreachable), "{x} {y}");
    }
    let (mut world, _) = two_floors(placed(11.1, 0.0, 0.0));
    world.set_join_gap(1.2).unwrap();
    assert!(route(&world, Profile::default(), at(1.0, 1.0), at(15.0, 1.0)).is_ok());
}

#[test]
fn a_map_that_is_a_little_askew_still_joins() {
    let (world, _) = two_floors(Placement::new(at(9.8, 0.0), 0.05));
    for z in [1.0, 4.0, 8.0] {
        let path = route(&world, Profile::default(), at(1.0, z), at(15.0, z)).unwrap();
        assert_near(path.length(), 14.0, 1e-6);
    }
}

#[test]
fn a_ferry_joins_each_quay_while_it_is_docked() {
    let (mut world, _) = two_floors(placed(30.0, 0.0, 0.0));
    let ferry = world.add_part(&Plan::open(4, 2).map(), placed(18.0, 0.0, 4.0)).unwrap();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    for (x, to_west, to_east) in
        [(18.0, false, false), (10.8, true, false), (25.2, false, true), (10.8, true, false)]
    {
        world.move_part(ferry, placed(x, 0.0, 4.0)).unwrap();
        let deck = at(x + 2.0, 5.0);
        for (quay, is_docked) in [(at(1.0, 1.0), to_west), (at(39.0, 1.0), to_east)] {
            assert_eq!(navigator.reachable(&world, deck, quay), is_docked);
            let path = navigator.path(&world, quay, deck);
            assert_eq!(path.inspect(|path| assert_on_ground(&world, path)).is_ok(), is_docked);
        }
    }
    assert!(world.remove_part(ferry) && !world.remove_part(ferry));
    assert_eq!(navigator.path(&world, at(1.0, 1.0), at(13.0, 5.0)), Err(NoPath::GoalOffMesh));
    assert_eq!(world.move_part(ferry, Placement::default()), Err(WorldError::NoSuchPart));
}

#[test]
fn a_drawbridge_joins_two_islands_of_one_map_and_a_blocker_closes_its_seam() {
    let mut world = Plan::new("...######... ...######...").world();
    let (from, to) = (at(1.0, 1.0), at(11.0, 1.0));
    world.add_part(&Plan::open(4, 2).map(), placed(4.0, 0.0, 0.0)).unwrap();
    assert_near(route(&world, Profile::default(), from, to).unwrap().length(), 10.0, 1e-9);
    assert_eq!(world.ground_height(at(3.5, 1.0)), Some(0.0));
    world.add_blocker(Blocker::cuboid(at(3.5, -1.0), DVec3::new(3.5, 2.0, 3.0))).unwrap();
    assert_eq!(route(&world, Profile::default(), from, to), Err(NoPath::Blocked));
}

#[test]
fn a_turned_map_turns_its_links_and_meets_the_blockers_that_are_there() {
    let mut nav = Plan::new("..##.. ..##..").nav();
    add_link(&mut nav, LinkKind::Jump, [at(2.0, 1.0), at(4.0, 1.0)], DVec3::ZERO);
    let mut world = Plan::open(10, 10).world();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    world.add_blocker(Blocker::cylinder(at(8.0, -3.8), 0.1, 3.0)).unwrap();
    // A quarter turn counter-clockwise takes +X to -Z.
    let pier = world
        .add_part(&Map::new(nav, None).unwrap(), Placement::new(at(2.0, -0.8), FRAC_PI_2))
        .unwrap();
    let path = navigator.path(&world, at(3.0, 5.0), at(3.0, -6.0)).unwrap();
    let velocity = path.trajectory(&path.links()[0])[0].velocity;
    assert!(velocity.distance(DVec3::new(0.0, 4.905, -2.0)) < 1e-9 && path.links()[0].part == pier);
    world.move_part(pier, Placement::new(at(7.0, -0.8), FRAC_PI_2)).unwrap();
    assert_eq!(navigator.path(&world, at(3.0, 5.0), at(8.0, -6.0)), Err(NoPath::Blocked));
    let needs_jump = NoPath::NeedsAbilities(["jump".to_owned()].into());
    assert_eq!(route(&world, Profile::walking(), at(3.0, 5.0), at(8.0, -6.0)), Err(needs_jump));
}

#[test]
fn area_types_are_matched_by_name_between_maps() {
    let mut world = Plan::new("..ww").world();
    world.add_part(&Plan::new("wwa.").map(), placed(4.5, 0.0, 0.0)).unwrap();
    let profile = Profile::default().area_cost("w", 10.0, 2.0);
    let path = route(&world, profile, at(0.0, 0.5), at(8.5, 0.5)).unwrap();
    assert_near(path.cost(), 4.0 + 10.0 + 4.5 * 2.0, 1e-6);
}

#[test]
fn a_map_for_another_body_or_at_no_place_is_refused() {
    let (mut world, mut nav) = (Plan::open(2, 2).world(), Plan::open(2, 2).nav());
    let nowhere = world.add_part(&Plan::open(2, 2).map(), placed(f64::NAN, 0.0, 0.0));
    assert_eq!(nowhere, Err(WorldError::Placement));
    nav.layers[0].agent.radius = 0.7;
    let error = world.add_part(&Map::new(nav, None).unwrap(), Placement::default()).unwrap_err();
    assert!(error.to_string().contains("radius 0.7 m"));
}
