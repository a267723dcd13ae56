//! From a node's custom properties to a marker. `navbake` says what kind it is, and each `navbake_KEY` gives a key of
//! that kind's table in the settings.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::primitive::Geometry;
use super::schema::{Document, Extras, Node};
use crate::marked::{MarkedObject, MarkerKind, MarkerShape};
use crate::names::{Name, Names};
use crate::read::error::GltfProblem;
use crate::read::options::ReadOptions;
use crate::read::text::quoted;

const KIND: &str = "navbake";
const PREFIX: &str = "navbake_";

/// A marker, with the transform of its cube if it is a volume that has no meshes.
pub(super) type MarkedNode = (Arc<MarkedObject>, Option<DAffine3>);

/// Reads the markers of one document.
pub(super) struct MarkerReader<'a> {
    document: &'a Document,
    options: &'a ReadOptions,
    /// The document's text, and a hash of that which tells its markers from those of other files.
    json: &'a [u8],
    hash: OnceCell<blake3::Hash>,
}

impl<'a> MarkerReader<'a> {
    pub fn new(
        document: &'a Document,
        json: &'a [u8],
        options: &'a ReadOptions,
    ) -> Result<Self, GltfProblem> {
        refuse_misplaced(document).map(|()| Self { document, options, json, hash: OnceCell::new() })
    }

    /// The marker that a node is, if any.
    pub fn read(
        &self,
        (index, name): (usize, Option<&Name>),
        transform: DAffine3,
        above: &Arc<[Name]>,
    ) -> Result<Option<MarkedNode>, GltfProblem> {
        let node = &self.document.nodes[index];
        if !self.may_be_marked(node) {
            return Ok(None);
        }
        let name = name.cloned().unwrap_or_else(|| format!("node {index}").into());
        if self.options.excludes(&Names {
            object: Some(name.clone()),
            groups: above.clone(),
            ..Names::default()
        }) {
            return Ok(None);
        }
        let refuse =
            |problem| GltfProblem::Marker { subject: format!("object {}", quoted(&name)), problem };
        let Some(marking) = Marking::of(self.document, node).map_err(refuse)? else {
            return Ok(None);
        };
        if node.extensions.instancing.is_some() {
            return Err(refuse(
                "a marker cannot have GPU instances; export without them".to_owned(),
            ));
        }
        let origin = self.options.place(transform.translation);
        let origin = origin.ok_or_else(|| refuse("its position is NaN or infinite".to_owned()))?;
        let (has_meshes, hash) =
            (self.has_meshes(node), self.hash.get_or_init(|| blake3::hash(self.json)));
        let shape = marking.shape(has_meshes);
        let marker = MarkedObject {
            pattern: format!(
                "{}{name} (node {index} of {hash:.16})",
                MarkedObject::PATTERN_PREFIX,
                hash = hash.to_hex().as_str()
            ),
            name,
            kind: marking.kind,
            shape,
            properties: Value::from(marking.properties).to_string(),
            foreign_keys: marking.foreign_keys,
            origin,
            has_own_mesh: node.mesh.is_some(),
            above: above.clone(),
        };
        Ok(Some((
            Arc::new(marker),
            (shape == MarkerShape::Volume && !has_meshes).then_some(transform),
        )))
    }

    fn may_be_marked(&self, node: &Node) -> bool {
        extras_of(self.document, node).any(|extras| extras.as_deref().is_some_and(mentions_navbake))
    }

    /// Whether a node has a mesh, or any below it that is not another marker's.
    fn has_meshes(&self, node: &Node) -> bool {
        let (mut pending, mut seen) = (vec![node], FxHashSet::default());
        while let Some(node) = pending.pop() {
            if node.mesh.is_some() {
                return true;
            }
            let children = node
                .children
                .iter()
                .filter(|&&it| seen.insert(it))
                .filter_map(|&it| self.document.nodes.get(it));
            pending.extend(
                children.filter(|it| !matches!(Marking::of(self.document, it), Ok(Some(_)))),
            );
        }
        false
    }
}

/// What a node's properties ask for.
struct Marking {
    kind: MarkerKind,
    /// Whether a pad or an area is to be a volume.
    is_volume: bool,
    properties: Map<String, Value>,
    foreign_keys: Vec<String>,
}

