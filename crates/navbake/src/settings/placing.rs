//! Settings and a level together. The level's markers become entries after the settings' own, and each name that stands
//! for a position is looked up.
//!
//! A baked file records the settings as they were written, so that `check` can compare them. What the level added is
//! recorded beside them, under `[markers]`.

use std::borrow::Cow;

use navbake_geometry::Bounds;
use navbake_level::internal::{LevelPlaces, MarkedObject};
use navbake_level::{Level, Pattern};
use navbake_model::{DVec3, Nav};
use rustc_hash::FxHashMap;
use toml::{Table, Value};

use super::markers::probe_key;
use super::vector::NamedPoints;
use super::{Expectation, PadLaunch, Settings, SettingsError, as_toml, markers};
use crate::Position;

const RECORD: &str = "markers";

/// What a level has added to some settings.
#[derive(Clone, Debug, Default)]
pub(super) struct Placing {
    /// For each entry that is a marker's, such as `pad.2`, the name of its object.
    objects: FxHashMap<String, String>,
    /// Where the objects are that the settings' own entries name.
    places: Table,
    warnings: Vec<String>,
}

impl Settings {
    /// These settings with the level's markers, and with a position for each object that they name.
    pub(crate) fn placed_in(&self, level: &Level) -> Result<Cow<'_, Self>, SettingsError> {
        let has_work = level.marked_objects().next().is_some() || self.names_objects();
        if self.placing.is_some() || !has_work {
            return Ok(Cow::Borrowed(self));
        }
        let mut placed = self.clone();
        let markers = placed.add_markers(level)?;
        for (entry, key, name) in placed.named_points() {
            placed.look_up(level, markers.get(&entry).copied(), [&entry, &key, &name])?;
        }
        placed.validate()?;
        Ok(Cow::Owned(placed))
    }

    /// The same for a caller that only reads what a bake has accepted. A level that has since been broken adds nothing.
    pub(crate) fn placed_if_sound(&self, level: &Level) -> Cow<'_, Self> {
        self.placed_in(level).unwrap_or(Cow::Borrowed(self))
    }

    /// Whether any position is given as the name of an object, and so can be told only with the level at hand.
    pub fn names_objects(&self) -> bool {
        self.named_objects().next().is_some()
    }

    /// The names of the objects that stand for positions.
    pub(crate) fn named_objects(&self) -> impl Iterator<Item = &str> {
        self.named().flat_map(|(_, _, named)| &named.0).map(|(_, name)| name.as_str())
    }

    /// The same for the level's markers, whether or not the level has such objects.
    pub(crate) fn named_by_markers(level: &Level) -> Result<Vec<String>, SettingsError> {
        let mut settings = Self::default();
        settings.add_markers(level)?;
        Ok(settings.named_objects().map(str::to_owned).collect())
    }

    /// What looked wrong with the markers.
    pub(crate) fn marker_warnings(&self) -> &[String] {
        self.placing.as_ref().map_or(&[], |it| &it.warnings)
    }

    /// If a key such as `pad.2.apex` is a marker's: the name of its object, and the rest of the key.
    pub(crate) fn marker_of<'a>(&'a self, key: &'a str) -> Option<(&'a str, &'a str)> {
        let objects = &self.placing.as_ref()?.objects;
        let end = key.match_indices('.').nth(1).map_or(key.len(), |it| it.0);
        Some((objects.get(&key[..end])?, key[end..].trim_start_matches('.')))
    }

    /// These settings with the routes that a baked file's markers expect.
    pub(crate) fn with_recorded_routes(mut self, nav: &Nav) -> Self {
        let recorded = split_record(&nav.other_settings).1.remove("expect");
        let routes: Vec<Expectation> =
            recorded.and_then(|it| it.try_into().ok()).unwrap_or_default();
        for route in routes {
            let entry = format!("expect.{}", self.expectations.len());
            self.placing
                .get_or_insert_default()
                .objects
                .insert(entry, route.name.clone().unwrap_or_default());
            self.expectations.push(route);
        }
        self
    }

    /// Looks up the objects that the expected routes name, and nothing else.
    pub(crate) fn place_routes(&mut self, level: &Level) -> Result<(), SettingsError> {
        let routes =
            self.named_points().into_iter().filter(|(entry, ..)| entry.starts_with("expect."));
        routes
            .into_iter()
            .try_for_each(|(entry, key, name)| self.look_up(level, None, [&entry, &key, &name]))
    }

    /// Returns the marker of each entry that it adds.
    fn add_markers<'a>(
        &mut self,
        level: &'a Level,
    ) -> Result<FxHashMap<String, &'a MarkedObject>, SettingsError> {
        let (mut placing, mut markers) = (Placing::default(), FxHashMap::default());
        for marker in level.marked_objects() {
            let position = Position::from_bake(level.place_of(marker), level.frame()).0.into();
            if let Some(entry) = self.add_marker(marker, position)? {
                placing.objects.insert(entry.clone(), marker.name.to_string());
                markers.insert(entry, marker);
            }
            placing.warnings.extend(markers::unprefixed(marker));
        }
        self.placing = Some(placing);
        Ok(markers)
    }

    /// Each entry that may name objects, after its list and its index there.
    fn named(&self) -> impl Iterator<Item = (&'static str, usize, &NamedPoints)> {
        let pads = self.pads.iter().enumerate().map(|(index, it)| ("pad", index, &it.named));
        let gates =
            self.teleporters.iter().enumerate().map(|(index, it)| ("teleporter", index, &it.named));
        let lifts = self.lifts.iter().enumerate().map(|(index, it)| ("lift", index, &it.named));
        let routes =
            self.expectations.iter().enumerate().map(|(index, it)| ("expect", index, &it.named));
        pads.chain(gates).chain(lifts).chain(routes)
    }

    /// The entry, the key and the name of each point that is named, such as `pad.2`, `target` and `Ledge`.
    fn named_points(&self) -> Vec<(String, String, String)> {
        let points = self.named().flat_map(|(list, index, named)| {
            named
                .0
                .iter()
                .map(move |(key, name)| (format!("{list}.{index}"), key.clone(), name.clone()))
        });
        points.collect()
    }

    /// Gives one named point its position.
    fn look_up(
        &mut self,
        level: &Level,
        asker: Option<&MarkedObject>,
        [entry, key, name]: [&str; 3],
    ) -> Result<(), SettingsError> {
        let refuse = |problem| self.refusal(&format!("{entry}.{key}"), problem);
        let mut place = match level.places_named(name, asker)[..] {
            [place] => place,
            [] => return Err(refuse(format!("the level has no object {name:?}"))),
            ref all => {
                return Err(refuse(format!(
                    "the level has {} objects called {name:?}; give one a name of its own",
                    all.len()
                )));
            }
        };
        let (list, index) = entry
            .split_once('.')
            .and_then(|(list, it)| Some((list, it.parse::<usize>().ok()?)))
            .unwrap_or_default();
        if list == "lift" {
            place = stop_offset(level, &self.lifts[index].object, (name, place)).map_err(refuse)?;
        }
        let position: DVec3 = Position::from_bake(place, level.frame()).0.into();
        let stop = key.strip_prefix("stops.").and_then(|it| it.parse::<usize>().ok());
        match (list, key) {
            ("pad", _) => {
                if let PadLaunch::Target { target, .. } = &mut self.pads[index].launch {
                    *target = position;
                }
            }
            ("teleporter", _) => self.teleporters[index].to = position,
            ("lift", _) => stop
                .and_then(|it| self.lifts[index].stops.get_mut(it))
                .into_iter()
                .for_each(|it| *it = position),
            (_, "from") => self.expectations[index].from = position,
            _ => self.expectations[index].to = position,
        }
        if asker.is_none() && list != "expect" {
            self.placing
                .get_or_insert_default()
                .places
                .insert(format!("{entry}.{key}"), as_toml(position));
        }
        Ok(())
    }

    /// Turns the lists of these settings back into what was written, and moves the rest into the record.
    pub(super) fn unplace(&self, root: &mut Table) {
        for (list, index, named) in self.named().filter(|it| !it.2.0.is_empty()) {
            let is_own = self.marker_of(&format!("{list}.{index}")).is_none();
            root.get_mut(list)
                .and_then(|it| it.get_mut(index))
                .filter(|_| is_own)
                .into_iter()
                .for_each(|it| named.restore(it));
        }
        let Some(placing) = &self.placing else { return };
        root.insert("expect".to_owned(), as_toml(&self.expectations));
        let mut record = Table::new();
        for (list, entries) in
            root.iter_mut().filter_map(|(list, it)| Some((list, it.as_array_mut()?)))
        {
            let object = |index| placing.objects.get(&format!("{list}.{index}"));
            let own = (0..entries.len()).take_while(|&index| object(index).is_none()).count();
            let marked = (own..)
                .zip(entries.drain(own..))
                .map(|(index, entry)| with_name_for_pattern(entry, object(index)));
            super::put(&mut record, list, &Vec::from_iter(marked));
        }
        root.retain(|list, entries| {
            list != "expect" && entries.as_array().is_none_or(|it| !it.is_empty())
        });
        let probes = self
            .prune
            .probes
            .iter()
            .filter(|probe| placing.objects.contains_key(&probe_key(**probe)));
        super::put(&mut record, "probes", &Vec::from_iter(probes));
        record.extend(
            (!placing.places.is_empty())
                .then(|| ("places".to_owned(), placing.places.clone().into())),
        );
        root.extend((!record.is_empty()).then(|| (RECORD.to_owned(), record.into())));
    }

    /// The name of the marker that a probe is, if it is one.
    pub(crate) fn marker_at(&self, probe: DVec3) -> Option<&str> {
        self.placing.as_ref()?.objects.get(&probe_key(probe)).map(String::as_str)
    }

    /// The probes that a baked file's markers gave it.
    pub(crate) fn recorded_probes(nav: &Nav) -> Vec<DVec3> {
        split_record(&nav.other_settings)
            .1
            .remove("probes")
            .and_then(|it| it.try_into().ok())
            .unwrap_or_default()
    }
}

