use navbake_model::LinkKind;
use navbake_query::{Blocker, DVec3, Navigator, NoPath, Placement, Profile};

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
    let mut ask = || {
        let (mut links, mut lacking) = (0, 0);
        for seed in 0..200 {
            let [from, to] =
                [seed, seed + 1].map(|seed| world.random_point(seed).unwrap().position);
            assert!(world.nearest(from).is_some() && world.ground_height(from).is_some());
            assert!(world.raycast(from, to).is_some());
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
