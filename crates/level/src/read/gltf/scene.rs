//! Where a document's scene puts its meshes.

use std::sync::Arc;

use glam::{DAffine3, DMat4, DQuat, DVec3};

use super::accessor::Array;
use super::buffers::Buffers;
use super::markers::{MarkedNode, MarkerReader};
use super::schema::{Document, Node, broken, item};
use crate::marked::MarkedObject;
use crate::names::{Name, Names};
use crate::read::error::{FileProblem, GltfProblem};
use crate::read::limits::{MAX_NAME_BYTES, MAX_NAMED_DEPTH};
use crate::read::memory::Meter;
use crate::read::options::ReadOptions;

/// A node that has a mesh.
pub(super) struct Placement<'a> {
    pub node: &'a Node,
    pub node_index: usize,
    pub mesh: usize,
    pub transform: DAffine3,
    /// Without a material, which each primitive has for itself.
    pub names: Names,
    /// The highest node that hides it, which may be its own.
    pub hidden_by: Option<usize>,
}

/// The nodes of the default scene, depth first.
pub(super) struct Scene<'a> {
    pub placements: Vec<Placement<'a>>,
    /// The named nodes with neither mesh nor children.
    pub points: Vec<(Names, DVec3)>,
    pub markers: Vec<MarkedNode>,
}

/// What a node takes over from those above it.
#[derive(Clone, Default)]
struct Inherited {
    transform: DAffine3,
    above: Arc<[Name]>,
    hidden_by: Option<usize>,
    marker: Option<Arc<MarkedObject>>,
}

/// `json` is the document's text.
pub(super) fn walk<'a>(
    document: &'a Document,
    json: &[u8],
    options: &ReadOptions,
) -> Result<Scene<'a>, FileProblem> {
    let mut scene = Scene { placements: Vec::new(), points: Vec::new(), markers: Vec::new() };
    let marking = MarkerReader::new(document, json, options)?;
    let mut visited = vec![false; document.nodes.len()];
    let mut name_bytes = Meter::new("bytes of names", MAX_NAME_BYTES, 1);
    let mut pending: Vec<_> =
        roots(document)?.into_iter().rev().map(|it| (it, Inherited::default())).collect();
    while let Some((node_index, Inherited { transform, above, hidden_by, mut marker })) =
        pending.pop()
    {
        let node = item(&document.nodes, "node", node_index)?;
        if std::mem::replace(&mut visited[node_index], true) {
            return Err(broken("node", node_index, "is in the scene more than once").into());
        }
        let transform = transform * local_transform(node);
        let name = to_name(&node.name);
        let hidden_by = hidden_by.or(node.is_hidden().then_some(node_index));
        if let Some(own) = marking.read((node_index, name.as_ref()), transform, &above)? {
            name_bytes.add(own.0.properties.len())?;
            marker = Some(own.0.clone());
            scene.markers.push(own);
        }
        let names =
            |object, groups| Names { object, groups, material: None, marker: marker.clone() };
        if let Some(mesh) = node.mesh {
            let mesh_name = to_name(&item(&document.meshes, "mesh", mesh)?.name);
            name_bytes.add(mesh_name.as_ref().map_or(0, |it| it.len() + size_of_val(&*above)))?;
            let names =
                names(name.clone().or_else(|| mesh_name.clone()), prepend(mesh_name, &above));
            scene.placements.push(Placement {
                node,
                node_index,
                mesh,
                transform,
                names,
                hidden_by,
            });
        } else if name.is_some() && node.children.is_empty() {
            scene.points.push((names(name.clone(), above.clone()), transform.translation));
        }
        if !node.children.is_empty() {
            name_bytes.add(name.as_ref().map_or(0, |_| size_of_val(&*above)))?;
            let inherited =
                Inherited { transform, above: prepend(name, &above), hidden_by, marker };
            if inherited.above.len() > MAX_NAMED_DEPTH {
                return Err(GltfProblem::TooDeep.into());
            }
            pending.extend(node.children.iter().rev().map(|&child| (child, inherited.clone())));
        }
    }
    Ok(scene)
}

