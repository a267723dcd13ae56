//! Navigation spaces of the Drag\[en\]gine, which is left-handed, in metres, with Y up.

mod grid;
mod volume;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use navbake_geometry::convex;
use navbake_model::{AreaType, DVec3, Layer, Nav, NavMesh, Space};
use serde_json::json;

use crate::geometry::{bounds, tidy, weld_by};
use crate::{ground_types, rings, side_file};

pub(crate) const SIGNATURE: &[u8] = b"Drag[en]gine Navigation Space";
const VERSION: u16 = 1;
const NO_FLAGS: u16 = 0;
const MESH_SPACE: u16 = 1;
/// Counts have 16 bits, and a mesh has more corners than it has of anything else.
const MOST_CORNERS: usize = u16::MAX as usize;

struct Face {
    /// Each corner's vertex, and the type of the edge that starts there.
    corners: Vec<(u32, u16)>,
    area_type: u16,
    centre: DVec3,
}

/// An edge with a type of its own. The format allows it a cost, which the engine never charges.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Opening {
    /// The area types on this side and on the other.
    areas: [u16; 2],
    edge_type: u8,
}

/// A layer has more area types and ways between them than 16 bits can number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a navigation space has 65536 types, too few for the areas and the crossings between them")]
#[non_exhaustive]
pub struct TooManyTypes;

/// One layer for the Drag\[en\]gine.
pub struct Denavspace<'a> {
    nav: &'a Nav,
    layer: &'a Layer,
    /// Faces and corners share one table of costs, so these numbers follow those of the areas.
    corner_types: BTreeMap<Opening, u16>,
}

impl<'a> Denavspace<'a> {
    /// The export of one of `nav`'s layers.
    pub fn new(nav: &'a Nav, layer: &'a Layer) -> Result<Self, TooManyTypes> {
        let (area_count, type_count) = (nav.area_types.len(), ground_types::all(nav, layer).len());
        u16::try_from(type_count.saturating_sub(1)).map_err(|_| TooManyTypes)?;
        let all =
            layer.mesh.polygons().flat_map(|polygon| crossings(&layer.mesh, area_count, polygon));
        let distinct: BTreeSet<Opening> = all.map(|(_, crossing)| crossing).collect();
        let numbered = distinct.into_iter().zip(type_count..).map(|(crossing, number)| {
            Ok((crossing, u16::try_from(number).map_err(|_| TooManyTypes)?))
        });
        Ok(Self { nav, layer, corner_types: numbered.collect::<Result<_, _>>()? })
    }

    /// The bytes of each navigation space: one, or as many as the layer's size demands.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn spaces(&self) -> Vec<Vec<u8>> {
        let mesh = &self.layer.mesh;
        match self.layer.agent.space {
            Space::Grid => return grid::spaces(mesh),
            Space::Volume => return volume::spaces(mesh),
            Space::Mesh | Space::Side => {}
            _ => unreachable!("every space is named above"),
        }
        let mesh = &*mesh.faceted();
        let mut faces: Vec<Face> =
            mesh.polygons().flat_map(|polygon| self.faces(mesh, polygon)).collect();
        let parts = divide(&mut faces, &|face| face.corners.len(), &|face| face.centre);
        parts.into_iter().map(|part| encode(mesh, part)).collect()
    }

    /// The types in use that cost other than plain ground does by default, each with its number. A
    /// space holds only the numbers, so a game must give its navigator the costs.
    pub fn priced_types(&self) -> Vec<(usize, AreaType)> {
        let (mesh, area_count) = (&self.layer.mesh, self.nav.area_types.len());
        let faces = mesh.polygons().map(|polygon| ground_types::of(mesh, area_count, polygon));
        let joins = mesh.polygons().flat_map(|cell| mesh.joins(cell)).map(|it| it.area.into());
        let used: BTreeSet<usize> = faces.chain(joins).collect();
        let costs = |area: &AreaType| [area.fixed_cost, area.cost_per_meter];
        let plain = costs(&AreaType::default());
        let types = ground_types::all(self.nav, self.layer).into_iter().enumerate();
        types.filter(|(number, area)| used.contains(number) && costs(area) != plain).collect()
    }

    /// Whether any corner has a type. The engine's path finder ignores those.
    pub fn has_corner_types(&self) -> bool {
        !self.corner_types.is_empty()
    }

    /// Writes what a navigation space has no record for, as JSON in the engine's axes: the links,
    /// and what the types mean. `names` are the files that [`Denavspace::spaces`] went into.
    pub fn write_links(&self, names: &[String], out: impl Write) -> io::Result<()> {
        let corner_type = |(&Opening { areas: [from, to], edge_type }, number): (_, &u16)| json!({ "type": number, "from": from, "to": to, "edge_type": edge_type });
        let corner_types: Vec<_> = self.corner_types.iter().map(corner_type).collect();
        let own = json!({ "spaces": names, "corner_types": corner_types });
        side_file::write(self.nav, self.layer, own, |v| mirror(v).to_array().map(tidy), out)
    }

    fn faces(&self, mesh: &NavMesh, polygon: u32) -> impl Iterator<Item = Face> {
        let area_count = self.nav.area_types.len();
        let area_type = ground_types::of(mesh, area_count, polygon) as u16;
        let typed =
            crossings(mesh, area_count, polygon).map(|(ends, it)| (ends, self.corner_types[&it]));
        let typed: BTreeMap<[u32; 2], u16> = typed.collect();
        // What runs clockwise here points up in the mirror.
        rings::flat_clockwise(mesh, polygon, MOST_CORNERS).into_iter().map(move |ring| {
            let corner = |[a, b]: [u32; 2]| (a, typed.get(&[b, a]).copied().unwrap_or(0));
            let corners = convex::sides(&ring).map(corner).collect();
            Face { corners, area_type, centre: mesh.centre(polygon) }
        })
    }
}

