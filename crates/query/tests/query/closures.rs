//! Goals that cannot be reached: the effort, the partial path, and searches within a budget.

use navbake_query::{
    Blocker, CostField, DVec3, Navigator, NoPath, PathSearch, Placement, Profile, World,
};

use crate::plan::{Dice, Plan, assert_near, at, fence, two_points, yard};

fn profiles() -> [Profile; 3] {
    [Profile::default(), Profile::walking(), Profile::default().area_cost("w", 0.0, f64::INFINITY)]
}

/// Calls `check` after each of some random edits, with a flood of all that a start reaches.
fn after_edits(mut check: impl FnMut(&World, &mut Navigator, DVec3, &CostField)) {
    let raft = Plan::open(3, 3).map();
    for (seed, profile) in (0..6).zip(profiles().into_iter().cycle()) {
        let (mut world, mut dice, mut fences) = (yard(30, seed), Dice(seed), Vec::new());
        let part = world.add_part(&raft, Placement::new(at(-9.0, 0.0), 0.0)).unwrap();
        let (mut navigator, mut flood) =
            (Navigator::new(&world, profile).unwrap(), CostField::new());
        for round in 0..40 {
            match dice.below(5) {
                0 if !fences.is_empty() => {
                    _ = world.remove_blocker(fences.swap_remove(dice.below(fences.len())))
                }
                1 => world
                    .move_part(part, Placement::new(at(13.0, 13.0) + dice.offset(14.0), 0.3))
                    .unwrap(),
                _ => fences.push(world.add_blocker(fence(&mut dice, 30)).unwrap()),
            }
            let from = world.random_point(round).unwrap().position;
            if navigator.costs_from(&world, from, f64::INFINITY, &mut flood).is_ok() {
                check(&world, &mut navigator, from, &flood);
            }
        }
    }
}

#[test]
fn a_route_is_refused_just_where_a_flood_does_not_get() {
    let mut counts = [0; 2];
    after_edits(|world, navigator, from, flood| {
        for seed in 100..120 {
            let to = world.random_point(seed).unwrap().position;
            let is_flooded = flood.cost(world, &world.locate(to).unwrap()).is_some();
            let answer = navigator.path(world, from, to).map(drop);
            assert_eq!(answer.is_ok(), is_flooded, "{from} {to} {answer:?}");
            assert!(is_flooded || navigator.effort() < 120, "{}", navigator.effort());
            counts[usize::from(answer == Err(NoPath::Blocked))] += 1;
        }
    });
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}

#[test]
fn a_partial_path_ends_as_near_as_any_point_that_can_be_reached() {
    let (mut dice, mut partial) = (Dice(1), 0);
    after_edits(|world, navigator, from, flood| {
        let to = at(15.0, 15.0) + dice.offset(18.0);
        let reason = navigator.path(world, from, to).err();
        let path = navigator.partial_path(world, from, to).unwrap();
        assert_eq!(path.shortfall(), reason.as_ref());
        if reason.is_some() {
            let gap = path.points().last().unwrap().distance(to);
            let samples = (0..600).map(|seed| world.random_point(seed).unwrap());
            for sample in samples.filter(|it| flood.cost(world, it).is_some()) {
                assert!(gap <= sample.position.distance(to) + 1e-6);
            }
            partial += 1;
        }
    });
    assert!(partial > 60);
}

#[test]
fn a_partial_path_keeps_within_the_blocking_cost() {
    let world = Plan::open(60, 5).cut(25, None).world();
    let mut navigator = Navigator::new(&world, Profile::default().blocking_cost(30.0)).unwrap();
    let path = navigator.partial_path(&world, at(1.0, 2.0), at(59.0, 2.0)).unwrap();
    assert_eq!(path.shortfall(), Some(&NoPath::TooDear));
    assert!((29.0..=30.0).contains(&path.cost()), "{}", path.cost());
    assert_eq!(
        navigator.partial_path(&world, at(-9.0, 2.0), at(9.0, 2.0)),
        Err(NoPath::StartOffMesh)
    );
    assert_eq!(navigator.partial_path(&world, at(9.0, 2.0), DVec3::NAN), Err(NoPath::GoalOffMesh));
}

