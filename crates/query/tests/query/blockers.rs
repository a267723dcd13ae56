use navbake_query::{Blocker, BlockerError, DVec3, NoPath, Profile, World};

use crate::plan::{Dice, Plan, assert_near, at, route};
use crate::walking::assert_on_ground;

/// A box from `[x, z]` to `[x, z]`, between two heights.
fn block(near: [f64; 2], far: [f64; 2], [low, high]: [f64; 2]) -> Blocker {
    Blocker::cuboid(DVec3::new(near[0], low, near[1]), DVec3::new(far[0], high, far[1]))
}

fn cost_across(world: &World) -> Result<f64, NoPath> {
    route(world, Profile::default(), at(1.0, 10.0), at(19.0, 10.0)).map(|path| path.cost())
}

#[test]
fn a_crate_in_a_large_polygon_is_walked_around_with_room_for_the_body() {
    let mut world = Plan::open(20, 20).world();
    let id = world.add_blocker(block([9.5, 9.5], [10.5, 10.5], [0.0, 1.0])).unwrap();
    let path = route(&world, Profile::default(), at(1.0, 10.0), at(19.0, 10.0)).unwrap();
    assert_near(path.length(), 18.1, 0.01);
    for step in path.points().windows(2) {
        for point in (0..100).map(|k| step[0].lerp(step[1], f64::from(k) / 100.0)) {
            assert!(point.distance(point.clamp(at(9.5, 9.5), at(10.5, 10.5))) > 0.3999);
        }
    }
    assert!(world.remove_blocker(id) && !world.remove_blocker(id));
    assert_eq!(cost_across(&world), Ok(18.0));
}

#[test]
fn a_gap_between_blockers_must_fit_the_body() {
    for (gap, cost) in [(0.85, Ok(18.0)), (0.75, Err(NoPath::Blocked))] {
        let mut world = Plan::open(20, 20).cut(7, Some(1)).world();
        world.add_blocker(block([9.0, 0.0], [10.0, 10.0 - gap / 2.0], [0.0, 2.0])).unwrap();
        world.add_blocker(block([9.0, 10.0 + gap / 2.0], [10.0, 20.0], [0.0, 2.0])).unwrap();
        assert_eq!(cost_across(&world).map(|cost| (cost * 1e6).round() / 1e6), cost);
    }
}

#[test]
fn only_what_is_between_the_feet_and_the_head_blocks() {
    for (heights, blocks) in
        [([1.9, 3.0], false), ([-3.0, 0.0], false), ([1.5, 3.0], true), ([0.0, 0.0], true)]
    {
        let mut world = Plan::open(20, 20).world();
        world.add_blocker(block([9.0, -1.0], [9.0, 21.0], heights)).unwrap();
        assert_eq!(cost_across(&world).is_err(), blocks, "{heights:?}");
    }
}

#[test]
fn a_leaning_beam_is_passed_where_it_is_overhead() {
    let mut world = Plan::open(20, 20).world();
    let ends = [DVec3::new(10.0, 0.0, -1.0), DVec3::new(10.0, 3.58, 25.0)];
    world.add_blocker(Blocker::hull(ends)).unwrap();
    let path = route(&world, Profile::default(), at(1.0, 10.0), at(19.0, 10.0)).unwrap();
    assert_near(path.points()[1].z, 12.0 + 0.4, 0.01);
}

#[test]
fn a_blocker_over_a_ramp_closes_only_where_the_ramp_comes_near_it() {
    let mut world = Plan::open(20, 20).raised(|x, _| x / 2.0).world();
    world.add_blocker(block([-1.0, -1.0], [21.0, 21.0], [6.79, 9.0])).unwrap();
    let ray = world.raycast(at(0.0, 10.0), at(20.0, 10.0)).unwrap();
    assert!(ray.end.position.distance(DVec3::new(9.6, 4.8, 10.0)) < 1e-4, "{ray:?}");
}

#[test]
fn an_open_blocker_costs_once_to_enter_and_more_for_each_metre() {
    for longest in [20, 3] {
        let mut world = Plan::open(20, 20).cut(longest, None).world();
        world.add_blocker(block([5.0, -1.0], [12.0, 21.0], [0.0, 1.0]).costing(4.0, 2.0)).unwrap();
        assert_near(cost_across(&world).unwrap(), 18.0 + 4.0 + 7.0, 1e-5);
        world.add_blocker(block([10.0, -1.0], [14.0, 21.0], [0.0, 1.0]).costing(1.0, 0.5)).unwrap();
        assert_near(cost_across(&world).unwrap(), 18.0 + 5.0 + 5.0 - 1.0, 1e-5);
    }
}

