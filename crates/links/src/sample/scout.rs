//! A march along one heading, and the floors that it comes down onto.

use glam::{DVec2, Vec3Swizzles};
use navbake_collision::internal::touched_boxes;
use navbake_geometry::Interval;
use navbake_model::internal::{LocatorIndex, MeshStances};

use super::border::EdgeSample;
use super::gap::spot_on;
use super::march::{Floor, Hurdle, March};
use super::scale::Scale;
use crate::footing::{Spot, lip_reach_m};
use crate::scene::Scene;
use crate::track::{Crossing, Line, Track};

/// Its buffers are kept from one march to the next.
pub(crate) struct Scout<'a> {
    pub scene: &'a Scene<'a>,
    scale: Scale,
    /// The last march, its line, and the polygons along that.
    march: March,
    line: Line,
    crossings: Vec<Crossing>,
}

impl<'a> Scout<'a> {
    pub fn new(scene: &'a Scene<'a>, scale: Scale) -> Self {
        let line = Line { origin: DVec2::ZERO, heading: DVec2::X };
        Self { scene, scale, line, march: March::keeping_ground(), crossings: Vec::new() }
    }

    /// The same for one that is never asked for bare floors, and so need not tell ground from slopes.
    pub fn for_landings(self) -> Self {
        Self { march: March::default(), ..self }
    }

    /// For each floor along a heading, the first place on it that a march gets to. One walks on from
    /// there as fast as one would fly.
    pub fn landings(&mut self, from: Spot, heading: DVec2) -> Vec<(Spot, Hurdle)> {
        let (scene, line) = (self.scene, Line { origin: from.at.xz(), heading });
        self.march.run(
            scene,
            &Track::straight(line),
            from.at.y,
            [self.scale.reach_m, self.depth_m()],
        );
        self.line = line;
        self.cross_mesh(&line, from.at.y);
        let (mut landings, mut floors) = (Vec::new(), vec![from.polygon]);
        for &Crossing { polygon, entry, exit } in &self.crossings {
            let walks_here = |other| floors.contains(&other) && scene.walks_on(polygon, other);
            if polygon == from.polygon || entry.across.is_some_and(walks_here) {
                floors.push(polygon);
            } else if let Some(x_m) =
                self.march.first_on([entry.at, exit.at], scene.footing.mesh_error_m())
                && x_m > 0.0
            {
                let spot = spot_on(scene, &line, polygon, x_m);
                // A floor that is too deep here may rise further on.
                floors.extend((from.at.y - spot.at.y <= self.depth_m()).then_some(polygon));
                landings.push((spot, self.march.hurdle(scene, DVec2::new(x_m + 1e-6, spot.at.y))));
            }
        }
        landings
    }

    /// The floors of the last march that no polygon is near, in order along its line. They may be too
    /// steep or too cramped to stand on.
    pub fn bare_floors(&mut self) -> Vec<Floor> {
        let (reach_m, error_m) = (lip_reach_m(self.scene.agent), self.scene.footing.mesh_error_m());
        let covered = self.crossings.iter().map(move |Crossing { entry, exit, .. }| {
            let (low, high) = (entry.at.min(exit.at), entry.at.max(exit.at));
            [low - DVec2::new(reach_m, error_m), high + DVec2::new(reach_m, error_m)]
        });
        // A polygon with a detail mesh rises and sinks between its sides.
        let is_meshed = |at: DVec2| {
            let mut near = self
                .crossings
                .iter()
                .filter(|it| (it.entry.at.x - reach_m..it.exit.at.x + reach_m).contains(&at.x));
            near.any(|it| {
                (it.height_m(
                    self.scene.mesh,
                    &self.line,
                    at.x.max(it.entry.at.x).min(it.exit.at.x),
                ) - at.y)
                    .abs()
                    <= error_m
            })
        };
        self.march.floors_outside(covered, |at| at.x > 0.0 && !is_meshed(at)).collect()
    }

    /// The same for the march straight out from a sample.
    pub fn bare_floors_of<'s>(&mut self, sample: &'s EdgeSample) -> &'s [Floor] {
        sample.bare_floors.get_or_init(|| {
            self.landings(sample.spot, sample.outward);
            self.bare_floors()
        })
    }

    /// Whether any march from a spot could get to another island.
    pub fn has_other_island_near(&self, from: Spot) -> bool {
        let (mesh, heights) =
            (self.scene.mesh, March::heights(self.scene, from.at.y, self.depth_m()));
        let [low, high] = [
            (from.at - self.scale.reach_m).with_y(heights.low),
            (from.at + self.scale.reach_m).with_y(heights.high),
        ];
        self.scene.locator.in_box(low, high).any(|it| mesh.island(it) != mesh.island(from.polygon))
    }

    /// A march looks as far down as a flight may fall, or as one may rise on its way back.
    fn depth_m(&self) -> f64 {
        self.scale.depth_m.max(self.scene.highest_rise)
    }

    /// Fills `crossings` with the polygons under and over the last march, in order along its line.
    fn cross_mesh(&mut self, line: &Line, height_m: f64) {
        let (scene, length_m) = (self.scene, self.march.length_m());
        let (mesh, heights) = (scene.mesh, March::heights(scene, height_m, self.depth_m()));
        let region = line.region(Interval::new(0.0, length_m), heights);
        self.crossings.clear();
        scene.locator.for_each_touching(
            |boxes| touched_boxes(&region, boxes),
            |polygon| {
                let crossing = line.crossing(mesh, polygon).filter(|_| mesh.is_upright(polygon));
                self.crossings
                    .extend(crossing.filter(|it| it.exit.at.x > 0.0 && it.entry.at.x < length_m));
            },
        );
        self.crossings.sort_unstable_by(|a, b| {
            a.entry.at.x.total_cmp(&b.entry.at.x).then(a.polygon.cmp(&b.polygon))
        });
    }
}
