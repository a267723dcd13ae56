//! Primitives that `KHR_draco_mesh_compression` has packed.

use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

use super::accessor::Array;
use super::buffers::Buffers;
use super::schema::Draco;
use crate::read::error::GltfProblem;

/// Draco splits vertices and drops faces, and not every exporter counts them again afterwards. A
/// stream may hold this many times the triangles that its accessors declare.
const SLACK: u64 = 3;

pub(super) struct Unpacked<'a> {
    draco: &'a Draco,
    mesh: Mesh,
}

impl<'a> Unpacked<'a> {
    /// The level's limits were checked against `declared_triangles`, so that bounds the decoder.
    pub fn new(
        draco: &'a Draco,
        declared_triangles: u32,
        buffers: &Buffers,
    ) -> Result<Self, GltfProblem> {
        let faces = SLACK * u64::from(declared_triangles);
        let limits = DecodeLimits::default().with_max_faces(faces).with_max_points(3 * faces);
        let mut stream = DecoderBuffer::new(buffers.view(draco.buffer_view)?.0).with_limits(limits);
        let mut unpacked = Self { draco, mesh: Mesh::new() };
        let outcome = MeshDecoder::new().decode(&mut stream, &mut unpacked.mesh);
        outcome.map_err(|error| unpacked.fault(error.to_string()))?;
        Ok(unpacked)
    }

    pub fn triangles(&self) -> Result<Vec<[u32; 3]>, GltfProblem> {
        let faces = self.mesh.faces().iter().map(|face| face.map(|corner| corner.0));
        if faces.clone().flatten().any(|corner| corner as usize >= self.mesh.num_points()) {
            return Err(self.fault("it holds an index past the end of its vertices".into()));
        }
        Ok(faces.collect())
    }

    /// One element for each vertex. `array` is the accessor that stands for them.
    pub fn attribute<const N: usize>(
        &self,
        name: &str,
        array: &Array,
    ) -> Result<Vec<[f64; N]>, GltfProblem> {
        let id = self.draco.attributes.get(name);
        let attribute = id.and_then(|&id| self.mesh.attribute_by_unique_id(id));
        let attribute = attribute.filter(|it| usize::from(it.num_components()) == N);
        let attribute = attribute.ok_or_else(|| self.fault(format!("it has no {name}")))?;
        let numbers = attribute.read_f32s(self.mesh.num_points(), N);
        let element = |stored: &[f32; N]| stored.map(|number| array.interpret(number.into()));
        Ok(numbers.as_chunks().0.iter().map(element).collect())
    }

    fn fault(&self, cause: String) -> GltfProblem {
        GltfProblem::Compressed { codec: "Draco", view: self.draco.buffer_view, cause }
    }
}