/// The settings that a file records, as they were written, and what the level added to them.
pub(super) fn split_record(text: &str) -> (Cow<'_, str>, Table) {
    let mut root: Table =
        text.contains(RECORD).then(|| text.parse().ok()).flatten().unwrap_or_default();
    match root.remove(RECORD) {
        Some(Value::Table(record)) => (root.to_string().into(), record),
        _ => (text.into(), Table::new()),
    }
}

/// A marker's pattern means nothing outside one reading of its file.
fn with_name_for_pattern(mut entry: Value, object: Option<&String>) -> Value {
    for key in ["object", "volume"] {
        if let Some((value, object)) = entry.get_mut(key).zip(object) {
            *value = object.as_str().into();
        }
    }
    entry
}

/// The offset, in bake space, that brings the middle of a lift's top to an object's place.
fn stop_offset(
    level: &Level,
    pattern: &str,
    (name, place): (&str, DVec3),
) -> Result<DVec3, String> {
    match &level.volumes(&Pattern::new(pattern))[..] {
        [(own, _)] if own == name => Ok(DVec3::ZERO),
        [(_, faces)] => {
            let bounds = Bounds::of(faces.iter().flatten().copied());
            Ok(place - bounds.centre().with_y(bounds.max.y))
        }
        all => Err(format!(
            "a stop can name an object only for one lift, but `object` matches {}",
            all.len()
        )),
    }
}
