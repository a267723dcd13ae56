//! Flies a file's links again, as they are stored.

use navbake_collision::Collider;
use navbake_level::Level;
use navbake_links::Judge;
use navbake_model::{Layer, Nav, Source};
use rayon::prelude::*;
use serde::Serialize;

use crate::Position;

/// What [`verify`] found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct VerifyReport {
    /// How many links were checked.
    pub links_flown: usize,
    /// Each way in which the level is not the one that was baked.
    pub level_differences: Vec<String>,
    /// Every link that does not hold.
    pub failures: Vec<LinkFailure>,
}

/// A link that does not hold.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkFailure {
    /// Whose layer it is in.
    pub agent: String,
    /// Its index there, as the JSON export counts.
    pub link: usize,
    /// The name of its kind.
    pub kind: String,
    /// Where it starts.
    pub start: Position,
    /// Where it ends.
    pub end: Position,
    /// The first rule that it breaks.
    pub fault: String,
    /// Where the feet are then, if that is at one place.
    pub at: Option<Position>,
}

/// Checks every link against a level that was read with [`Settings::as_baked`](crate::Settings).
/// The file's structure has been checked already, by opening it.
pub fn verify(nav: &Nav, level: &Level) -> VerifyReport {
    let collider = Collider::new(level);
    VerifyReport {
        links_flown: nav.layers.iter().map(|layer| layer.links.len()).sum(),
        level_differences: level_differences(nav, level),
        failures: nav.layers.iter().flat_map(|layer| failures(nav, layer, &collider)).collect(),
    }
}

fn failures(nav: &Nav, layer: &Layer, collider: &Collider) -> Vec<LinkFailure> {
    let judge = Judge::new(&layer.mesh, collider, &layer.agent);
    let place = |point| Position::from_bake(point, nav.frame);
    let failures = layer.links.par_iter().enumerate().filter_map(|(index, link)| {
        let fault = judge.check(link).err()?;
        let [start, end] =
            [link.start, link.end()].map(|end| place(layer.mesh.lattice().to_metres(end)));
        Some(LinkFailure {
            agent: layer.agent.name.clone(),
            link: index,
            kind: layer.kind_name(link.kind).to_owned(),
            start,
            end,
            fault: fault.to_string(),
            at: fault.position().map(place),
        })
    });
    failures.collect()
}

/// Each way in which a level is not the one that was baked. Files are told apart by their
/// contents, so a renamed one is the same.
pub fn level_differences(nav: &Nav, level: &Level) -> Vec<String> {
    let absent_from = |sources: &'_ [Source], others: &[Source]| -> Vec<String> {
        let absent =
            sources.iter().filter(|source| others.iter().all(|other| other.hash != source.hash));
        absent.map(|source| source.name.clone()).collect()
    };
    let (new, lost) =
        (absent_from(level.sources(), &nav.sources), absent_from(&nav.sources, level.sources()));
    let changed = new.iter().map(|name| match lost.contains(name) {
        true => format!("{name} has changed since it was baked"),
        false => format!("{name} is not a level file that was baked"),
    });
    let missing = lost
        .iter()
        .filter(|name| !new.contains(name))
        .map(|name| format!("{name} was baked, and is not given"));
    changed.chain(missing).collect()
}
