//! A Godot 4 scene, in metres with Y up: regions for each area type, and a node for each link.

mod regions;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use self::regions::{Region, confuses_edges};
use crate::flags::Flags;
use crate::geometry::{tidy, weld_by};
use crate::{NotAMesh, ground_types, rings};
use navbake_model::internal::{DoorShape, DoorZone, Stance};
use navbake_model::{AreaType, DVec3, Layer, LegMode, Link, LinkKind, Motion, Nav, NavMesh, Needs};

/// The size of a navigation map's cells in a new project. A mesh must claim the same.
const CELL_SIZE_M: f32 = 0.25;
/// Godot 4.6 takes no larger `merge_rasterizer_cell_scale` than this.
const NEWER_MERGE_SCALE: f32 = 0.1;
/// The navigation layer of an agent that nobody has configured. Everything is on it.
const EVERYONE: u32 = 1;
/// An agent needs any one of a link's layers, so each combination of abilities has a layer of its
/// own, from this one on. Those that find none left are for everyone alone.
const FIRST_COMBINED: u32 = 1 << 17;

/// One layer as a Godot scene.
pub struct GodotScene<'a> {
    nav: &'a Nav,
    layer: &'a Layer,
    /// Godot has no detail meshes.
    mesh: Cow<'a, NavMesh>,
    types: Vec<AreaType>,
    regions: Vec<Region>,
    flags: Flags<'a>,
    /// A pad with the second impulse, and then the others that the links have.
    combinations: Vec<Needs>,
    doors: Vec<(&'a str, DoorZone)>,
}

impl<'a> GodotScene<'a> {
    /// The scene of one of `nav`'s layers.
    pub fn new(nav: &'a Nav, layer: &'a Layer) -> Result<Self, NotAMesh> {
        let faceted = rings::walk_mesh(layer)?.faceted();
        let mesh = &*faceted;
        let types = ground_types::all(nav, layer);
        let doors: Vec<_> =
            layer.doors.iter().map(|door| (door.name.as_str(), door.zone(&layer.agent))).collect();
        let regions = regions::split(mesh, &types, nav.area_types.len(), &doors);
        let (flags, combinations) = (Flags::new(layer), combinations(layer));
        Ok(Self { nav, layer, mesh: faceted, types, regions, flags, combinations, doors })
    }

    /// What the project's `merge_rasterizer_cell_scale` must be before Godot 4.6; 1 is its default.
    /// Godot joins edges whose ends fall into the same cells, so with larger ones it would join wrong edges.
    pub fn merge_scale(&self) -> f32 {
        self.merge_scale_from(1.0)
    }

    /// The same since Godot 4.6, whose cells are smaller; none if they will do.
    pub fn newer_merge_scale(&self) -> Option<f32> {
        Some(self.merge_scale_from(NEWER_MERGE_SCALE)).filter(|&scale| scale < NEWER_MERGE_SCALE)
    }

    fn merge_scale_from(&self, mut scale: f32) -> f32 {
        let finest_m = self.mesh.lattice().horizontal_m.min(self.mesh.lattice().vertical_m) as f32;
        while scale * CELL_SIZE_M > finest_m
            && confuses_edges(&self.mesh, &self.regions, scale * CELL_SIZE_M)
        {
            scale /= 2.0;
        }
        scale
    }

