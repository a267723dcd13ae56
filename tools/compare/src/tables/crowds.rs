//! navbake's crowd beside dtCrowd, on navbake's mesh and its export.

use std::path::{Path, PathBuf};

use anyhow::Result;
use navbake_crowd::DVec3;
use navbake_fixtures::shapes::{block, obj, sheet};
use navbake_query::{Map, World};

use super::{Table, row, whole};
use crate::bakers::Bakers;
use crate::crowds::{self, ARRIVAL_M, LONGEST_TRIP_M, Record, STEP_S, Trip};
use crate::level::Level;

/// Seconds of play: three times what the longest trip takes, and for the door, time for every agent to pass.
const OPEN_S: f64 = 60.0;
const DOOR_S: f64 = 120.0;

const DOOR_M: f64 = 2.0;
const RANKS: u32 = 10;

const HEADINGS: &[&str] =
    &["trips", "agents", "mean step, ms", "longest step, ms", "overlaps", "arrived, %"];

pub fn table(bakers: &Bakers, level: &Level, counts: &[usize]) -> Result<Table> {
    let note = format!(
        "Steps of 1/{:.0} s, for {OPEN_S} s, or {DOOR_S} s in the door. Trips go up to {LONGEST_TRIP_M} m, and end within \
         {ARRIVAL_M} m of the goal. dtCrowd's figures are in brackets.",
        STEP_S.recip()
    );
    let mut table = Table { title: "Crowds", note, headings: HEADINGS, rows: Vec::new() };
    let mut compare =
        |name: &str, (world, tile_set): &(World, PathBuf), trips: Vec<Trip>, seconds: f64| {
            let steps = (seconds / STEP_S) as usize;
            let ours = figures(&crowds::play_navbake(world, &trips, steps)?);
            let theirs = figures(&crowds::play_detour(
                bakers,
                tile_set,
                &trips,
                (steps, world.agent().run_speed),
            )?);
            let cells = ours.iter().zip(theirs).map(|(ours, theirs)| format!("{ours} ({theirs})"));
            table.rows.push(row(name, [whole(trips.len())].into_iter().chain(cells)));
            anyhow::Ok(())
        };
    let open = bake(bakers, level, &level.file("crowd.nav"))?;
    for &count in counts {
        compare("each to its own goal", &open, crowds::scattered(&open.0, count)?, OPEN_S)?;
        compare("all to a goal that is shut in", &open, crowds::shut_out(&open.0, count)?, OPEN_S)?;
    }
    let hall = level.file("hall.obj");
    std::fs::write(&hall, hall_with_a_door())?;
    let hall = Level::prepare(&hall.to_string_lossy())?;
    let name = format!("head-on in a door {DOOR_M} m wide");
    compare(&name, &bake(bakers, &hall, &hall.file("crowd.nav"))?, head_on(), DOOR_S)?;
    Ok(table)
}

/// The level's world, and the tile set of the same mesh and links.
fn bake(bakers: &Bakers, level: &Level, nav: &Path) -> Result<(World, PathBuf)> {
    let tile_set = nav.with_extension("bin");
    bakers.navbake(level, nav, &[]).run()?;
    bakers.command("export", nav).args(["--format", "detour", "-o"]).arg(&tile_set).run()?;
    Ok((World::new(&Map::load(nav, None)?), tile_set))
}

fn figures(Record { steps_s, overlaps, has_arrived, .. }: &Record) -> [String; 4] {
    let mean_s = steps_s.iter().sum::<f64>() / steps_s.len() as f64;
    let longest_s = steps_s.iter().copied().fold(0.0, f64::max);
    let arrived = has_arrived.iter().filter(|&&it| it).count() as f64 / has_arrived.len() as f64;
    [
        format!("{:.3}", mean_s * 1e3),
        format!("{:.2}", longest_s * 1e3),
        whole(*overlaps),
        format!("{:.1}", arrived * 100.0),
    ]
}

/// The wall is high and goes on beyond the floor, so that nobody jumps over it or round it.
fn hall_with_a_door() -> String {
    let walls =
        [[-30.0, -DOOR_M / 2.0], [DOOR_M / 2.0, 30.0]].map(|z| block([-0.1, 0.1], [0.0, 6.0], z));
    obj(&[sheet([-40.0, 40.0], 0.0, [-15.0, 15.0]), walls.concat()].concat())
}

/// Two blocks of agents that change places.
fn head_on() -> Vec<Trip> {
    let places = (0..RANKS * RANKS)
        .map(|k| DVec3::new(f64::from(k / RANKS), 0.0, f64::from(k % RANKS) - 4.5) * 1.5);
    let trips = places.map(|at| [at + DVec3::X * 8.0, at - DVec3::X * 35.0]);
    trips.flat_map(|trip| [trip, trip.map(|it| it.with_x(-it.x))]).collect()
}
