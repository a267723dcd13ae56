//! The validator of a side view: its own rules, on top of those that every link keeps.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use navbake_collision::Collider;
use navbake_geometry::parabola;
use navbake_level::Level;
use navbake_links::{Fault, Validator};
use navbake_model::{Agent, Layer, LegMode, Link, LinkKind, Motion, NavMesh, Tile, TileMap};
use rayon::prelude::*;

use super::headroom::{Headroom, SQUEEZE_M};
use super::platforms::in_space;

/// Rounding moves the feet by less than this, in metres.
const TOLERANCE_M: f64 = 0.01;

pub(super) struct SideValidator<'a> {
    sweeps: Validator<'a>,
    headroom: &'a Headroom<'a>,
    mesh: &'a NavMesh,
    agent: &'a Agent,
}

/// For each link of a side view, the first rule that it breaks in this map.
pub fn check_links(map: &TileMap, layer: &Layer) -> Vec<Result<(), Fault>> {
    let headroom = Headroom::new(map, &layer.agent);
    with_validator(&headroom, layer, |validator| {
        layer.links.par_iter().map(|link| validator.check(link)).collect()
    })
}

pub(super) fn with_validator<T>(
    headroom: &Headroom,
    layer: &Layer,
    work: impl FnOnce(&SideValidator) -> T,
) -> T {
    let mut slim = layer.agent.clone();
    // Twice what the mesh allows, so that a body against a wall does not count as touching it.
    slim.radius = (slim.radius - 2.0 * SQUEEZE_M).max(slim.radius / 2.0);
    slim.height = (slim.height - 2.0 * SQUEEZE_M).max(slim.height / 2.0);
    let outline = outline(headroom.map);
    let collider = Collider::new(&outline);
    let sweeps = Validator::new(&layer.mesh, &collider, &slim);
    work(&SideValidator { sweeps, headroom, mesh: &layer.mesh, agent: &layer.agent })
}

/// One face for each straight stretch of the solids' border, which Z = 0 cuts along that stretch.
fn outline(map: &TileMap) -> Level {
    let is_solid = |place| map.at(place) == Tile::Solid;
    let mut faces = Vec::new();
    for (along, across) in [(IVec2::X, IVec2::Y), (IVec2::Y, IVec2::X)] {
        for line in 0..=map.size().dot(across) {
            let mut start = None;
            for place in (0..=map.size().dot(along)).map(|k| across * line + along * k) {
                if is_solid(place) != is_solid(place - across) {
                    start.get_or_insert(place);
                } else if let Some(start) = start.take() {
                    let [a, b] =
                        [start, place].map(|end| in_space(end.as_dvec2() * map.tile_size_m()));
                    faces.push([a, b + DVec3::Z, b - DVec3::Z]);
                }
            }
        }
    }
    Level::from_triangles(faces)
}

impl SideValidator<'_> {
    pub fn check(&self, link: &Link) -> Result<(), Fault> {
        if !matches!(link.kind, LinkKind::Authored(_)) {
            let end = self.mesh.lattice().to_metres(link.end()).xy();
            self.check_ground(self.mesh.lattice().to_metres(link.start).xy())?;
            self.check_ground(end)?;
            let mut legs = link.trajectory(self.mesh.lattice(), self.agent.gravity).peekable();
            while let Some(leg) = legs.next() {
                let lands = legs.peek().is_none_or(|next| next.mode != LegMode::Air);
                if leg.mode == LegMode::Air {
                    self.check_planks(&leg, lands)?;
                } else if leg.mode == LegMode::Run {
                    self.check_run(&leg)?;
                }
            }
        }
        self.sweeps.check_above_ground(link)
    }

    /// A tile carries the body for as long as any of its width is over it.
    fn check_ground(&self, feet: DVec2) -> Result<(), Fault> {
        let row_m = self.headroom.map.row_m();
        let is_on_a_row = ((feet.y / row_m).round() * row_m - feet.y).abs() <= TOLERANCE_M;
        let is_carried = self.headroom.has_ground(feet, self.agent.radius + TOLERANCE_M);
        if is_on_a_row && is_carried { Ok(()) } else { Err(Fault::NoGround(in_space(feet))) }
    }

    fn check_run(&self, run: &Motion) -> Result<(), Fault> {
        let strides = (run.start.distance(run.end()) / self.agent.radius).ceil().max(1.0);
        let mut places =
            (0..=strides as u32).map(|k| run.start.lerp(run.end(), f64::from(k) / strides));
        places.try_for_each(|feet| self.check_ground(feet.xy()))
    }

    /// The feet must not come down through a one-way platform, nor within a radius of one.
    fn check_planks(&self, leg: &Motion, lands: bool) -> Result<(), Fault> {
        let (row_m, gravity) = (self.headroom.map.row_m(), self.agent.gravity);
        let top = leg.position_at((leg.velocity.y / gravity).clamp(0.0, leg.duration)).y;
        let bottom = leg.end().y + if lands { TOLERANCE_M } else { 0.0 };
        let highest =
            (((top + TOLERANCE_M) / row_m).floor() as i32).min(self.headroom.map.size().y);
        let rows = ((bottom / row_m).ceil() as i32).max(0)..=highest;
        let falls = leg.velocity_at(leg.duration).y < 0.0;
        for height in rows.filter(|_| falls).map(|row| f64::from(row) * row_m) {
            let time = parabola::landing_time(leg.velocity.y, gravity, height - leg.start.y);
            let time = time.unwrap_or(leg.velocity.y / gravity).max(0.0);
            let feet = leg.position_at(time).xy().with_y(height);
            // A drop begins on the very end of its platform, and only what is ahead can catch it.
            let caught = if feet.distance(leg.start.xy()) <= TOLERANCE_M {
                self.headroom
                    .has_plank(feet + DVec2::X * 2.0 * TOLERANCE_M * leg.velocity.x.signum(), 0.0)
            } else {
                self.headroom.has_plank(feet, (self.agent.radius - TOLERANCE_M).max(0.0))
            };
            if caught {
                return Err(Fault::Blocked(in_space(feet)));
            }
        }
        Ok(())
    }
}
