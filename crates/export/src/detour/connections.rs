//! Puts both ends of each link where Detour will attach them to the right ground, and to no other.

use navbake_geometry::{convex, segment};
use navbake_model::{DVec3, IVec3, NavMesh};
use rustc_hash::FxHashSet;

use super::DetourError;
use super::grid::TileId;
use super::ground::{TilePolygon, TiledMesh};
use super::setup::Setup;
use super::tile::Tiles;

/// Links often start on a border. These are the distances that an end may move inward, in turn.
const NUDGES_M: [f64; 6] = [0.0, 0.01, 0.02, 0.05, 0.1, FARTHEST_NUDGE_M];
const FARTHEST_NUDGE_M: f64 = 0.25;
/// An end keeps this far from its piece's edges, if 32-bit rounding does not ask for more.
const CLEARANCE_M: f64 = 0.0002;
/// A start keeps this far from every end, in the tile set's units. Detour takes points within 1/16384
/// for one, and its straight path would then skip the second link of a chain.
const APART_UNITS: f64 = 1.0 / 4096.0;
/// Detour looks at no more polygons than this for one end.
const MOST_CANDIDATES: usize = 128;

pub(super) struct Connection {
    /// The link's index in its layer.
    pub link: usize,
    pub ends: [DVec3; 2],
    pub tiles: [TileId; 2],
    /// Too short to reach any other piece from either end.
    pub radius_m: f64,
}

struct End<'a> {
    position: DVec3,
    piece: &'a TilePolygon,
    clearance_m: f64,
}

pub(super) fn place(
    setup: &Setup,
    ground: &TiledMesh,
    tiles: &Tiles,
) -> Result<Vec<Connection>, DetourError> {
    let links = &setup.layer.links;
    let landings: Vec<Option<End>> =
        links.iter().map(|link| seat(setup, ground, link.to, link.end(), |_| true)).collect();
    let cell_m = (APART_UNITS * setup.frame.scale).max(CLEARANCE_M);
    let cell_of = |position: DVec3| (position / cell_m).floor().as_i64vec3();
    let mut taken = FxHashSet::default();
    for cell in landings.iter().flatten().map(|landing| cell_of(landing.position)) {
        taken.extend((-1..=1).flat_map(|x| (-1..=1).map(move |z| [cell.x + x, cell.z + z])));
    }
    let is_free = |position| !taken.contains(&[cell_of(position).x, cell_of(position).z]);
    let (mut placed, mut dead) = (Vec::new(), Vec::new());
    for (index, (link, landing)) in links.iter().zip(landings).enumerate() {
        let ends = seat(setup, ground, link.from, link.start, is_free).zip(landing);
        let connection = ends
            .ok_or("the ground at an end is too narrow for 32-bit coordinates this far out")
            .and_then(|ends| connect(setup, ground, tiles, index, ends.into()));
        match connection {
            Ok(connection) => placed.push(connection),
            Err(reason) => dead.push(setup.dead_link(index, reason)),
        }
    }
    if dead.is_empty() { Ok(placed) } else { Err(DetourError::DeadLinks(dead)) }
}

fn connect(
    setup: &Setup,
    ground: &TiledMesh,
    tiles: &Tiles,
    index: usize,
    ends: [End; 2],
) -> Result<Connection, &'static str> {
    let radius_m = ends[0].clearance_m.min(ends[1].clearance_m).min(setup.layer.agent.radius) / 2.0;
    for end in &ends {
        let reach = DVec3::new(radius_m, setup.climb_m, radius_m);
        let near = tiles[&end.piece.tile].near(setup, [end.position - reach, end.position + reach]);
        if near.len() > MOST_CANDIDATES {
            return Err("more than 128 polygons crowd around an end; smaller tiles may help");
        }
        if near.into_iter().any(|piece| is_rival(setup, ground, &ground.pieces[piece], end)) {
            return Err("another floor lies within a step of an end");
        }
    }
    let tiles = ends.each_ref().map(|end| end.piece.tile);
    Ok(Connection { link: index, ends: ends.map(|end| end.position), tiles, radius_m })
}

