//! Which names `o`, `g` and `usemtl` statements give to which faces.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lines::{is_space, trim_end, trim_start};
use crate::names::{Name, Names};
use crate::read::error::FileProblem;
use crate::read::memory::ensure_memory;
use crate::read::text::decode;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Object,
    Group,
    Material,
}

/// A statement that names the faces after it.
pub(super) struct Naming {
    kind: Kind,
    name: Option<Name>,
    /// How many faces of its chunk stand before it.
    faces_before: usize,
}

impl Naming {
    /// From what follows the keyword.
    pub fn new(kind: Kind, rest: &[u8], faces_before: usize) -> Self {
        let name = trim_end(trim_start(without_comment(rest)));
        Self { kind, name: (!name.is_empty()).then(|| decode(name).into()), faces_before }
    }
}

/// Names hold `#` too, as in 3ds Max's "Material #25", `door#2` and the colour `#ff8800`.
fn without_comment(rest: &[u8]) -> &[u8] {
    let name = trim_start(rest);
    let starts_comment = |&at: &usize| match (&name[..at], name.get(at + 1)) {
        ([], next) => next.is_none_or(|&byte| is_space(byte)),
        ([.., before], next) => is_space(*before) && !next.is_some_and(u8::is_ascii_digit),
    };
    memchr::memchr_iter(b'#', name).find(starts_comment).map_or(name, |at| &name[..at])
}

/// Consecutive faces with the same names.
pub(super) struct Run {
    pub face_count: usize,
    pub names: Names,
}

/// The names in force, carried from chunk to chunk.
#[derive(Default)]
pub(super) struct State {
    names: Names,
    /// The groups seen in this object, so that one that resumes is the same group.
    groups: FxHashSet<Name>,
    scope: GroupScope,
}

/// Exporters put groups inside objects, or objects inside groups. What comes first after the `g`
/// tells which.
#[derive(Clone, Copy, Default, PartialEq)]
enum GroupScope {
    #[default]
    Undecided,
    InsideObject,
    AroundObjects,
}

impl State {
    /// The runs of the next chunk, which together hold all its `faces`.
    pub fn runs(&mut self, namings: &[Naming], faces: usize) -> Result<Vec<Run>, FileProblem> {
        /// Generous for a run, its list of groups and their names.
        const NAMING_BYTES: u64 = 1024;
        ensure_memory(namings.len() as u64 * NAMING_BYTES)?;
        let mut runs = Vec::new();
        let mut named = 0;
        for naming in namings {
            runs.extend(self.run(naming.faces_before - named));
            named = naming.faces_before;
            self.apply(naming);
        }
        runs.extend(self.run(faces - named));
        Ok(runs)
    }

    fn run(&mut self, face_count: usize) -> Option<Run> {
        if face_count > 0 && self.scope == GroupScope::Undecided {
            self.scope = GroupScope::InsideObject;
        }
        (face_count > 0).then(|| Run { face_count, names: self.names.clone() })
    }

    fn apply(&mut self, naming: &Naming) {
        match naming.kind {
            Kind::Object => self.start_object(naming.name.clone()),
            Kind::Group => self.start_group(naming.name.as_deref().unwrap_or_default()),
            Kind::Material => self.names.material = naming.name.clone(),
        }
    }

    fn start_object(&mut self, name: Option<Name>) {
        self.names.object = name;
        self.groups = FxHashSet::default();
        if self.scope == GroupScope::InsideObject {
            self.names.groups = Arc::default();
        } else {
            self.scope = GroupScope::AroundObjects;
        }
    }

    /// The format makes each word a group, but exporters also write one name with spaces in it, so
    /// the faces get the words and then the whole.
    fn start_group(&mut self, text: &str) {
        let whole = Some(text).filter(|text| text.contains([' ', '\t']));
        let names = text.split_ascii_whitespace().chain(whole);
        self.names.groups = names.map(|name| self.group(name)).collect();
        self.scope = GroupScope::Undecided;
    }

    fn group(&mut self, name: &str) -> Name {
        let group = self.groups.get(name).cloned().unwrap_or_else(|| name.into());
        self.groups.insert(group.clone());
        group
    }
}