    /// Writes the `.tscn` file.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let regions = || 0..self.regions.len();
        writeln!(out, "[gd_scene load_steps={} format=3]", self.regions.len() + 1)?;
        regions().try_for_each(|index| self.mesh(index, &mut out))?;
        regions().try_for_each(|index| self.region(index, &mut out))?;
        let mut links = self.layer.links.iter().enumerate();
        links.try_for_each(|(index, link)| self.link(index, link, &mut out))
    }

    fn mesh(&self, index: usize, out: &mut impl Write) -> io::Result<()> {
        let (agent, rings) = (&self.layer.agent, &self.regions[index].rings);
        let (vertices, numbers) = weld_by(rings.iter().flatten().copied(), |&vertex| vertex);
        let positions = vertices.iter().map(|&vertex| coordinates(self.mesh.position(vertex)));
        let mut numbers = numbers.into_iter();
        let polygon = |ring: &Vec<u32>| {
            format!("PackedInt32Array({})", list(numbers.by_ref().take(ring.len())))
        };
        writeln!(out, "\n[sub_resource type=\"NavigationMesh\" id=\"NavigationMesh_{index}\"]")?;
        writeln!(out, "vertices = PackedVector3Array({})", list(positions))?;
        writeln!(out, "polygons = [{}]", list(rings.iter().map(polygon)))?;
        writeln!(out, "cell_size = {CELL_SIZE_M}\ncell_height = {CELL_SIZE_M}")?;
        writeln!(out, "agent_height = {}", float(agent.height))?;
        writeln!(out, "agent_radius = {}", float(agent.radius))?;
        writeln!(out, "agent_max_climb = {}", float(agent.step_height))?;
        writeln!(out, "agent_max_slope = {}", float(agent.max_slope))
    }

    /// The first is the scene's root.
    fn region(&self, index: usize, out: &mut impl Write) -> io::Result<()> {
        let area = self.regions[index].ground_type;
        let area_type = &self.types[area];
        match index {
            0 => writeln!(out, "\n[node name=\"Navigation\" type=\"NavigationRegion3D\"]")?,
            _ => child(&format!("area_{}", area_type.name), index, "NavigationRegion3D", out)?,
        }
        writeln!(out, "navigation_mesh = SubResource(\"NavigationMesh_{index}\")")?;
        // Otherwise Godot also joins regions whose borders are merely near each other.
        writeln!(out, "use_edge_connections = false")?;
        let layers = match ground_types::stances(&self.mesh).nth(area / self.nav.area_types.len()) {
            None | Some(Stance::UPRIGHT) => {
                ((u64::from(FIRST_COMBINED) << self.combinations.len()) - 1) as u32
            }
            // A region is open to any one of its layers, so ground that needs two is for everyone alone.
            Some(Stance { crouches: true, swims: true }) => EVERYONE,
            Some(stance) => EVERYONE | u32::from(self.flags.of_stance(stance)) << 1,
        };
        writeln!(out, "navigation_layers = {layers}")?;
        writeln!(out, "enter_cost = {}", float(area_type.fixed_cost))?;
        writeln!(out, "travel_cost = {}", float(area_type.cost_per_meter))?;
        if index == 0 && self.combinations.len() > 1 {
            let entry = |(rank, needs): (usize, &Needs)| {
                let names = needs.kinds().map(|kind| quoted(self.layer.kind_name(kind)));
                format!("{}: [{}]", FIRST_COMBINED << rank, list(names))
            };
            let entries = self.combinations.iter().enumerate().map(entry);
            writeln!(out, "metadata/combined_layers = {{{}}}", list(entries))?;
        }
        doors(self.regions[index].doors.iter().map(String::as_str).collect(), out)?;
        writeln!(out, "metadata/area = {}", quoted(&area_type.name))
    }

    fn navigation_layers(&self, link: &Link) -> u32 {
        let rank = self.combinations.iter().position(|&needs| needs == link.needs());
        let single = if link.abilities().count() == 1 {
            u32::from(self.flags.of_link(link)) << 1
        } else {
            0
        };
        EVERYONE | rank.map_or(single, |rank| FIRST_COMBINED << rank)
    }

    fn link(&self, index: usize, link: &Link, out: &mut impl Write) -> io::Result<()> {
        let (layer, lattice) = (self.layer, self.layer.mesh.lattice());
        let [start, end] = [link.start, link.end()].map(|point| lattice.to_metres(point));
        let legs: Vec<Motion> = link.trajectory(lattice, layer.agent.gravity).collect();
        let launch = legs.iter().find(|leg| leg.acceleration.y < 0.0).or(legs.first());
        // Godot charges by the straight line, so what is not paid along it is paid on entry.
        let (cost, length_m) = (link.cost(layer.agent.run_speed), start.distance(end));
        let rate = if cost < length_m { cost / length_m } else { 1.0 };
        let kind = layer.kind_name(link.kind);
        child(&format!("link_{kind}"), index, "NavigationLink3D", out)?;
        writeln!(out, "bidirectional = false")?;
        writeln!(out, "navigation_layers = {}", self.navigation_layers(link))?;
        writeln!(out, "start_position = {}\nend_position = {}", vector(start), vector(end))?;
        writeln!(out, "enter_cost = {}", float((cost - length_m).max(0.0)))?;
        writeln!(out, "travel_cost = {}", float(rate))?;
        writeln!(out, "metadata/kind = {}", quoted(kind))?;
        if let Some(id) = link.traverse_type {
            let name = &layer.traverse_types[usize::from(id)];
            writeln!(out, "metadata/traverse_type = {}", quoted(name))?;
        }
        if !link.via.is_empty() {
            writeln!(
                out,
                "metadata/via = [{}]",
                list(layer.via_names(link).into_iter().map(quoted))
            )?;
            writeln!(out, "metadata/via_legs = [{}]", list(link.via.iter().map(|via| via.leg)))?;
        }
        if matches!(link.kind, LinkKind::Authored(_)) {
            writeln!(out, "metadata/authored = true")?;
        }
        self.surroundings(link, out)?;
        let velocity = launch.map_or(DVec3::ZERO, |leg| leg.velocity);
        writeln!(out, "metadata/launch_velocity = {}", vector(velocity))?;
        writeln!(out, "metadata/duration = {}", float(link.duration()))?;
        writeln!(out, "metadata/half_width = {}", vector(lattice.to_metres(link.half_width)))?;
        writeln!(out, "metadata/trajectory = [{}]", list(legs.iter().map(leg)))
    }

    /// The doors that close a link, the lift that it rides, and whether it is too low to stand in.
    fn surroundings(&self, link: &Link, out: &mut impl Write) -> io::Result<()> {
        let Layer { mesh, agent, .. } = self.layer;
        let closing =
            self.doors.iter().filter(|(_, zone)| zone.is_crossed(link, mesh.lattice(), agent));
        doors(closing.map(|(name, _)| *name).collect(), out)?;
        if mesh.needs_crouch(link.from) || mesh.needs_crouch(link.to) {
            writeln!(out, "metadata/crouch = true")?;
        }
        let Some((ride, lift)) = link.ride.zip(self.layer.lift_of(link)) else { return Ok(()) };
        let stops = list(ride.stops.map(|stop| vector(lift.stops[usize::from(stop)])));
        let (name, wait) = (quoted(&lift.name), float(lift.wait_s));
        let period = float(lift.period_s());
        writeln!(
            out,
            r#"metadata/lift = {{"name": {name}, "stops": [{stops}], "wait": {wait}, "period": {period}}}"#
        )
    }
}

