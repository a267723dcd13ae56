//! What each property of a list says, with the defaults and enums of the project filled in.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::fault;
use super::marks::Marks;
use super::project::Project;
use super::properties::{Properties, Property, Value};
use super::vocabulary::{Vocabulary, unclear};
use crate::read::error::FileProblem;
use crate::read::memory::Meter;
use crate::read::text::quoted;

/// Classes are read by recursion. Only one that holds itself gets this deep.
const MAX_CLASS_DEPTH: usize = 32;

/// A property is known by its path: `solid`, or `body.solid` for a member of a class.
#[derive(Default)]
pub(super) struct Statements {
    /// The paths of all that are set, each of which overrides an inherited property.
    pub paths: FxHashSet<Rc<str>>,
    /// Those that say anything about collision.
    pub telling: Vec<(Rc<str>, Marks)>,
}

pub(super) struct Interpreter<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub project: Project<'a>,
    /// Counts all that the map has inherited or repeated.
    pub copies: Meter,
    /// Whether any property has said what is solid.
    pub has_met_marks: bool,
    /// By the address of a list. The list is kept, so that no other one takes its address.
    known: FxHashMap<*const Property, (Properties, Rc<Statements>)>,
    none: Rc<Statements>,
}

/// Where a property stands among the classes around it.
#[derive(Clone, Copy)]
struct Scope<'a> {
    prefix: &'a str,
    depth: usize,
    /// The names of the members' own types, by the members' names.
    member_types: &'a FxHashMap<&'a str, &'a str>,
}

impl<'a> Interpreter<'a> {
    pub fn new(vocabulary: Vocabulary<'a>, project: Project<'a>, copies: Meter) -> Self {
        let (known, none) = Default::default();
        Self { vocabulary, project, copies, has_met_marks: false, known, none }
    }

    /// A list is gone through once, however many tiles and objects share it.
    pub fn statements(&mut self, list: &Properties) -> Result<Rc<Statements>, FileProblem> {
        if list.is_empty() {
            return Ok(self.none.clone());
        }
        if let Some((_, known)) = self.known.get(&list.as_ptr()) {
            return Ok(known.clone());
        }
        let mut all = Statements::default();
        let top = Scope { prefix: "", depth: 0, member_types: &FxHashMap::default() };
        // The first to set a path decides, so all that is set comes before any default.
        for with_defaults in [false, true] {
            self.gather(list, top, with_defaults, &mut all)?;
        }
        let all = Rc::new(all);
        self.known.insert(list.as_ptr(), (list.clone(), all.clone()));
        Ok(all)
    }

    /// The defaults of a class.
    pub fn defaults(&mut self, class: &str) -> Result<Rc<Statements>, FileProblem> {
        match self.project.custom_type(class) {
            Some(class) => self.statements(&class.members),
            None => Ok(self.none.clone()),
        }
    }

    fn gather(
        &mut self,
        list: &[Property],
        scope: Scope,
        with_defaults: bool,
        all: &mut Statements,
    ) -> Result<(), FileProblem> {
        for property in list {
            let declared = scope.member_types.get(property.name.as_str()).copied();
            let custom_type = declared.unwrap_or(&property.custom_type);
            if scope.depth > 0 {
                let text_bytes =
                    if let Value::Text(text) = &property.value { text.len() } else { 0 };
                self.copies
                    .add(2 + (scope.prefix.len() + property.name.len() + text_bytes) / 16)?;
            }
            let path = [scope.prefix, &property.name].concat();
            if let Value::Members(members) = &property.value {
                let inner = Scope { prefix: &(path + "."), depth: scope.depth + 1, ..scope };
                self.gather_members(members, custom_type, inner, with_defaults, all)?;
            } else if !all.paths.contains(path.as_str()) {
                let (path, marks) = (Rc::<str>::from(path), self.marks(property, custom_type));
                self.has_met_marks |= marks.kind().is_some();
                all.paths.insert(path.clone());
                all.telling.extend((marks != Marks::default()).then_some((path, marks)));
            }
        }
        Ok(())
    }

    fn gather_members(
        &mut self,
        members: &[Property],
        class_name: &str,
        scope: Scope,
        with_defaults: bool,
        all: &mut Statements,
    ) -> Result<(), FileProblem> {
        if scope.depth > MAX_CLASS_DEPTH {
            return Err(fault(format!("its classes nest more than {MAX_CLASS_DEPTH} deep")));
        }
        let class = self.project.custom_type(class_name).unwrap_or_default();
        self.copies.add(class.members.len())?;
        let types = class.members.iter().map(|it| (it.name.as_str(), it.custom_type.as_str()));
        // Without the class, JSON does not tell a member's plain number from that of an enum.
        let is_unknown = |it: &&Property| {
            class.members.is_empty()
                && it.custom_type.is_empty()
                && matches!(it.value, Value::Integer(_))
        };
        let unknown = members.iter().filter(is_unknown).map(|it| (it.name.as_str(), class_name));
        let scope = Scope { member_types: &types.chain(unknown).collect(), ..scope };
        self.gather(members, scope, false, all)?;
        if with_defaults {
            self.gather(&class.members, scope, false, all)?;
            self.gather(&class.members, scope, true, all)?;
        }
        if with_defaults && self.project.is_missing() && !class_name.is_empty() {
            all.telling.push((scope.prefix.into(), undefined(class_name)));
        }
        Ok(())
    }

    fn marks(&mut self, property: &Property, enum_name: &str) -> Marks {
        let (vocabulary, name, is_enum) = (self.vocabulary, &property.name, !enum_name.is_empty());
        match &property.value {
            Value::Mute | Value::Members(_) => Marks::default(),
            &Value::Flag(is_true) => vocabulary.word(name, is_true),
            &Value::Integer(number) if is_enum => self.numbered_enum(name, enum_name, number),
            &Value::Integer(number) => vocabulary.word(name, number != 0),
            Value::Text(text) => {
                let values: Vec<_> =
                    text.split(',').map(str::trim).filter(|it| !it.is_empty()).collect();
                vocabulary.values(name, &values, is_enum)
            }
        }
    }

    fn numbered_enum(&mut self, name: &str, enum_name: &str, number: i64) -> Marks {
        let (vocabulary, custom_type) = (self.vocabulary, self.project.custom_type(enum_name));
        match custom_type.as_ref().and_then(|it| it.values_of(number)) {
            Some(values) => vocabulary.values(name, &values, true),
            None if [name, enum_name].into_iter().any(|it| vocabulary.is_about_collision(it)) => {
                let value = format!("number {number} in {}", quoted(enum_name));
                Marks { patterns: vocabulary.word(name, true).patterns, ..unclear(name, &value) }
            }
            None => undefined(enum_name),
        }
    }
}

fn undefined(custom_type: &str) -> Marks {
    Marks { undefined_type: Some(quoted(custom_type).into()), ..Marks::default() }
}
