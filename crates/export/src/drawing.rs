//! A layer as plain shapes in bake space. The picture and the viewer draw these, and know nothing
//! of where they came from.

use navbake_model::internal::{MeshStances, Stance};
use navbake_model::{Cell, DVec3, Frame, Join, Layer, Link, LinkKind, Nav, NavMesh, Space};
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::geometry::polyline;
use crate::json::LinkRecord;
use crate::palette::{self, Colour};
use crate::sky;

pub(crate) struct Drawing<'a> {
    pub space: Space,
    pub places: Vec<Place>,
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
    pub arcs: Vec<Arc<'a>>,
    /// The kinds of link that the arcs have or need.
    pub kinds: Vec<Kind<'a>>,
}

/// Somewhere to be, within which one moves in straight lines.
pub(crate) struct Place {
    pub island: u32,
    pub area_type: u16,
    pub stance: Stance,
    pub area_m2: f64,
    /// Whether it lies on the lid or the floor of a sky box.
    pub is_sky: bool,
}

/// A fan of triangles around the first corner, which shows a place.
pub(crate) struct Face {
    pub place: u32,
    pub corners: Vec<DVec3>,
}

/// A place's border, or its opening into another. Seen from above, the place lies to the left.
///
/// A grid's opening is the edge to the next vertex, and a room's is the diagonal of a face.
pub(crate) struct Edge {
    pub place: u32,
    pub ends: [DVec3; 2],
    pub across: Option<u32>,
    /// The area type that is paid for along a grid's edge; 0 in any other space.
    pub area_type: u16,
}

/// A link between two places.
pub(crate) struct Arc<'a> {
    /// Which of the layer's links it is.
    pub index: usize,
    /// Where it starts and ends.
    pub places: [u32; 2],
    /// Indices of [`Drawing::kinds`]: the link's own, and then any other that it needs.
    pub kinds: Vec<usize>,
    pub points: Vec<DVec3>,
    /// The arc may be shifted by this, either way.
    pub half_width: DVec3,
    pub record: LinkRecord<'a>,
}

#[derive(Serialize)]
pub(crate) struct Kind<'a> {
    pub name: &'a str,
    pub colour: Colour,
}

impl<'a> Drawing<'a> {
    /// A drawing in which the places on a sky box are marked.
    pub fn marked(layer: &'a Layer, nav: &Nav) -> Self {
        let mut drawing = Self::new(layer, nav.frame);
        sky::mark(&mut drawing, nav);
        drawing
    }

    /// Only the links' records are in `frame`.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn new(layer: &'a Layer, frame: Frame) -> Self {
        let mesh = &layer.mesh;
        let mut kinds: Vec<LinkKind> = layer.links.iter().flat_map(Link::abilities).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let arc = |(index, link): (usize, &Link)| Arc {
            index,
            places: [link.from, link.to],
            kinds: link.abilities().map(|kind| kinds.partition_point(|&k| k < kind)).collect(),
            points: polyline(layer, link).collect(),
            half_width: mesh.lattice().to_metres(link.half_width),
            record: LinkRecord::new(layer, frame, link),
        };
        let kind = |&kind| Kind { name: layer.kind_name(kind), colour: palette::of_kind(kind) };
        Self {
            space: layer.agent.space,
            places: mesh.polygons().map(|polygon| place(mesh, polygon)).collect(),
            faces: mesh.polygons().flat_map(|polygon| faces(mesh, polygon)).collect(),
            edges: match layer.agent.space {
                Space::Grid => {
                    mesh.polygons().flat_map(|vertex| grid_edges(mesh, vertex)).collect()
                }
                Space::Volume => {
                    (0..).zip(mesh.cells()).flat_map(|room| room_edges(mesh, room)).collect()
                }
                Space::Mesh | Space::Side => {
                    mesh.polygons().flat_map(|polygon| edges(mesh, polygon)).collect()
                }
                _ => unreachable!("every space is named above"),
            },
            arcs: layer.links.iter().enumerate().map(arc).collect(),
            kinds: kinds.iter().map(kind).collect(),
        }
    }

    /// Every point that is drawn.
    pub fn points(&self) -> impl Iterator<Item = DVec3> + '_ {
        let corners = self.faces.iter().flat_map(|face| &face.corners);
        let ends = self.edges.iter().flat_map(|edge| &edge.ends);
        corners.chain(ends).chain(self.arcs.iter().flat_map(|arc| &arc.points)).copied()
    }

    /// How many arcs are of one of [`Drawing::kinds`].
    pub fn arc_count(&self, kind: usize) -> usize {
        self.arcs.iter().filter(|arc| arc.kinds[0] == kind).count()
    }

    /// Takes away the shapes that lie on a sky box, and returns their faces.
    pub fn remove_sky(&mut self) -> Vec<Face> {
        let is_sky = |place: u32| self.places[place as usize].is_sky;
        self.edges.retain(|edge| !is_sky(edge.place));
        self.arcs.retain(|arc| !is_sky(arc.places[0]));
        self.faces.extract_if(.., |face| is_sky(face.place)).collect()
    }

    /// The shapes that `part` lacks; nothing if `part` has a face that is not here.
    pub fn without(mut self, part: &Drawing) -> Option<Self> {
        let mut unmatched: FxHashSet<_> =
            part.faces.iter().map(|face| identity(&face.corners)).collect();
        self.faces.retain(|face| !unmatched.remove(&identity(&face.corners)));
        let shown: FxHashSet<u32> = self.faces.iter().map(|face| face.place).collect();
        self.edges.retain(|edge| shown.contains(&edge.place));
        let kept: FxHashSet<_> = part.arcs.iter().map(|arc| identity(&arc.points)).collect();
        self.arcs.retain(|arc| !kept.contains(&identity(&arc.points)));
        unmatched.is_empty().then_some(self)
    }
}

