//! The walk mesh: convex polygons that are neighbours exactly where they share an edge.

use std::sync::Arc;

use easy_ext::ext;
use glam::{DVec3, IVec3};

use crate::cells::CellTable;
use crate::internal::{MeshStances, Stance};
use crate::stance::unless_upright;
use crate::{Detail, Lattice, turn};

const NONE: u32 = u32::MAX;

/// Why a set of polygons is no walk mesh.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// A corner names a vertex that does not exist.
    #[error("polygon {0} names a vertex that does not exist")]
    MissingVertex(u32),
    /// A vertex lies beyond [`Lattice::LIMIT`].
    #[error("polygon {0} has a vertex outside the range of coordinates")]
    OutOfRange(u32),
    /// A ring has no area, is not convex, or runs clockwise.
    #[error("polygon {0} is not a convex, counter-clockwise ring with an area")]
    NotConvex(u32),
    /// Two polygons lie on the same side of one edge.
    #[error("polygon {0} overlaps another along an edge")]
    SharedSide(u32),
    /// A room overlaps another, or rooms touch absurdly many others.
    #[error("room {0} overlaps another, or touches too many")]
    Crowded(u32),
    /// A detail mesh does not keep to its polygon's edges, or parts from a neighbour's along one.
    #[error("the detail mesh of polygon {0} does not fit its edges")]
    Detail(u32),
}

/// Polygons as lists of vertex indices, on their way to a [`NavMesh`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rings {
    ends: Vec<u32>,
    corners: Vec<u32>,
    areas: Vec<u16>,
    edge_types: Vec<u8>,
}

impl Rings {
    /// Adds a polygon of the given area type, with edges of type 0.
    pub fn push(&mut self, corners: impl IntoIterator<Item = u32>, area: u16) {
        self.push_typed(corners.into_iter().map(|corner| (corner, 0)), area);
    }

    /// Adds a polygon whose corners each come with the type of the edge that starts there.
    pub fn push_typed(&mut self, corners: impl IntoIterator<Item = (u32, u8)>, area: u16) {
        for (corner, edge_type) in corners {
            self.corners.push(corner);
            self.edge_types.push(edge_type);
        }
        self.ends.push(self.corners.len() as u32);
        self.areas.push(area);
    }

    fn ids(&self) -> std::ops::Range<u32> {
        0..self.ends.len() as u32
    }

    fn span(&self, polygon: u32) -> std::ops::Range<usize> {
        let start = polygon.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        start as usize..self.ends[polygon as usize] as usize
    }

    /// Each edge of a polygon as its slot in `corners`, its first vertex and its second.
    fn edges(&self, polygon: u32) -> impl Iterator<Item = (usize, u32, u32)> + Clone + '_ {
        let span = self.span(polygon);
        span.clone().map(move |slot| {
            let next = if slot + 1 == span.end { span.start } else { slot + 1 };
            (slot, self.corners[slot], self.corners[next])
        })
    }
}

/// A welded mesh of convex polygons.
///
/// Rings run counter-clockwise seen from above, and may hold corners that lie on a straight side.
/// A polygon's surface is its [`Detail`], or else the fan around its first corner. Vertices are numbered in
/// the order that the rings first use them, and islands in the order of their first polygon.
///
/// In a grid or a flight volume, each polygon is the floor of a [`Cell`](crate::Cell).
#[derive(Clone, Debug, PartialEq)]
pub struct NavMesh {
    lattice: Lattice,
    vertices: Vec<IVec3>,
    rings: Rings,
    across: Vec<u32>,
    islands: Vec<u32>,
    island_count: usize,
    cells: Option<CellTable>,
    /// By polygon; empty if all are upright.
    pub(crate) stances: Vec<Stance>,
    /// What any of those needs.
    pub(crate) any_stance: Stance,
    /// By polygon; empty if none has one.
    pub(crate) details: Vec<Option<Arc<Detail>>>,
}

impl NavMesh {
    /// Checks the rings, drops unused vertices, and derives neighbours and islands.
    pub fn new(lattice: Lattice, vertices: &[IVec3], mut rings: Rings) -> Result<Self, MeshError> {
        let vertices = renumber_by_first_use(vertices, &mut rings)?;
        let is_bent = |&polygon: &u32| !is_convex(&vertices, &rings.corners[rings.span(polygon)]);
        if let Some(polygon) = rings.ids().find(is_bent) {
            return Err(MeshError::NotConvex(polygon));
        }
        let across = match_edges(vertices.len(), &rings)?;
        Ok(Self::unlabelled(lattice, vertices, rings, across).labelled())
    }

    fn unlabelled(lattice: Lattice, vertices: Vec<IVec3>, rings: Rings, across: Vec<u32>) -> Self {
        let (islands, island_count, cells, stances, any_stance, details) = Default::default();
        Self {
            lattice,
            vertices,
            rings,
            across,
            islands,
            island_count,
            cells,
            stances,
            any_stance,
            details,
        }
    }

    pub(crate) fn with_cells(self, cells: CellTable) -> Self {
        Self { cells: Some(cells), ..self }.labelled()
    }

