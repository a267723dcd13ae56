//! A level's water, and how deep a body is in it.

use easy_ext::ext;
use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::tolerance::COINCIDENT_M;
use navbake_geometry::{Bounds, Interval, Polyhedron};
use navbake_model::Agent;

/// All of a level's water, in bake space. It is no obstacle.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Water {
    volumes: Vec<Polyhedron>,
}

impl Water {
    /// No water at all.
    pub(crate) const NONE: &Self = &Self { volumes: Vec::new() };

    /// From the triangles around each volume. Volumes that touch are one body of water.
    pub fn new(volumes: impl IntoIterator<Item = Vec<[DVec3; 3]>>) -> Self {
        Self { volumes: volumes.into_iter().map(Polyhedron::new).collect() }
    }

    pub(crate) fn holds(&self, point: DVec3) -> bool {
        self.volumes.iter().any(|volume| volume.holds(point))
    }

    pub(crate) fn touches(&self, bounds: Bounds) -> bool {
        self.volumes.iter().any(|volume| volume.bounds().touches(bounds))
    }

    /// The ranges of height that are in water over a point, from the bottom up.
    pub(crate) fn column(&self, point: DVec2) -> Vec<Interval> {
        let is_over = |volume: &&Polyhedron| {
            let Bounds { min, max } = volume.bounds();
            point.cmpge(min.xz()).all() && point.cmple(max.xz()).all()
        };
        let mut spans: Vec<Interval> =
            self.volumes.iter().filter(is_over).flat_map(|volume| volume.column(point)).collect();
        spans.sort_by(|a, b| a.low.total_cmp(&b.low));
        spans.dedup_by(|upper, lower| {
            let is_joined = upper.low <= lower.high + COINCIDENT_M;
            *lower = if is_joined { lower.union(*upper) } else { *lower };
            is_joined
        });
        spans
    }
}

/// The volumes that water fills.
#[ext(WaterVolumes)]
pub impl Water {
    /// Its volumes.
    fn volumes(&self) -> &[Polyhedron] {
        &self.volumes
    }

    /// The volumes that hold an agent's feet just where the water is too deep for it to wade.
    fn depths(&self, agent: &Agent) -> Vec<Polyhedron> {
        // An area reaches a centimetre beyond its volume, and water of just the wading depth is waded.
        let down = DVec3::NEG_Y * (agent.wade_depth_m() + 0.012);
        self.volumes.iter().map(|volume| volume.shifted(down)).collect()
    }
}

/// How far above the water's surface a swimmer can get out onto a bank, in metres.
pub(crate) fn bank_height_m(agent: &Agent) -> f64 {
    agent.step_height.max(agent.jump_height).max(agent.climb_height)
}
