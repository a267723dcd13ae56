//! A Godot 4 scene, in metres with Y up: a region for each area type, and a node for each link.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use navbake_geometry::convex;
use navbake_model::{AreaType, DVec3, Layer, LegMode, Link, LinkKind, Motion, Nav, NavMesh, Needs};
use rustc_hash::FxHashMap;

use crate::flags::Flags;
use crate::geometry::{tidy, weld_by};
use crate::{NotAMesh, flags, ground_types, rings};

/// The size of a navigation map's cells in a new project. A mesh must claim the same.
const CELL_SIZE_M: f32 = 0.25;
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
    /// For each type of ground, its rings, clockwise from above.
    regions: Vec<Vec<Vec<u32>>>,
    merge_scale: f32,
    flags: Flags<'a>,
    /// A pad with the second impulse, and then the others that the links have.
    combinations: Vec<Needs>,
}

impl<'a> GodotScene<'a> {
    /// The scene of one of `nav`'s layers.
    pub fn new(nav: &'a Nav, layer: &'a Layer) -> Result<Self, NotAMesh> {
        let faceted = rings::walk_mesh(layer)?.faceted();
        let mesh = &*faceted;
        let types = ground_types::all(nav, layer);
        let mut regions = vec![Vec::new(); types.len()];
        for polygon in mesh.polygons() {
            let pieces = rings::flat_clockwise(mesh, polygon, usize::MAX);
            regions[ground_types::of(mesh, nav.area_types.len(), polygon)].extend(pieces);
        }
        let finest_m = mesh.lattice().horizontal_m.min(mesh.lattice().vertical_m) as f32;
        let mut cell_m = CELL_SIZE_M;
        while cell_m > finest_m && confuses_edges(mesh, &regions, cell_m) {
            cell_m /= 2.0;
        }
        let (merge_scale, flags, combinations) =
            (cell_m / CELL_SIZE_M, Flags::new(layer), combinations(layer));
        Ok(Self { nav, layer, mesh: faceted, types, regions, merge_scale, flags, combinations })
    }

    /// What the project's `merge_rasterizer_cell_scale` must be; 1 is its default. Godot joins
    /// edges whose ends fall into the same cells, so with larger ones it would join wrong edges.
    pub fn merge_scale(&self) -> f32 {
        self.merge_scale
    }

    /// Writes the `.tscn` file.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let is_used = |&area: &usize| area == 0 || !self.regions[area].is_empty();
        let areas: Vec<usize> = (0..self.regions.len()).filter(is_used).collect();
        writeln!(out, "[gd_scene load_steps={} format=3]", areas.len() + 1)?;
        areas.iter().try_for_each(|&area| self.mesh(area, &mut out))?;
        areas.iter().try_for_each(|&area| self.region(area, &mut out))?;
        let mut links = self.layer.links.iter().enumerate();
        links.try_for_each(|(index, link)| self.link(index, link, &mut out))
    }

    fn mesh(&self, area: usize, out: &mut impl Write) -> io::Result<()> {
        let (agent, rings) = (&self.layer.agent, &self.regions[area]);
        let (vertices, numbers) = weld_by(rings.iter().flatten().copied(), |&vertex| vertex);
        let positions = vertices.iter().map(|&vertex| coordinates(self.mesh.position(vertex)));
        let mut numbers = numbers.into_iter();
        let polygon = |ring: &Vec<u32>| {
            format!("PackedInt32Array({})", list(numbers.by_ref().take(ring.len())))
        };
        writeln!(out, "\n[sub_resource type=\"NavigationMesh\" id=\"NavigationMesh_{area}\"]")?;
        writeln!(out, "vertices = PackedVector3Array({})", list(positions))?;
        writeln!(out, "polygons = [{}]", list(rings.iter().map(polygon)))?;
        writeln!(out, "cell_size = {CELL_SIZE_M}\ncell_height = {CELL_SIZE_M}")?;
        writeln!(out, "agent_height = {}", float(agent.height))?;
        writeln!(out, "agent_radius = {}", float(agent.radius))?;
        writeln!(out, "agent_max_climb = {}", float(agent.step_height))?;
        writeln!(out, "agent_max_slope = {}", float(agent.max_slope))
    }

    /// Plain ground is the scene's root.
    fn region(&self, area: usize, out: &mut impl Write) -> io::Result<()> {
        let area_type = &self.types[area];
        match area {
            0 => writeln!(out, "\n[node name=\"Navigation\" type=\"NavigationRegion3D\"]")?,
            _ => child(&format!("area_{}", area_type.name), area, "NavigationRegion3D", out)?,
        }
        writeln!(out, "navigation_mesh = SubResource(\"NavigationMesh_{area}\")")?;
        // Otherwise Godot also joins regions whose borders are merely near each other.
        writeln!(out, "use_edge_connections = false")?;
        let (all, crouching) = (
            ((u64::from(FIRST_COMBINED) << self.combinations.len()) - 1) as u32,
            EVERYONE | u32::from(flags::CROUCH) << 1,
        );
        let is_low = area >= self.nav.area_types.len();
        writeln!(out, "navigation_layers = {}", if is_low { crouching } else { all })?;
        writeln!(out, "enter_cost = {}", float(area_type.fixed_cost))?;
        writeln!(out, "travel_cost = {}", float(area_type.cost_per_meter))?;
        if area == 0 && self.combinations.len() > 1 {
            let entry = |(rank, needs): (usize, &Needs)| {
                let names = needs.kinds().map(|kind| quoted(self.layer.kind_name(kind)));
                format!("{}: [{}]", FIRST_COMBINED << rank, list(names))
            };
            let entries = self.combinations.iter().enumerate().map(entry);
            writeln!(out, "metadata/combined_layers = {{{}}}", list(entries))?;
        }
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
        }
        let velocity = launch.map_or(DVec3::ZERO, |leg| leg.velocity);
        writeln!(out, "metadata/launch_velocity = {}", vector(velocity))?;
        writeln!(out, "metadata/duration = {}", float(link.duration()))?;
        writeln!(out, "metadata/half_width = {}", vector(lattice.to_metres(link.half_width)))?;
        writeln!(out, "metadata/trajectory = [{}]", list(legs.iter().map(leg)))
    }
}

/// Whether two different edges have their ends in the same two cells.
fn confuses_edges(mesh: &NavMesh, regions: &[Vec<Vec<u32>>], cell_size_m: f32) -> bool {
    let cell = |vertex: u32| {
        let written = DVec3::from(mesh.position(vertex).to_array().map(tidy)).as_vec3();
        (written / cell_size_m).floor().as_i64vec3().to_array()
    };
    let mut edges = FxHashMap::default();
    regions.iter().flatten().flat_map(|ring| convex::sides(ring)).any(|mut edge| {
        let mut cells = edge.map(cell);
        cells.sort_unstable();
        edge.sort_unstable();
        *edges.entry(cells).or_insert(edge) != edge
    })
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
    format!(
        r#"{{"mode": "{}", "duration": {}, "velocity": {}, "acceleration": {}{to}}}"#,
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
