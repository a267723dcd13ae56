//! From a marker in the level to an entry of the settings.
//!
//! A marker's properties are the keys of its kind's table, less those that say where it is, which the object itself
//! does. They are put into such a table, and read by the same code as a settings file.

use navbake_level::internal::{MarkedObject, MarkerKind, MarkerShape};
use navbake_model::DVec3;
use toml::{Table, Value};

use super::document::reword;
use super::{Settings, SettingsError, as_toml};
use navbake_model::AreaType;

/// What the names of a marker's properties begin with.
const PREFIX: &str = "navbake_";

/// The radius in metres of a pad that is an empty, unless it gives one. It is that of the circle which Blender draws.
const DISC_RADIUS_M: f64 = 1.0;

/// The keys that a marker may give.
fn keys(marker: &MarkedObject) -> &'static [&'static str] {
    match marker.kind {
        MarkerKind::Probe | MarkerKind::Target | MarkerKind::Door => &[],
        MarkerKind::Pad if marker.shape == MarkerShape::Point => {
            &["name", "target", "apex", "velocity", "radius"]
        }
        MarkerKind::Pad => &["name", "target", "apex", "velocity"],
        MarkerKind::Teleporter => &["name", "to", "velocity"],
        MarkerKind::Ladder | MarkerKind::Water => &["name"],
        MarkerKind::Lift => &["stops", "speed", "wait"],
        MarkerKind::Area => &["name", "walkable", "fixed_cost", "cost_per_meter", "agents"],
        MarkerKind::Expect => {
            &["name", "to", "reachable", "agent", "abilities", "closed", "max_cost"]
        }
    }
}

/// In place of an entry's key. Probes are no tables, and so go by their positions.
pub(super) fn probe_key(probe: DVec3) -> String {
    format!("probe at {probe}")
}

/// An error about one of a marker's keys, or about all of it if `key` is empty.
pub(super) fn refusal(object: &str, key: &str, problem: &str) -> SettingsError {
    let problem = match key.split('.').next().filter(|key| !key.is_empty()) {
        Some(key) => format!("`{PREFIX}{key}`: {problem}"),
        None => problem.to_owned(),
    };
    SettingsError::Marker { object: object.to_owned(), problem }
}

/// A warning for each property that would be a key of a marker if it had the prefix.
pub(super) fn unprefixed(marker: &MarkedObject) -> impl Iterator<Item = String> {
    let given: Table = serde_json::from_str(&marker.properties).unwrap_or_default();
    let is_lost = move |key: &&String| {
        *key != "name" && keys(marker).contains(&key.as_str()) && !given.contains_key(*key)
    };
    let warning = |key| {
        format!(
            "object {:?}: the property `{key}` is ignored; navbake reads `{PREFIX}{key}`",
            marker.name
        )
    };
    marker.foreign_keys.iter().filter(is_lost).map(warning)
}

impl Settings {
    /// Adds a marker's entry, and returns the key of that, such as `pad.2`. A target has none. `position` is where the
    /// marker is, in the level's coordinates.
    pub(super) fn add_marker(
        &mut self,
        marker: &MarkedObject,
        position: DVec3,
    ) -> Result<Option<String>, SettingsError> {
        fn add<T: serde::de::DeserializeOwned>(
            list: &mut Vec<T>,
            table: Table,
        ) -> Result<usize, toml::de::Error> {
            list.push(table.try_into()?);
            Ok(list.len() - 1)
        }
        let mut table = properties(marker)?;
        // A floor is often called so, and its price would then be that of the whole level.
        if marker.kind == MarkerKind::Area
            && !table.contains_key("name")
            && *marker.name == AreaType::default().name
        {
            let problem =
                "this area needs a name, since its object has that of all unmarked ground";
            return Err(refusal(&marker.name, "name", problem));
        }
        put_place(&mut table, marker, position);
        let index = match marker.kind {
            MarkerKind::Target => return Ok(None),
            MarkerKind::Probe => {
                let probes = &mut self.prune.probes;
                // The settings that a file records have this probe already.
                probes.retain(|&probe| probe != position);
                probes.push(position);
                return Ok(Some(probe_key(position)));
            }
            MarkerKind::Pad => add(&mut self.pads, table),
            MarkerKind::Teleporter => add(&mut self.teleporters, table),
            MarkerKind::Ladder => add(&mut self.ladders, table),
            MarkerKind::Water => add(&mut self.waters, table),
            MarkerKind::Lift => add(&mut self.lifts, table),
            MarkerKind::Door => add(&mut self.doors, table),
            MarkerKind::Area => add(&mut self.areas, table),
            MarkerKind::Expect => add(&mut self.expectations, table),
        };
        let index = index.map_err(|error| explain(marker, &error))?;
        Ok(Some(format!("{}.{index}", marker.kind.name())))
    }
}

