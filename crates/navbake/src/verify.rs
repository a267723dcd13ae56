//! Flies a file's links again, as they are stored. The validator checks their rules, and the
//! playtest's collision code, which shares nothing with the generator's, checks their clearance.

use navbake_collision::Collider;
use navbake_level::Level;
use navbake_links::internal::ValidatorSetup;
use navbake_links::{Fault, Validator};
use navbake_model::{Layer, Link, Nav, Source, Space};
use navbake_playtest::{Impact, Scenery};
use navbake_spaces::side;
use rayon::prelude::*;
use serde::Serialize;

use crate::triggers::Triggers;
use crate::{Position, Settings};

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
    /// How many rooms of flight volumes and edges of grids were checked.
    pub rooms_and_edges_swept: usize,
    /// Those in which the body touches the level.
    pub obstructions: Vec<Obstruction>,
}

/// A room or an edge that is not clear.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Obstruction {
    /// Whose layer it is in.
    pub agent: String,
    /// `room` or `edge`.
    pub kind: &'static str,
    /// The index of the room, or of the edge's first vertex.
    pub polygon: u32,
    /// Two opposite corners of the room, or the ends of the edge.
    pub ends: [Position; 2],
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
    let (collider, scenery) = (Collider::new(level), Scenery::new(level.triangles(), []));
    // Settings that do not parse name no triggers, and each link that needs one then says so.
    let settings = Settings::as_baked(nav, &[]).unwrap_or_default();
    let triggers = Triggers::as_baked(level, &settings);
    let failures = |layer| failures(nav, layer, &verdicts(layer, &collider, &scenery, &triggers));
    let mut report = VerifyReport {
        links_flown: nav.layers.iter().map(|layer| layer.links.len()).sum(),
        level_differences: level_differences(nav, level),
        failures: nav.layers.iter().flat_map(failures).collect(),
        ..VerifyReport::default()
    };
    for layer in nav.layers.iter().filter(|layer| layer.mesh.has_cells()) {
        let (count, found) = navbake_spaces::obstructions(layer, &collider);
        report.rooms_and_edges_swept += count;
        report.obstructions.extend(found.into_iter().map(|it| Obstruction {
            agent: layer.agent.name.clone(),
            kind: if layer.agent.space == Space::Volume { "room" } else { "edge" },
            polygon: it.cell,
            ends: it.ends.map(|end| Position::from_bake(end, nav.frame)),
        }));
    }
    report
}

fn verdicts(
    layer: &Layer,
    collider: &Collider,
    scenery: &Scenery,
    triggers: &Triggers,
) -> Vec<Result<(), Fault>> {
    let validator = Validator::new(&layer.mesh, collider, &layer.agent)
        .with_triggers(&triggers.all)
        .with_ladders(&triggers.ladders)
        .with_water(&triggers.water)
        .with_platforms(&triggers.movers.platforms);
    let check = |link: &Link| {
        validator.check_rules(link)?;
        match scenery.first_impact(layer, link) {
            Some(Impact { feet, is_graze: true, .. }) => Err(Fault::Grazes(feet)),
            Some(Impact { feet, .. }) => Err(Fault::Blocked(feet)),
            None => Ok(()),
        }
    };
    match collider.level().tiles() {
        Some(map) if layer.agent.space == Space::Side => side::check_links(map, layer),
        _ => layer.links.par_iter().map(check).collect(),
    }
}

fn failures(nav: &Nav, layer: &Layer, verdicts: &[Result<(), Fault>]) -> Vec<LinkFailure> {
    let place = |point| Position::from_bake(point, nav.frame);
    let failures =
        layer.links.iter().zip(verdicts).enumerate().filter_map(|(index, (link, verdict))| {
            let fault = verdict.err()?;
            let [start, end] =
                [link.start, link.end()].map(|end| place(layer.mesh.lattice().to_metres(end)));
            let (agent, kind) = (layer.agent.name.clone(), layer.kind_name(link.kind).to_owned());
            let at = fault.position().map(place);
            Some(LinkFailure { agent, link: index, kind, start, end, fault: fault.to_string(), at })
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
    let missing = lost.iter().filter(|name| !new.contains(name));
    changed.chain(missing.map(|name| format!("{name} was baked, and is not given"))).collect()
}