#[test]
fn a_goal_that_is_shut_in_costs_little_more_than_an_open_one() {
    let room = ["######", "#....#", "#.....", "#.....", "#....#", "######"];
    let row = |z: usize| format!("{}{}\n", room.get(z).unwrap_or(&"......"), ".".repeat(100));
    let mut world = Plan::new(&String::from_iter((0..100).map(row))).cut(2, Some(1)).world();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let mut effort = |world: &World, [from, to]: [DVec3; 2]| {
        let is_whole = navigator.partial_path(world, from, to).unwrap().shortfall().is_none();
        (is_whole, navigator.effort())
    };
    let (inside, starts) = (at(2.0, 3.0), [at(8.0, 3.0), at(50.0, 20.0), at(90.0, 90.0)]);
    let trips = starts.into_iter().flat_map(|start| [[start, inside], [inside, start]]);
    let open: Vec<_> = trips.clone().map(|trip| effort(&world, trip)).collect();
    world.add_blocker(Blocker::cuboid(at(5.2, 1.0), at(5.4, 5.0) + DVec3::Y * 3.0)).unwrap();
    for (trip, (was_whole, before)) in trips.zip(open) {
        let (is_whole, after) = effort(&world, trip);
        assert!(was_whole && !is_whole && after <= 3 * before, "{trip:?}: {before}, then {after}");
    }
}

#[test]
fn a_start_that_is_shut_in_far_from_its_goal_costs_little() {
    let row = |z: usize| {
        format!("{}{}\n", ["..#", "..#", "###"].get(z).unwrap_or(&"..."), ".".repeat(150))
    };
    let world = Plan::new(&String::from_iter((0..150).map(row))).cut(2, Some(1)).world();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let path = navigator.partial_path(&world, at(0.5, 0.5), at(150.0, 148.0)).unwrap();
    assert_near(path.points().last().unwrap().distance(at(2.0, 2.0)), 0.0, 1e-6);
    assert!(navigator.effort() < 20, "{}", navigator.effort());
}

#[test]
fn a_partial_path_between_two_large_regions_keeps_to_its_budget() {
    let mut world = Plan::open(150, 60).cut(2, Some(1)).world();
    world.add_blocker(Blocker::cuboid(at(60.0, -1.0), at(61.0, 61.0) + DVec3::Y * 3.0)).unwrap();
    for profile in [Profile::default(), Profile::default().blocking_cost(70.0)] {
        let mut navigator = Navigator::new(&world, profile).unwrap();
        let (mut search, [from, to]) = (PathSearch::new(), [at(1.0, 1.0), at(149.0, 30.0)]);
        search.start_partial(from, to);
        let (mut calls, mut before) = (0, 0);
        while navigator.advance(&world, &mut search, 50).is_none() {
            assert!(calls == 0 || search.effort() < before + 150, "{before}, {}", search.effort());
            (calls, before) = (calls + 1, search.effort());
        }
        assert!(calls > 20, "{calls}");
        assert_eq!(search.outcome(), Some(navigator.partial_path(&world, from, to)));
    }
}

#[test]
fn a_search_within_a_budget_gives_the_same_path() {
    let mut world = yard(60, 2);
    let mut dice = Dice(4);
    (0..40).for_each(|_| _ = world.add_blocker(fence(&mut dice, 60)).unwrap());
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let (mut search, mut most_calls) = (PathSearch::new(), 0);
    assert!(navigator.advance(&world, &mut search, 10).is_none());
    for seed in 0..60 {
        let [from, to] = two_points(&world, seed);
        search.start_partial(from, to);
        let (mut calls, mut before) = (1, 0);
        while navigator.advance(&world, &mut search, 10).is_none() {
            assert!(search.effort() < before + 80);
            (calls, before) = (calls + 1, search.effort());
            // Other queries do not disturb it.
            _ = navigator.path(&world, to, from);
        }
        assert_eq!(search.outcome(), Some(navigator.partial_path(&world, from, to)));
        most_calls = most_calls.max(calls);
    }
    assert!(most_calls > 10);
}

#[test]
fn a_search_starts_again_only_if_an_edit_touches_it() {
    let mut world = Plan::scattered(60, 50, "#", 3).cut(3, Some(1)).world();
    let mut navigator = Navigator::new(&world, Profile::default().exact()).unwrap();
    let [from, to] = [at(2.0, 2.0), at(25.0, 25.0)].map(|it| world.nearest(it).unwrap().position);
    let undisturbed = navigator.path(&world, from, to).unwrap().clone();
    let (effort, mut search) = (navigator.effort(), PathSearch::new());
    search.start(from, to);
    while navigator.advance(&world, &mut search, 20).is_none() {
        let far = world.add_blocker(Blocker::cylinder(at(57.0, 57.0), 1.0, 2.0)).unwrap();
        world.remove_blocker(far);
    }
    assert_eq!((search.outcome(), search.effort()), (Some(Ok(&undisturbed)), effort));

    search.start(from, to);
    assert!(navigator.advance(&world, &mut search, effort - 20).is_none());
    let [first, second] = [0, 1].map(|k| undisturbed.points()[k]);
    world.add_blocker(Blocker::cylinder(first.lerp(second, 0.9), 0.1, 2.0)).unwrap();
    let cost = navigator.advance(&world, &mut search, usize::MAX).unwrap().unwrap().cost();
    assert!(cost > undisturbed.cost());
    assert_near(cost, navigator.path(&world, from, to).unwrap().cost(), 1e-9);
}
