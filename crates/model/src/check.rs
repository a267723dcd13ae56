//! The rules that a [`Nav`]'s public fields must keep for its methods to be safe to call.

use glam::{I64Vec3, IVec3};

use crate::internal::{PARAMETERS, Parameter, tables_fit};
use crate::{Agent, Door, Grid, Lattice, Layer, LegMode, Lift, Link, LinkKind, Nav, Ride, Space};

/// How a [`Nav`] breaks its own rules.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NavError {
    /// A setting is not a number, or lies outside its range.
    #[error("{0} has an impossible value")]
    Setting(&'static str),
    /// A polygon has an area type that the file does not name.
    #[error("polygon {polygon} of layer {layer} has an area type that does not exist")]
    AreaType {
        /// The index of the layer.
        layer: usize,
        /// The index of the polygon.
        polygon: u32,
    },
    /// A link is out of order, or refers to something that does not exist.
    #[error("link {link} of layer {layer} {fault}")]
    Link {
        /// The index of the layer.
        layer: usize,
        /// The index of the link.
        link: usize,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// A layer's tables were made for another mesh.
    #[error("the reachability tables of layer {0} do not fit its islands")]
    Tables(usize),
}

impl Nav {
    /// Checks that every number is in range and every index points at something. It does not fly
    /// the links, nor test that the reachability tables tell the truth.
    pub fn check(&self) -> Result<(), NavError> {
        positive("scale", self.frame.scale)?;
        positive("cell_size", self.grid.cell_size)?;
        positive("cell_height", self.grid.cell_height)?;
        require(
            "chunk_size",
            self.grid.chunk_size.iter().all(|it| Grid::CHUNK_SIZES_M.contains(it)),
        )?;
        not_negative("min_island_area", self.prune.min_island_area)?;
        require("probes", self.prune.probes.iter().all(|probe| probe.is_finite()))?;
        for area in &self.area_types {
            not_negative("fixed_cost", area.fixed_cost)?;
            not_negative("cost_per_meter", area.cost_per_meter)?;
        }
        self.layers.iter().enumerate().try_for_each(|(index, layer)| self.check_layer(index, layer))
    }

    fn check_layer(&self, index: usize, layer: &Layer) -> Result<(), NavError> {
        check_agent(&layer.agent)?;
        let mesh = &layer.mesh;
        // Within these steps, areas and squared distances neither overflow nor vanish.
        let steps_m = [mesh.lattice().horizontal_m, mesh.lattice().vertical_m];
        require("the lattice", steps_m.iter().all(|step| (1e-12..=1e12).contains(step)))?;
        require("space", fits_space(layer))?;
        require(
            "crouch_height",
            !mesh.has_crouch()
                || (layer.agent.crouch_height > 0.0 && layer.agent.space == Space::Mesh),
        )?;
        let swims = layer.agent.swim_speed > 0.0 && layer.agent.space == Space::Mesh;
        require("swim_speed", !mesh.has_swim() || swims)?;
        require("a lift", layer.lifts.iter().all(is_sound_lift))?;
        require("a door", layer.doors.iter().all(is_sound_door))?;
        let is_unnamed = |&id: &u32| {
            let areas = mesh.joins(id).iter().map(|join| join.area);
            usize::from(areas.fold(mesh.area_type(id), u16::max)) >= self.area_types.len()
        };
        if let Some(polygon) = mesh.polygons().find(is_unnamed) {
            return Err(NavError::AreaType { layer: index, polygon });
        }
        let mut previous_from = 0;
        for (number, link) in layer.links.iter().enumerate() {
            if let Some(fault) = link_fault(layer, link, previous_from) {
                return Err(NavError::Link { layer: index, link: number, fault });
            }
            previous_from = link.from;
        }
        match &layer.reachability {
            Some(tables) if !tables_fit(tables, mesh.island_count()) => {
                Err(NavError::Tables(index))
            }
            _ => Ok(()),
        }
    }
}

/// Whether the mesh is of the kind that the agent names.
fn fits_space(Layer { agent, mesh, .. }: &Layer) -> bool {
    let mut heights = mesh.cells().map(|cell| cell.high.y - cell.low.y);
    match agent.space {
        Space::Mesh | Space::Side => !mesh.has_cells(),
        Space::Grid => mesh.has_cells() && heights.all(|height| height == 0),
        Space::Volume => mesh.has_cells() && heights.all(|height| height > 0),
    }
}

fn check_agent(agent: &Agent) -> Result<(), NavError> {
    for Parameter { key, get, .. } in PARAMETERS {
        // An agent may survive any fall.
        require(
            key,
            get(agent).is_none_or(|it| it >= 0.0 && (it.is_finite() || *key == "max_drop")),
        )?;
    }
    positive("spacing", agent.spacing)
}

/// No lift or door is further from the origin than this, in metres. A query refuses a blocker that is.
const FARTHEST_M: f64 = 1e8;

fn is_sound_lift(lift: &Lift) -> bool {
    lift.stops.len() >= 2
        && lift.stops.iter().chain(&lift.bounds).all(|point| point.length() <= FARTHEST_M)
        && lift.speed > 0.0
        && lift.wait_s >= 0.0
        && lift.period_s().is_normal()
}

fn is_sound_door(door: &Door) -> bool {
    !door.outline.is_empty() && door.corners().all(|point| point.length() <= FARTHEST_M)
}

/// Whether a link names a lift and its stops just if it has a leg on one.
fn has_sound_ride(layer: &Layer, link: &Link) -> bool {
    let has_stops = |(ride, lift): (Ride, &Lift)| {
        ride.stops.iter().all(|&stop| usize::from(stop) < lift.stops.len())
    };
    match link.legs.iter().any(|leg| leg.mode == LegMode::Ride) {
        true => link.ride.zip(layer.lift_of(link)).is_some_and(has_stops),
        false => link.ride.is_none(),
    }
}

fn link_fault(layer: &Layer, link: &Link, previous_from: u32) -> Option<&'static str> {
    let unnamed = |index: u16, names: &[String]| usize::from(index) >= names.len();
    if link.from.max(link.to) as usize >= layer.mesh.polygon_count() {
        Some("names a polygon that does not exist")
    } else if link.from < previous_from {
        Some("starts on an earlier polygon than the link before it")
    } else if matches!(link.kind, LinkKind::Authored(k) if unnamed(k, &layer.authored_kinds)) {
        Some("has a kind that does not exist")
    } else if link.traverse_type.is_some_and(|index| unnamed(index, &layer.traverse_types)) {
        Some("has a traverse type that does not exist")
    } else if link.legs.is_empty() {
        Some("has no legs")
    } else if link.legs.iter().any(|leg| leg.duration_ms == 0 && leg.mode != LegMode::Teleport) {
        Some("has a leg that takes no time")
    } else if link.legs.iter().any(|leg| leg.duration_ms > 0 && leg.mode == LegMode::Teleport) {
        Some("has a teleport that takes time")
    } else if link.via.iter().any(|via| via.trigger as usize >= layer.triggers.len()) {
        Some("names a trigger that does not exist")
    } else if !link.via.iter().map(|via| via.leg as usize).chain([link.legs.len()]).is_sorted() {
        Some("has triggers that are out of order")
    } else if link.combines != link.combines.kinds().collect() {
        Some("needs an ability that does not exist")
    } else if !has_sound_ride(layer, link) {
        Some("rides a lift that does not exist")
    } else if !stays_on_lattice(link) {
        Some("leaves the range of coordinates")
    } else {
        None
    }
}

fn stays_on_lattice(link: &Link) -> bool {
    let width = link.half_width.as_i64vec3().abs();
    let fits = |at: I64Vec3| (at.abs() + width).max_element() <= Lattice::LIMIT.into();
    let mut at = link.start.as_i64vec3();
    fits(at)
        && link.legs.iter().all(|leg| {
            at += IVec3::from(leg.offset).as_i64vec3();
            fits(at)
        })
}

fn positive(name: &'static str, value: f64) -> Result<(), NavError> {
    require(name, value.is_finite() && value > 0.0)
}

fn not_negative(name: &'static str, value: f64) -> Result<(), NavError> {
    require(name, value.is_finite() && value >= 0.0)
}

fn require(name: &'static str, holds: bool) -> Result<(), NavError> {
    if holds { Ok(()) } else { Err(NavError::Setting(name)) }
}