/// A near point that is plainly inside a piece, on its surface. The piece is the polygon's own,
/// unless that is such a sliver that one beside it has room sooner.
fn seat<'a>(
    setup: &Setup,
    ground: &'a TiledMesh,
    polygon: u32,
    point: IVec3,
    is_free: impl Fn(DVec3) -> bool,
) -> Option<End<'a>> {
    let mesh = &setup.layer.mesh;
    let point = mesh.lattice().to_metres(point);
    let rounding_m = point.with_y(0.0).abs().max_element() * f64::from(f32::EPSILON);
    let polygons = around(mesh, polygon, point);
    let mut tries = NUDGES_M.into_iter().flat_map(|nudge_m| {
        polygons.iter().flat_map(|&polygon| ground.pieces_of(polygon)).flat_map(move |piece| {
            inward_targets(ground, piece, point).into_iter().map(move |target| {
                let position = point.move_towards(target.with_y(point.y), nudge_m);
                End { position, piece, clearance_m: clearance_m(ground, piece, position) }
            })
        })
    });
    let end = tries
        .find(|end| end.clearance_m > CLEARANCE_M.max(2.0 * rounding_m) && is_free(end.position))?;
    let height_m = mesh.height_at(end.piece.polygon, end.position);
    Some(End { position: end.position.with_y(height_m), ..end })
}

/// A polygon, and then those that one walks into without leaving the reach of a nudge.
fn around(mesh: &NavMesh, polygon: u32, point: DVec3) -> Vec<u32> {
    let is_near = |side| segment::distance_from_above(side, point) <= FARTHEST_NUDGE_M;
    let (mut found, mut next) = (vec![polygon], 0);
    while let Some(&from) = found.get(next) {
        for other in mesh.sides(from).filter_map(|(ends, other)| other.filter(|_| is_near(ends))) {
            if !found.contains(&other) {
                found.push(other);
            }
        }
        next += 1;
    }
    found
}

/// The short ways into a piece: square to each edge, and along the bisector of each corner. Its
/// centre comes first, which serves for all but long pieces.
fn inward_targets(ground: &TiledMesh, piece: &TilePolygon, point: DVec3) -> Vec<DVec3> {
    let normals: Vec<DVec3> = edges(ground, piece).map(|(_, inward)| inward).collect();
    let pairs = normals.iter().zip(normals.iter().cycle().skip(1));
    let directions = pairs.flat_map(|(&one, &next)| [one, (one + next).normalize_or_zero()]);
    std::iter::once(ground.centre(piece)).chain(directions.map(|way| point + way)).collect()
}

/// How far inside a piece a position is, seen from above; negative if it is outside.
fn clearance_m(ground: &TiledMesh, piece: &TilePolygon, position: DVec3) -> f64 {
    let depths = edges(ground, piece).map(|(corner, inward)| inward.dot(position - corner));
    depths.fold(f64::INFINITY, f64::min)
}

/// Each edge as its first corner and its inward normal.
fn edges<'a>(
    ground: &'a TiledMesh,
    piece: &'a TilePolygon,
) -> impl Iterator<Item = (DVec3, DVec3)> + 'a {
    convex::sides(&piece.ring).filter_map(|ends| {
        let [a, b] = ends.map(|vertex| ground.vertices[vertex as usize]);
        Some((a, DVec3::Y.cross(b - a).try_normalize()?))
    })
}

/// To Detour, every floor within a step above or below a point is equally near it.
fn is_rival(setup: &Setup, ground: &TiledMesh, piece: &TilePolygon, end: &End) -> bool {
    let mesh = &setup.layer.mesh;
    mesh.island(piece.polygon) != mesh.island(end.piece.polygon)
        && clearance_m(ground, piece, end.position) >= 0.0
        && (mesh.height_at(piece.polygon, end.position) - end.position.y).abs() <= setup.climb_m
}
