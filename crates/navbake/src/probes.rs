//! Turns named objects, such as spawn points, into probes.

use navbake_level::{Level, Marker, Pattern};
use navbake_model::{DVec3, Locator, Nav, NavMesh, PruneSettings};

use crate::{BakeError, Position, Settings, SettingsError, islands};

/// The objects that `probe_objects` names, and a fault for each pattern that matches none: pruning
/// without it would remove what it was meant to keep.
pub(crate) fn markers(level: &Level, settings: &Settings) -> (Vec<Marker>, Vec<BakeError>) {
    let (mut markers, mut faults) = (Vec::new(), Vec::new());
    for pattern in &settings.prune.probe_objects {
        let objects = level.markers(&Pattern::new(pattern));
        if objects.is_empty() {
            let problem = format!("no object of the level matches {pattern:?}");
            faults.push(settings.refusal("prune.probe_objects", problem).into());
        }
        markers.extend(objects);
    }
    (markers, faults)
}

/// A fault for each probe that is off the mesh of a layer.
pub(crate) fn faults(nav: &Nav, probes: &[DVec3]) -> impl Iterator<Item = BakeError> {
    let layers = nav.layers.iter().filter(|_| !probes.is_empty());
    layers
        .flat_map(|layer| navbake_prune::internal::probe_faults(layer, nav.frame, probes))
        .map(Into::into)
}

/// The same, with the name of each such probe that is a marker.
pub(crate) fn named_faults(settings: &Settings, nav: &Nav, probes: &[DVec3]) -> Vec<BakeError> {
    let (marked, plain): (Vec<DVec3>, Vec<DVec3>) =
        probes.iter().partition(|&&it| settings.marker_at(it).is_some());
    let mut all: Vec<BakeError> = faults(nav, &plain).collect();
    // Each call indexes the mesh, so markers are tried one by one only when one is at fault.
    if faults(nav, &marked).next().is_none() {
        return all;
    }
    for probe in &marked {
        let object = settings.marker_at(*probe).unwrap_or_default();
        let named = |fault: BakeError| SettingsError::Marker {
            object: object.to_owned(),
            problem: fault.to_string(),
        };
        all.extend(faults(nav, &[*probe]).map(|fault| named(fault).into()));
    }
    all
}

/// The settings' own probes, and then one for each marker.
pub(crate) fn prune_settings(
    settings: &Settings,
    markers: &[Marker],
    nav: &Nav,
    buried: &[Vec<bool>],
) -> PruneSettings {
    let mut pruning = settings.prune.without_objects();
    if markers.is_empty() {
        return pruning;
    }
    // The floor inside a solid marker, or its own small top, is meant only if there is no other.
    let layers = || nav.layers.iter().zip(buried);
    let plain: Vec<_> = layers()
        .map(|(layer, is_buried)| islands::strays(settings, is_buried, &[]).plain_ground(layer))
        .collect();
    let plain: Vec<_> = plain.iter().map(Locator::new).collect();
    let whole: Vec<_> = nav.layers.iter().map(|layer| Locator::new(&layer.mesh)).collect();
    let is_on = |locators: &[Locator<_>], point: DVec3| {
        locators.iter().zip(&nav.layers).all(|(it, layer)| it.place(point, &layer.agent).is_some())
    };
    pruning.probes.extend(markers.iter().map(|marker| {
        let places = places(marker);
        let on = |locators| places.into_iter().find(|&point| is_on(locators, point));
        let place = on(&plain)
            .map(|point| off_the_strays(&plain, &whole, point, nav))
            .or_else(|| on(&whole))
            .unwrap_or(places[0]);
        DVec3::from(Position::from_bake(place, nav.frame).0)
    }));
    pruning
}

/// The point itself, unless a stray island is nearer to it than the plain ground that it means.
fn off_the_strays(
    plain: &[Locator<&NavMesh>],
    whole: &[Locator<&NavMesh>],
    point: DVec3,
    nav: &Nav,
) -> DVec3 {
    let mut layers = plain.iter().zip(whole).zip(&nav.layers);
    let moved = layers.find_map(|((plain, whole), layer)| {
        let [meant, found] = [plain, whole].map(|it| Some(it.place(point, &layer.agent)?.position));
        meant.filter(|_| meant != found)
    });
    moved.unwrap_or(point)
}

/// Where a marker may mean, likeliest first. A solid one takes away the ground under its middle:
/// if wide it is then a platform to stand on, and if narrow a post to stand beside.
fn places(&Marker { low, high, .. }: &Marker) -> [DVec3; 6] {
    let foot = low.midpoint(high).with_y(low.y);
    let top = foot.with_y(high.y);
    [foot, top, foot.with_x(low.x), foot.with_x(high.x), foot.with_z(low.z), foot.with_z(high.z)]
}
