//! The triangles of one primitive, in its mesh's own space.

use glam::DVec3;

use super::accessor::Array;
use super::buffers::{Buffers, compression};
use super::draco::Unpacked;
use super::scene::to_name;
use super::schema::{Document, Draco, Primitive, item, unsupported};
use super::skin::{Influences, Pose};
use crate::names::Name;
use crate::read::error::GltfProblem;

#[derive(Clone, Copy)]
enum Topology {
    List,
    Strip,
    Fan,
}

/// A primitive that draws triangles, before its data is read.
pub(super) struct Surface<'a> {
    positions: Array<'a>,
    indices: Option<Array<'a>>,
    /// Each set of joints, with its weights.
    influences: Vec<[Array<'a>; 2]>,
    /// Where its data is, if the accessors have none.
    draco: Option<&'a Draco>,
    topology: Topology,
    pub material: Option<Name>,
    pub double_sided: bool,
}

pub(super) struct Geometry {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// Whether joints have turned it inside out.
    pub mirrored: bool,
}

/// Where a primitive's attributes are read from.
struct Source<'a, 'file> {
    buffers: &'a Buffers<'file>,
    unpacked: Option<&'a Unpacked<'a>>,
}

impl Source<'_, '_> {
    fn read<const N: usize>(
        &self,
        name: &str,
        array: &Array,
    ) -> Result<Vec<[f64; N]>, GltfProblem> {
        match self.unpacked.filter(|_| array.is_hollow()) {
            Some(unpacked) => unpacked.attribute(name, array),
            None => array.read(self.buffers),
        }
    }
}

fn influences<'a>(
    document: &'a Document,
    primitive: &Primitive,
) -> Result<Vec<[Array<'a>; 2]>, GltfProblem> {
    let attribute = |name: String| primitive.attributes.get(&name).copied();
    let set = |n| Some([attribute(format!("JOINTS_{n}"))?, attribute(format!("WEIGHTS_{n}"))?]);
    let array = |index| Array::new(document, index);
    (0..).map_while(set).map(|[joints, weights]| Ok([array(joints)?, array(weights)?])).collect()
}

/// Those of each mesh.
pub(super) fn surfaces(document: &Document) -> Result<Vec<Vec<Surface<'_>>>, GltfProblem> {
    let materials: Vec<_> = document.materials.iter().map(|it| to_name(&it.name)).collect();
    let surface = |primitive| Surface::new(document, primitive, &materials).transpose();
    document.meshes.iter().map(|it| it.primitives.iter().filter_map(surface).collect()).collect()
}

impl<'a> Surface<'a> {
    /// `None` for points, lines and primitives that draw nothing.
    fn new(
        document: &'a Document,
        primitive: &'a Primitive,
        material_names: &[Option<Name>],
    ) -> Result<Option<Self>, GltfProblem> {
        let topology = match primitive.mode {
            None | Some(4) => Topology::List,
            Some(5) => Topology::Strip,
            Some(6) => Topology::Fan,
            Some(_) => return Ok(None),
        };
        let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok(None) };
        let positions = Array::new(document, positions)?;
        let indices = primitive.indices.map(|index| Array::new(document, index)).transpose()?;
        let draco = primitive.extensions.draco.as_ref().filter(|_| positions.is_hollow());
        if let Some(name) = compression(primitive.extensions.others.keys())
            && draco.is_none()
            && positions.is_hollow()
        {
            return Err(unsupported(name));
        }
        let material = primitive.material.map(|index| item(&document.materials, "material", index));
        let material = material.transpose()?;
        let double_sided = material.is_some_and(|material| material.double_sided);
        let material = primitive.material.and_then(|index| material_names[index].clone());
        let influences = influences(document, primitive)?;
        let surface =
            Self { positions, indices, influences, draco, topology, material, double_sided };
        Ok((surface.triangle_count() > 0).then_some(surface))
    }

    pub fn vertex_count(&self) -> u32 {
        self.positions.count()
    }

    pub fn triangle_count(&self) -> u32 {
        let corners = self.indices.as_ref().unwrap_or(&self.positions).count();
        match self.topology {
            Topology::List => corners / 3,
            Topology::Strip | Topology::Fan => corners.saturating_sub(2),
        }
    }

    /// Each vertex is counted once for each of its sets of joints.
    pub fn influence_count(&self) -> u64 {
        u64::from(self.vertex_count()) * self.influences.len() as u64
    }

    /// How many of its vertices and indices lie in no buffer.
    pub fn unstored_count(&self) -> u64 {
        let arrays = self.indices.iter().chain([&self.positions]).filter(|_| self.draco.is_none());
        arrays.filter(|array| !array.has_view()).map(|array| u64::from(array.count())).sum()
    }

    /// Whether its vertices say which joints move them.
    pub fn has_joints(&self) -> bool {
        !self.influences.is_empty()
    }

    /// With a pose, the vertices are where its joints put them in the scene.
    pub fn read(&self, buffers: &Buffers, pose: Option<&Pose>) -> Result<Geometry, GltfProblem> {
        let unpack = |draco| Unpacked::new(draco, self.triangle_count(), buffers);
        let unpacked = self.draco.map(unpack).transpose()?;
        let source = Source { buffers, unpacked: unpacked.as_ref() };
        let positions = source.read("POSITION", &self.positions)?;
        let mut geometry = Geometry {
            positions: positions.into_iter().map(DVec3::from_array).collect(),
            triangles: unpacked
                .as_ref()
                .map_or_else(|| self.triangles(buffers), Unpacked::triangles)?,
            mirrored: false,
        };
        if let Some(pose) = pose.filter(|_| self.has_joints()) {
            pose.apply(&self.read_influences(&source, geometry.positions.len())?, &mut geometry)?;
        }
        Ok(geometry)
    }

    fn read_influences(
        &self,
        source: &Source,
        count: usize,
    ) -> Result<Vec<Influences>, GltfProblem> {
        let read = |name: String, array: &Array| {
            let elements =
                (array.count() == self.vertex_count()).then(|| source.read(&name, array));
            let elements = elements.transpose()?.filter(|elements| elements.len() == count);
            elements.ok_or_else(|| array.broken("disagrees about the number of vertices"))
        };
        let sets = self.influences.iter().enumerate().map(|(set, [joints, weights])| {
            let joints = read(format!("JOINTS_{set}"), joints)?;
            Ok(Influences { joints, weights: read(format!("WEIGHTS_{set}"), weights)? })
        });
        sets.collect()
    }

    fn triangles(&self, buffers: &Buffers) -> Result<Vec<[u32; 3]>, GltfProblem> {
        let corners = self.corners(buffers)?;
        let triangle = |t: usize| match self.topology {
            Topology::List => [3 * t, 3 * t + 1, 3 * t + 2],
            Topology::Strip => [t, t + 1 + t % 2, t + 2 - t % 2],
            Topology::Fan => [0, t + 1, t + 2],
        };
        Ok((0..self.triangle_count() as usize).map(|t| triangle(t).map(|c| corners[c])).collect())
    }

    fn corners(&self, buffers: &Buffers) -> Result<Vec<u32>, GltfProblem> {
        let Some(indices) = &self.indices else { return Ok((0..self.vertex_count()).collect()) };
        let valid = 0.0..f64::from(self.vertex_count());
        let corner = |[index]: [f64; 1]| valid.contains(&index).then_some(index as u32);
        let corners: Option<_> = indices.read(buffers)?.into_iter().map(corner).collect();
        corners.ok_or_else(|| indices.broken("holds an index past the end of its vertices"))
    }
}
