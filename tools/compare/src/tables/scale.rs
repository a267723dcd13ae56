//! How navbake's full bake grows with its work. Recast has no part in this.

use std::fs;

use anyhow::Result;

use super::{Table, cores, row, whole};
use crate::bakers::Bakers;
use crate::level::Level;
use crate::process::best_seconds;

const HEADINGS: &[&str] = &["bake", "triangles", "ms", "times as long", "peak, MiB"];

/// A wall 4 m long, between the first two plots of a generated town. It is high enough to cross the ground there.
const WALL_OBJ: &str = "v 30 -9 3\nv 30 -9 7\nv 30 9 7\nv 30 9 3\nf -4 -3 -2 -1\n";

pub fn table(bakers: &Bakers, town_m: u32, tower_m: u32, rounds: usize) -> Result<Table> {
    let town = |side_m| Level::prepare(&format!("town:{side_m}"));
    let tower = |tower_m| Level::prepare(&format!("tower:{tower_m}"));
    let (low, high) = (tower(tower_m)?, tower(4 * tower_m)?);
    let (small, large) = (town(town_m)?, town(2 * town_m)?);
    let rows = [
        group(bakers, [(&small, &[]), (&small, &["--threads=1"]), (&large, &[])], rounds)?,
        group(bakers, [(&low, &[]), (&high, &[])], rounds)?,
        rebake(bakers, &small, WALL_OBJ, rounds)?,
    ];
    let note = format!(
        "Full bakes on {} cores; best of {rounds}. Each ratio is to the nearest row above that has 1.",
        cores()
    );
    Ok(Table { title: "Scale", note, headings: HEADINGS, rows: rows.concat() })
}

/// Bakes of levels with flags, each against the first.
fn group<const N: usize>(
    bakers: &Bakers,
    bakes: [(&Level, &[&str]); N],
    rounds: usize,
) -> Result<Vec<Vec<String>>> {
    let processes = bakes.map(|(level, flags)| bakers.navbake(level, &level.file("a.nav"), flags));
    let seconds = best_seconds(processes.each_ref(), rounds)?;
    let measured = |k: usize| {
        let (level, flags) = bakes[k];
        let name = [&[level.name.as_str()], flags].concat().join(" ");
        let mut cells =
            cells(&name, level.triangle_count, seconds[k], (k > 0).then_some(seconds[0]));
        cells.push(format!("{:.0}", processes[k].peak_mib()?));
        Ok(cells)
    };
    (0..N).map(measured).collect()
}

/// A bake that fills an empty cache, and then one with a wall added.
fn rebake(bakers: &Bakers, level: &Level, wall: &str, rounds: usize) -> Result<Vec<Vec<String>>> {
    let (cache, before) = (level.file("cache"), fs::read_to_string(level.obj())?);
    let bake = bakers.navbake(level, &level.file("a.nav"), &[]);
    let bake = bake.arg("--cache").arg(&cache);
    let (mut cold_s, mut warm_s) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..rounds {
        cold_s = cold_s.min(bake.seconds()?);
        fs::write(level.obj(), format!("{before}{wall}"))?;
        warm_s = warm_s.min(bake.seconds()?);
        fs::write(level.obj(), &before)?;
        fs::remove_dir_all(&cache)?;
    }
    Ok(vec![
        cells(&format!("{}, into an empty cache", level.name), level.triangle_count, cold_s, None),
        cells("again, with one more wall", level.triangle_count + 2, warm_s, Some(cold_s)),
    ])
}

fn cells(name: &str, triangles: usize, seconds: f64, against_s: Option<f64>) -> Vec<String> {
    let ratio = against_s.map_or("1".into(), |against_s| format!("{:.2}", seconds / against_s));
    row(name, [whole(triangles), whole((seconds * 1000.0).round() as usize), ratio])
}