    pub(crate) fn cell_table(&self) -> Option<&CellTable> {
        self.cells.as_ref()
    }

    /// The mesh of the polygons that `keep` accepts, in their present order.
    pub fn subset(&self, mut keep: impl FnMut(u32) -> bool) -> Self {
        let kept: Vec<u32> = self.polygons().filter(|&polygon| keep(polygon)).collect();
        let mut numbers = vec![NONE; self.polygon_count()];
        kept.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);
        let renumber = |&old: &u32| if old == NONE { NONE } else { numbers[old as usize] };
        let cells = self.cells_among(&kept, |old| Some(renumber(&old)).filter(|&new| new != NONE));
        let (mut rings, mut across) = (Rings::default(), Vec::with_capacity(self.across.len()));
        let stances = unless_upright(kept.iter().map(|&polygon| self.stance(polygon)));
        let mut details: Vec<_> =
            kept.iter().map_while(|&it| self.details.get(it as usize).cloned()).collect();
        details.truncate(if details.iter().any(Option::is_some) { kept.len() } else { 0 });
        for polygon in kept {
            self.copy_ring(polygon, |vertex| vertex, &mut rings);
            across.extend(self.across[self.rings.span(polygon)].iter().map(renumber));
        }
        let vertices = renumber_by_first_use(&self.vertices, &mut rings)
            .expect("part of a valid mesh is valid");
        let bare = Self::unlabelled(self.lattice, vertices, rings, across);
        Self { cells, stances, details, ..bare }.labelled()
    }

    /// Adds a polygon to `rings`, with other numbers for its vertices.
    pub(crate) fn copy_ring(&self, polygon: u32, number: impl Fn(u32) -> u32, rings: &mut Rings) {
        let corners = self.ring(polygon).iter().map(|&vertex| number(vertex));
        let types = self.edge_types(polygon).iter().copied();
        rings.push_typed(corners.zip(types), self.area_type(polygon));
    }

    /// With its islands numbered afresh, by flood fill.
    pub(crate) fn labelled(self) -> Self {
        let mut islands = vec![NONE; self.polygon_count()];
        let (mut count, mut open) = (0, Vec::new());
        for seed in self.polygons() {
            if islands[seed as usize] != NONE {
                continue;
            }
            islands[seed as usize] = count;
            open.push(seed);
            while let Some(polygon) = open.pop() {
                for other in self.neighbors(polygon) {
                    if islands[other as usize] == NONE && self.stance(other) == self.stance(seed) {
                        islands[other as usize] = count;
                        open.push(other);
                    }
                }
            }
            count += 1;
        }
        let any_stance = Stance {
            crouches: self.stances.iter().any(|it| it.crouches),
            swims: self.stances.iter().any(|it| it.swims),
        };
        Self { islands, island_count: count as usize, any_stance, ..self }
    }

    /// The size of the steps that vertices count.
    pub fn lattice(&self) -> Lattice {
        self.lattice
    }

    /// Every vertex, in lattice steps.
    #[inline]
    pub fn vertices(&self) -> &[IVec3] {
        &self.vertices
    }

    /// A vertex in metres.
    #[inline]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.lattice.to_metres(self.vertices[vertex as usize])
    }

    /// How many polygons there are.
    pub fn polygon_count(&self) -> usize {
        self.rings.ends.len()
    }

    /// Every polygon's index.
    pub fn polygons(&self) -> std::ops::Range<u32> {
        self.rings.ids()
    }

    /// A polygon's vertices.
    #[inline]
    pub fn ring(&self, polygon: u32) -> &[u32] {
        &self.rings.corners[self.rings.span(polygon)]
    }

    /// A polygon's corners in metres.
    pub fn corners(&self, polygon: u32) -> impl ExactSizeIterator<Item = DVec3> + Clone + '_ {
        self.ring(polygon).iter().map(|&vertex| self.position(vertex))
    }

    /// Each edge of a polygon: its two vertices, and the polygon across it unless it is a border.
    pub fn edges(
        &self,
        polygon: u32,
    ) -> impl Iterator<Item = ([u32; 2], Option<u32>)> + Clone + '_ {
        self.rings
            .edges(polygon)
            .map(|(slot, a, b)| ([a, b], Some(self.across[slot]).filter(|&other| other != NONE)))
    }

    /// Like [`Self::edges`], with the ends in metres.
    pub fn sides(&self, polygon: u32) -> impl Iterator<Item = ([DVec3; 2], Option<u32>)> + Clone {
        self.edges(polygon).map(|(ends, across)| (ends.map(|end| self.position(end)), across))
    }

    /// The polygons that one can walk into; one that shares several edges comes once for each.
    pub fn neighbors(&self, polygon: u32) -> impl Iterator<Item = u32> + '_ {
        let across = self.across[self.rings.span(polygon)].iter().copied();
        across.filter(|&other| other != NONE).chain(self.joins(polygon).iter().map(|join| join.to))
    }

    /// A polygon's area type; 0 is plain ground.
    pub fn area_type(&self, polygon: u32) -> u16 {
        self.rings.areas[polygon as usize]
    }

    /// The type of each of a polygon's edges; 0 is plain.
    pub fn edge_types(&self, polygon: u32) -> &[u8] {
        &self.rings.edge_types[self.rings.span(polygon)]
    }

    /// The island that a polygon is part of: all that is joined to it by walking, with no
    /// need to crouch, to stand up, or to start or stop swimming.
    pub fn island(&self, polygon: u32) -> u32 {
        self.islands[polygon as usize]
    }

    /// How many islands there are.
    pub fn island_count(&self) -> usize {
        self.island_count
    }
}

