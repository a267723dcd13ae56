//! Settings files laid over one another, and the way back from a merged key to its line.

use std::path::Path;

use toml::{Table, Value};

use super::document::{Document, Entry};
use super::{Location, Settings, SettingsError};

/// How the entries of a list of tables from a later file join those of the earlier ones.
#[derive(Clone, Copy, PartialEq)]
enum Join {
    /// An entry changes the keys that it gives of the one with its name.
    Amend,
    /// An entry takes the place of those with its name.
    Replace,
    /// An entry's costs become those of all with its name.
    Reprice,
    /// They go first, since the first that fits counts.
    Precede,
}

const LISTS: [(&str, Join); 14] = [
    ("agent", Join::Amend),
    ("area", Join::Reprice),
    ("traverse", Join::Precede),
    ("pad", Join::Replace),
    ("teleporter", Join::Replace),
    ("ladder", Join::Replace),
    ("water", Join::Replace),
    ("lift", Join::Replace),
    ("door", Join::Replace),
    ("link", Join::Replace),
    ("expect", Join::Replace),
    ("path.link", Join::Replace),
    ("path.crossing", Join::Replace),
    ("path.blocker", Join::Replace),
];

/// The files of some settings, from the earliest on. There may be none.
#[derive(Clone, Debug, Default)]
pub(super) struct Stack {
    documents: Vec<Document>,
    merged: Table,
    /// For each file, what its entries such as `pad.0` have become.
    renumbered: Vec<Vec<(String, String)>>,
}

/// An entry of a list, with each file and index that it came from.
struct Row {
    table: Table,
    origins: Vec<(usize, usize)>,
}

impl Stack {
    /// Each file must be sound alone, so that a slip is blamed on its own line.
    pub fn new(documents: Vec<Document>) -> Result<Self, SettingsError> {
        let (mut merged, mut lists) = (Table::new(), LISTS.map(|_| None::<Vec<Row>>));
        for (file, document) in documents.iter().enumerate() {
            document.parse::<Settings>()?;
            let mut table: Table = document.parse()?;
            for ((key, join), rows) in LISTS.into_iter().zip(&mut lists) {
                if let Some(later) = take_rows(&mut table, key, file) {
                    join.apply(rows.get_or_insert_default(), later);
                }
            }
            overlay(&mut merged, table);
        }
        let mut renumbered = vec![Vec::new(); documents.len()];
        for ((key, _), rows) in LISTS.into_iter().zip(lists) {
            for (number, row) in rows.iter().flatten().enumerate() {
                for &(file, own) in &row.origins {
                    renumbered[file].push((format!("{key}.{own}"), format!("{key}.{number}")));
                }
            }
            if let Some(((table, name), rows)) = holder(&mut merged, key).zip(rows) {
                let tables: Vec<Table> = rows.into_iter().map(|row| row.table).collect();
                table.insert(name.to_owned(), tables.into());
            }
        }
        Ok(Self { documents, merged, renumbered })
    }

    /// What the files say together.
    pub fn settings(&self) -> Result<Settings, SettingsError> {
        let mut settings: Settings = self.merged.clone().try_into().map_err(|error| {
            SettingsError::invalid(
                "settings",
                format!("the files do not fit together: {error}"),
                None,
            )
        })?;
        if !settings.level.files.is_empty() {
            let file = self.locate("level.files").map(|location| location.path).unwrap_or_default();
            let folder = file.parent().unwrap_or(Path::new(""));
            for file in &mut settings.level.files {
                // The same settings must serve on Windows and on the build machine.
                *file = folder.join(file.to_string_lossy().replace('\\', "/"));
            }
        }
        Ok(settings)
    }

    /// Only the keys that some file gives.
    pub fn stated(&self) -> &Table {
        &self.merged
    }

    pub fn paths(&self) -> impl DoubleEndedIterator<Item = &Path> {
        self.documents.iter().map(Document::path)
    }

