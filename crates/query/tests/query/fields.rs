//! Costs to many places at once, and the nearest of many goals, beside one search for each.

use navbake_query::{Blocker, CostField, DVec3, Navigator, NoPath, Profile};

use crate::plan::{Dice, Plan, assert_near, at, fence, yard};

fn profile() -> Profile {
    Profile::default().area_cost("w", 1.0, 2.0).crossing_cost("w", "ground", 0.5)
}

#[test]
fn a_field_has_the_costs_of_single_paths() {
    let (mut field, mut counts) = (CostField::new(), [0; 2]);
    for seed in 0..8 {
        let (mut world, mut dice, is_inward) = (yard(30, seed), Dice(seed), seed % 2 == 1);
        (0..4).for_each(|_| _ = world.add_blocker(fence(&mut dice, 30)).unwrap());
        let mut navigator = Navigator::new(&world, profile().exact()).unwrap();
        let centre = world.random_point(seed).unwrap().position;
        match is_inward {
            true => navigator.costs_to(&world, centre, 25.0, &mut field).unwrap(),
            false => navigator.costs_from(&world, centre, 25.0, &mut field).unwrap(),
        }
        for place in (100..200).map(|it| world.random_point(it).unwrap()) {
            let ends = if is_inward { [place.position, centre] } else { [centre, place.position] };
            let best =
                navigator.path(&world, ends[0], ends[1]).map_or(f64::INFINITY, |it| it.cost());
            let cost = field.cost(&world, &place);
            counts[usize::from(cost.is_some())] += 1;
            let Some(cost) = cost else {
                assert!(best > 24.0 && navigator.path_in(&world, &field, &place).is_none());
                continue;
            };
            // A border of the water is crossed at whole metres, which a path then improves on.
            assert!((best * 0.97..best * 1.02 + 1.0).contains(&cost), "{cost} for {best}");
            let path = navigator.path_in(&world, &field, &place).unwrap();
            assert!(
                (best * 0.97..=cost + 1e-6).contains(&path.cost()),
                "{} for {best}",
                path.cost()
            );
            assert!(
                path.points()[0].distance(ends[0])
                    + path.points().last().unwrap().distance(ends[1])
                    < 1e-6
            );
        }
        assert!(field.places(&world).all(|(place, cost)| field.cost(&world, &place) == Some(cost)));
    }
    assert!(counts.iter().all(|&count| count > 150), "{counts:?}");
}

#[test]
fn a_field_knows_where_an_edit_has_outdated_it() {
    let mut world = Plan::open(40, 4).cut(4, None).world();
    let (mut navigator, mut field) =
        (Navigator::new(&world, Profile::default()).unwrap(), CostField::new());
    navigator.costs_from(&world, at(1.0, 2.0), 20.0, &mut field).unwrap();
    let (furthest, cost) = field.places(&world).last().unwrap();
    assert_eq!((furthest.position, cost), (at(18.0, 2.0), 17.0));
    world.add_blocker(Blocker::cylinder(at(38.0, 2.0), 0.5, 2.0)).unwrap();
    assert!(field.is_current(&world) && !field.is_current(&world.clone()));
    world.add_blocker(Blocker::cylinder(at(10.0, 2.0), 0.5, 2.0)).unwrap();
    assert!(!field.is_current(&world) && navigator.path_in(&world, &field, &furthest).is_none());
    assert_eq!(field.cost(&world, &world.locate(at(11.5, 2.0)).unwrap()), None);
    assert_eq!(navigator.costs_to(&world, DVec3::NAN, 9.0, &mut field), Err(NoPath::GoalOffMesh));
    assert_eq!(field.places(&world).count(), 0);
}

#[test]
fn the_nearest_goal_is_the_cheapest_of_all() {
    let (world, mut is_any_roundabout) = (yard(40, 5), false);
    let mut navigator = Navigator::new(&world, profile().exact()).unwrap();
    for seed in 0..40 {
        let point = |k: u64| world.random_point(20 * seed + k).unwrap().position;
        let (from, goals) = (point(0), Vec::from_iter((1..8).map(point).chain([DVec3::NAN])));
        let costs = goals
            .iter()
            .map(|&to| navigator.path(&world, from, to).map_or(f64::INFINITY, |it| it.cost()));
        let least = costs.fold(f64::INFINITY, f64::min);
        let Ok((index, path)) = navigator.nearest_goal(&world, from, &goals) else {
            assert!(least.is_infinite());
            continue;
        };
        assert_near(path.cost(), least, 1e-3);
        assert!(path.points().last().unwrap().distance(goals[index]) < 1e-6);
        is_any_roundabout |= goals.iter().any(|it| it.distance(from) < goals[index].distance(from));
    }
    assert!(is_any_roundabout);
    assert!(navigator.nearest_goal(&world, at(1.0, 1.0), &[]).is_err());
}