impl Marking {
    /// That of a node, with the properties of its mesh where it lacks its own. None if neither has any for navbake.
    fn of(document: &Document, node: &Node) -> Result<Option<Self>, String> {
        let all: BTreeMap<_, _> = extras_of(document, node).flat_map(properties).collect();
        let (ours, foreign): (Vec<_>, Vec<_>) = all.into_iter().partition(|(key, _)| is_ours(key));
        let (mut kind, mut properties) = (None, Map::new());
        for (key, text) in ours {
            let value: Value = serde_json::from_str(text.get())
                .map_err(|error| format!("{}: {error}", quoted(&key)))?;
            match key.strip_prefix(PREFIX) {
                // An editor's field that was left blank.
                _ if value == "" || value.is_null() => {}
                Some(key) => _ = properties.insert(key.to_owned(), value),
                None if key == KIND => kind = Some(kind_named(&value)?),
                None if key.trim() != key => {
                    return Err(format!("the property {} has a space at one end", quoted(&key)));
                }
                None => {
                    return Err(format!(
                        "{} is no property of navbake's; write `{KIND}` or `{PREFIX}KEY`",
                        quoted(&key)
                    ));
                }
            }
        }
        let Some(kind) = kind else {
            let orphan = properties.keys().next().map(|key| quoted(&format!("{PREFIX}{key}")));
            return orphan.map_or(Ok(None), |key| {
                Err(format!("it has {key}, but no property `{KIND}` that says what it is"))
            });
        };
        let may_be_floor = matches!(kind, MarkerKind::Pad | MarkerKind::Area);
        let is_volume =
            may_be_floor && properties.remove("volume").map_or(Ok(false), |it| truth(&it))?;
        let foreign_keys = foreign.into_iter().map(|it| it.0).collect();
        Ok(Some(Self { kind, is_volume, properties, foreign_keys }))
    }

    fn shape(&self, has_meshes: bool) -> MarkerShape {
        match self.kind {
            MarkerKind::Probe | MarkerKind::Target | MarkerKind::Expect => MarkerShape::Point,
            MarkerKind::Pad | MarkerKind::Area if has_meshes && !self.is_volume => {
                MarkerShape::Floor
            }
            MarkerKind::Pad if !self.is_volume => MarkerShape::Point,
            MarkerKind::Pad
            | MarkerKind::Area
            | MarkerKind::Teleporter
            | MarkerKind::Ladder
            | MarkerKind::Water
            | MarkerKind::Lift
            | MarkerKind::Door => MarkerShape::Volume,
        }
    }
}

/// Refuses properties that an editor has put on a scene or a material, where they would do nothing.
fn refuse_misplaced(document: &Document) -> Result<(), GltfProblem> {
    let scenes = document.scenes.iter().map(|it| ("scene", &it.name, &it.extras));
    let materials = document.materials.iter().map(|it| ("material", &it.name, &it.extras));
    let mut misplaced = scenes.chain(materials).filter(|it| properties(it.2).contains_key(KIND));
    misplaced.next().map_or(Ok(()), |(kind, name, _)| {
        Err(GltfProblem::Marker {
            subject: format!("{kind} {}", quoted(name.as_deref().unwrap_or_default())),
            problem: format!("only an object can be a marker; move the property `{KIND}` to one"),
        })
    })
}

/// The cube that editors draw for an empty, which reaches from -1 to 1.
pub(super) fn unit_cube(mirrored: bool) -> Geometry {
    let corner =
        |bits: u8| DVec3::from_array([1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 }));
    let faces =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let triangles = faces.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    Geometry { positions: (0..8).map(corner).collect(), triangles, mirrored }
}

/// All of an item's properties, if any of them may be for navbake.
fn properties(extras: &Extras) -> BTreeMap<String, &RawValue> {
    let text = extras.as_deref().filter(|it| mentions_navbake(it));
    text.and_then(|text| serde_json::from_str(text.get()).ok()).unwrap_or_default()
}

fn mentions_navbake(text: &RawValue) -> bool {
    text.get().as_bytes().windows(KIND.len()).any(|it| it.eq_ignore_ascii_case(KIND.as_bytes()))
}

/// Those of a node's mesh, and then its own.
fn extras_of<'a>(document: &'a Document, node: &'a Node) -> impl Iterator<Item = &'a Extras> {
    let mesh = node.mesh.and_then(|mesh| document.meshes.get(mesh));
    mesh.map(|it| &it.extras).into_iter().chain([&node.extras])
}

/// A slip such as `Navbake` or `navbake.apex` is ours too, so that it can be refused.
fn is_ours(key: &str) -> bool {
    key.trim_start().to_ascii_lowercase().starts_with(KIND)
}

fn kind_named(value: &Value) -> Result<MarkerKind, String> {
    let found = MarkerKind::NAMED.into_iter().find(|(name, _)| value == name);
    found.map(|it| it.1).ok_or_else(|| {
        let known = MarkerKind::NAMED.map(|it| it.0).join(", ");
        format!("`{KIND}` is {:.60}, but must be one of: {known}", value.to_string())
    })
}

/// Blender wrote its booleans as 0 and 1 until version 3.5.
fn truth(value: &Value) -> Result<bool, String> {
    let number = value.as_f64().filter(|it| [0.0, 1.0].contains(it)).map(|it| it == 1.0);
    value.as_bool().or(number).ok_or_else(|| format!("`{PREFIX}volume` must be true or false"))
}
