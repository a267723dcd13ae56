//! Holds a link to the water: it swims where that is, and nothing else goes where it is deep.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_model::{Agent, LegMode, Link, LinkKind, Motion};

use super::limits::PLACE_TOLERANCE_M;
use crate::fault::{Fault, require};
use crate::furniture::water::{Water, bank_height_m};
use crate::internal::WaterVolumes;

/// The mesh's border follows the depth of the water to about this many metres, on the steepest shore.
const SHORE_TOLERANCE_M: f64 = 0.1;

/// `legs` are the link's, and `half_width` is in metres.
pub(super) fn check(
    water: &Water,
    agent: &Agent,
    link: &Link,
    legs: &[Motion],
    half_width: DVec3,
) -> Result<(), Fault> {
    let waist = DVec3::Y * (agent.wade_depth_m() + SHORE_TOLERANCE_M);
    for (index, leg) in legs.iter().enumerate() {
        let swims_at = |other: Option<usize>| {
            other.and_then(|it| legs.get(it)).is_some_and(|it| it.mode == LegMode::Swim)
        };
        match leg.mode {
            LegMode::Swim => places(leg, DVec3::ZERO, agent).try_for_each(|feet| {
                let heights = [SHORE_TOLERANCE_M.min(waist.y / 2.0), agent.wade_depth_m()];
                let is_wet = heights.into_iter().any(|it| water.holds(feet + DVec3::Y * it));
                require(is_wet, Fault::NoWater(feet))
            })?,
            LegMode::Climb if link.kind == LinkKind::Swim && swims_at(index.checked_sub(1)) => {
                check_bank(water, agent, leg.start, legs[legs.len() - 1].end())?;
            }
            LegMode::Run | LegMode::Air | LegMode::Dash if !water.volumes().is_empty() => {
                let hull = [leg.start, leg.start + leg.velocity * (leg.duration / 2.0), leg.end()];
                let is_near =
                    water.touches(Bounds::of(hull.map(|it| it + waist)).grown(half_width.abs()));
                let mut places =
                    is_near.then(|| places(leg, half_width, agent)).into_iter().flatten();
                places.try_for_each(|feet| {
                    require(!water.holds(feet + waist), Fault::InDeepWater(feet))
                })?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// A swimmer at `afloat` gets out onto `bank`.
fn check_bank(water: &Water, agent: &Agent, afloat: DVec3, bank: DVec3) -> Result<(), Fault> {
    let spans = water.column(afloat.xz());
    let surface = spans.iter().find(|span| span.high >= afloat.y);
    let is_low =
        surface.is_some_and(|it| bank.y - it.high <= bank_height_m(agent) + PLACE_TOLERANCE_M);
    require(is_low, Fault::NoWater(afloat))
}

/// Where the feet are, at most a radius apart along a leg and across its width.
fn places(leg: &Motion, half_width: DVec3, agent: &Agent) -> impl Iterator<Item = DVec3> {
    let speed = leg.velocity.length().max(leg.velocity_at(leg.duration).length());
    let along = (speed * leg.duration / agent.radius).ceil().max(1.0);
    let across = (half_width.length() / agent.radius).ceil() as i32;
    (0..=along as u32).flat_map(move |step| {
        let middle = leg.position_at(leg.duration * f64::from(step) / along);
        (-across..=across)
            .map(move |k| middle + half_width * (f64::from(k) / f64::from(across.max(1))))
    })
}
