//! How much a layer holds, also one that is too large to be decoded whole.

use std::collections::BTreeMap;

use navbake_format::internal::ChunkTable;
use navbake_model::internal::chunks::Welder;
use navbake_model::{Layer, LinkKind};

/// The counts and areas of a layer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Census {
    /// In a grid or a volume, these are its vertices or rooms.
    pub polygons: usize,
    /// The corners of the polygons, each counted once.
    pub vertices: usize,
    /// The pieces of ground that walking joins.
    pub islands: usize,
    /// Of all the polygons.
    pub area_m2: f64,
    /// The parts of that which need crouching and swimming, if any does.
    pub crouch_area_m2: Option<f64>,
    /// The part under deep water, if there is any.
    pub swim_area_m2: Option<f64>,
    /// How many there are of each kind.
    pub links: BTreeMap<LinkKind, usize>,
}

impl Census {
    /// That of a whole layer.
    pub fn of(layer: &Layer) -> Self {
        let (vertices, islands) = (layer.mesh.vertices().len(), layer.mesh.island_count());
        let mut census = Self { vertices, islands, ..Self::default() };
        census.add(layer);
        census
    }

    /// That of a layer of a file which has just been encoded, from one chunk at a time.
    pub(crate) fn of_chunks(head: &Layer, table: &ChunkTable, file: &[u8]) -> Self {
        let mut census = Self { islands: table.index.island_count(), ..Self::default() };
        let mut welder = Welder::default();
        for (number, place) in (0..).map_while(|number| Some((number, table.place(number)?))) {
            let bytes = &file[place.start as usize..place.end as usize];
            let chunk = table.decode(head, number, bytes).expect("these bytes decode");
            census.add(&chunk.layer);
            welder.add(number, &chunk);
        }
        let same = welder.finish().expect("each seam of a bake has its twin");
        census.vertices = (0..).zip(same).filter(|(vertex, first)| vertex == first).count();
        census
    }

    fn add(&mut self, Layer { mesh, links, .. }: &Layer) {
        self.polygons += mesh.polygon_count();
        for polygon in mesh.polygons() {
            let area_m2 = mesh.area_m2(polygon);
            self.area_m2 += area_m2;
            if mesh.needs_crouch(polygon) {
                *self.crouch_area_m2.get_or_insert(0.0) += area_m2;
            }
            if mesh.needs_swim(polygon) {
                *self.swim_area_m2.get_or_insert(0.0) += area_m2;
            }
        }
        links.iter().for_each(|link| *self.links.entry(link.kind).or_default() += 1);
    }
}