/// Makes a changed or smaller mesh out of a mesh.
#[ext(MeshCopies)]
pub impl NavMesh {
    /// The same mesh, with each polygon's area type changed.
    fn with_area_types(mut self, change: impl Fn(u16) -> u16) -> Self {
        self.rings.areas.iter_mut().for_each(|area| *area = change(*area));
        self
    }

    /// The mesh of some polygons of a walk mesh, in the order given. Unlike [`NavMesh::subset`], it
    /// takes no time for the polygons that it leaves out.
    fn gather(&self, polygons: impl Iterator<Item = u32> + Clone) -> Self {
        let mut used: Vec<u32> = polygons.clone().flat_map(|it| self.ring(it)).copied().collect();
        used.sort_unstable();
        used.dedup();
        let number = |vertex| used.partition_point(|&it| it < vertex) as u32;
        let mut rings = Rings::default();
        polygons.clone().for_each(|polygon| self.copy_ring(polygon, number, &mut rings));
        let vertices: Vec<IVec3> = used.iter().map(|&it| self.vertices[it as usize]).collect();
        let mut mesh =
            Self::new(self.lattice, &vertices, rings).expect("part of a valid mesh is valid");
        if polygons.clone().any(|polygon| self.detail(polygon).is_some()) {
            mesh.details = polygons.clone().map(|it| self.details[it as usize].clone()).collect();
        }
        let mut stances = polygons.map(|polygon| self.stance(polygon));
        mesh.with_stances(|_, upright| stances.next().unwrap_or(upright))
    }
}

fn renumber_by_first_use(vertices: &[IVec3], rings: &mut Rings) -> Result<Vec<IVec3>, MeshError> {
    let mut numbers = vec![NONE; vertices.len()];
    let mut used = Vec::with_capacity(vertices.len());
    for polygon in rings.ids() {
        for slot in rings.span(polygon) {
            let old = rings.corners[slot] as usize;
            let number = numbers.get_mut(old).ok_or(MeshError::MissingVertex(polygon))?;
            if *number == NONE {
                if !Lattice::holds(vertices[old]) {
                    return Err(MeshError::OutOfRange(polygon));
                }
                *number = used.len() as u32;
                used.push(vertices[old]);
            }
            rings.corners[slot] = *number;
        }
    }
    Ok(used)
}

/// Whether a ring only ever turns left or goes straight on, and goes round once.
fn is_convex(vertices: &[IVec3], ring: &[u32]) -> bool {
    let corner = |k: usize| vertices[ring[k % ring.len()] as usize];
    let heads_east = |step: IVec3| (step.x, step.z) > (0, 0);
    let mut reversals = 0;
    for k in 0..ring.len() {
        let (a, b, c) = (corner(k), corner(k + 1), corner(k + 2));
        let onward = (b - a).with_y(0).as_i64vec3().dot((c - b).as_i64vec3()) > 0;
        let bend = turn(a, b, c);
        if bend < 0 || (bend == 0 && !onward) {
            return false;
        }
        reversals += usize::from(heads_east(b - a) != heads_east(c - b));
    }
    reversals == 2
}

/// For each edge, the polygon that holds the same two vertices in the opposite order.
fn match_edges(vertex_count: usize, rings: &Rings) -> Result<Vec<u32>, MeshError> {
    // Edges are bucketed by their lower vertex, so that only the few in one bucket need sorting.
    let mut ends = vec![0_u32; vertex_count + 1];
    let all_edges = || rings.ids().flat_map(|id| rings.edges(id).map(move |edge| (id, edge)));
    all_edges().for_each(|(_, (_, a, b))| ends[a.min(b) as usize + 1] += 1);
    (1..ends.len()).for_each(|k| ends[k] += ends[k - 1]);
    let mut edges = vec![(0, false, 0, 0); rings.corners.len()];
    for (polygon, (slot, a, b)) in all_edges() {
        let end = &mut ends[a.min(b) as usize];
        edges[*end as usize] = (a.max(b), a < b, slot as u32, polygon);
        *end += 1;
    }
    let mut across = vec![NONE; rings.corners.len()];
    let mut start = 0;
    for &end in &ends {
        let bucket = &mut edges[start..end as usize];
        bucket.sort_unstable();
        for pair in bucket.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let ((_, rising, slot, polygon), (_, twin_rising, twin_slot, twin)) =
                (pair[0], pair[1]);
            if rising == twin_rising {
                return Err(MeshError::SharedSide(twin));
            }
            across[slot as usize] = twin;
            across[twin_slot as usize] = polygon;
        }
        start = end as usize;
    }
    Ok(across)
}
