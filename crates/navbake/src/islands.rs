//! Applies a bake's settings to the stray islands of its layers, and warns of what looks wrong.

use navbake_model::{Agent, DVec3, Layer, Removal};

use crate::ground::Ground;
use crate::strays::Strays;
use crate::{Position, Progress, Settings};

/// Blocks that stand on a floor seldom cover more than this fraction of all that is walkable.
const SUSPECT_BURIED_FRACTION: f64 = 0.3;

/// What the settings make of a layer's strays.
pub(crate) fn strays<'a>(
    settings: &Settings,
    is_buried: &'a [bool],
    anchors: &'a [DVec3],
) -> Strays<'a> {
    let is_buried = if settings.prune.keep_buried { &[] } else { is_buried };
    Strays {
        is_buried,
        min_area_m2: settings.prune.min_island_area,
        anchors,
        rules: settings.linking,
        area_types: crate::areas::types(settings),
    }
}

/// In bake space: the probes, which are in the level's, the pads, and the ends of an agent's
/// expected routes and authored links.
pub(crate) fn anchors(ground: &Ground, probes: &[DVec3], agent: &Agent) -> Vec<DVec3> {
    let settings = ground.settings;
    let routes = settings
        .expectations
        .iter()
        .filter(|it| it.agent.as_ref().is_none_or(|name| *name == agent.name));
    let links = settings
        .authored_links
        .iter()
        .filter(|it| it.agents.as_ref().is_none_or(|names| names.contains(&agent.name)));
    let ends = routes.flat_map(|it| [it.from, it.to]).chain(links.flat_map(|it| [it.from, it.to]));
    let given = probes.iter().copied().chain(ends).map(|point| settings.frame().to_bake(point));
    given.chain(ground.triggers.named().iter().map(|pad| pad.centre())).collect()
}

/// Warns if much of a layer went for lying inside solids.
pub(crate) fn warn_of_buried(
    layer: &Layer,
    kept_m2: impl Fn() -> f64,
    settings: &Settings,
    progress: Progress,
) {
    let Some(report) = &layer.pruned else { return };
    let Some(largest) = report.removed.iter().find(|it| it.reason == Removal::Buried) else {
        return;
    };
    let buried_m2 = report.buried_area_dm2 as f64 / 100.0;
    let (name, fraction) = (&layer.agent.name, buried_m2 / (buried_m2 + kept_m2()));
    if fraction > SUSPECT_BURIED_FRACTION {
        let at =
            Position::from_bake(layer.mesh.lattice().to_metres(largest.position), settings.frame());
        progress.warn(format_args!(
            "for agent {name:?}, {buried_m2:.0} m2 ({:.0}% of the floor) lay inside solids and was removed, \
             the most at {at}\n  if that is a room, put a probe in it, or try: `prune.keep_buried`",
            100.0 * fraction
        ));
    }
}

pub(crate) fn warn_of_sky_box(settings: &Settings, progress: Progress) {
    if !settings.prune.keep_buried {
        progress.warn(
            "all the floor lies inside one solid, which was taken for a sky box, so the floor stays\n  \
             its lid is baked too; leave it out with `level.exclude`, or give `prune.probes`",
        );
    }
}
