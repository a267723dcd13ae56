//! Links that are added, removed and switched while a game runs.

use navbake_model::LinkKind;
use navbake_query::{
    Action, Blocker, Body, DVec3, Follower, Navigator, NewLink, NoPath, PartId, Placement, Profile,
    Setback, WorldError,
};

use crate::plan::{Dice, Plan, add_link, assert_near, at, route, two_points, world_of};

const WEST: DVec3 = DVec3::new(1.0, 0.0, 2.0);
const EAST: DVec3 = DVec3::new(11.0, 0.0, 2.0);

fn banks() -> Plan {
    Plan::new(&"....####....\n".repeat(4))
}

#[test]
fn an_added_link_is_taken_like_an_authored_one() {
    let mut world = banks().world();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let rope =
        world.add_link(&NewLink::new("rope", at(3.0, 2.0), at(9.0, 2.0)).lasting(2.0)).unwrap();
    let path = navigator.path(&world, WEST, EAST).unwrap().clone();
    assert_eq!((&*path.links()[0].kind, world.link_id(&path.links()[0])), ("rope", Some(rope)));
    assert_near(path.cost(), 14.0, 1e-6);
    assert_eq!(navigator.path(&world, EAST, WEST), Err(NoPath::Unreachable));
    assert_eq!(
        route(&world, Profile::walking(), WEST, EAST),
        Err(NoPath::NeedsAbilities(["rope".into()].into()))
    );
    assert_near(
        route(&world, Profile::default().link_cost("rope", 1.0, 0.5), WEST, EAST).unwrap().cost(),
        10.0,
        1e-6,
    );

    let (mut follower, mut feet) = (Follower::new(&world, &path), WEST);
    for _ in 0..300 {
        let step = follower.step(&world, Body::at(feet), 0.02).unwrap();
        feet = if let Action::Carry { feet } = step.action {
            feet
        } else {
            feet + step.velocity * 0.02
        };
    }
    assert!(feet.distance(EAST) < 0.5);

    let wall = world.add_blocker(Blocker::cuboid(at(6.0, 0.0), at(6.2, 4.0) + DVec3::Y)).unwrap();
    assert_eq!(navigator.path(&world, WEST, EAST), Err(NoPath::Blocked));
    world.remove_blocker(wall);
    assert!(navigator.is_open(&world, &path, 0));
    assert!(
        world.remove_link(rope) && !world.remove_link(rope) && !navigator.is_open(&world, &path, 0)
    );
    assert_eq!(navigator.path(&world, WEST, EAST), Err(NoPath::Unreachable));
    assert_eq!(world.switch_link(rope, true), Err(WorldError::NoSuchLink));
}

#[test]
fn an_added_link_needs_ground_at_both_ends() {
    let mut world = Plan::open(4, 4).world();
    let (link, berth) = (NewLink::new("plank", WEST, EAST), Placement::new(at(8.0, 0.0), 0.0));
    assert_eq!(world.add_link(&link), Err(WorldError::OffMesh(EAST)));
    let ferry = world.add_part(&Plan::open(4, 4).map(), berth).unwrap();
    assert_eq!(world.add_link(&link.clone().lasting(-1.0)), Err(WorldError::LinkDuration(-1.0)));
    world.add_link(&link).unwrap();
    let part = route(&world, Profile::default(), WEST, EAST).unwrap().links()[0].part;
    assert_eq!(
        (world.move_part(part, berth), world.maps().count()),
        (Err(WorldError::NoSuchPart), 2)
    );
    world.move_part(ferry, Placement::new(at(8.0, 9.0), 0.0)).unwrap();
    assert_eq!(route(&world, Profile::default(), WEST, at(11.0, 11.0)), Err(NoPath::Unreachable));
    world.move_part(ferry, berth).unwrap();
    assert!(route(&world, Profile::default(), WEST, EAST).is_ok());
    assert!(world.remove_part(PartId::FIRST) && world.remove_part(part));
}

#[test]
fn a_baked_link_is_switched_off_and_on() {
    let mut nav = banks().nav();
    add_link(&mut nav, LinkKind::Jump, [at(3.0, 2.0), at(9.0, 2.0)], DVec3::ZERO);
    let mut world = world_of(nav);
    let path = route(&world, Profile::default(), WEST, EAST).unwrap();
    let mut follower = Follower::new(&world, &path);
    let jump = world.link_id(&path.links()[0]).unwrap();
    world.switch_link(jump, false).unwrap();
    assert_eq!(follower.step(&world, Body::at(WEST), 0.02), Err(Setback::Blocked));
    let near = Vec::from_iter(world.links_near(WEST, 2.5).map(|it| (it.id, it.kind, it.is_on)));
    assert_eq!((near, world.links_near(WEST, 1.5).count()), (vec![(jump, "jump", false)], 0));
    assert!(!world.remove_link(jump));
    world.move_part(PartId::FIRST, Placement::new(at(0.0, 0.5), 0.0)).unwrap();
    assert_eq!(route(&world, Profile::default(), WEST, EAST), Err(NoPath::Blocked));
    world.switch_link(jump, true).unwrap();
    assert!(route(&world, Profile::default(), WEST, EAST).is_ok());
}

#[test]
fn added_links_give_the_routes_of_the_same_links_baked() {
    let mut nav = Plan::scattered(90, 200, "#", 4).cut(3, Some(1)).nav();
    assert!(nav.layers[0].mesh.polygon_count() > 500);
    let (mut world, mut dice) = (world_of(nav.clone()), Dice(1));
    for seed in 0..12 {
        let from = world.random_point(900 + seed).unwrap().position;
        let to =
            world.nearest(from + dice.offset(if seed < 3 { 60.0 } else { 8.0 })).unwrap().position;
        world.add_link(&NewLink::new("hop", from, to).lasting(1.0)).unwrap();
        add_link(&mut nav, LinkKind::JumpPad, [from, to], DVec3::ZERO);
    }
    let (baked, mut with_links) = (world_of(nav), 0);
    let mut exact = Navigator::new(&baked, Profile::default().exact()).unwrap();
    let mut guided = Navigator::new(&world, Profile::default()).unwrap();
    for [from, to] in (0..150).map(|seed| two_points(&world, seed)) {
        let (best, found) = (exact.path(&baked, from, to), guided.path(&world, from, to));
        assert_eq!(best.is_ok(), found.is_ok());
        if let (Ok(best), Ok(found)) = (best, found) {
            assert!(
                (0.995..1.06).contains(&(found.cost() / best.cost())),
                "{} for {}",
                found.cost(),
                best.cost()
            );
            with_links += usize::from(!found.links().is_empty());
        }
    }
    assert!(with_links > 20);
}
