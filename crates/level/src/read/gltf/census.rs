//! Counts what a document would place, from its JSON alone, since instances can make billions of
//! triangles of a small file.

use super::primitive::Surface;
use super::scene::Placement;
use super::schema::Document;
use crate::names::Part;
use crate::read::error::FileProblem;
use crate::read::limits::{MAX_NAME_BYTES, MAX_UNSTORED_ELEMENTS, MAX_VERTICES};
use crate::read::memory::within;
use crate::read::options::ReadOptions;

/// Bytes that a vertex or triangle of a mesh takes while it is decoded, at most.
const DECODING_BYTES: u64 = 48;
/// The same for one set of a vertex's joints and weights.
const INFLUENCE_BYTES: u64 = 64;

#[derive(Clone, Copy, Default)]
pub(super) struct Census {
    pub vertices: u64,
    pub triangles: u64,
    pub parts: u64,
    /// Each vertex is counted once for each of its sets of joints.
    influences: u64,
    unstored_elements: u64,
    name_bytes: u64,
    /// The most that one node needs while it is placed.
    working_bytes: u64,
}

impl Census {
    /// `surfaces` has those of each mesh.
    pub fn of(
        document: &Document,
        placements: &[Placement],
        surfaces: &[Vec<Surface>],
        options: &ReadOptions,
    ) -> Result<Self, FileProblem> {
        let meshes: Vec<Self> = surfaces.iter().map(|mesh| Self::of_mesh(mesh)).collect();
        let mut all = Self::default();
        for placement in placements.iter().filter(|it| options.keeps(&it.names)) {
            let (mesh, copies) = (meshes[placement.mesh], u64::from(placement.copies(document)?));
            if copies > 0 && mesh.parts > 0 {
                all.add(mesh, copies, placement, document);
            }
        }
        within("sets of joint weights", all.influences, MAX_VERTICES)?;
        within("bytes of names", all.name_bytes, MAX_NAME_BYTES)?;
        Ok(all)
    }

    /// Refuses accessors that declare far more than the file holds.
    pub fn require_stored(&self) -> Result<(), FileProblem> {
        within("accessor elements with no data", self.unstored_elements, MAX_UNSTORED_ELEMENTS)
    }

    /// What reading takes beside the vertices and triangles themselves.
    pub fn further_bytes(&self) -> u64 {
        let part_bytes = self.parts.saturating_mul(3 * size_of::<Part>() as u64);
        part_bytes.saturating_add(self.name_bytes).saturating_add(self.working_bytes)
    }

    fn of_mesh(surfaces: &[Surface]) -> Self {
        let sum =
            |count: fn(&Surface) -> u64| surfaces.iter().map(count).fold(0, u64::saturating_add);
        Self {
            vertices: sum(|it| it.vertex_count().into()),
            triangles: sum(|it| it.triangle_count().into()),
            parts: surfaces.len() as u64,
            influences: sum(|it| it.influence_count()),
            unstored_elements: sum(|it| it.unstored_count()),
            ..Self::default()
        }
    }

    fn add(&mut self, mesh: Self, copies: u64, placement: &Placement, document: &Document) {
        let add = |sum: &mut u64, each: u64, times: u64| {
            *sum = sum.saturating_add(each.saturating_mul(times));
        };
        add(&mut self.vertices, mesh.vertices, copies);
        add(&mut self.triangles, mesh.triangles, copies);
        add(&mut self.parts, mesh.parts, copies);
        add(
            &mut self.name_bytes,
            placement.names.object.as_deref().map_or(0, str::len) as u64,
            copies,
        );
        add(&mut self.unstored_elements, mesh.unstored_elements, 1);
        add(&mut self.unstored_elements, placement.has_unstored_copies(document).into(), copies);
        let mut working_bytes = 0;
        add(&mut working_bytes, mesh.vertices + mesh.triangles + 2 * copies, DECODING_BYTES);
        if placement.node.skin.is_some() {
            add(&mut self.influences, mesh.influences, 1);
            add(&mut working_bytes, mesh.influences, INFLUENCE_BYTES);
        }
        self.working_bytes = self.working_bytes.max(working_bytes);
    }
}
