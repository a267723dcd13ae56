//! A layer's walk mesh.
//!
//! Most polygons share an edge with one that came shortly before. That edge, the *gate*, gives two
//! corners for a few bits. Each other corner is an earlier vertex, or a new one that is stored as
//! its difference from a guess. Neighbours and islands are not stored, since the rings imply them.

use navbake_model::{IVec3, Lattice, NavMesh, Rings};

use super::lattice::Record;
use crate::error::Fault;
use crate::packing::{Field, Reader, Writer, narrow, signed_cost};
use crate::record;

/// How many corners there are beyond three.
const CORNER_COUNT: Field = Field(0);
/// How many edges ago the gate was stored; 0 if there is no gate.
const GATE: Field = Field(1);
/// How many corners after the gate's start the ring's own first corner comes.
const ROTATION: Field = Field(2);
/// Which of [`History::guesses`] a new vertex is near, or [`ALONG`] or [`EARLIER`].
const CORNER: Field = Field(3);
const VERTICES_AGO: Field = Field(4);
/// X, Y and Z.
const MISS: Field = Field(5);
const AREA_TYPE: Field = Field(8);
const EDGE_TYPE: Field = Field(9);

const GUESSES: u32 = 3;
/// The ring goes on along another edge of an earlier polygon.
const ALONG: u32 = GUESSES;
const EARLIER: u32 = GUESSES + 1;

const NONE: u32 = u32::MAX;

/// What both the writer and the reader know of the polygons so far. Vertices are numbered in the
/// order that they are stored.
#[derive(Default)]
struct History {
    vertices: Vec<IVec3>,
    /// Every edge of the finished polygons, as its two vertices.
    edges: Vec<[u32; 2]>,
    /// For each vertex, where the latest edge that ends at it starts.
    behind: Vec<u32>,
    /// The polygon under way, from its gate on.
    ring: Vec<u32>,
}

impl History {
    fn start_ring(&mut self, gate_ago: u32) -> Option<()> {
        self.ring.clear();
        if gate_ago > 0 {
            let [from, to] = self.edges[self.edges.len().checked_sub(gate_ago as usize)?];
            self.ring.extend([to, from]);
        }
        Some(())
    }

    /// The corner before; the ring's start; and the fourth corner of a parallelogram.
    fn guesses(&self) -> [IVec3; GUESSES as usize] {
        let at = |&vertex: &u32| self.vertices[vertex as usize];
        match self.ring.as_slice() {
            [] => [self.vertices.last().copied().unwrap_or_default(); 3],
            [only] => [at(only); 3],
            ring @ [first, .., last] => {
                let [first, last, before] = [first, last, &ring[ring.len() - 2]].map(at);
                [last, first, first.wrapping_add(last).wrapping_sub(before)]
            }
        }
    }

    fn along(&self) -> Option<u32> {
        self.ring.last().map(|&last| self.behind[last as usize]).filter(|&vertex| vertex != NONE)
    }

    fn add_vertex(&mut self, position: IVec3) -> u32 {
        self.vertices.push(position);
        self.behind.push(NONE);
        self.vertices.len() as u32 - 1
    }

    /// Turns the ring so that it starts at its own first corner, and records its edges.
    fn finish_ring(&mut self, rotation: usize) {
        self.ring.rotate_left(rotation);
        for (&from, &to) in self.ring.iter().zip(self.ring[1..].iter().chain(&self.ring[..1])) {
            self.edges.push([from, to]);
            self.behind[to as usize] = from;
        }
    }
}

/// Which of the fields are there that a mesh can do without.
#[derive(Clone, Copy, Default)]
pub(crate) struct Optional {
    has_areas: bool,
    has_edge_types: bool,
}

impl Optional {
    pub fn or(self, other: Self) -> Self {
        Self {
            has_areas: self.has_areas || other.has_areas,
            has_edge_types: self.has_edge_types || other.has_edge_types,
        }
    }

    pub fn of(mesh: &NavMesh) -> Self {
        Self {
            has_areas: mesh.polygons().any(|polygon| mesh.area_type(polygon) != 0),
            has_edge_types: mesh.polygons().flat_map(|id| mesh.edge_types(id)).any(|&it| it != 0),
        }
    }
}

pub(crate) fn encode(mesh: &NavMesh) -> Vec<u8> {
    record::write(&Record::of(mesh, &pack(mesh, Optional::of(mesh)).finish()))
}

pub(crate) fn pack(mesh: &NavMesh, Optional { has_areas, has_edge_types }: Optional) -> Writer {
    let mut packer = Packer {
        mesh,
        out: Writer::default(),
        history: History::default(),
        numbers: vec![NONE; mesh.vertices().len()],
        first_edges: Vec::with_capacity(mesh.polygon_count()),
    };
    for polygon in mesh.polygons() {
        packer.put_ring(polygon);
        if has_areas {
            packer.out.put(AREA_TYPE, mesh.area_type(polygon).into());
        }
        if has_edge_types {
            mesh.edge_types(polygon).iter().for_each(|&it| packer.out.put(EDGE_TYPE, it.into()));
        }
    }
    packer.out
}

