//! Turns named objects, such as spawn points, into probes.

use navbake_level::{Level, Marker, Pattern};
use navbake_model::{DVec3, Locator, Nav, PruneSettings};

use crate::{Position, Settings, SettingsError};

/// The objects that `probe_objects` names. A pattern that matches none is an error, since pruning
/// without it would remove what it was meant to keep.
pub(crate) fn markers(level: &Level, settings: &Settings) -> Result<Vec<Marker>, SettingsError> {
    let mut markers = Vec::new();
    for pattern in &settings.prune.probe_objects {
        let objects = level.markers(&Pattern::new(pattern));
        if objects.is_empty() {
            let key = "prune.probe_objects";
            let problem = format!("no object of the level matches {pattern:?}");
            return Err(settings.refusal(key, problem));
        }
        markers.extend(objects);
    }
    Ok(markers)
}

/// The settings' own probes, and then one for each marker.
pub(crate) fn prune_settings(settings: &Settings, markers: &[Marker], nav: &Nav) -> PruneSettings {
    let mut pruning = settings.prune.without_objects();
    if !markers.is_empty() {
        let locators: Vec<_> =
            nav.layers.iter().map(|l| (Locator::new(&l.mesh), &l.agent)).collect();
        let is_on_mesh = |&point: &DVec3| locators.iter().all(|(l, a)| l.place(point, a).is_some());
        pruning.probes.extend(markers.iter().map(|marker| {
            let places = places(marker);
            let place = places.into_iter().find(is_on_mesh).unwrap_or(places[0]);
            DVec3::from(Position::from_bake(place, nav.frame).0)
        }));
    }
    pruning
}

/// Where a marker may mean, likeliest first. A solid one takes away the ground under its middle:
/// if wide it is then a platform to stand on, and if narrow a post to stand beside.
fn places(&Marker { low, high, .. }: &Marker) -> [DVec3; 6] {
    let foot = low.midpoint(high).with_y(low.y);
    let top = foot.with_y(high.y);
    [foot, top, foot.with_x(low.x), foot.with_x(high.x), foot.with_z(low.z), foot.with_z(high.z)]
}
