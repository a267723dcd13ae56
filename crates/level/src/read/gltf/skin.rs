//! Linear blend skinning, in the pose that the nodes have without any animation.

use glam::{DAffine3, DMat4};
use rustc_hash::FxHashMap;

use super::accessor::Array;
use super::buffers::Buffers;
use super::primitive::Geometry;
use super::scene::local_transform;
use super::schema::{Document, broken, item};
use crate::read::error::GltfProblem;

/// Finds where joints are. They need not be in the scene that is read.
pub(super) struct Skeleton<'a> {
    document: &'a Document,
    parents: Vec<Option<usize>>,
    /// From each node to the scene, once a joint has needed it.
    transforms: Vec<Option<DAffine3>>,
    /// By skin, since many nodes may share one.
    poses: FxHashMap<usize, Pose>,
}

/// One skin's joint matrices, which take a vertex from the mesh to the scene.
pub(super) struct Pose {
    skin: usize,
    joints: Vec<DMat4>,
}

/// Four of the joints that move each vertex, and how much.
pub(super) struct Influences {
    pub joints: Vec<[f64; 4]>,
    pub weights: Vec<[f64; 4]>,
}

impl<'a> Skeleton<'a> {
    pub fn new(document: &'a Document) -> Self {
        let nodes = if document.skins.is_empty() { &[][..] } else { &document.nodes };
        let mut parents = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            for &child in node.children.iter().filter(|&&child| child < nodes.len()) {
                parents[child] = Some(index);
            }
        }
        Self { document, parents, transforms: vec![None; nodes.len()], poses: FxHashMap::default() }
    }

    pub fn pose(&mut self, skin: usize, buffers: &Buffers) -> Result<&Pose, GltfProblem> {
        if !self.poses.contains_key(&skin) {
            let pose = self.find_pose(skin, buffers)?;
            self.poses.insert(skin, pose);
        }
        Ok(&self.poses[&skin])
    }

    fn find_pose(&mut self, index: usize, buffers: &Buffers) -> Result<Pose, GltfProblem> {
        let skin = item(&self.document.skins, "skin", index)?;
        let inverse_binds = match skin.inverse_bind_matrices {
            Some(accessor) => read_matrices(
                &Array::new(self.document, accessor)?.truncated(skin.joints.len()),
                buffers,
            )?,
            None => vec![DMat4::IDENTITY; skin.joints.len()],
        };
        if inverse_binds.len() < skin.joints.len() {
            return Err(broken("skin", index, "has fewer inverse bind matrices than joints"));
        }
        let joints = skin.joints.iter().zip(inverse_binds);
        let joints = joints.map(|(&node, inverse_bind)| Ok(self.transform(node)? * inverse_bind));
        Ok(Pose { skin: index, joints: joints.collect::<Result<_, GltfProblem>>()? })
    }

    fn transform(&mut self, node: usize) -> Result<DAffine3, GltfProblem> {
        item(&self.document.nodes, "node", node)?;
        let upward = std::iter::successors(Some(node), |&node| self.parents[node]);
        let unknown = upward.take_while(|&node| self.transforms[node].is_none());
        let unknown: Vec<usize> = unknown.take(self.parents.len() + 1).collect();
        if unknown.len() > self.parents.len() {
            return Err(broken("node", node, "hangs from a loop of nodes"));
        }
        let known = unknown.last().map_or(Some(node), |&highest| self.parents[highest]);
        let mut transform = known.and_then(|it| self.transforms[it]).unwrap_or_default();
        for &node in unknown.iter().rev() {
            transform *= local_transform(&self.document.nodes[node]);
            self.transforms[node] = Some(transform);
        }
        Ok(transform)
    }
}

fn read_matrices(array: &Array, buffers: &Buffers) -> Result<Vec<DMat4>, GltfProblem> {
    // Its count would be bounded by nothing, and its zeros would flatten the mesh.
    if !array.has_view() {
        return Err(array.broken("has no data"));
    }
    Ok(array.read(buffers)?.iter().map(DMat4::from_cols_array).collect())
}

impl Pose {
    pub fn apply(&self, sets: &[Influences], geometry: &mut Geometry) -> Result<(), GltfProblem> {
        let mut mirrored = 0;
        for (vertex, position) in geometry.positions.iter_mut().enumerate() {
            let blend = self.blend(sets, vertex).map(DAffine3::from_mat4);
            let blend =
                blend.ok_or(broken("skin", self.skin, "lacks a joint that its mesh uses"))?;
            *position = blend.transform_point3(*position);
            mirrored += usize::from(blend.matrix3.determinant() < 0.0);
        }
        geometry.mirrored = 2 * mirrored > geometry.positions.len();
        Ok(())
    }

    /// Rounded weights do not add up to 1, which far from the origin would move the vertex a long
    /// way. One with no weight at all follows its first joint.
    fn blend(&self, sets: &[Influences], vertex: usize) -> Option<DMat4> {
        let pairs =
            sets.iter().flat_map(|set| set.joints[vertex].into_iter().zip(set.weights[vertex]));
        let matrix = |joint: f64| self.joints.get(joint as usize).copied();
        let (mut sum, mut total) = (DMat4::ZERO, 0.0);
        for (joint, weight) in pairs.filter(|&(_, weight)| weight != 0.0) {
            sum += matrix(joint)? * weight;
            total += weight;
        }
        if total == 0.0 { matrix(sets[0].joints[vertex][0]) } else { Some(sum / total) }
    }
}
