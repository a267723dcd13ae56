use navbake_query::{Navigator, NoPath, Path, Profile, ProfileError, World};

use crate::plan::{Plan, assert_near, at, route, world_of};
use crate::walking::assert_on_ground;

/// A corridor round an office (`o`) with a door (`d`) at each end.
const OFFICE: &str = "
    ................
    ..############..
    ..#oooooooooo#..
    ..dooooooooood..
    ..#oooooooooo#..
    ..############..";

fn office() -> Plan {
    Plan::new(OFFICE)
}

fn enters_office(world: &World, path: &Path) -> bool {
    let middles = path.points().windows(2).map(|step| step[0].midpoint(step[1]));
    middles.map(|point| world.locate(point).unwrap()).any(|place| place.area_type != 0)
}

#[test]
fn a_route_keeps_to_the_corridor_but_enters_an_office_that_is_its_goal() {
    let (world, west, east, desk) = (office().world(), at(1.0, 3.5), at(15.0, 3.5), at(8.0, 3.5));
    assert!(enters_office(&world, &route(&world, Profile::default(), west, east).unwrap()));
    let doors = (Profile::default().area_cost("d", 5.0, 1.0), 7.0 + 5.0);
    let offices = (Profile::default().area_cost("o", 0.0, 1.5), 2.0 + 5.0 * 1.5);
    for (profile, cost_to_desk) in [doors, offices] {
        let past = route(&world, profile.clone(), west, east).unwrap();
        assert!(!enters_office(&world, &past));
        assert_near(past.cost(), 12.0 + 2.0 * 1_f64.hypot(2.5), 1e-9);
        assert_near(route(&world, profile, west, desk).unwrap().cost(), cost_to_desk, 1e-6);
    }
}

#[test]
fn baked_costs_apply_until_the_navigator_sets_its_own() {
    let mut nav = Plan::new("..ww..").nav();
    (nav.area_types[1].fixed_cost, nav.area_types[1].cost_per_meter) = (1.0, 3.0);
    let world = world_of(nav);
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    assert_near(navigator.path(&world, at(0.0, 0.5), at(6.0, 0.5)).unwrap().cost(), 11.0, 1e-4);
    navigator.set_profile(&world, Profile::default().area_cost("w", 0.0, 0.5)).unwrap();
    assert_near(navigator.path(&world, at(0.0, 0.5), at(6.0, 0.5)).unwrap().cost(), 5.0, 1e-4);
}

#[test]
fn a_crossing_costs_in_one_direction_only() {
    let (world, west, east) =
        (Plan::new("..aabb").cut(1, None).world(), at(0.0, 0.5), at(6.0, 0.5));
    let profile = Profile::default().crossing_cost("a", "b", 7.0).crossing_cost("a", "ground", 2.0);
    assert_near(route(&world, profile.clone(), west, east).unwrap().cost(), 13.0, 1e-9);
    assert_near(route(&world, profile, east, west).unwrap().cost(), 8.0, 1e-9);
    let one_way = Profile::default().crossing_cost("b", "a", f64::INFINITY);
    assert!(route(&world, one_way.clone(), west, east).is_ok());
    assert_eq!(route(&world, one_way, east, west), Err(NoPath::Blocked));
}

/// By Snell's law, with rates of 3 and 4 the sines on the two sides are 4/5 and 3/5.
#[test]
fn a_route_bends_where_the_cost_changes_however_the_ground_is_cut() {
    let plan = Plan::new(&format!("{}{}\n", ".".repeat(6), "w".repeat(8)).repeat(16));
    let profile = Profile::default().area_cost("ground", 0.0, 3.0).area_cost("w", 2.0, 4.0);
    for (longest, seed) in [(16, None), (1, None), (3, Some(1)), (7, Some(2)), (12, Some(3))] {
        let world = plan.clone().cut(longest, seed).world();
        let path = route(&world, profile.clone(), at(0.0, 0.4), at(14.0, 14.4)).unwrap();
        assert_near(path.cost(), 30.0 + 2.0 + 40.0, 1e-4);
        assert_eq!(path.points().len(), 3, "{:?}", path.points());
        assert!(path.points()[1].distance(at(6.0, 8.4)) < 1e-3);
    }
}

