//! Compares the baked files of two folders, which are matched by their paths within them.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::Outcome;
use super::comparison::Comparison;
use crate::console::{Console, printable};
use crate::nav_files;

#[derive(Serialize)]
struct Answer {
    same: bool,
    files: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    file: String,
    #[serde(flatten)]
    change: Change,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "snake_case")]
enum Change {
    Compared(Comparison),
    Added,
    Removed,
    Failed { error: String },
}

/// A file that cannot be read stops no other, and makes the status 2.
pub fn compare(old: &Path, new: &Path, json: bool, console: Console) -> Result<Outcome> {
    let old_names = BTreeSet::from_iter(nav_files::under(old)?);
    let new_names = BTreeSet::from_iter(nav_files::under(new)?);
    let mut files = Vec::new();
    for name in old_names.union(&new_names) {
        let change = match (old_names.contains(name), new_names.contains(name)) {
            (true, false) => Change::Removed,
            (false, _) => Change::Added,
            (true, true) => match Comparison::open(&old.join(name), &new.join(name)) {
                Ok(comparison) => Change::Compared(comparison),
                Err(error) => {
                    console.error(&error);
                    Change::Failed { error: format!("{error:#}") }
                }
            },
        };
        files.push(Entry { file: name.display().to_string(), change });
    }
    let (old, new) = (old.display(), new.display());
    ensure!(!files.is_empty(), "there is no .nav file under {old} or {new}");
    let same = files.iter().all(|it| matches!(&it.change, Change::Compared(it) if it.same));
    let answer = Answer { same, files };
    if json { console.json(&answer) } else { console.summary(&answer) }?;
    let failed =
        answer.files.iter().filter(|it| matches!(it.change, Change::Failed { .. })).count();
    ensure!(failed == 0, "{failed} of {} files could not be compared", answer.files.len());
    Ok(Outcome::answer(same))
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files.iter().try_for_each(|Entry { file, change }| {
            let file = printable(file);
            match change {
                Change::Compared(comparison) => write!(f, "{file}: {comparison}"),
                Change::Added => writeln!(f, "{file}: added"),
                Change::Removed => writeln!(f, "{file}: removed"),
                Change::Failed { .. } => writeln!(f, "{file}: not compared"),
            }
        })
    }
}
