//! What changed between two baked files, as JSON and as tables.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use anyhow::Result;
use navbake::model::{Layer, Nav};
use navbake::{Connection, LayerDiff, NavFile};
use serde::Serialize;

use crate::report::{Counts, Recorded};
use crate::table::{Table, cells};

/// How many places of each sort the tables list.
const SHOWN: usize = 10;

#[derive(Default, Serialize)]
struct Change<T> {
    old: T,
    new: T,
}

#[derive(Serialize)]
pub struct Comparison {
    /// Whether a game would get the same from both, whatever they were baked from.
    pub same: bool,
    bytes: Change<u64>,
    settings: BTreeMap<String, Change<Option<String>>>,
    layers: Vec<LayerComparison>,
}

#[derive(Serialize)]
struct LayerComparison {
    name: String,
    same: bool,
    #[serde(flatten)]
    counts: Change<Option<Counts>>,
    #[serde(flatten)]
    places: LayerDiff,
}

impl Comparison {
    pub fn open(old: &Path, new: &Path) -> Result<Self> {
        Ok(Self::new(&NavFile::open(old)?, &NavFile::open(new)?))
    }

    fn new(old_file: &NavFile, new_file: &NavFile) -> Self {
        let (old, new) = (&old_file.nav, &new_file.nav);
        let added = new.layers.iter().filter(|layer| old.layer(&layer.agent.name).is_none());
        let compare = |layer: &Layer| LayerComparison::new(&layer.agent.name, old, new);
        let layers: Vec<_> = old.layers.iter().chain(added).map(compare).collect();
        let same_meaning = old.frame == new.frame && old.area_types == new.area_types;
        Self {
            same: same_meaning && layers.iter().all(|layer| layer.same),
            bytes: Change { old: old_file.bytes, new: new_file.bytes },
            settings: changed_settings(old, new),
            layers,
        }
    }
}

fn changed_settings(old: &Nav, new: &Nav) -> BTreeMap<String, Change<Option<String>>> {
    let mut settings: BTreeMap<String, Change<Option<String>>> = BTreeMap::new();
    for (key, value) in Recorded::new(old).by_key() {
        settings.entry(key).or_default().old = Some(value);
    }
    for (key, value) in Recorded::new(new).by_key() {
        settings.entry(key).or_default().new = Some(value);
    }
    settings.retain(|_, change| change.old != change.new);
    settings
}

impl LayerComparison {
    fn new(name: &str, old_nav: &Nav, new_nav: &Nav) -> Self {
        let (old, new) = (old_nav.layer(name), new_nav.layer(name));
        let same = old.map(content) == new.map(content);
        let changed = old.zip(new).filter(|_| !same);
        Self {
            name: name.to_owned(),
            same,
            counts: Change { old: old.map(Counts::new), new: new.map(Counts::new) },
            places: changed.map(|(a, b)| navbake::diff(a, b, new_nav.frame)).unwrap_or_default(),
        }
    }

    fn counts_table(&self, old: &Counts, new: &Counts) -> Table {
        let mut figures: Vec<(String, Change<f64>)> = Vec::new();
        for (name, value) in old.figures() {
            figures.push((name, Change { old: value, new: 0.0 }));
        }
        for (name, value) in new.figures() {
            match figures.iter_mut().find(|(known, _)| *known == name) {
                Some((_, change)) => change.new = value,
                None => figures.push((name, Change { old: 0.0, new: value })),
            }
        }
        let mut table = Table::new([&format!("agent {:?}", self.name), "old", "new", "change"]);
        for (name, Change { old, new }) in figures {
            let change = ((new - old) * 100.0).round() / 100.0;
            table.push(cells![name, old, new, format!("{change:+}")]);
        }
        table
    }
}

/// All of a layer but the record of how it was made.
fn content(layer: &Layer) -> impl PartialEq {
    (&layer.agent, &layer.mesh, &layer.links, &layer.authored_kinds, &layer.traverse_types)
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Change { old, new } = self.bytes;
        let verdict = if self.same { "are the same" } else { "differ" };
        writeln!(f, "the layers {verdict}; bytes: {old} to {new} ({:+})", new as i64 - old as i64)?;
        let mut settings = Table::new(["setting", "old", "new"]);
        for (key, Change { old, new }) in &self.settings {
            settings.push([key, old.as_deref().unwrap_or("-"), new.as_deref().unwrap_or("-")]);
        }
        write!(f, "{settings}")?;
        self.layers.iter().filter(|layer| !layer.same).try_for_each(|layer| layer.fmt(f))
    }
}

impl fmt::Display for LayerComparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(old), Some(new)) = (&self.counts.old, &self.counts.new) else {
            let what = if self.counts.old.is_some() { "removed" } else { "added" };
            return writeln!(f, "\nagent {:?} was {what}", self.name);
        };
        write!(f, "{}", self.counts_table(old, new))?;
        let places = &self.places;
        list(f, ["connection from", "to", "old", "new"], &places.connections, |change| {
            cells![change.from, change.to, means(change.old), means(change.new)]
        })?;
        let ground =
            [("ground lost at", &places.ground_lost), ("ground gained at", &places.ground_gained)];
        for (title, patches) in ground {
            list(f, [title, "m2"], patches, |p| cells![p.position, format!("{:.2}", p.area_m2)])?;
        }
        let space =
            [("space lost at", &places.space_lost), ("space gained at", &places.space_gained)];
        for (title, pockets) in space {
            list(f, [title, "m3"], pockets, |p| cells![p.position, format!("{:.2}", p.volume_m3)])?;
        }
        let links = [("link removed", &places.links_removed), ("link added", &places.links_added)];
        for (title, links) in links {
            list(f, [title, "from", "to"], links, |link| cells![link.kind, link.start, link.end])?;
        }
        Ok(())
    }
}

fn list<T, const N: usize>(
    f: &mut fmt::Formatter<'_>,
    heading: [&str; N],
    items: &[T],
    row: impl Fn(&T) -> [String; N],
) -> fmt::Result {
    let mut table = Table::new(heading);
    items.iter().take(SHOWN).for_each(|item| table.push(row(item)));
    write!(f, "{table}")?;
    if items.len() > SHOWN {
        writeln!(f, "and {} more, which --json lists", items.len() - SHOWN)?;
    }
    Ok(())
}

fn means(connection: Connection) -> &'static str {
    match connection {
        Connection::Walk => "on foot",
        Connection::None => "no route",
        _ => "by links",
    }
}
