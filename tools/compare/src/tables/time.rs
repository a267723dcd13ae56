//! Time and peak memory of whole processes.

use anyhow::Result;

use super::{Table, cores, each, geometric_mean, row, whole};
use crate::bakers::{Bakers, NO_LINKS, Partition};
use crate::level::Level;
use crate::process::best_seconds;

const HEADINGS: &[&str] = &[
    "level",
    "triangles",
    "Recast, ms",
    "`--no-links`, as a share of that",
    "with links",
    "Recast, MiB",
    "`--no-links`, MiB",
    "with links, MiB",
];

struct Costs {
    recast_s: f64,
    /// navbake's times over Recast's, without links and with them.
    shares: [f64; 2],
    peaks_mib: [f64; 3],
}

pub fn table(bakers: &Bakers, levels: &[Level], rounds: usize) -> Result<Table> {
    let costs = each(levels, |level| measure(bakers, level, rounds))?;
    let mut rows: Vec<_> = levels.iter().zip(&costs).map(cells).collect();
    let mean = |k: usize| format!("{:.2}", geometric_mean(costs.iter().map(|c| c.shares[k])));
    rows.push(row("**geometric mean**", [String::new(), String::new(), mean(0), mean(1)]));
    let note = format!(
        "Whole processes on {} cores, reading the same plain copy of each level; best of {rounds}. \
         Recast's figures are for the faster of watershed and monotone regions. It makes no links, \
         and does not sync its file to disk as navbake does.",
        cores()
    );
    Ok(Table { title: "Time and memory", note, headings: HEADINGS, rows })
}

fn measure(bakers: &Bakers, level: &Level, rounds: usize) -> Result<Costs> {
    let [watershed, monotone] = [Partition::Watershed, Partition::Monotone]
        .map(|partition| bakers.recast(level, &level.file("timed.bin"), partition));
    let [walk, full] =
        [&[NO_LINKS][..], &[]].map(|flags| bakers.navbake(level, &level.file("timed.nav"), flags));
    let [watershed_s, monotone_s, walk_s, full_s] =
        best_seconds([&watershed, &monotone, &walk, &full], rounds)?;
    let (recast, recast_s) =
        if watershed_s < monotone_s { (watershed, watershed_s) } else { (monotone, monotone_s) };
    Ok(Costs {
        recast_s,
        shares: [walk_s / recast_s, full_s / recast_s],
        peaks_mib: [recast.peak_mib()?, walk.peak_mib()?, full.peak_mib()?],
    })
}

fn cells((level, costs): (&Level, &Costs)) -> Vec<String> {
    let counts = [level.triangle_count, (costs.recast_s * 1000.0).round() as usize].map(whole);
    let shares = costs.shares.map(|share| format!("{share:.2}"));
    let peaks = costs.peaks_mib.map(|mib| format!("{mib:.0}"));
    row(&level.name, counts.into_iter().chain(shares).chain(peaks))
}