#[test]
fn cost_does_not_depend_on_how_areas_are_cut() {
    let plan = Plan::scattered(40, 36, "#wd", 7);
    let profile = Profile::default().area_cost("w", 1.0, 2.5).area_cost("d", 4.0, 1.0);
    let worlds =
        [(40, None), (2, None), (9, Some(1))].map(|(n, seed)| plan.clone().cut(n, seed).world());
    let mut spreads = Vec::new();
    for pair in 0..100 {
        let [from, to] = [0, 1].map(|end| worlds[0].random_point(2 * pair + end).unwrap().position);
        let costs = worlds.each_ref().map(|world| {
            let path = route(world, profile.clone(), from, to).unwrap();
            assert_on_ground(world, &path);
            path.cost()
        });
        spreads.push(
            costs.into_iter().fold(0.0, f64::max) / costs.into_iter().fold(f64::MAX, f64::min)
                - 1.0,
        );
    }
    let (mean, most) =
        (spreads.iter().sum::<f64>() / 100.0, spreads.iter().copied().fold(0.0, f64::max));
    assert!(mean < 0.001 && most < 0.02, "{mean} on average, and at most {most}");
}

#[test]
fn a_cheap_road_is_worth_a_detour() {
    let world = Plan::new(&("r".repeat(40) + &format!("\n{}", ".".repeat(40)).repeat(6))).world();
    let path =
        route(&world, Profile::default().area_cost("r", 0.0, 0.6), at(0.0, 5.0), at(40.0, 5.0));
    assert_near(path.unwrap().cost(), 5.0 + 34.0 * 0.6 + 5.0, 1e-4);
}

#[test]
fn an_infinite_cost_forbids_an_area() {
    let (world, profile) =
        (office().world(), Profile::default().area_cost("o", 0.0, f64::INFINITY));
    assert!(!enters_office(
        &world,
        &route(&world, profile.clone(), at(1.0, 3.5), at(15.0, 3.5)).unwrap()
    ));
    assert_eq!(route(&world, profile, at(1.0, 3.5), at(8.0, 3.5)), Err(NoPath::Blocked));
}

#[test]
fn the_search_stops_at_the_blocking_cost() {
    let world = Plan::open(60, 60).cut(2, None).world();
    let (from, to) = (at(1.0, 1.0), at(31.0, 41.0));
    assert!(route(&world, Profile::default().blocking_cost(50.0), from, to).is_ok());
    assert_eq!(
        route(&world, Profile::default().blocking_cost(49.9), from, to),
        Err(NoPath::TooDear)
    );
    let mut navigator = Navigator::new(&world, Profile::default().blocking_cost(20.0)).unwrap();
    assert_eq!(navigator.path(&world, from, to), Err(NoPath::TooDear));
    assert_eq!(navigator.effort(), 1);
}

#[test]
fn a_bad_profile_is_refused_by_name() {
    let world = office().world();
    let refusal = |profile| {
        Navigator::new(&world, profile).map(|_| ()).map_err(|e: ProfileError| e.to_string())
    };
    let any = Profile::default;
    for (profile, words) in [
        (
            any().area_cost("lava", 0.0, 2.0),
            r#"no area type called "lava"; choose from d, ground, o"#,
        ),
        (any().crossing_cost("o", "lava", 1.0), r#"no area type called "lava""#),
        (any().abilities(["fly"]), r#"no ability called "fly""#),
        (any().link_cost("fly", 0.0, 1.0), r#"no link kind called "fly""#),
        (any().traverse_types(["vault"]), "none were baked"),
        (
            any().area_cost("o", 0.0, -1.0),
            r#"the cost per metre of "o" must be at least 0, not -1"#,
        ),
        (any().blocking_cost(f64::NAN), "the blocking cost must be at least 0"),
    ] {
        let message = refusal(profile).unwrap_err();
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(refusal(any().area_cost("lava", 0.0, 2.0).allow_unknown_names()), Ok(()));
}
