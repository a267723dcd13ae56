//! Everything that a game needs, as JSON.

use std::io::{self, Write};

use navbake_model::{
    Agent, DVec3, Frame, IVec3, Layer, LegMode, Link, LinkKind, Motion, Nav, UpAxis,
};
use serde::{Serialize, Serializer};

use crate::geometry::{in_level, is_planar, tidy};
use crate::movers::{DoorRecord, LiftRecord, RideRecord};
use crate::spaces::{Controls, SpaceRecord};

type Vector = [f64; 3];

/// Writes every layer of `nav` as one JSON value, holding only one polygon or link at a time.
pub fn write_json(nav: &Nav, mut out: impl Write) -> io::Result<()> {
    let layers = Streamed(|| nav.layers.iter().map(|layer| layer_record(layer, nav.frame)));
    serde_json::to_writer(&mut out, &Root { up: nav.frame.up, scale: nav.frame.scale, layers })?;
    writeln!(out)
}

/// An array whose items are made while it is written.
struct Streamed<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
struct Root<Layers> {
    up: UpAxis,
    scale: f64,
    layers: Layers,
}

#[derive(Serialize)]
struct LayerRecord<Vertices, Polygons, Links> {
    agent: Agent,
    vertices: Vertices,
    polygons: Polygons,
    links: Links,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lifts: Vec<LiftRecord>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    doors: Vec<DoorRecord>,
    #[serde(flatten)]
    space: Option<SpaceRecord>,
}

fn layer_record(layer: &Layer, frame: Frame) -> impl Serialize {
    let mesh = &layer.mesh;
    let position = move |&vertex| in_level(frame, mesh.lattice().to_metres(vertex));
    LayerRecord {
        agent: layer.agent.resolved(),
        space: SpaceRecord::new(layer, frame),
        lifts: LiftRecord::all(layer, &|vector| in_level(frame, vector)),
        doors: DoorRecord::all(layer, &|vector| in_level(frame, vector)),
        vertices: Streamed(move || mesh.vertices().iter().map(position)),
        polygons: Streamed(move || {
            mesh.polygons().map(move |polygon| PolygonRecord::new(layer, frame, polygon))
        }),
        links: Streamed(move || {
            layer.links.iter().map(move |link| LinkRecord::new(layer, frame, link))
        }),
    }
}

#[derive(Serialize)]
struct PolygonRecord<'a> {
    vertices: &'a [u32],
    neighbors: Vec<u32>,
    island: u32,
    area: u16,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    crouch: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    swim: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    surface: Option<Vec<[Vector; 3]>>,
}

impl<'a> PolygonRecord<'a> {
    fn new(layer: &'a Layer, frame: Frame, polygon: u32) -> Self {
        let mesh = &layer.mesh;
        let mut neighbors: Vec<u32> = mesh.neighbors(polygon).collect();
        neighbors.sort_unstable();
        neighbors.dedup();
        let surface = mesh.triangles(polygon).map(|corners| corners.map(|c| in_level(frame, c)));
        let surface = (!is_planar(mesh, polygon)).then(|| surface.collect());
        let (island, area) = (mesh.island(polygon), mesh.area_type(polygon));
        let (crouch, swim) = (mesh.needs_crouch(polygon), mesh.needs_swim(polygon));
        Self { vertices: mesh.ring(polygon), neighbors, island, area, crouch, swim, surface }
    }
}

#[derive(Serialize)]
pub(crate) struct LinkRecord<'a> {
    kind: &'a str,
    authored: bool,
    from: u32,
    to: u32,
    start: Vector,
    end: Vector,
    duration: f64,
    cost: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    traverse_type: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    via: Vec<&'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    chained: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    ride: Option<RideRecord<'a>>,
    /// Left out if it is just the kind.
    #[serde(skip_serializing_if = "is_single")]
    needs: Vec<&'a str>,
    #[serde(flatten)]
    width: Option<WidthRecord>,
    #[serde(flatten)]
    controls: Option<Controls>,
    trajectory: Vec<LegRecord>,
}

fn is_single(names: &[&str]) -> bool {
    names.len() == 1
}

#[derive(Serialize)]
struct WidthRecord {
    half_width: Vector,
    start_edge: [Vector; 2],
    end_edge: [Vector; 2],
}

impl<'a> LinkRecord<'a> {
    pub fn new(layer: &'a Layer, frame: Frame, link: &Link) -> Self {
        Self::converted(layer, link, &|vector| in_level(frame, vector))
    }

    /// With every vector converted from bake space.
    pub fn converted(layer: &'a Layer, link: &Link, convert: &impl Fn(DVec3) -> Vector) -> Self {
        let lattice = layer.mesh.lattice();
        let place = |point: IVec3| convert(lattice.to_metres(point));
        let edge = |middle: IVec3| [middle - link.half_width, middle + link.half_width].map(place);
        let legs = link.trajectory(lattice, layer.agent.gravity);
        Self {
            kind: layer.kind_name(link.kind),
            authored: matches!(link.kind, LinkKind::Authored(_)),
            from: link.from,
            to: link.to,
            start: place(link.start),
            end: place(link.end()),
            duration: link.duration(),
            cost: tidy(link.cost(layer.agent.run_speed)),
            traverse_type: link.traverse_type.map(|id| &*layer.traverse_types[usize::from(id)]),
            via: layer.via_names(link),
            chained: link.is_chained(),
            ride: RideRecord::new(layer, link),
            needs: link.abilities().map(|kind| layer.kind_name(kind)).collect(),
            width: (link.half_width != IVec3::ZERO).then(|| WidthRecord {
                half_width: place(link.half_width),
                start_edge: edge(link.start),
                end_edge: edge(link.end()),
            }),
            controls: Controls::new(layer, link),
            trajectory: legs.map(|motion| LegRecord::new(motion, convert)).collect(),
        }
    }
}

#[derive(Serialize)]
struct LegRecord {
    mode: &'static str,
    duration: f64,
    velocity: Vector,
    acceleration: Vector,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<Vector>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    contact: bool,
}

impl LegRecord {
    fn new(motion: Motion, convert: &impl Fn(DVec3) -> Vector) -> Self {
        let [velocity, acceleration] = [motion.velocity, motion.acceleration].map(convert);
        let to = (motion.mode == LegMode::Teleport).then(|| convert(motion.end()));
        let (mode, contact) = (motion.mode.name(), motion.is_contact);
        Self { mode, duration: motion.duration, velocity, acceleration, to, contact }
    }
}
