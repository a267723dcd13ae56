use navbake_model::{Frame, LinkKind, Nav, UpAxis};
use navbake_query::{Blocker, DVec3, Navigator, NoPath, Profile};

use crate::plan::{Plan, add_link, assert_near, at, route, world_of};

/// Three banks, each 4 m wide and 12 m deep, with gaps of 4 m.
fn banks() -> Nav {
    Plan::new(&"....####....####....\n".repeat(12)).nav()
}

/// A jump over the first gap, anywhere from Z = 1 to Z = 11.
fn wide_jump() -> Nav {
    let mut nav = banks();
    add_link(&mut nav, LinkKind::Jump, [at(4.0, 6.0), at(8.0, 6.0)], at(0.0, 5.0));
    nav
}

fn needs(names: &[&str]) -> NoPath {
    NoPath::NeedsAbilities(names.iter().map(|&name| name.to_owned()).collect())
}

#[test]
fn a_wide_link_is_crossed_at_the_best_place_and_its_trajectory_arrives() {
    let path =
        route(&world_of(wide_jump()), Profile::default(), at(1.0, 1.2), at(11.0, 9.2)).unwrap();
    let [link] = path.links() else { panic!("{path:?}") };
    assert_eq!((&*link.kind, link.point, link.duration), ("jump", 1, 1.0));
    assert!(link.start.distance(at(4.0, 5.2)) < 1e-3, "{link:?}");
    assert_eq!(path.points()[1..3], [link.start, link.end]);
    let [leg] = path.trajectory(link) else { panic!("{path:?}") };
    assert!(leg.start == link.start && leg.end().distance(link.end) < 1e-9);
    assert_near(path.cost(), 5.0 + 5.0 + 5.0, 1e-6);
    // The arc of a parabola 4 m long and 1.226 m high.
    assert_near(path.length(), 10.0 + 4.846, 0.005);
}

#[test]
fn no_path_names_the_abilities_that_are_missing() {
    let mut nav = wide_jump();
    add_link(&mut nav, LinkKind::DoubleJump, [at(4.0, 2.0), at(8.0, 2.0)], DVec3::ZERO);
    add_link(&mut nav, LinkKind::JumpPadDoubleJump, [at(12.0, 2.0), at(16.0, 2.0)], DVec3::ZERO);
    let (world, [west, middle, east]) = (world_of(nav), [2.0, 10.0, 18.0].map(|x| at(x, 6.0)));
    for (abilities, from, to, reason) in [
        ("none", west, middle, needs(&["jump"])),
        ("none", west, east, needs(&["double_jump", "jump_pad"])),
        ("jump_pad", middle, east, needs(&["double_jump"])),
        ("jump", middle, west, NoPath::Unreachable),
    ] {
        let mut navigator =
            Navigator::new(&world, Profile::default().abilities([abilities])).unwrap();
        assert_eq!(navigator.path(&world, from, to), Err(reason));
        assert_eq!((navigator.effort(), navigator.reachable(&world, from, to)), (0, false));
    }
    assert!(Navigator::new(&world, Profile::default()).unwrap().reachable(&world, west, east));
}

#[test]
fn link_costs_and_traverse_types_choose_between_links() {
    let mut nav = banks();
    nav.layers[0].traverse_types = vec!["leap".to_owned(), "vault".to_owned()];
    add_link(&mut nav, LinkKind::Jump, [at(4.0, 2.0), at(8.0, 2.0)], DVec3::ZERO).traverse_type =
        Some(0);
    add_link(&mut nav, LinkKind::Drop, [at(4.0, 5.0), at(8.0, 5.0)], DVec3::ZERO).traverse_type =
        Some(1);
    let world = world_of(nav);
    let taken = |profile| {
        let path = route(&world, profile, at(0.0, 2.0), at(12.0, 2.0))?;
        Ok(format!("{} {:.3}", path.links()[0].traverse_type.as_ref().unwrap(), path.cost()))
    };
    assert_eq!(taken(Profile::default()), Ok("leap 13.000".to_owned()));
    assert_eq!(taken(Profile::default().link_cost("jump", 1.0, 1.1)), Ok("leap 14.500".to_owned()));
    assert_eq!(
        taken(Profile::default().link_cost("jump", 3.0, 1.0)),
        Ok("vault 15.000".to_owned())
    );
    assert_eq!(
        taken(Profile::default().link_cost("drop", 0.0, 0.0)),
        Ok("vault 10.000".to_owned())
    );
    assert_eq!(taken(Profile::default().traverse_types(["vault"])), Ok("vault 15.000".to_owned()));
    assert_eq!(taken(Profile::default().traverse_types([""; 0])), Err(NoPath::NeedsTraverseType));
}