fn doors(names: Vec<&str>, out: &mut impl Write) -> io::Result<()> {
    if names.is_empty() {
        return Ok(());
    }
    writeln!(out, "metadata/doors = [{}]", list(names.into_iter().map(quoted)))
}

fn combinations(layer: &Layer) -> Vec<Needs> {
    let first = Needs::of(LinkKind::JumpPadDoubleJump);
    let combined = layer.links.iter().filter(|link| link.abilities().count() > 1).map(Link::needs);
    let others: BTreeSet<Needs> = combined.filter(|&needs| needs != first).collect();
    std::iter::once(first).chain(others).take(1 + FIRST_COMBINED.leading_zeros() as usize).collect()
}

/// Node names allow little punctuation, and must differ among siblings.
fn child(name: &str, index: usize, class: &str, out: &mut impl Write) -> io::Result<()> {
    let name = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
    writeln!(out, "\n[node name=\"{name}_{index}\" type=\"{class}\" parent=\".\"]")
}

fn leg(motion: &Motion) -> String {
    let is_teleport = motion.mode == LegMode::Teleport;
    let to =
        if is_teleport { format!(r#", "to": {}"#, vector(motion.end())) } else { String::new() };
    let contact = if motion.is_contact { r#", "contact": true"# } else { "" };
    format!(
        r#"{{"mode": "{}", "duration": {}, "velocity": {}, "acceleration": {}{to}{contact}}}"#,
        motion.mode.name(),
        float(motion.duration),
        vector(motion.velocity),
        vector(motion.acceleration),
    )
}

/// With a decimal point, or Godot would read an integer.
fn float(value: f64) -> String {
    format!("{:?}", tidy(value))
}

fn coordinates(value: DVec3) -> String {
    list(value.to_array().map(tidy))
}

fn vector(value: DVec3) -> String {
    format!("Vector3({})", coordinates(value))
}

fn list(items: impl IntoIterator<Item: Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn quoted(text: &str) -> String {
    let mut literal = String::from('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => literal.extend(['\\', letter]),
            _ if letter.is_control() => _ = write!(literal, "\\u{:04x}", u32::from(letter)),
            _ => literal.push(letter),
        }
    }
    literal + "\""
}
