//! One module for each command.

pub mod bake;
pub mod cache;
pub mod check;
pub mod completions;
pub mod diff;
pub mod explain;
pub mod export;
pub mod init;
pub mod inspect;
pub mod path;
pub mod playtest;
pub mod prune;
pub mod verify;
pub mod view;

/// How a command ended, as its exit status.
#[derive(Clone, Copy)]
pub enum Outcome {
    Done = 0,
    /// It worked, and the answer is no.
    No = 1,
    /// The reasons have been printed.
    Failed = 2,
}

impl Outcome {
    fn answer(yes: bool) -> Self {
        if yes { Self::Done } else { Self::No }
    }
}