#[test]
fn a_teleport_behind_the_start_is_found_and_passes_through_blockers() {
    let mut nav = Plan::open(100, 8).cut(2, None).nav();
    nav.layers[0].authored_kinds = vec!["teleport".to_owned()];
    add_link(&mut nav, LinkKind::Authored(0), [at(1.0, 1.0), at(99.0, 1.0)], DVec3::ZERO);
    let mut world = world_of(nav);
    world.add_blocker(Blocker::cylinder(at(50.0, 1.0), 0.5, 2.0)).unwrap();
    let path = route(&world, Profile::default(), at(11.0, 1.0), at(90.0, 1.0)).unwrap();
    assert_near(path.cost(), 10.0 + 5.0 + 9.0, 1e-9);
}

#[test]
fn landing_in_an_area_pays_for_entering_it() {
    let mut nav = Plan::new("..##ww").nav();
    add_link(&mut nav, LinkKind::Jump, [at(2.0, 0.5), at(4.0, 0.5)], DVec3::ZERO);
    let profile = Profile::default().area_cost("w", 3.0, 2.0);
    let path = route(&world_of(nav), profile, at(0.0, 0.5), at(6.0, 0.5)).unwrap();
    assert_near(path.cost(), 2.0 + 5.0 + 3.0 + 4.0, 1e-9);
}

#[test]
fn positions_and_velocities_are_in_the_levels_own_frame() {
    let mut nav = wide_jump();
    nav.frame = Frame::new(UpAxis::Z, 0.01);
    let world = world_of(nav);
    let (from, to) = (DVec3::new(100.0, -300.0, 0.0), DVec3::new(1100.0, -300.0, 0.0));
    let path = route(&world, Profile::default(), from, to).unwrap();
    let leg = path.trajectory(&path.links()[0])[0];
    assert!(leg.velocity.distance(DVec3::new(400.0, 0.0, 490.5)) < 1e-6, "{leg:?}");
    assert!(leg.end().distance(DVec3::new(800.0, -300.0, 0.0)) < 0.1);
    assert!(path.points()[3].distance(to) < 1e-9);
    assert_near(path.cost(), 11.0, 1e-6);
}

#[test]
fn a_blocker_closes_only_the_flights_that_pass_through_it() {
    let (mut world, from, to) = (world_of(wide_jump()), at(1.0, 5.0), at(11.0, 5.0));
    let pillar =
        |low, high, far| Blocker::cuboid(DVec3::new(5.5, low, 0.0), DVec3::new(6.5, high, far));
    // The feet pass at 1.2 m, and the head at 3 m.
    for (blocker, take_off_z) in [
        (pillar(-5.0, 0.5, 12.0), Ok(5.0)),
        (pillar(3.2, 9.0, 12.0), Ok(5.0)),
        (pillar(2.5, 9.0, 7.0), Ok(7.4)),
        (pillar(0.0, 1.5, 12.0), Err(NoPath::Blocked)),
    ] {
        let id = world.add_blocker(blocker).unwrap();
        let path = route(&world, Profile::default(), from, to);
        assert_eq!(path.map(|path| (path.links()[0].start.z * 100.0).round() / 100.0), take_off_z);
        assert!(world.remove_blocker(id));
        assert_near(route(&world, Profile::default(), from, to).unwrap().cost(), 11.0, 1e-6);
    }
}

#[test]
fn a_link_still_works_when_blockers_cut_the_polygons_at_its_ends() {
    let mut world = world_of(wide_jump());
    world
        .add_blocker(Blocker::cuboid(DVec3::new(8.2, 0.0, 0.0), DVec3::new(9.0, 1.0, 8.0)))
        .unwrap();
    world.add_blocker(Blocker::cylinder(at(1.0, 1.0), 0.3, 1.0)).unwrap();
    let path = route(&world, Profile::default(), at(1.0, 5.0), at(11.0, 5.0)).unwrap();
    assert!(path.links()[0].end.z > 8.3, "{path:?}");
}

#[test]
fn a_flight_through_an_open_blocker_pays_for_it() {
    let mut world = world_of(wide_jump());
    let smoke = Blocker::cuboid(DVec3::new(5.0, 0.0, 0.0), DVec3::new(7.0, 9.0, 12.0));
    world.add_blocker(smoke.costing(10.0, 3.0)).unwrap();
    let path = route(&world, Profile::default(), at(1.0, 5.0), at(11.0, 5.0)).unwrap();
    // 44% of the arc is in the smoke.
    assert_near(path.links()[0].cost, 10.0 + 5.0 * (1.0 + 2.0 * 0.44), 0.4);
}
