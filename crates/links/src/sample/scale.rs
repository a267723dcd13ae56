//! How far apart the search samples, and how far it looks.

use navbake_model::Agent;

use crate::ballistics::Ballistics;
use crate::footing::{climbing_reach_m, ledge_distance_m};
use crate::internal::flight_reaches;

/// A segment of the border is this many radii long. A walk along half of one is well within the default
/// detour, so closer samples would only find links that are then thinned away. At 8, the search takes
/// 15% less time, keeps 7% fewer links and misses one more flight.
const SEGMENT_RADII: f64 = 4.0;

/// A fast agent's detour is longer too, so its segments are at least this part of its level reach. At
/// 3, the default agent loses 7% of its links. At 12, one that steers gains 3%, in 14% more time.
const SEGMENTS_IN_REACH: f64 = 6.0;

/// All in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The most border that one sample stands for.
    pub segment_m: f64,
    /// The furthest apart that the two ends of a gap can be.
    pub reach_m: f64,
    /// The most that a gap's end can lie below its start.
    pub depth_m: f64,
}

impl Scale {
    /// No floor lies more than `height_range_m` below another.
    pub fn new(agent: &Agent, height_range_m: f64) -> Self {
        let reach_down =
            |depth_m: f64| flight_reaches(&Ballistics::new(agent), -depth_m).fold(0.0, f64::max);
        let segment_m = (SEGMENT_RADII * agent.radius).max(reach_down(0.0) / SEGMENTS_IN_REACH);
        let depth_m = agent.max_drop.min(height_range_m);
        let climb_m = if agent.climb_height > 0.0 { climbing_reach_m(agent) } else { 0.0 };
        let reach_m = reach_down(depth_m).max(climb_m) + segment_m + 4.0 * ledge_distance_m(agent);
        Self { segment_m, reach_m, depth_m }
    }
}
