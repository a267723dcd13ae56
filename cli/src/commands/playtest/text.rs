//! A playtest's report, for reading.

use anyhow::Result;

use super::report::{Crowd, Grid, Missed, Report, Trips, Troubled};
use crate::console::{Console, printable};

/// The JSON has all of the queues.
const QUEUES_SHOWN: usize = 5;

pub fn print(report: &Report, console: Console) -> Result<()> {
    if report.trips.routes > 0 {
        print_trips("trips", &report.trips, console)?;
    }
    if let Some(crowd) = &report.crowd {
        print_trips("crowd", &crowd.trips, console)?;
        print_crowding(crowd, console)?;
    }
    if let Some(links) = &report.links {
        for miss in &links.failures {
            console.print(format_args!("failed: {}\n", describe(miss)))?;
        }
        console.summary(format_args!("links: {} made\n", share(links.made, links.tried)))?;
    }
    if let Some(Grid { origin, cell_size, shape: [x, y, z] }) = &report.occupancy {
        console.summary(format_args!(
            "occupancy: {x} x {y} x {z} cells of {cell_size} m, from {origin}\n"
        ))?;
    }
    report.explorer.iter().try_for_each(|it| it.print(console))?;
    if !report.meets_threshold() {
        console.print(format_args!("below the threshold of {}%\n", report.threshold))?;
    }
    Ok(())
}

fn print_trips(title: &str, trips: &Trips, console: Console) -> Result<()> {
    for trip in &trips.failures {
        console.print(story("failed", trip))?;
    }
    for trip in &trips.recoveries {
        console.summary(story("recovered", trip))?;
    }
    let Trips { routes, arrived, seconds_taken, seconds_planned, .. } = *trips;
    console.summary(format_args!(
        "{title}: {} arrived, {} of them after a miss, in {seconds_taken:.0} s against {seconds_planned:.0} s planned\n",
        share(arrived, routes),
        trips.recoveries.len(),
    ))
}

fn print_crowding(crowd: &Crowd, console: Console) -> Result<()> {
    console.summary(format_args!(
        "  over in {:.0} s; {} deadlocked; {} overlaps, {} lasting, the longest {} s\n",
        crowd.seconds,
        crowd.deadlocked,
        crowd.overlaps,
        crowd.lasting_overlaps.len(),
        crowd.longest_overlap_seconds,
    ))?;
    for overlap in &crowd.lasting_overlaps {
        let ([a, b], at, seconds) = (overlap.trips, overlap.at, overlap.seconds);
        console.summary(format_args!("  overlap at {at}: trips {a} and {b}, for {seconds} s\n"))?;
    }
    crowd.queues.iter().take(QUEUES_SHOWN).try_for_each(|queue| {
        let (at, seconds, longest) = (queue.at, queue.seconds_waited, queue.longest);
        console.summary(format_args!(
            "  queue at {at}: {seconds:.1} s waited, up to {longest} at once\n"
        ))
    })
}

fn story(verdict: &str, Troubled { trip, from, to, misses }: &Troubled) -> String {
    let misses: String = misses.iter().map(|miss| format!("  {}\n", describe(miss))).collect();
    format!("{verdict}: trip {trip}, from {from} to {to}\n{misses}")
}

fn describe(Missed { problem, at, link }: &Missed) -> String {
    let on_link = link.as_ref().map_or_else(String::new, |link| {
        format!(
            "link {}, {} from {} to {}: ",
            link.index,
            printable(&link.kind),
            link.start,
            link.end
        )
    });
    format!("{on_link}{problem}, at {at}")
}

/// Rounded down, so that 100% means all.
fn share(good: usize, all: usize) -> String {
    let tenths = (1000 * good).checked_div(all).unwrap_or(1000);
    format!("{good} of {all} ({}.{}%)", tenths / 10, tenths % 10)
}
