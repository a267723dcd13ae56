//! The triangles of one primitive, in its mesh's own space.

use glam::DVec3;

use super::accessor::Array;
use super::buffers::{Buffers, compression};
use super::scene::to_name;
use super::schema::{Document, Primitive, item, unsupported};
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
    topology: Topology,
    pub material: Option<Name>,
    pub double_sided: bool,
}

pub(super) struct Geometry {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub double_sided: bool,
}

impl<'a> Surface<'a> {
    /// `None` for points, lines and primitives that draw nothing.
    pub fn new(document: &'a Document, primitive: &Primitive) -> Result<Option<Self>, GltfProblem> {
        let topology = match primitive.mode {
            None | Some(4) => Topology::List,
            Some(5) => Topology::Strip,
            Some(6) => Topology::Fan,
            Some(_) => return Ok(None),
        };
        let Some(positions) = primitive.attributes.position else { return Ok(None) };
        let positions = Array::new(document, positions)?;
        let indices = primitive.indices.map(|index| Array::new(document, index)).transpose()?;
        if let Some(name) = compression(primitive.extensions.keys())
            && positions.is_hollow()
        {
            return Err(unsupported(name));
        }
        let material = primitive.material.map(|index| item(&document.materials, "material", index));
        let material = material.transpose()?;
        let double_sided = material.is_some_and(|material| material.double_sided);
        let material = material.and_then(|material| to_name(&material.name));
        let surface = Self { positions, indices, topology, material, double_sided };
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

    pub fn read(&self, buffers: &Buffers) -> Result<Geometry, GltfProblem> {
        let positions = self.positions.read(buffers)?.into_iter().map(DVec3::from_array).collect();
        let corners = self.corners(buffers)?;
        let triangle = |t: usize| match self.topology {
            Topology::List => [3 * t, 3 * t + 1, 3 * t + 2],
            Topology::Strip => [t, t + 1 + t % 2, t + 2 - t % 2],
            Topology::Fan => [0, t + 1, t + 2],
        };
        let triangles =
            (0..self.triangle_count() as usize).map(|t| triangle(t).map(|c| corners[c]));
        Ok(Geometry { positions, triangles: triangles.collect(), double_sided: self.double_sided })
    }

    fn corners(&self, buffers: &Buffers) -> Result<Vec<u32>, GltfProblem> {
        let Some(indices) = &self.indices else { return Ok((0..self.vertex_count()).collect()) };
        let valid = 0.0..f64::from(self.vertex_count());
        let corner = |[index]: [f64; 1]| valid.contains(&index).then_some(index as u32);
        let corners: Option<_> = indices.read(buffers)?.into_iter().map(corner).collect();
        corners.ok_or_else(|| indices.broken("holds an index past the end of its vertices"))
    }
}