fn mirror(vector: DVec3) -> DVec3 {
    vector.with_x(0.0 - vector.x)
}

/// A polygon's edges that lead into another area, or have a type of their own.
fn crossings(
    mesh: &NavMesh,
    area_count: usize,
    polygon: u32,
) -> impl Iterator<Item = ([u32; 2], Opening)> + '_ {
    let edges = mesh.edges(polygon).zip(mesh.edge_types(polygon));
    edges.filter_map(move |((ends, across), &edge_type)| {
        let areas = [polygon, across.unwrap_or(polygon)]
            .map(|side| ground_types::of(mesh, area_count, side) as u16);
        (areas[0] != areas[1] || edge_type != 0).then_some((ends, Opening { areas, edge_type }))
    })
}

/// Halves across the longer side until each part fits, which keeps the seams short.
fn divide<'a, T>(
    items: &'a mut [T],
    corners: &impl Fn(&T) -> usize,
    centre: &impl Fn(&T) -> DVec3,
) -> Vec<&'a [T]> {
    if items.iter().map(corners).sum::<usize>() <= MOST_CORNERS {
        return vec![items];
    }
    let [low, high] = bounds(items.iter().map(centre));
    let axis = (high - low).max_position();
    items.sort_by(|a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
    let (near, far) = items.split_at_mut(items.len() / 2);
    [divide(near, corners, centre), divide(far, corners, centre)].concat()
}

fn encode(mesh: &NavMesh, faces: &[Face]) -> Vec<u8> {
    let corners = || faces.iter().flat_map(|face| &face.corners);
    let (vertices, numbers) = weld_by(corners().map(|&(vertex, _)| vertex), |&vertex| vertex);
    let corners = numbers.iter().zip(corners()).map(|(&number, &(_, kind))| [number as u16, kind]);
    let records = Records {
        vertices: vertices.into_iter().map(|vertex| mesh.position(vertex)).collect(),
        corners: corners.collect(),
        faces: faces.iter().map(|face| [face.corners.len() as u16, face.area_type]).collect(),
        ..Records::default()
    };
    records.encode(MESH_SPACE)
}

/// The arrays of one space, in the order of the file. Vertices are in bake space.
#[derive(Default)]
struct Records {
    vertices: Vec<DVec3>,
    edges: Vec<[u16; 4]>,
    corners: Vec<[u16; 2]>,
    faces: Vec<[u16; 2]>,
    walls: Vec<[u16; 2]>,
    rooms: Vec<[u16; 3]>,
}

impl Records {
    fn encode(&self, space: u16) -> Vec<u8> {
        let Self { vertices, edges, corners, faces, walls, rooms } = self;
        let counts =
            [vertices.len(), edges.len(), corners.len(), faces.len(), walls.len(), rooms.len()];
        let header = [VERSION, NO_FLAGS].into_iter().chain(counts.map(|count| count as u16));
        let positions = vertices.iter().flat_map(|&vertex| mirror(vertex).as_vec3().to_array());
        let pairs = [corners, faces, walls].map(|pairs| pairs.as_flattened()).concat();
        let arrays = [edges.as_flattened(), &pairs, rooms.as_flattened()];

        let mut bytes = SIGNATURE.to_vec();
        bytes.extend(header.chain([space]).flat_map(u16::to_le_bytes));
        bytes.extend(positions.flat_map(f32::to_le_bytes));
        bytes.extend(arrays.concat().into_iter().flat_map(u16::to_le_bytes));
        bytes
    }
}
