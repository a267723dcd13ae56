//! A playtest's trips, in the viewer.

use std::path::Path;

use anyhow::Result;
use navbake::Level;
use navbake::model::Nav;
use navbake::query::Map;
use navbake_export::Page;
use navbake_playtest::{TRACK_INTERVAL_S, Trip};

pub fn page<'a>(
    file: &Path,
    nav: &Nav,
    level: &Level,
    map: &Map,
    trips: impl Iterator<Item = &'a Trip>,
) -> Result<Vec<u8>> {
    let trips: Vec<_> = trips.map(|trip| shown(trip, &map.layer().agent.name)).collect();
    let (title, mut bytes) = (file.file_name().unwrap_or_default().to_string_lossy(), Vec::new());
    Page::new(&title, nav).level(level).trips(&trips).write(&mut bytes)?;
    Ok(bytes)
}

fn shown(trip: &Trip, agent: &str) -> navbake_export::Trip {
    let times = (0..).map(|index| (f64::from(index) * TRACK_INTERVAL_S).min(trip.taken_s));
    let failure = trip.misses.last().filter(|_| !trip.arrived).map(|miss| miss.mishap.to_string());
    navbake_export::Trip::new(agent.to_owned(), times.zip(trip.track.clone()).collect(), failure)
}
