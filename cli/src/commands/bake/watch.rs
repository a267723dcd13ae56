//! Bakes again whenever an input changes.
//!
//! Files are polled. That sees through editors that save by renaming, and works on network drives
//! and in containers, where the system's own notices do not.

use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

use crate::console::Console;

const INTERVAL: Duration = Duration::from_millis(150);

/// A file's time and length; none while it is missing.
type State = Option<(SystemTime, u64)>;

/// The files that a bake has read or tried to, as each was just before.
#[derive(Default)]
pub struct Inputs {
    seen: Vec<(PathBuf, State)>,
}

impl Inputs {
    pub fn note(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            if self.seen.iter().all(|(known, _)| *known != path) {
                self.seen.push((path.clone(), state(&path)));
            }
        }
    }

    /// Returns once some file has changed, and then all have held still, as after a whole export.
    fn wait_for_change(&self) {
        let now = || self.seen.iter().map(|(path, _)| state(path)).collect::<Vec<_>>();
        let baked: Vec<State> = self.seen.iter().map(|(_, state)| *state).collect();
        let mut last = baked.clone();
        loop {
            sleep(INTERVAL);
            let before = std::mem::replace(&mut last, now());
            if last == before && last != baked {
                return;
            }
        }
    }
}

fn state(path: &Path) -> State {
    let data = std::fs::metadata(path).ok()?;
    Some((data.modified().ok()?, data.len()))
}

/// Runs until the process is stopped. A bake that fails is reported, and leaves the old output.
/// Only one that has no input to wait for ends it.
pub fn repeat<T>(
    console: Console,
    mut bake: impl FnMut(&mut Inputs) -> anyhow::Result<T>,
) -> anyhow::Result<T> {
    loop {
        let mut inputs = Inputs::default();
        match bake(&mut inputs) {
            result if inputs.seen.is_empty() => return result,
            Err(error) => console.error(&error),
            Ok(_) => {}
        }
        console.note("watching for changes; Ctrl-C stops");
        inputs.wait_for_change();
    }
}
