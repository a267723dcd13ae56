//! Links that are false, and jumps that have no route.

use anyhow::Result;
use rayon::prelude::*;

use super::{Table, decimal, each, ratio, row, whole};
use crate::bakers::{Bakers, EVERY_ISLAND};
use crate::flights::{self, EFFORT};
use crate::level::Level;
use crate::quality::OVERLAP_M;

const HEADINGS: &[&str] = &["level", "links", "false", "pairs of islands", "routed", "routed, %"];

/// In the order of the headings.
type Counts = [usize; 4];

pub fn table(bakers: &Bakers, levels: &[Level], samples: usize) -> Result<Table> {
    let counts = each(levels, |level| measure(bakers, level, samples))?;
    let mut rows: Vec<_> =
        levels.iter().zip(&counts).map(|(level, &counts)| cells(&level.name, counts)).collect();
    rows.push(cells("**all**", std::array::from_fn(|k| counts.iter().map(|c| c[k]).sum())));
    let note = format!(
        "With every island kept. Each link is flown again, in its middle and at both sides. It is \
         false if the body cuts into the level, or misses the end, by over {OVERLAP_M} m. The pairs \
         of islands are those joined by {} random jumps and double jumps, at up to {:.0}% of the \
         agent's limits. A pair is routed if any chain of links leads from one to the other.",
        whole(samples),
        EFFORT * 100.0,
    );
    Ok(Table { title: "Links", note, headings: HEADINGS, rows })
}

fn measure(bakers: &Bakers, level: &Level, samples: usize) -> Result<Counts> {
    let scene = level.scene()?;
    let mesh = bakers.navbake_mesh(level, &level.file("all.nav"), &[EVERY_ISLAND])?;
    let false_links = mesh.links.par_iter().filter(|link| flights::is_false(&scene, link)).count();
    let pairs = flights::joined_islands(&scene, &mesh, samples);
    Ok([mesh.links.len(), false_links, pairs.len(), flights::routed_count(&mesh, &pairs)])
}

fn cells(name: &str, counts @ [.., pairs, routed]: Counts) -> Vec<String> {
    // Rounded down, so that 100.0 means all.
    let percent = ratio(1000 * routed, pairs).map(|permille| permille.floor() / 10.0);
    row(name, counts.map(whole).into_iter().chain([decimal(percent, 1)]))
}
