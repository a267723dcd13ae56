//! What holds for any links and any probes.

use navbake_format::{decode, encode};
use navbake_model::{Abilities, Keep, Layer, Link, PruneSettings};
use navbake_prune::{prune, remove_small_islands};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::platforms::{
    Move, add_links, any_abilities, any_moves, layer, nav, plain_search, platform_of, platforms,
    probes_on, seeded,
};

const COUNT: u32 = 24;

fn any_keep() -> impl Strategy<Value = Keep> {
    select(&[Keep::Reachable, Keep::RoundTrip][..])
}

/// The links with platforms in place of polygons, which renumbering does not change.
fn links_by_platform(layer: &Layer) -> Vec<Link> {
    let mut links = layer.links.clone();
    for link in &mut links {
        [link.from, link.to] = [link.from, link.to].map(|end| platform_of(&layer.mesh, end));
    }
    links
}

fn should_stay(moves: &[Move], probes: &[u32], keep: Keep, platform: u32) -> bool {
    let leads = |from, to| plain_search(moves, from, &Abilities::all()).contains(&to);
    probes.iter().any(|&probe| leads(probe, platform))
        && (keep == Keep::Reachable || probes.iter().any(|&probe| leads(platform, probe)))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn exactly_the_right_islands_stay_with_every_route_between_them(
        moves in any_moves(COUNT, 60),
        probes in vec(0..COUNT, 1..3),
        keep in any_keep(),
        abilities in any_abilities(),
    ) {
        let whole = layer(&[20; COUNT as usize], &moves);
        let mut nav = nav(whole.clone());
        prune(&mut nav, &probes_on(&probes, keep))?;
        let pruned = &nav.layers[0];
        let kept: Vec<_> = (0..COUNT).filter(|&it| should_stay(&moves, &probes, keep, it)).collect();
        prop_assert_eq!(&platforms(pruned), &kept);
        prop_assert_eq!(pruned.mesh.vertices().len(), 4 * kept.len());

        let mut links = links_by_platform(&whole);
        links.retain(|link| kept.contains(&link.from) && kept.contains(&link.to));
        prop_assert_eq!(links_by_platform(pruned), links);

        for (from_island, &from) in (0..).zip(&kept) {
            let reached = plain_search(&moves, from, &abilities);
            for (to_island, &to) in (0..).zip(&kept) {
                let still = pruned.can_reach(from_island, to_island, &abilities);
                prop_assert_eq!(still, reached.contains(&to));
            }
            // No way between kept places, however long, led over a platform that has gone.
            let returns = |via: &&u32| plain_search(&moves, **via, &abilities).iter().any(|it| kept.contains(it));
            prop_assert!(reached.iter().filter(returns).all(|via| kept.contains(via)));
        }
    }

    #[test]
    fn pruning_a_saved_file_gives_the_bytes_of_a_bake_with_the_probes(
        mut sides in vec(5..30, COUNT as usize),
        moves in any_moves(COUNT, 80),
        probe in 0..COUNT,
        keep in any_keep(),
    ) {
        sides[probe as usize] = 20;
        let settings = probes_on(&[probe], keep);
        let bake = |settings: &PruneSettings| {
            let mut layer = layer(&sides, &[]);
            remove_small_islands(&mut layer, settings.min_island_area);
            add_links(&mut layer, &moves);
            let mut nav = nav(layer);
            prune(&mut nav, settings).unwrap();
            encode(&nav).unwrap()
        };
        let mut later = decode(&bake(&PruneSettings::default()))?;
        for _twice in 0..2 {
            prune(&mut later, &settings)?;
            prop_assert_eq!(encode(&later)?, bake(&settings));
        }
    }
}
