//! Lifts and doors, as the JSON in every export holds them.

use navbake_model::internal::DoorShape;
use navbake_model::{DVec3, Door, Layer, Lift, Link};
use serde::Serialize;

type Vector = [f64; 3];

#[derive(Serialize)]
pub(crate) struct LiftRecord {
    name: String,
    /// Two opposite corners of the box around it, where it is modelled.
    #[serde(rename = "box")]
    corners: [Vector; 2],
    stops: Vec<Vector>,
    speed: f64,
    wait: f64,
}

impl LiftRecord {
    /// `convert` takes a vector from bake space.
    pub fn all(layer: &Layer, convert: &impl Fn(DVec3) -> Vector) -> Vec<Self> {
        let record = |lift: &Lift| Self {
            name: lift.name.clone(),
            corners: lift.bounds.map(convert),
            stops: lift.stops.iter().copied().map(convert).collect(),
            speed: lift.speed,
            wait: lift.wait_s,
        };
        layer.lifts.iter().map(record).collect()
    }
}

#[derive(Serialize)]
pub(crate) struct RideRecord<'a> {
    lift: &'a str,
    /// The indices of the stops at which the agent gets on and off.
    stops: [u16; 2],
    mean_wait: f64,
}

impl<'a> RideRecord<'a> {
    pub fn new(layer: &'a Layer, link: &Link) -> Option<Self> {
        let (ride, lift) = (link.ride?, &layer.lift_of(link)?.name);
        Some(Self { lift, stops: ride.stops, mean_wait: f64::from(ride.mean_wait_ms) / 1000.0 })
    }
}

#[derive(Serialize)]
pub(crate) struct DoorRecord {
    name: String,
    /// Each corner of its underside, followed by the corner of its top that is above it.
    corners: Vec<Vector>,
    /// The indices of the polygons and of the links that it closes.
    polygons: Vec<u32>,
    links: Vec<usize>,
}

impl DoorRecord {
    /// `convert` takes a vector from bake space.
    pub fn all(layer: &Layer, convert: &impl Fn(DVec3) -> Vector) -> Vec<Self> {
        let (mesh, agent) = (&layer.mesh, &layer.agent);
        let record = |door: &Door| {
            let zone = door.zone(agent);
            let is_crossed =
                |&index: &usize| zone.is_crossed(&layer.links[index], mesh.lattice(), agent);
            Self {
                name: door.name.clone(),
                corners: door.corners().map(convert).collect(),
                polygons: mesh.polygons().filter(|&it| zone.holds(mesh.centre(it))).collect(),
                links: (0..layer.links.len()).filter(is_crossed).collect(),
            }
        };
        layer.doors.iter().map(record).collect()
    }
}
