//! What a bake says while it runs.

use std::fmt::Display;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use navbake_geometry::internal::workers::Cancel;
use navbake_links::Tally;
// The standard library's, except in wasm, where that has no clock.
use web_time::Instant;

use crate::{BakeError, CacheUse};

/// A step of the pipeline, in the order that they run, but for `Islands` and `Sectors`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Level files to triangles.
    Read,
    /// Triangles to one walk mesh for each agent.
    WalkMesh,
    /// Dropping the small and the buried islands that nothing needs, after the links.
    Islands,
    /// Pads, authored links and generated links.
    Links,
    /// Pruning from probes, and building the reachability tables.
    Prune,
    /// Layers to bytes.
    Encode,
    /// Bytes to disk.
    Write,
    /// The walk mesh and the links of a level that is baked [sector by sector](crate::OpenWorld).
    Sectors,
}

impl Stage {
    /// What reports call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::WalkMesh => "walk_mesh",
            Self::Islands => "islands",
            Self::Links => "links",
            Self::Prune => "prune",
            Self::Encode => "encode",
            Self::Write => "write",
            Self::Sectors => "sectors",
        }
    }
}

/// Something that happened during a bake.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A stage has begun.
    Started(Stage),
    /// The running stage has this many more steps to do. Not every stage counts its steps.
    Planned(u64),
    /// This many more of them are done.
    Advanced(u64),
    /// A stage has succeeded, in this much time.
    Finished(Stage, Duration),
    /// The links of the named agent have been generated.
    Linked(String, Tally),
    /// All that goes through the cache is done.
    Cached(CacheUse),
    /// The bake goes on, but its result may not be what the user meant.
    Warning(String),
}

/// Hands events to a listener, which may be called from any thread.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    listener: &'a (dyn Fn(Event) + Sync),
    pub(crate) cancel: Cancel<'a>,
}

impl<'a> Progress<'a> {
    /// Calls `listener` with each event.
    pub fn new(listener: &'a (dyn Fn(Event) + Sync)) -> Self {
        Self { listener, cancel: Cancel::NEVER }
    }

    /// The same, for a bake that ends with [`BakeError::Cancelled`] once any thread has set `flag`.
    /// A cache keeps what was finished by then, and nothing else.
    #[must_use]
    pub fn cancellable(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Cancel::by(flag), ..self }
    }

    /// One that is cancelled along with this, and tells another listener.
    pub(crate) fn diverted(self, listener: &'a (dyn Fn(Event) + Sync)) -> Self {
        Self { listener, ..self }
    }

    pub(crate) fn go_on(self) -> Result<(), BakeError> {
        if self.cancel.is_set() { Err(BakeError::Cancelled) } else { Ok(()) }
    }

    /// Drops every event, warnings too.
    pub fn silent() -> Self {
        Self::new(&drop)
    }

    pub(crate) fn stage<T, E>(
        self,
        stage: Stage,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        (self.listener)(Event::Started(stage));
        let began = Instant::now();
        let result = work()?;
        (self.listener)(Event::Finished(stage, began.elapsed()));
        Ok(result)
    }

    pub(crate) fn plan(self, steps: usize) {
        (self.listener)(Event::Planned(steps as u64));
    }

    pub(crate) fn advance(self, steps: usize) {
        (self.listener)(Event::Advanced(steps as u64));
    }

    /// For a stage of another crate, which tells of both in one call.
    pub(crate) fn count(self, planned: usize, done: usize) {
        if planned > 0 { self.plan(planned) } else { self.advance(done) }
    }

    pub(crate) fn linked(self, agent: &str, tally: Tally) {
        (self.listener)(Event::Linked(agent.to_owned(), tally));
    }

    pub(crate) fn cached(self, cache_use: CacheUse) {
        (self.listener)(Event::Cached(cache_use));
    }

    pub(crate) fn warn(self, warning: impl Display) {
        (self.listener)(Event::Warning(warning.to_string()));
    }
}
