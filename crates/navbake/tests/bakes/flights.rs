//! Random flights that land have routes.

#[path = "../../examples/flights/oracle.rs"]
mod oracle;

use navbake::Level;
use rayon::prelude::*;

use self::oracle::scenes::{AGENTS, level};

#[test]
fn all_but_one_in_a_thousand_random_flights_have_a_route_within_the_detour() {
    let judge = |seed: u64| {
        let agent = AGENTS[seed as usize % AGENTS.len()];
        oracle::judge(&Level::from_triangles(level(seed)), agent, 2000).unwrap()
    };
    let verdicts: Vec<_> = (1..=180).into_par_iter().map(judge).collect();
    let flights: usize = verdicts.iter().map(|verdict| verdict.flights).sum();
    let misses: Vec<_> = verdicts.iter().flat_map(|verdict| &verdict.misses).collect();
    assert!(flights > 15_000, "{flights}");
    assert!(1000 * misses.len() <= flights, "{} of {flights}: {misses:#?}", misses.len());
}
