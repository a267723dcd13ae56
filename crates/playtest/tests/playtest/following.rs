//! Trips and links on baked levels, true and false.

use navbake::model::{IVec3, Leg, LegMode, Link, LinkKind};
use navbake_playtest::{DVec3, Failure, Pad, Physique, Throw, Trial};

use crate::levels::{Site, Triangles, assert_near, at, bake, block, platform, yard};

fn two_platforms(gap_m: f64, rise_m: f64) -> Triangles {
    [platform([-10.0, 0.0], 0.0), platform([gap_m, gap_m + 10.0], rise_m)].concat()
}

/// Every link is made, one of them is of this kind, and a trip east arrives with no miss.
#[track_caller]
fn assert_crosses(site: &Site, kind: LinkKind, goal: DVec3) {
    assert!(site.map.layer().links.iter().any(|link| link.kind == kind), "no {kind:?} was baked");
    assert_eq!(site.course().try_links(), []);
    let trip = site.course().trip(at(-8.0, 0.0, 3.0), goal);
    assert!(trip.arrived && trip.misses.is_empty(), "{:?}", trip.misses);
    assert_near(trip.track.last().unwrap().distance(goal), 0.0, 0.41);
    assert_near(trip.taken_s, trip.planned_s, 0.6);
}

#[test]
fn it_drops_jumps_and_double_jumps() {
    let moves =
        [(0.2, -3.0, LinkKind::Drop), (4.0, 0.0, LinkKind::Jump), (5.0, 1.8, LinkKind::DoubleJump)];
    for (gap_m, rise_m, kind) in moves {
        assert_crosses(&Site::baked(two_platforms(gap_m, rise_m), ""), kind, at(9.0, rise_m, -2.0));
    }
}

#[test]
fn it_climbs_and_takes_authored_links() {
    let wall = [platform([-10.0, 10.0], 0.0), block([0.0, 10.0], [0.0, 3.0], [-5.0, 5.0])].concat();
    let site = Site::baked(wall, "[[agent]]\nclimb_height = 3.2");
    assert_crosses(&site, LinkKind::Climb, at(8.0, 3.0, 0.0));

    let teleport = "[[link]]\nkind = 'teleport'\nfrom = [-2, 0, 0]\nto = [35, 9, 0]";
    let site = Site::baked(two_platforms(30.0, 9.0), teleport);
    assert_crosses(&site, LinkKind::Authored(0), at(38.0, 9.0, 2.0));
}

#[test]
fn it_rides_a_pad_and_steers_off_it() {
    let rides = [
        (at(7.0, 16.0, 0.0), "double_jump_height = 0.0", LinkKind::JumpPad),
        (at(0.0, 16.0, 0.0), "double_jump_height = 0.0\nair_acceleration = 6.0", LinkKind::JumpPad),
        (at(0.0, 16.0, 0.0), "", LinkKind::JumpPadDoubleJump),
    ];
    for (velocity, agent, kind) in rides {
        let triangles = two_platforms(if velocity.x > 0.0 { 8.0 } else { 1.0 }, 9.0);
        let settings = format!(
            "[[agent]]\n{agent}\n[[pad]]\nposition = [-3, 0, 0]\nradius = 1.0\nvelocity = {velocity}"
        );
        let pad = Pad::new(vec![[at(-3.0, 0.0, 0.0); 3]], 1.0, Throw::Velocity(velocity));
        let site = Site::new(bake(&triangles, &settings), triangles, vec![pad]);
        assert_crosses(&site, kind, at(10.0, 9.0, 0.0));
    }
}

#[test]
fn it_does_the_same_500_km_from_the_origin() {
    let far = at(500e3, 0.0, -500e3);
    let level = two_platforms(4.0, 0.5).into_iter().map(|corners| corners.map(|it| it + far));
    let site = Site::baked(level.collect(), "");
    let trip = site.course().trip(far - DVec3::X * 5.0, far + at(9.0, 0.5, 2.0));
    assert!(trip.arrived && trip.misses.is_empty(), "{:?}", trip.misses);
}

#[test]
fn a_sluggish_character_backs_up_for_a_run_up_if_there_is_room() {
    let misses = |depth_m: f64| {
        let site = Site::baked(
            [platform([-depth_m, 0.0], 0.0), platform([4.5, 15.0], 0.0)].concat(),
            "[[agent]]\ndouble_jump_height = 0.0",
        );
        let sluggish =
            Physique::new(&site.map.layer().agent).with_ground_acceleration(4.0).unwrap();
        site.course().with_physique(sluggish).trip(at(-0.6, 0.0, 0.0), at(10.0, 0.0, 0.0)).misses
    };
    assert_eq!(misses(10.0), []);
    assert!(misses(1.4)[0].link.is_some());
}

