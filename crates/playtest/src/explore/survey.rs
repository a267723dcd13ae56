//! Sets the explorer's places against the mesh.

use std::f64::consts::{SQRT_2, TAU};

use glam::{DVec2, DVec3};
use navbake_geometry::flat::lift;
use navbake_geometry::triangle;
use navbake_model::{Abilities, Locator, NavMesh};

use super::archive::{Archive, Cell};
use crate::Course;

/// A cell's floor is measured at so many points along each side.
const SAMPLES: u32 = 4;

/// Coverage is that of so many random points of the mesh.
const COVERAGE_POINTS: u64 = 10_000;

pub(super) struct Survey<'a> {
    pub course: &'a Course<'a>,
    pub archive: &'a Archive<'a>,
    locator: Locator<&'a NavMesh>,
    /// For each island, whether the file has a route to it from a probe.
    is_reachable: Vec<bool>,
    /// How far the mesh keeps from an edge, and how far from it the feet are still on its ground.
    margin_m: f64,
    near_m: f64,
}

impl<'a> Survey<'a> {
    pub fn new(course: &'a Course<'a>, probes: &[DVec3], archive: &'a Archive<'a>) -> Self {
        let (layer, all) = (course.layer(), Abilities::all());
        let starts: Vec<_> = probes.iter().filter_map(|&it| course.world.island(it)).collect();
        let is_reachable = |island| starts.iter().any(|it| layer.can_reach(it.index, island, &all));
        let is_reachable = (0..layer.mesh.island_count() as u32).map(is_reachable).collect();
        let margin_m = layer.agent.ledge_margin_m();
        let near_m =
            SQRT_2 * margin_m.max(layer.agent.radius) + course.physique.gait.mesh_error_m();
        Self { course, archive, locator: Locator::new(&layer.mesh), is_reachable, margin_m, near_m }
    }

    /// Whether the file leads to the ground that these feet are on.
    pub fn is_accounted_for(&self, feet: DVec3) -> bool {
        let mesh = self.locator.mesh();
        let polygons = self.locator.in_box(feet - self.near_m, feet + self.near_m);
        let reachable = polygons.filter(|&it| self.is_reachable[mesh.island(it) as usize]);
        reachable
            .flat_map(|it| mesh.triangles(it))
            .any(|it| triangle::is_within(it, feet, self.near_m))
    }

    pub fn has_mesh(&self, feet: DVec3) -> bool {
        self.locator.nearest_within(feet, self.near_m).is_some()
    }

    /// The floor in a cell that the file does not lead to, and that is broad enough for a mesh.
    pub fn floor_m2(&self, cell: Cell) -> f64 {
        let is_floor = |&sample: &u32| {
            let [x, z] = [sample % SAMPLES, sample / SAMPLES]
                .map(|it| (f64::from(it) + 0.5) / f64::from(SAMPLES));
            let character = self.course.character(self.archive.point(cell, DVec3::new(x, 0.5, z)));
            let feet = character.feet();
            character.is_at_ease()
                && self.archive.cell(feet) == cell
                && !self.is_accounted_for(feet)
                && self.keeps_margin(feet)
        };
        let spacing_m = self.archive.cell_m().x / f64::from(SAMPLES);
        (0..SAMPLES * SAMPLES).filter(is_floor).count() as f64 * spacing_m * spacing_m
    }

    fn keeps_margin(&self, feet: DVec3) -> bool {
        let Course { scenery, physique, .. } = self.course;
        let reach_m = physique.step_m + physique.slope_rise_m(self.margin_m);
        (0..8).all(|spoke| {
            let aside = lift(DVec2::from_angle(TAU * f64::from(spoke) / 8.0)) * self.margin_m;
            let hit = scenery.cast(feet + aside + DVec3::Y * reach_m, DVec3::NEG_Y, 2.0 * reach_m);
            hit.is_some_and(|hit| physique.can_stand_on(hit.normal))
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