pub(super) fn to_name(name: &Option<String>) -> Option<Name> {
    name.as_deref().filter(|name| !name.is_empty()).map(Name::from)
}

fn prepend(name: Option<Name>, names: &Arc<[Name]>) -> Arc<[Name]> {
    match name {
        Some(name) => std::iter::once(name).chain(names.iter().cloned()).collect(),
        None => names.clone(),
    }
}

/// A document without scenes is taken to show every node.
fn roots(document: &Document) -> Result<Vec<usize>, GltfProblem> {
    if !document.scenes.is_empty() {
        return Ok(item(&document.scenes, "scene", document.scene.unwrap_or(0))?.nodes.clone());
    }
    let children = document.nodes.iter().flat_map(|node| &node.children);
    let children: rustc_hash::FxHashSet<_> = children.collect();
    Ok((0..document.nodes.len()).filter(|index| !children.contains(index)).collect())
}

pub(super) fn local_transform(node: &Node) -> DAffine3 {
    let parts = compose(node.translation, node.rotation, node.scale);
    let Some(matrix) = &node.matrix else { return parts };
    // Only one of the two is allowed, but some exporters write the other as the identity.
    let matrix = DAffine3::from_mat4(DMat4::from_cols_array(matrix));
    if matrix == DAffine3::IDENTITY { parts } else { matrix }
}

fn compose(
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
) -> DAffine3 {
    // A quaternion that was rounded for the file would scale the mesh a little.
    let rotation = rotation.and_then(|xyzw| glam::DVec4::from_array(xyzw).try_normalize());
    DAffine3::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from_array),
        rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        translation.map_or(DVec3::ZERO, DVec3::from_array),
    )
}

impl Placement<'_> {
    /// How many copies of its mesh the node draws.
    pub fn copies(&self, document: &Document) -> Result<u32, GltfProblem> {
        let Some(instancing) = &self.node.extensions.instancing else { return Ok(1) };
        let mut count = None;
        for &accessor in instancing.attributes.values() {
            let array = Array::new(document, accessor)?;
            if *count.get_or_insert(array.count()) != array.count() {
                return Err(array.broken("disagrees about the number of instances"));
            }
        }
        Ok(count.unwrap_or(1))
    }

    /// Whether it has instances, and no buffer holds anything about them.
    pub fn has_unstored_copies(&self, document: &Document) -> bool {
        let is_stored =
            |&accessor: &usize| Array::new(document, accessor).is_ok_and(|it| it.has_view());
        self.node
            .extensions
            .instancing
            .as_ref()
            .is_some_and(|it| !it.attributes.values().any(is_stored))
    }

    /// From the mesh to the node, for each copy.
    pub fn instances(
        &self,
        document: &Document,
        buffers: &Buffers,
    ) -> Result<impl Iterator<Item = DAffine3>, GltfProblem> {
        let translations = self.attribute("TRANSLATION", document, buffers)?;
        let rotations = self.attribute("ROTATION", document, buffers)?;
        let scales = self.attribute("SCALE", document, buffers)?;
        Ok((0..self.copies(document)? as usize).map(move |copy| {
            let (translation, scale) = (translations.get(copy), scales.get(copy));
            compose(translation.copied(), rotations.get(copy).copied(), scale.copied())
        }))
    }

    fn attribute<const N: usize>(
        &self,
        name: &str,
        document: &Document,
        buffers: &Buffers,
    ) -> Result<Vec<[f64; N]>, GltfProblem> {
        match self.node.extensions.instancing.as_ref().and_then(|i| i.attributes.get(name)) {
            Some(&accessor) => Array::new(document, accessor)?.read(buffers),
            None => Ok(Vec::new()),
        }
    }
}