#[test]
fn a_false_link_is_caught_and_named() {
    let triangles = two_platforms(15.0, 0.0);
    let mut nav = bake(&triangles, "");
    let layer = &mut nav.layers[0];
    let locator = navbake::model::Locator::new(&layer.mesh);
    let [from, to] = [-1.0, 16.0].map(|x| locator.nearest(at(x, 0.0, 0.0)).unwrap());
    let [start, end]: [IVec3; 2] = [from, to].map(|it| layer.mesh.lattice().nearest(it.position));
    let leap = vec![Leg::new(LegMode::Air, end - start, 3500)];
    layer.links = vec![Link::new(LinkKind::Jump, from.polygon, to.polygon, start, leap)];
    layer.reachability = None;

    let site = Site::new(nav, triangles, Vec::new());
    let misses = site.course().try_links();
    assert_eq!(
        misses.iter().map(|it| (it.mishap, it.link)).collect::<Vec<_>>(),
        [(Failure::Lost, Some(0))]
    );
    for trip in site.course().trips(Trial::new(30, 1)).unwrap() {
        assert_eq!(trip.arrived, (trip.start.x < 0.0) == (trip.goal.x < 0.0));
    }
}

#[test]
fn a_dash_that_ends_with_the_body_on_the_ledge_is_not_made_again() {
    let triangles = [platform([-10.0, 0.0], 0.0), platform([0.0, 10.0], -1.25)].concat();
    let mut nav = bake(&triangles, "[[agent]]\nshape = 'cylinder'\ndash_distance = 3");
    let layer = &mut nav.layers[0];
    let locator = navbake::model::Locator::new(&layer.mesh);
    let places = [(-0.4, 0.0), (0.02, 0.0), (0.3, 0.0), (0.8, -1.25)].map(|(x, y)| at(x, y, 0.0));
    let [from, to] = [places[0], places[3]].map(|it| locator.nearest(it).unwrap().polygon);
    let [start, lip, dashed, end] = places.map(|it| layer.mesh.lattice().nearest(it));
    let legs = vec![
        Leg::new(LegMode::Run, lip - start, 84),
        Leg::new(LegMode::Dash, dashed - lip, 19),
        Leg::new(LegMode::Air, end - dashed, 505),
    ];
    layer.links = vec![Link::new(LinkKind::Dash, from, to, start, legs)];
    layer.reachability = None;
    assert_eq!(Site::new(nav, triangles, Vec::new()).course().try_links(), []);
}

#[test]
fn a_cylinder_gets_up_the_shortest_treads_that_its_mesh_allows() {
    for (rise, tread) in [(0.25, 0.4), (0.15, 0.2)] {
        let step = |k: f64| block([k * tread, 9.0], [k * rise, (k + 1.0) * rise], [-5.0, 5.0]);
        let stairs = [yard(), [0.0, 1.0, 2.0, 3.0, 4.0].map(step).concat()].concat();
        let turn = |point: DVec3| point.rotate_y(0.7);
        let site = Site::baked(
            stairs.into_iter().map(|corners| corners.map(turn)).collect(),
            "[[agent]]\nshape = 'cylinder'\njump_height = 0\ndouble_jump_height = 0",
        );
        let trip = site.course().trip(turn(at(-3.0, 0.0, 1.0)), turn(at(5.0, 5.0 * rise, -2.0)));
        assert!(trip.arrived && trip.misses.is_empty(), "{:?}", trip.misses);
    }
}

#[test]
fn a_wall_or_a_hole_that_the_mesh_does_not_show_is_caught() {
    let first_miss = |level: Triangles| {
        let site = Site::new(bake(&yard(), ""), level, Vec::new());
        let trip = site.course().trip(at(-8.0, 0.0, 0.0), at(8.0, 0.0, 0.0));
        assert!(!trip.arrived);
        trip.misses[0]
    };
    let stuck = first_miss([yard(), block([0.0, 1.0], [0.0, 3.0], [-10.0, 10.0])].concat());
    assert_eq!((stuck.mishap, stuck.link), (Failure::Stuck, None));
    assert_near(stuck.at.x, -0.4, 0.02);

    let fell = first_miss([platform([-10.0, 0.0], 0.0), platform([7.0, 10.0], 0.0)].concat());
    assert_eq!(fell.mishap, Failure::Fell);
    assert_near(fell.at.x, 0.0, 0.1);
}

#[test]
fn after_a_miss_it_plans_again_and_arrives() {
    let steps = (0..8).map(|k| {
        block(
            [4.0, 14.0],
            [-4.0, -0.375 * f64::from(k + 1)],
            [5.0 + 0.5 * f64::from(k), 5.5 + 0.5 * f64::from(k)],
        )
    });
    let pit = block([-12.0, 16.0], [-4.0, -3.0], [-7.0, 12.0]);
    let baked = [two_platforms(4.0, 0.0), steps.flatten().collect(), pit].concat();
    let glass = block([2.0, 2.1], [-0.5, 9.0], [-9.0, 9.0]);
    let site = Site::new(bake(&baked, ""), [baked, glass].concat(), Vec::new());
    let trip = site.course().trip(at(-5.0, 0.0, 0.0), at(9.0, 0.0, 0.0));
    assert!(trip.arrived, "{:?}", trip.misses);
    assert_eq!(
        trip.misses.iter().map(|it| it.mishap).collect::<Vec<_>>(),
        [Failure::MissedLanding]
    );
}

#[test]
fn trips_are_between_connected_places_and_follow_the_seed() {
    let site = Site::baked(two_platforms(30.0, 0.0), "");
    let trips = |count, seed| site.course().trips(Trial::new(count, seed)).unwrap();
    assert!(trips(40, 1).iter().all(|trip| trip.arrived && trip.start.distance(trip.goal) < 15.0));
    assert_eq!(trips(40, 1)[..10], trips(10, 1));
    assert_ne!(trips(10, 1), trips(10, 2));
}