struct Packer<'a> {
    mesh: &'a NavMesh,
    out: Writer,
    history: History,
    /// The history's number for each of the mesh's vertices.
    numbers: Vec<u32>,
    /// Where each polygon's edges start in the history.
    first_edges: Vec<usize>,
}

impl Packer<'_> {
    fn put_ring(&mut self, polygon: u32) {
        let ring = self.mesh.ring(polygon);
        let (gate_ago, start) = self.gate(polygon).unwrap_or((0, 0));
        let rotation = (ring.len() - start) % ring.len();
        self.out.put(CORNER_COUNT, ring.len() as u32 - 3);
        self.out.put(GATE, gate_ago);
        if gate_ago > 0 {
            self.out.put(ROTATION, rotation as u32);
        }
        self.first_edges.push(self.history.edges.len());
        self.history.start_ring(gate_ago).expect("the gate is an earlier edge");
        for &vertex in ring[start..].iter().chain(&ring[..start]).skip(self.history.ring.len()) {
            self.put_corner(vertex as usize);
        }
        self.history.finish_ring(rotation);
    }

    /// An edge shared with the latest neighbour: how long ago it was stored, and its place here.
    fn gate(&self, polygon: u32) -> Option<(u32, usize)> {
        let edges = self.mesh.edges(polygon).enumerate();
        let (neighbor, place, end) = edges
            .filter_map(|(place, ([_, end], other))| Some((other?, place, end)))
            .filter(|&(other, ..)| other < polygon)
            .max()?;
        let twin = self.mesh.ring(neighbor).iter().position(|&vertex| vertex == end)?;
        let ago = self.history.edges.len() - self.first_edges[neighbor as usize] - twin;
        Some((ago as u32, place))
    }

    fn put_corner(&mut self, vertex: usize) {
        let number = self.numbers[vertex];
        if number == NONE {
            let position = self.mesh.vertices()[vertex];
            let misses = self.history.guesses().map(|it| position.wrapping_sub(it).to_array());
            let cost = |&guess: &u32| misses[guess as usize].map(signed_cost).iter().sum::<u32>();
            let guess = (0..GUESSES).min_by_key(cost).unwrap_or(0);
            self.out.put(CORNER, guess);
            self.out.put_row(MISS, misses[guess as usize]);
            self.numbers[vertex] = self.history.add_vertex(position);
        } else if self.history.along() == Some(number) {
            self.out.put(CORNER, ALONG);
        } else {
            self.out.put(CORNER, EARLIER);
            self.out.put(VERTICES_AGO, self.history.vertices.len() as u32 - 1 - number);
        }
        self.history.ring.push(self.numbers[vertex]);
    }
}

pub(crate) fn decode(payload: &[u8]) -> Result<NavMesh, Fault> {
    let record: Record = record::read(payload)?;
    unpack(Reader::new(record.stream.0)?, record.count, record.lattice())
}

pub(crate) fn unpack(mut input: Reader, count: u32, lattice: Lattice) -> Result<NavMesh, Fault> {
    let (mut history, mut rings, mut corners) = (History::default(), Rings::default(), Vec::new());
    for _ in 0..count {
        get_ring(&mut input, &mut history)?;
        let area = narrow(input.get_or_zero(AREA_TYPE)?)?;
        for &vertex in &history.ring {
            corners.push((vertex, narrow(input.get_or_zero(EDGE_TYPE)?)?));
        }
        rings.push_typed(corners.drain(..), area);
    }
    input.finish()?;
    NavMesh::new(lattice, &history.vertices, rings).map_err(Fault::Mesh)
}

fn get_ring(input: &mut Reader, history: &mut History) -> Result<(), Fault> {
    let count = (input.get(CORNER_COUNT)? as usize).saturating_add(3);
    let gate_ago = input.get(GATE)?;
    let rotation = if gate_ago > 0 { input.get(ROTATION)? as usize } else { 0 };
    if rotation >= count {
        return Err(Fault::Broken("a polygon starts at a corner that it does not have"));
    }
    history.start_ring(gate_ago).ok_or(Fault::Broken("it names an edge that does not exist"))?;
    while history.ring.len() < count {
        let vertex = get_corner(input, history)?;
        history.ring.push(vertex.ok_or(Fault::Broken("it names a vertex that does not exist"))?);
    }
    history.finish_ring(rotation);
    Ok(())
}

fn get_corner(input: &mut Reader, history: &mut History) -> Result<Option<u32>, Fault> {
    Ok(match input.get(CORNER)? {
        guess @ ..GUESSES => {
            let miss = input.get_row(MISS)?.into();
            Some(history.add_vertex(history.guesses()[guess as usize].wrapping_add(miss)))
        }
        ALONG => history.along(),
        EARLIER => (0..history.vertices.len() as u32).nth_back(input.get(VERTICES_AGO)? as usize),
        _ => None,
    })
}
