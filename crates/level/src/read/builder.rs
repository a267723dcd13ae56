//! A level from triangles that are in memory, as an editor has them.

use glam::{DMat4, DVec3, DVec4};
use navbake_model::Winding;

use super::error::{LevelError, MeshProblem};
use super::limits::{MAX_TRIANGLES, MAX_VERTICES};
use super::options::ReadOptions;
use super::soup::has_area;
use super::{finish, start};
use crate::level::Level;
use crate::names::{Name, Names, Part};

/// One object: indexed triangles in the level's own units and axes.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct LevelMesh {
    vertices: Vec<DVec3>,
    /// Each with its material.
    submeshes: Vec<(Option<Name>, Vec<[u32; 3]>)>,
    pub(super) name: Option<String>,
    transform: DMat4,
    winding: Option<Winding>,
}

impl LevelMesh {
    /// An object with no name and no material. Indices count from 0.
    pub fn new(
        vertices: impl IntoIterator<Item: Into<DVec3>>,
        triangles: impl IntoIterator<Item = [u32; 3]>,
    ) -> Self {
        Self {
            vertices: vertices.into_iter().map(Into::into).collect(),
            submeshes: vec![(None, triangles.into_iter().collect())],
            name: None,
            transform: DMat4::IDENTITY,
            winding: None,
        }
    }

    /// What patterns for objects find it by. Namesakes are still objects of their own.
    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    /// The material of the triangles that it was made with.
    pub fn with_material(mut self, material: &str) -> Self {
        self.submeshes[0].0 = Some(material.into());
        self
    }

    /// Adds triangles of another material, over the same vertices.
    pub fn with_submesh(
        mut self,
        material: &str,
        triangles: impl IntoIterator<Item = [u32; 3]>,
    ) -> Self {
        self.submeshes.push((Some(material.into()), triangles.into_iter().collect()));
        self
    }

    /// Puts it into the level by an affine matrix. One that mirrors it leaves its outside outside.
    pub fn transformed(self, transform: DMat4) -> Self {
        Self { transform, ..self }
    }

    /// Which side of its faces is outside, if that is not as in the rest of the level.
    pub fn wound(self, winding: Winding) -> Self {
        Self { winding: Some(winding), ..self }
    }

    fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.submeshes.iter().flat_map(|submesh| &submesh.1).copied()
    }

    /// Its vertices in bake space, if all of it is sound.
    fn placed(&self, options: &ReadOptions) -> Result<Vec<DVec3>, MeshProblem> {
        if !self.transform.is_finite() || !self.transform.row(3).abs_diff_eq(DVec4::W, 1e-6) {
            return Err(MeshProblem::Transform);
        }
        let vertices = self.vertices.len();
        for (triangle, corners) in self.triangles().enumerate() {
            if let Some(index) = corners.into_iter().find(|&index| index as usize >= vertices) {
                return Err(MeshProblem::Index { triangle, index, vertices });
            }
        }
        let place = |(index, &vertex): (usize, &DVec3)| {
            let position = self.transform * vertex.extend(1.0);
            options.place(position.truncate()).ok_or(MeshProblem::Vertex(index))
        };
        self.vertices.iter().enumerate().map(place).collect()
    }
}

/// Gathers [`LevelMesh`]es into a [`Level`], just as if they were read from a file.
#[derive(Clone, Debug)]
pub struct LevelBuilder {
    pub(super) level: Level,
    options: ReadOptions,
    meshes: usize,
}

impl LevelBuilder {
    /// For a level with these units, axes, bounds and patterns.
    pub fn new(options: ReadOptions) -> Result<Self, LevelError> {
        Ok(Self { level: start(&options)?, options, meshes: 0 })
    }

    /// Adds an object. On an error it adds nothing.
    pub fn add(&mut self, mesh: &LevelMesh) -> Result<&mut Self, LevelError> {
        let refuse =
            |problem| LevelError::Mesh { number: self.meshes, name: mesh.name.clone(), problem };
        let vertices = mesh.placed(&self.options).map_err(refuse)?;
        let orders = self.corner_orders(mesh);
        let triangles = self.level.triangles.len() + orders.len() * mesh.triangles().count();
        if triangles as u64 > MAX_TRIANGLES
            || (self.level.vertices.len() + vertices.len()) as u64 > MAX_VERTICES
        {
            return Err(refuse(MeshProblem::TooLarge));
        }
        let (level, object) = (&mut self.level, mesh.name.as_deref().map(Name::from));
        let first_vertex = level.vertices.len() as u32;
        for (material, triangles) in mesh.submeshes.iter().filter(|it| !it.1.is_empty()) {
            let names =
                Names { object: object.clone(), material: material.clone(), ..Names::default() };
            let (first, is_kept) = (level.triangles.len() as u32, self.options.keeps(&names));
            for corners in triangles.iter().filter(|&&it| is_kept && has_area(&vertices, it)) {
                level
                    .triangles
                    .extend(orders.iter().map(|it| it.map(|k| first_vertex + corners[k])));
            }
            level.parts.push(Part { triangles: first..level.triangles.len() as u32, names });
        }
        level.vertices.extend(vertices);
        self.meshes += 1;
        Ok(self)
    }

    /// The level, which has at least one triangle. Look at its [warnings](Level::warnings).
    pub fn build(self) -> Result<Level, LevelError> {
        finish(self.level, || LevelError::NoTriangles, &self.options)
    }

    /// A mesh with two sides, in a level without, has each triangle both ways round.
    fn corner_orders(&self, mesh: &LevelMesh) -> &'static [[usize; 3]] {
        let winding = mesh.winding.unwrap_or(self.options.winding);
        if winding == Winding::Both && !self.level.two_sided {
            return &[[0, 1, 2], [2, 1, 0]];
        }
        let is_mirrored = mesh.transform.determinant() < 0.0;
        if (winding == Winding::Cw) == is_mirrored { &[[0, 1, 2]] } else { &[[2, 1, 0]] }
    }
}