fn properties(marker: &MarkedObject) -> Result<Table, SettingsError> {
    let refuse = |key: &str, problem: &str| refusal(&marker.name, key, problem);
    let given: Table =
        serde_json::from_str(&marker.properties).map_err(|error| refuse("", &error.to_string()))?;
    if let Some(key) = given.keys().find(|key| !keys(marker).contains(&key.as_str())) {
        let known: Vec<String> =
            keys(marker).iter().map(|key| format!("`{PREFIX}{key}`")).collect();
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        let kind = marker.kind.name();
        return Err(refuse(key, &format!("this {kind} has no such property; it may have {known}")));
    }
    Ok(given.into_iter().map(|(key, value)| (key.clone(), as_in_settings(&key, value))).collect())
}

/// Takes a value as an editor's custom properties can hold it.
fn as_in_settings(key: &str, value: Value) -> Value {
    match (key, value) {
        // Blender wrote its booleans as 0 and 1 until version 3.5.
        ("walkable" | "reachable", Value::Integer(number @ (0 | 1))) => (number == 1).into(),
        ("walkable" | "reachable", Value::Float(number @ (0.0 | 1.0))) => (number == 1.0).into(),
        // It has no field for a list of names, and so none for an empty list.
        ("abilities", Value::String(text)) if text == "none" => Value::Array(Vec::new()),
        ("agents" | "abilities" | "closed" | "stops", Value::String(text)) => {
            let names = text.split(',').map(str::trim).filter(|name| !name.is_empty());
            Value::Array(names.map(Value::from).collect())
        }
        // This is how it writes a property that points at an object.
        ("target" | "to", Value::Table(pointer)) if pointer.contains_key("name") => {
            pointer["name"].clone()
        }
        ("stops", Value::Table(pointer)) if pointer.contains_key("name") => {
            vec![pointer["name"].clone()].into()
        }
        (_, value) => value,
    }
}

/// Adds the keys that the object itself stands for.
fn put_place(table: &mut Table, marker: &MarkedObject, position: DVec3) {
    let (key, value) = match (marker.kind, marker.shape) {
        (MarkerKind::Expect, _) => ("from", as_toml(position)),
        (_, MarkerShape::Point) => ("position", as_toml(position)),
        (MarkerKind::Lift | MarkerKind::Door, _) | (_, MarkerShape::Floor) => {
            ("object", marker.pattern.as_str().into())
        }
        (_, MarkerShape::Volume) => ("volume", marker.pattern.as_str().into()),
    };
    table.insert(key.to_owned(), value);
    if keys(marker).contains(&"name") {
        table.entry("name").or_insert((*marker.name).into());
    }
    if keys(marker).contains(&"radius") {
        table.entry("radius").or_insert(DISC_RADIUS_M.into());
    }
    // A lift that names only where it goes starts where it is modelled.
    if let Some(Value::Array(stops)) = table.get_mut("stops")
        && stops.iter().all(|stop| stop.as_str().is_some_and(|name| *name != *marker.name))
    {
        stops.insert(0, as_toml(DVec3::ZERO));
    }
}

/// Puts an error of the table's reader in terms of the properties.
fn explain(marker: &MarkedObject, error: &toml::de::Error) -> SettingsError {
    let text = error.to_string();
    let key =
        text.rsplit_once("\nin `").map_or("", |(_, path)| path.trim_end().trim_end_matches('`'));
    let problem = keys(marker).iter().fold(reword(error.message(), key), |problem, key| {
        problem.replace(&format!("`{key}`"), &format!("`{PREFIX}{key}`"))
    });
    refusal(&marker.name, key, &problem.replace("missing key", "missing property"))
}