    /// The last line that gives `key` or, if none does, that of the nearest table around it.
    pub fn locate(&self, key: &str) -> Option<Location> {
        let outward = std::iter::successors(Some(key), |key| Some(key.rsplit_once('.')?.0));
        let files: Vec<Vec<Entry>> = self.documents.iter().map(Document::entries).collect();
        outward.into_iter().find_map(|key| {
            files.iter().enumerate().rev().find_map(|(file, entries)| {
                let own = self.own_key(file, key)?;
                let entry = entries.iter().find(|entry| entry.key == own)?;
                Some(self.documents[file].location(entry.span.start))
            })
        })
    }

    /// What one file calls a merged key. None if that is in an entry of other files.
    fn own_key(&self, file: usize, key: &str) -> Option<String> {
        let within = |outer: &str| key.strip_prefix(outer).filter(|rest| rest.starts_with('.'));
        if LISTS.iter().all(|(list, _)| within(list).is_none()) {
            return Some(key.to_owned());
        }
        self.renumbered[file].iter().find_map(|(own, merged)| {
            Some(format!("{own}{}", within(merged).or((key == merged).then_some(""))?))
        })
    }
}

impl Join {
    fn apply(self, rows: &mut Vec<Row>, later: Vec<Row>) {
        let mut added = Vec::new();
        for row in later {
            let name = self.name(&row);
            let is_namesake = |other: &Row| name.is_some() && self.name(other) == name;
            match self {
                Self::Amend => {
                    // A second entry of one name in one file stays, to be refused.
                    let file = row.origins[0].0;
                    let is_open = |it: &Row| it.origins.iter().all(|origin| origin.0 != file);
                    if let Some(old) = rows.iter_mut().find(|it| is_namesake(it) && is_open(it)) {
                        old.table.extend(row.table);
                        old.origins.extend(row.origins);
                        continue;
                    }
                }
                Self::Replace => rows.retain(|old| !is_namesake(old)),
                Self::Reprice => {
                    for old in rows.iter_mut().filter(|old| is_namesake(old)) {
                        let is_cost = |key: &str| ["fixed_cost", "cost_per_meter"].contains(&key);
                        old.table.retain(|key, _| !(is_cost(key) && row.table.contains_key(key)));
                    }
                }
                Self::Precede => {}
            }
            added.push(row);
        }
        let at = if self == Self::Precede { 0 } else { rows.len() };
        rows.splice(at..at, added);
    }

    fn name(self, row: &Row) -> Option<String> {
        let given = row.table.get("name").and_then(Value::as_str).map(str::to_owned);
        given.or_else(|| (self == Self::Amend).then(|| navbake_model::Agent::default().name))
    }
}

/// The table that holds a key such as `path.link`, and the key's last part.
fn holder<'a>(root: &'a mut Table, key: &'a str) -> Option<(&'a mut Table, &'a str)> {
    match key.split_once('.') {
        Some((outer, name)) => Some((root.get_mut(outer)?.as_table_mut()?, name)),
        None => Some((root, key)),
    }
}

/// Takes a list out of a file, unless its entries are not written as tables.
fn take_rows(root: &mut Table, key: &str, file: usize) -> Option<Vec<Row>> {
    let (table, name) = holder(root, key)?;
    let row = |(index, entry): (usize, &Value)| {
        Some(Row { table: entry.as_table()?.clone(), origins: vec![(file, index)] })
    };
    let rows = table.get(name)?.as_array()?.iter().enumerate().map(row).collect::<Option<_>>()?;
    table.remove(name);
    Some(rows)
}

fn overlay(earlier: &mut Table, later: Table) {
    for (key, value) in later {
        match (earlier.get_mut(&key), value) {
            (Some(Value::Table(old)), Value::Table(new)) => overlay(old, new),
            (_, value) => _ = earlier.insert(key, value),
        }
    }
}
