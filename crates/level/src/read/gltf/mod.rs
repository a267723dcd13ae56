//! glTF 2.0, as text or as GLB. Only what places triangles is read.

mod accessor;
mod buffers;
mod container;
mod draco;
mod meshopt;
mod place;
mod primitive;
mod scene;
mod schema;
mod skin;

use std::path::Path;

use self::buffers::Buffers;
use self::place::place;
use self::primitive::Surface;
use self::scene::{Placement, Scene};
use self::schema::{Document, Mesh, broken};
use self::skin::Skeleton;
use crate::level::Marker;
use crate::names::{Names, Part};
use crate::read::error::{FileProblem, GltfProblem};
use crate::read::memory::{Budget, ensure_memory};
use crate::read::options::ReadOptions;
use crate::read::soup::Soup;
use crate::warning::Oddity;

/// Bytes that a vertex or triangle of a mesh takes while it is decoded, at most.
const DECODING_BYTES: u64 = 48;

/// The JSON of a file, and the binary chunk that came with it.
pub(crate) struct Parts<'a> {
    pub json: &'a [u8],
    pub binary: Option<&'a [u8]>,
}

impl<'a> Parts<'a> {
    pub fn of_glb(bytes: &'a [u8]) -> Result<Self, GltfProblem> {
        container::split_glb(bytes).map(|(json, binary)| Self { json, binary })
    }
}

pub(crate) fn read(
    Parts { json, binary }: Parts,
    path: &Path,
    options: &ReadOptions,
    budget: Budget,
) -> Result<Soup, FileProblem> {
    ensure_memory(2 * json.len() as u64)?;
    let document = &container::parse(json)?;
    let Scene { placements, points } = scene::walk(document)?;
    let surfaces = document.meshes.iter().map(|mesh| surfaces(document, mesh));
    let (buffers, surfaces) =
        (Buffers::new(document, path, binary), surfaces.collect::<Result<_, _>>()?);
    let soup = Soup { oddities: oddities(document, &placements), ..Soup::default() };
    let skeleton = Skeleton::new(document);
    let mut builder = Builder { document, options, buffers, surfaces, skeleton, soup };
    builder.reserve(&placements, budget)?;
    placements.iter().try_for_each(|placement| builder.add(placement))?;
    let marker = |(names, point)| Some((names, Marker::at(options.place(point)?)));
    let markers = points.into_iter().filter_map(marker).collect();
    Ok(Soup { markers, companions: builder.buffers.files(), ..builder.soup })
}

fn surfaces<'a>(document: &'a Document, mesh: &'a Mesh) -> Result<Vec<Surface<'a>>, GltfProblem> {
    mesh.primitives.iter().filter_map(|p| Surface::new(document, p).transpose()).collect()
}

fn oddities(document: &Document, placements: &[Placement]) -> Vec<Oddity> {
    let is_deformed = |Placement { node, mesh, .. }: &&Placement| {
        let weights = node.weights.as_ref().unwrap_or(&document.meshes[*mesh].weights);
        weights.iter().any(|&weight| weight != 0.0)
    };
    let (scenes, deformed) = (document.scenes.len(), placements.iter().filter(is_deformed).count());
    let scenes = (scenes > 1).then(|| Oddity::OtherScenes { count: scenes - 1 });
    let deformed = (deformed > 0).then_some(Oddity::Deformed { count: deformed });
    scenes.into_iter().chain(deformed).collect()
}

struct Builder<'a> {
    document: &'a Document,
    options: &'a ReadOptions,
    buffers: Buffers<'a>,
    /// For each mesh.
    surfaces: Vec<Vec<Surface<'a>>>,
    skeleton: Skeleton<'a>,
    soup: Soup,
}

impl Builder<'_> {
    /// Counts from the document alone, since instances can make billions of triangles of a small
    /// file.
    fn reserve(&mut self, placements: &[Placement], budget: Budget) -> Result<(), FileProblem> {
        let (mut vertices, mut triangles, mut parts, mut largest) = (0u64, 0u64, 0u64, 0);
        for placement in placements.iter().filter(|p| self.options.keeps(&p.names)) {
            let copies = u64::from(placement.copies(self.document)?);
            let surfaces = &self.surfaces[placement.mesh];
            let v: u64 = surfaces.iter().map(|s| u64::from(s.vertex_count())).sum();
            let sides = |s: &Surface| 1 + u64::from(s.double_sided && placement.may_be_mirrored());
            let t: u64 = surfaces.iter().map(|s| u64::from(s.triangle_count()) * sides(s)).sum();
            vertices = vertices.saturating_add(v.saturating_mul(copies));
            triangles = triangles.saturating_add(t.saturating_mul(copies));
            parts = parts.saturating_add(copies.saturating_mul(surfaces.len() as u64));
            if copies > 0 && !surfaces.is_empty() {
                largest = largest.max(v + t + 2 * copies);
            }
        }
        budget.admit(vertices, triangles)?;
        self.soup.vertices.reserve_exact(vertices as usize);
        self.soup.triangles.reserve_exact(triangles as usize);
        ensure_memory(largest * DECODING_BYTES + parts * 3 * size_of::<Part>() as u64)
    }

    fn add(&mut self, placement: &Placement) -> Result<(), GltfProblem> {
        let surfaces = &self.surfaces[placement.mesh];
        if surfaces.is_empty() || placement.copies(self.document)? == 0 {
            return Ok(());
        }
        if !self.options.keeps(&placement.names) {
            let end = self.soup.triangles.len() as u32;
            self.soup.parts.push(Part { triangles: end..end, names: placement.names.clone() });
            return Ok(());
        }
        let skin = placement.node.skin.filter(|_| surfaces.iter().any(Surface::has_joints));
        let pose = skin.map(|skin| self.skeleton.pose(skin, &self.buffers)).transpose()?;
        let geometries = surfaces.iter().map(|surface| surface.read(&self.buffers, pose.as_ref()));
        let geometries = geometries.collect::<Result<Vec<_>, _>>()?;
        for instance in placement.instances(self.document, &self.buffers)? {
            let names = placement.names.for_new_instance();
            for (geometry, surface) in geometries.iter().zip(surfaces) {
                let names = Names { material: surface.material.clone(), ..names.clone() };
                // Joints alone place a skinned mesh, wherever its node is.
                let is_posed = pose.is_some() && surface.has_joints();
                let transform = if is_posed { instance } else { placement.transform * instance };
                place(&mut self.soup, geometry, transform, names, self.options).ok_or_else(
                    || broken("node", placement.node_index, "has a NaN or infinite vertex"),
                )?;
            }
        }
        Ok(())
    }
}
