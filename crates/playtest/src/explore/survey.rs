//! Sets the explorer's places against the mesh.

use std::f64::consts::{SQRT_2, TAU};

use glam::{DVec2, DVec3};
use navbake_geometry::flat::to_3d;
use navbake_geometry::triangle;
use navbake_model::{Abilities, Locator, NavMesh};

use super::archive::{Archive, Cell};
use crate::Course;

/// A cell's floor is measured at so many points along each side.
const SAMPLES: u32 = 4;

/// Mesh is underfoot within this fraction of the distance at which it is near.
const UNDERFOOT_FRACTION: f64 = 0.3;

/// Coverage is that of so many random points of the mesh.
const COVERAGE_POINTS: u64 = 10_000;

pub(super) struct Survey<'a> {
    pub course: &'a Course<'a>,
    pub archive: &'a Archive<'a>,
    locator: Locator<&'a NavMesh>,
    /// For each island, whether the file has a route to it from a probe.
    is_reachable: Vec<bool>,
    /// How far the mesh keeps from an edge.
    margin_m: f64,
    /// How far beside it, and above or below, the feet are still on its ground.
    near_m: DVec3,
}

impl<'a> Survey<'a> {
    pub fn new(course: &'a Course<'a>, probes: &[DVec3], archive: &'a Archive<'a>) -> Self {
        let (layer, all) = (course.layer(), Abilities::all());
        let starts: Vec<_> = probes.iter().filter_map(|&it| course.world.island(it)).collect();
        let is_reachable = |island| starts.iter().any(|it| layer.can_reach(it.index, island, &all));
        let is_reachable = (0..layer.mesh.island_count() as u32).map(is_reachable).collect();
        let margin_m = layer.agent.ledge_margin_m();
        let error_m = course.physique.gait.mesh_error_m();
        let aside_m = SQRT_2 * margin_m.max(layer.agent.radius) + error_m;
        let near_m = DVec3::new(aside_m, error_m + course.physique.slope_rise_m(margin_m), aside_m);
        Self { course, archive, locator: Locator::new(&layer.mesh), is_reachable, margin_m, near_m }
    }

    /// Whether the file leads to the ground that these feet are on. Mesh that is right under them
    /// counts before what is only near.
    pub fn is_accounted_for(&self, feet: DVec3) -> bool {
        let verdict = |near_m| {
            let islands = self.islands_near(feet, near_m);
            islands.map(|island| self.is_reachable[island as usize]).reduce(|a, b| a || b)
        };
        verdict(self.near_m * UNDERFOOT_FRACTION).or_else(|| verdict(self.near_m)).unwrap_or(false)
    }

    pub fn has_mesh(&self, feet: DVec3) -> bool {
        self.islands_near(feet, self.near_m).next().is_some()
    }

    /// Those within an ellipsoid of these radii.
    fn islands_near(&self, feet: DVec3, near_m: DVec3) -> impl Iterator<Item = u32> {
        let mesh = self.locator.mesh();
        let is_near = move |it: [DVec3; 3]| {
            triangle::is_within(it.map(|corner| (corner - feet) / near_m), DVec3::ZERO, 1.0)
        };
        let polygons = self.locator.in_box(feet - near_m, feet + near_m);
        polygons.filter(move |&it| mesh.triangles(it).any(is_near)).map(|it| mesh.island(it))
    }

    /// The floor in a cell that the file does not lead to, and that is broad enough for a mesh.
    pub fn floor_m2(&self, cell: Cell) -> f64 {
        let is_floor = |&sample: &u32| {
            let [x, z] = [sample % SAMPLES, sample / SAMPLES]
                .map(|it| (f64::from(it) + 0.5) / f64::from(SAMPLES));
            let character = self.course.character(self.archive.point(cell, DVec3::new(x, 0.5, z)));
            let feet = character.feet();
            character.is_at_ease()
                && !character.is_pierced()
                && self.archive.cell(feet) == cell
                && !self.is_accounted_for(feet)
                && self.keeps_margin(feet)
        };
        let spacing_m = self.archive.cell_m().x / f64::from(SAMPLES);
        (0..SAMPLES * SAMPLES).filter(is_floor).count() as f64 * spacing_m * spacing_m
    }

    /// By the agent's own slope: the character stands on a little more.
    fn keeps_margin(&self, feet: DVec3) -> bool {
        let Course { scenery, physique, .. } = self.course;
        let least_upness = self.course.layer().agent.max_slope.to_radians().cos();
        let reach_m = physique.step_m + physique.slope_rise_m(self.margin_m);
        (0..8).all(|spoke| {
            let aside = to_3d(DVec2::from_angle(TAU * f64::from(spoke) / 8.0)) * self.margin_m;
            let hit = scenery.cast(feet + aside + DVec3::Y * reach_m, DVec3::NEG_Y, 2.0 * reach_m);
            hit.is_some_and(|hit| hit.normal.y >= least_upness)
        })
    }

    /// The share of the reachable mesh that is in or beside a cell that was stood in.
    pub fn coverage(&self) -> f64 {
        let points = (0..COVERAGE_POINTS).filter_map(|seed| self.course.world.random_point(seed));
        let reachable = points.filter(|point| self.is_reachable[point.island.index as usize]);
        let is_covered = |point| self.archive.around(self.archive.cell(point)).next().is_some();
        let covered: Vec<bool> = reachable.map(|point| is_covered(point.position)).collect();
        covered.iter().filter(|&&it| it).count() as f64 / covered.len().max(1) as f64
    }
}
