//! A playtest's trips and findings, in the viewer.

use std::path::Path;

use anyhow::Result;
use navbake::Level;
use navbake::model::{DVec3, Nav};
use navbake_export::{Page, Trip as Shown};
use navbake_playtest::{Finding, TRACK_INTERVAL_S, Trip};

use super::explore::Found;

pub fn page(file: &Path, nav: &Nav, level: &Level, trips: &[Shown]) -> Result<Vec<u8>> {
    let (title, mut bytes) = (file.file_name().unwrap_or_default().to_string_lossy(), Vec::new());
    Page::new(&title, nav).level(level).trips(trips).write(&mut bytes)?;
    Ok(bytes)
}

pub fn trip(trip: &Trip, agent: &str) -> Shown {
    let miss = trip.misses.last().filter(|_| !trip.arrived);
    let failure = miss.map(|miss| match miss.link {
        Some(link) => format!("link {link}: {}", miss.mishap),
        None => miss.mishap.to_string(),
    });
    let mut shown = Shown::new(agent.to_owned(), timed(&trip.track, trip.taken_s), failure);
    shown.failed_at = miss.map(|miss| miss.at);
    shown
}

pub fn finding(finding: &Finding, found: &Found, agent: &str) -> Shown {
    Shown::new(agent.to_owned(), timed(&finding.track, finding.taken_s()), Some(found.title()))
}

fn timed(track: &[DVec3], taken_s: f64) -> Vec<(f64, DVec3)> {
    let times = (0..).map(|index| (f64::from(index) * TRACK_INTERVAL_S).min(taken_s));
    times.zip(track.iter().copied()).collect()
}
