//! The reachability tables: their answers and their size.

use navbake_model::LinkKind::{Climb, DoubleJump, Drop, Jump};
use navbake_model::{Abilities, Layer};
use navbake_prune::reachability;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::platforms::{Move, any_abilities, any_moves, layer, plain_search, seeded};

fn with_tables(count: u32, moves: &[Move]) -> Layer {
    let mut layer = layer(&vec![20; count as usize], moves);
    layer.reachability = reachability(&layer);
    layer
}

fn labels_per_island(count: u32, moves: impl Iterator<Item = Move>) -> f64 {
    let tables = with_tables(count, &moves.collect::<Vec<_>>()).reachability.unwrap();
    (tables.outward.labels().len() + tables.inward.labels().len()) as f64 / f64::from(count)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn answers_are_those_of_a_plain_search(moves in any_moves(20, 90), sets in vec(any_abilities(), 6)) {
        let (tabled, bare) = (with_tables(20, &moves), layer(&[20; 20], &moves));
        for (abilities, from) in sets.iter().flat_map(|set| (0..20).map(move |from| (set, from))) {
            let reached = plain_search(&moves, from, abilities);
            for to in 0..20 {
                prop_assert_eq!(tabled.can_reach(from, to, abilities), reached.contains(&to));
                prop_assert_eq!(bare.can_reach(from, to, abilities), reached.contains(&to));
            }
        }
    }
}

#[test]
fn answers_come_from_the_tables_and_not_from_the_links() {
    let mut layer = with_tables(3, &[(0, Drop, 1), (1, Jump, 2)]);
    layer.links.truncate(1);
    assert!(layer.can_reach(0, 2, &Abilities::from_iter([Drop, Jump])));
    assert!(!layer.can_reach(0, 2, &Abilities::from_iter([Jump])));
    assert!(!layer.can_reach(2, 0, &Abilities::all()));
    assert!(!layer.can_reach(3, 3, &Abilities::all()));
}

#[test]
fn roofs_around_one_ground_take_one_label_each_way() {
    let moves = (1..5000).flat_map(|roof| [(0, DoubleJump, roof), (roof, Drop, 0)]);
    assert_eq!(labels_per_island(5000, moves), 2.0 * 4999.0 / 5000.0);
}

#[test]
fn a_long_one_way_row_takes_labels_by_the_logarithm_of_its_length() {
    let labels = labels_per_island(8192, (1..8192).map(|step| (step - 1, Drop, step)));
    assert!(labels < 1.5 * 13.0, "{labels}");
}

#[test]
fn a_field_of_platforms_takes_few_labels_however_wide() {
    let labels = |side: u32| {
        let pairs = (0..side * side).flat_map(|a| [(a, a + 1), (a, a + side)]);
        let inside = pairs.filter(|&(a, b)| b < side * side && (b == a + side || b % side > 0));
        let moves = inside.flat_map(|(a, b)| {
            let roll = (a ^ b << 11).wrapping_mul(0x2545_F491) >> 20;
            let up = [Jump, Jump, DoubleJump, Climb][roll as usize % 4];
            let (low, high) = if roll % 7 < 3 { (a, b) } else { (b, a) };
            [(low, up, high), (high, Drop, low)]
        });
        labels_per_island(side * side, moves)
    };
    let (small, large) = (labels(30), labels(120));
    assert!(large < 1.5 * small && large < 30.0, "{small} and {large}");
}
