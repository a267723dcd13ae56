use navbake_model::LinkKind;
use navbake_query::{
    Blocker, CostField, DVec3, Navigator, NewLink, NoPath, Path, PathSearch, Placement, Profile,
};

use crate::plan::{Plan, add_link, at, world_of};

#[test]
fn warm_queries_allocate_nothing() {
    let mut nav = Plan::new(&"....ww....####....####..\n".repeat(12)).cut(12, None).nav();
    add_link(&mut nav, LinkKind::Jump, [at(10.0, 6.0), at(14.0, 6.0)], at(0.0, 5.0));
    add_link(&mut nav, LinkKind::Climb, [at(18.0, 6.0), at(22.0, 6.0)], DVec3::ZERO);
    let mut world = world_of(nav);
    world.add_blocker(Blocker::cylinder(at(7.0, 6.0), 0.5, 2.0)).unwrap();
    let hill = Plan::open(5, 5).cut(2, None).raised(|x, z| x * z / 30.0).map();
    world.add_part(&hill, Placement::new(at(0.0, 12.8), 0.0)).unwrap();
    let profile = Profile::default().abilities(["jump"]).area_cost("w", 1.0, 2.0);
    let mut navigator = Navigator::new(&world, profile).unwrap();
    world.add_link(&NewLink::new("rope", at(1.0, 1.0), at(7.0, 9.0))).unwrap();
    let mut careful = Navigator::new(&world, Profile::default().wall_distance(0.5)).unwrap();
    let (mut field, mut search, mut kept) = (CostField::new(), PathSearch::new(), Path::default());
    let mut ask = || {
        let (mut links, mut lacking) = (0, 0);
        for seed in 0..200 {
            let [from, to] =
                [seed, seed + 1].map(|seed| world.random_point(seed).unwrap().position);
            assert!(world.nearest(from).is_some() && world.ground_height(from).is_some());
            assert!(world.raycast(from, to).is_some());
            let here = world.locate(from).unwrap();
            assert!(navigator.slide(&world, &here, to).is_some());
            assert_eq!(
                navigator.walls(&world, &here, 2.0).is_empty(),
                navigator.nearest_wall(&world, &here, 2.0).is_none()
            );
            assert!(navigator.random_point(&world, &here, 4.0, seed).is_some());
            assert!(navigator.nearest_goal(&world, from, &[to, from]).is_ok());
            navigator.costs_to(&world, from, 9.0, &mut field).unwrap();
            assert!(navigator.path_in(&world, &field, &here).is_some());
            kept.clone_from(careful.partial_path(&world, from, to).unwrap());
            assert!(careful.is_open(&world, &kept, 0));
            _ = careful.mend(&world, &kept, from, to + at(0.1, 0.0));
            search.start_partial(from, to);
            while navigator.advance(&world, &mut search, 5).is_none() {}
            match navigator.path(&world, from, to) {
                Ok(path) => links += path.links().len(),
                Err(reason) => lacking += usize::from(matches!(reason, NoPath::NeedsAbilities(_))),
            }
        }
        assert!(links > 0 && lacking > 0);
    };
    assert!(allocation_counter::measure(&mut ask).count_total > 0);
    assert_eq!(allocation_counter::measure(&mut ask).count_total, 0);
}
