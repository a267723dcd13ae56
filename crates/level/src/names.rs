//! The names that files give to triangles, and finding triangles by them.

use std::fmt;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use wildmatch::WildMatch;

use crate::marked::MarkedObject;

/// Matches whole names: `*` stands for any text, `?` for one character, and case counts.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    names: WildMatch,
    /// Its text, if that is [one marker's](MarkedObject::pattern).
    marker: Option<String>,
}

impl Pattern {
    /// Any text is a pattern.
    pub fn new(text: &str) -> Self {
        let marker = text.starts_with(MarkedObject::PATTERN_PREFIX).then(|| text.to_owned());
        Self { names: WildMatch::new(text), marker }
    }

    /// Whether the whole of `name` matches.
    pub fn matches(&self, name: &str) -> bool {
        self.names.matches(name)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.names.fmt(f)
    }
}

/// A name. The parts of one object or group share its allocation, which tells it from a namesake.
pub(crate) type Name = Arc<str>;

/// Everything that a run of triangles is called.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names {
    pub object: Option<Name>,
    pub groups: Arc<[Name]>,
    pub material: Option<Name>,
    /// The nearest marker at or above its glTF node.
    pub marker: Option<Arc<MarkedObject>>,
}

impl Names {
    /// Many exporters write objects as groups, so an object pattern is tried on both.
    pub fn object_and_groups(&self) -> impl Iterator<Item = &Name> {
        self.object.iter().chain(self.groups.iter())
    }

    /// The same names for an object of its own.
    pub fn for_new_instance(&self) -> Self {
        Self { object: self.object.as_deref().map(Name::from), ..self.clone() }
    }

    /// Whether both name the same object and groups, not namesakes, with an equal material.
    pub fn is_same(&self, other: &Self) -> bool {
        let theirs = other.object_and_groups().map(Arc::as_ptr);
        self.material == other.material && self.object_and_groups().map(Arc::as_ptr).eq(theirs)
    }

    pub fn matches_object(&self, pattern: &Pattern) -> bool {
        self.matching(pattern).is_some()
    }

    fn matching(&self, pattern: &Pattern) -> Option<&Name> {
        match &pattern.marker {
            Some(text) => self.marker.as_ref().filter(|it| it.pattern == *text).map(|it| &it.name),
            None => self.object_and_groups().find(|name| pattern.matches(name)),
        }
    }
}

/// A run of triangles with the same names.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub(crate) triangles: Range<u32>,
    pub(crate) names: Names,
}

impl Part {
    /// The same part once `count` triangles stand before those that it was counted from.
    pub(crate) fn shifted(self, count: u32) -> Self {
        Self { triangles: self.triangles.start + count..self.triangles.end + count, ..self }
    }

    /// The indices of its triangles.
    pub fn triangles(&self) -> Range<u32> {
        self.triangles.clone()
    }

    /// The OBJ object or glTF node.
    pub fn object(&self) -> Option<&str> {
        self.names.object.as_deref()
    }

    /// The OBJ groups; or the glTF mesh and then the nodes above, nearest first.
    pub fn groups(&self) -> impl Iterator<Item = &str> {
        self.names.groups.iter().map(|name| &**name)
    }

    /// The material.
    pub fn material(&self) -> Option<&str> {
        self.names.material.as_deref()
    }
}

/// The triangles of one object, group or material. There is at least one.
#[derive(Clone, Debug, PartialEq)]
pub struct Selection {
    name: Name,
    ranges: Vec<Range<u32>>,
}

impl Selection {
    /// The name that matched.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The indices of the triangles, as ascending runs.
    pub fn ranges(&self) -> &[Range<u32>] {
        &self.ranges
    }

    /// The indices of the triangles, ascending.
    pub fn triangles(&self) -> impl Iterator<Item = u32> + '_ {
        self.ranges.iter().cloned().flatten()
    }
}

pub(crate) fn select_objects(parts: &[Part], pattern: &Pattern) -> Vec<Selection> {
    select(parts, |names| {
        let name = names.matching(pattern)?;
        Some((Arc::as_ptr(name), name))
    })
}

pub(crate) fn select_materials(parts: &[Part], pattern: &Pattern) -> Vec<Selection> {
    select(parts, |names| {
        let name = names.material.as_ref().filter(|name| pattern.matches(name))?;
        Some((name, name))
    })
}

/// Gathers the parts that `identify` accepts, one selection for each key that it gives.
pub(crate) fn select<'a, Key: Hash + Eq>(
    parts: &'a [Part],
    identify: impl Fn(&'a Names) -> Option<(Key, &'a Name)>,
) -> Vec<Selection> {
    let mut selections = Vec::new();
    let mut indices = FxHashMap::default();
    for part in parts {
        let Some((key, name)) = identify(&part.names) else { continue };
        let index = *indices.entry(key).or_insert(selections.len());
        if index == selections.len() {
            selections.push(Selection { name: name.clone(), ranges: Vec::new() });
        }
        let ranges = &mut selections[index].ranges;
        match ranges.last_mut() {
            Some(last) if last.end == part.triangles.start => last.end = part.triangles.end,
            _ => ranges.push(part.triangles()),
        }
    }
    selections
}