#[test]
fn a_dear_patch_is_walked_around() {
    let mut world = Plan::open(20, 20).world();
    world.add_blocker(block([9.0, 9.0], [11.0, 12.0], [0.0, 1.0]).costing(0.0, 5.0)).unwrap();
    assert_near(cost_across(&world).unwrap(), 2.0 + 2.0 * 8_f64.hypot(1.0), 1e-5);
}

#[test]
fn an_agent_at_a_blocker_steps_out_but_one_deep_inside_has_no_path() {
    let mut world = Plan::open(20, 20).world();
    world.add_blocker(block([5.0, 5.0], [15.0, 15.0], [0.0, 2.0])).unwrap();
    let ask = |from, to| route(&world, Profile::default(), from, to);
    assert_near(ask(at(4.9, 10.0), at(1.0, 10.0)).unwrap().points()[0].x, 4.6, 1e-6);
    assert_eq!(ask(at(10.0, 10.0), at(1.0, 10.0)), Err(NoPath::StartBlocked));
    assert_eq!(ask(at(1.0, 10.0), at(10.0, 10.0)), Err(NoPath::GoalBlocked));
    assert!(world.nearest(at(9.0, 10.0)).unwrap().position.distance(at(4.6, 10.0)) < 1e-6);
}

/// Tall, thin and turned every way, so that they cut polygons at awkward angles.
fn random_blocker(dice: &mut Dice) -> Blocker {
    let mut number = |most: usize| dice.below(most * 1000) as f64 / 1000.0;
    let foot = DVec3::new(number(30), -3.0, number(30));
    let corners = [0; 3].map(|_| foot + at(number(3), number(3)));
    Blocker::hull(corners.into_iter().flat_map(|corner| [corner, corner.with_y(5.0)]))
}

#[test]
fn blockers_give_the_same_paths_however_the_ground_is_cut_and_leave_no_trace() {
    let plan = Plan::scattered(30, 6, "#", 3);
    let mut worlds = [(30, None), (4, Some(2))].map(|(n, seed)| plan.clone().cut(n, seed).world());
    let (clear, mut ids, mut dice) = (worlds[1].clone(), Vec::new(), Dice(1));
    for blocker in (0..40).map(|_| random_blocker(&mut dice)) {
        ids.push(worlds.each_mut().map(|world| world.add_blocker(blocker.clone()).unwrap())[1]);
    }
    let pairs: Vec<_> = (0..100)
        .map(|k| [0, 1].map(|end| worlds[0].random_point(2 * k + end).unwrap().position))
        .collect();
    let length = |world: &World, [from, to]: [DVec3; 2]| {
        let path = route(world, Profile::default().exact(), from, to);
        path.inspect(|path| assert_on_ground(world, path)).map_or(0.0, |path| path.length())
    };
    for &pair in &pairs {
        assert_near(length(&worlds[0], pair), length(&worlds[1], pair), 0.05);
    }
    assert!(
        pairs.iter().filter(|&&pair| length(&worlds[0], pair) > length(&clear, pair) + 0.1).count()
            > 25
    );
    assert!(ids.into_iter().all(|id| worlds[1].remove_blocker(id)));
    pairs
        .iter()
        .for_each(|&pair| assert_near(length(&worlds[1], pair), length(&clear, pair), 1e-6));
}

#[test]
fn a_bad_blocker_is_refused() {
    let mut world = Plan::open(2, 2).world();
    assert_eq!(world.add_blocker(Blocker::hull([])), Err(BlockerError::Empty));
    for point in [DVec3::NAN, DVec3::INFINITY, DVec3::splat(1e300)] {
        assert!(matches!(world.add_blocker(Blocker::hull([point])), Err(BlockerError::Point(_))));
    }
    let negative = Blocker::hull([DVec3::ZERO]).costing(-1.0, 1.0);
    assert_eq!(world.add_blocker(negative), Err(BlockerError::Cost(-1.0)));
}
