//! What a grid, a flight volume or a side view adds to a layer's JSON.

use navbake_model::{Cell, DVec3, Frame, Layer, LegMode, Link, NavMesh, Space};
use serde::Serialize;

use crate::geometry::{in_level, tidy};

type Vector = [f64; 3];

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum SpaceRecord {
    Grid { points: Vec<Vector>, edges: Vec<EdgeRecord> },
    Volume { rooms: Vec<RoomRecord>, faces: Vec<FaceRecord> },
    Side { points: Vec<PointRecord>, platforms: Vec<PlatformRecord>, runs: Vec<[u32; 2]> },
}

/// The first type is that of the way from the first vertex to the second.
#[derive(Serialize)]
pub(crate) struct EdgeRecord {
    points: [u32; 2],
    areas: [u16; 2],
}

#[derive(Serialize)]
pub(crate) struct FaceRecord {
    rooms: [u32; 2],
    areas: [u16; 2],
    #[serde(flatten)]
    bounds: BoxRecord,
}

#[derive(Serialize)]
pub(crate) struct RoomRecord {
    #[serde(flatten)]
    bounds: BoxRecord,
    area: u16,
}

#[derive(Serialize)]
struct BoxRecord {
    min: Vector,
    max: Vector,
}

#[derive(Serialize)]
pub(crate) struct PointRecord {
    position: Vector,
    kind: PointKind,
    platform: u32,
}

#[derive(Serialize)]
pub(crate) struct PlatformRecord {
    points: Vec<u32>,
    left: Vector,
    right: Vector,
}

/// Where a standing point is on its platform.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PointKind {
    Middle,
    LeftEdge,
    RightEdge,
    Solo,
}

/// One impulse and the flight that follows, as a platformer's controller takes it. Metres and seconds.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Impulse {
    /// Since the first impulse.
    time: f64,
    jump_height: f64,
    /// -1 to the left, and 1 to the right. Speeds and the acceleration are along it.
    direction: f64,
    base_speed: f64,
    acceleration: f64,
    max_speed: f64,
}

/// How to perform a flight in a side view.
#[derive(Serialize)]
pub(crate) struct Controls {
    #[serde(flatten)]
    first: Impulse,
    #[serde(skip_serializing_if = "Option::is_none")]
    second: Option<Impulse>,
}

impl SpaceRecord {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn new(layer: &Layer, frame: Frame) -> Option<Self> {
        match layer.agent.space {
            Space::Grid => Some(grid(&layer.mesh, frame)),
            Space::Volume => Some(volume(&layer.mesh, frame)),
            Space::Side => Some(side(&layer.mesh, frame)),
            Space::Mesh => None,
            _ => unreachable!("every space is named above"),
        }
    }
}

fn grid(mesh: &NavMesh, frame: Frame) -> SpaceRecord {
    let edges = mesh
        .join_pairs()
        .map(|[a, b]| EdgeRecord { points: [a.to, b.to], areas: [b.area, a.area] });
    let points = mesh.cells().map(|cell| in_level(frame, cell.centre(mesh.lattice())));
    SpaceRecord::Grid { points: points.collect(), edges: edges.collect() }
}

fn volume(mesh: &NavMesh, frame: Frame) -> SpaceRecord {
    let bounds = |corners: [_; 2]| {
        let [a, b] = corners.map(|it| DVec3::from(in_level(frame, mesh.lattice().to_metres(it))));
        BoxRecord { min: a.min(b).into(), max: a.max(b).into() }
    };
    let room = |Cell { low, high, area, .. }| RoomRecord { bounds: bounds([low, high]), area };
    let faces = mesh.join_pairs().filter_map(|[a, b]| {
        let face = mesh.cell(a.to)?.face_with(&mesh.cell(b.to)?)?;
        Some(FaceRecord { rooms: [a.to, b.to], areas: [b.area, a.area], bounds: bounds(face) })
    });
    SpaceRecord::Volume { rooms: mesh.cells().map(room).collect(), faces: faces.collect() }
}

fn side(mesh: &NavMesh, frame: Frame) -> SpaceRecord {
    let polygons: Vec<u32> = mesh.polygons().collect();
    let point = |&polygon: &u32| {
        let (position, kind) = standing_point(mesh, polygon, frame.scale);
        PointRecord { position: in_level(frame, position), kind, platform: mesh.island(polygon) }
    };
    let platform = |points: &[u32]| PlatformRecord {
        points: points.to_vec(),
        left: in_level(frame, ends(mesh, points[0])[0]),
        right: in_level(frame, ends(mesh, points[points.len() - 1])[1]),
    };
    SpaceRecord::Side {
        points: polygons.iter().map(point).collect(),
        platforms: polygons
            .chunk_by(|&a, &b| mesh.island(a) == mesh.island(b))
            .map(platform)
            .collect(),
        runs: mesh
            .polygons()
            .flat_map(|from| mesh.neighbors(from).map(move |to| [from, to]))
            .collect(),
    }
}

/// The left and right end of a standing point's polygon, in the map's plane.
pub(crate) fn ends(mesh: &NavMesh, polygon: u32) -> [DVec3; 2] {
    [0, 2].map(|corner| mesh.position(mesh.ring(polygon)[corner]).with_z(0.0))
}

/// The place in a polygon that is nearest to the middle of its tile, and its kind.
pub(crate) fn standing_point(mesh: &NavMesh, polygon: u32, tile_m: f64) -> (DVec3, PointKind) {
    let [left, right] = ends(mesh, polygon);
    let middle = ((left.x.midpoint(right.x) / tile_m).floor() + 0.5) * tile_m;
    let goes_on = |side| mesh.neighbors(polygon).any(|other| other.cmp(&polygon) == side);
    let kind = match [std::cmp::Ordering::Less, std::cmp::Ordering::Greater].map(goes_on) {
        [true, true] => PointKind::Middle,
        [false, true] => PointKind::LeftEdge,
        [true, false] => PointKind::RightEdge,
        [false, false] => PointKind::Solo,
    };
    (left.with_x(middle.max(left.x).min(right.x)), kind)
}

impl Controls {
    /// `None` unless the link is a flight in a side view.
    pub fn new(layer: &Layer, link: &Link) -> Option<Self> {
        (layer.agent.space == Space::Side).then_some(())?;
        let gravity = layer.agent.gravity;
        let (mut impulses, mut time, mut is_gaining) = (Vec::new(), 0.0, false);
        let mut carried = DVec3::INFINITY;
        for leg in
            link.trajectory(layer.mesh.lattice(), gravity).filter(|leg| leg.mode == LegMode::Air)
        {
            // After a leg that gains speed, one that goes on from it only holds that speed.
            let goes_on = is_gaining && carried.distance(leg.velocity) < 0.02;
            (carried, is_gaining) = (leg.velocity_at(leg.duration), leg.acceleration.x != 0.0);
            let direction = if leg.velocity.x + carried.x < 0.0 { -1.0 } else { 1.0 };
            impulses.extend((!goes_on).then(|| Impulse {
                time: tidy(time),
                jump_height: tidy(leg.velocity.y.max(0.0).powi(2) / (2.0 * gravity)),
                direction,
                base_speed: tidy(leg.velocity.x * direction),
                acceleration: tidy(leg.acceleration.x * direction),
                max_speed: tidy(leg.velocity.x.abs().max(carried.x.abs())),
            }));
            time += leg.duration;
        }
        Some(Self { first: *impulses.first()?, second: impulses.get(1).copied() })
    }
}