fn place(mesh: &NavMesh, polygon: u32) -> Place {
    let (island, area_type) = (mesh.island(polygon), mesh.area_type(polygon));
    Place {
        island,
        area_type,
        stance: mesh.stance(polygon),
        area_m2: mesh.area_m2(polygon),
        is_sky: false,
    }
}

impl Face {
    pub fn area_m2(&self) -> f64 {
        self.triangles().map(|it| navbake_geometry::triangle::normal(it).length() / 2.0).sum()
    }

    pub fn triangles(&self) -> impl Iterator<Item = [DVec3; 3]> + '_ {
        self.corners[1..].windows(2).map(|pair| [self.corners[0], pair[0], pair[1]])
    }
}

fn faces(mesh: &NavMesh, place: u32) -> Vec<Face> {
    match mesh.detail(place) {
        Some(_) => mesh.triangles(place).map(|it| Face { place, corners: it.into() }).collect(),
        None => vec![Face { place, corners: mesh.corners(place).collect() }],
    }
}

fn edges(mesh: &NavMesh, place: u32) -> impl Iterator<Item = Edge> + '_ {
    mesh.surface_sides(place).map(move |(ends, across)| Edge { place, ends, across, area_type: 0 })
}

fn grid_edges(mesh: &NavMesh, place: u32) -> impl Iterator<Item = Edge> + '_ {
    let ends = move |other| [place, other].map(|end| mesh.centre(end));
    let edge = move |&Join { to, area, .. }| Edge {
        place,
        ends: ends(to),
        across: Some(to),
        area_type: area,
    };
    mesh.joins(place).iter().map(edge)
}

/// The twelve edges of the box, and then its openings.
fn room_edges(mesh: &NavMesh, (place, room): (u32, Cell)) -> impl Iterator<Item = Edge> + '_ {
    let [low, high] = room.bounds(mesh.lattice());
    let corner =
        move |bits: u8| DVec3::select([1, 2, 4].map(|bit| bits & bit != 0).into(), high, low);
    let pairs =
        (0..8).flat_map(|from: u8| [1, 2, 4].map(|bit| [from, from | bit])).filter(|[a, b]| a != b);
    let openings = mesh.neighbors(place).filter_map(move |other| {
        let face = room.face_with(&mesh.cell(other)?)?;
        let ends = face.map(|end| mesh.lattice().to_metres(end));
        Some(Edge { place, ends, across: Some(other), area_type: 0 })
    });
    pairs
        .map(move |pair| Edge { place, ends: pair.map(corner), across: None, area_type: 0 })
        .chain(openings)
}

/// Stored positions are exact, so the same shape in two files has the same bits.
fn identity(points: &[DVec3]) -> Vec<[u64; 3]> {
    points.iter().map(|point| point.to_array().map(f64::to_bits)).collect()
}
