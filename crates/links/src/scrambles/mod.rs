//! The agent's own moves that are more than one clear flight: hops over `footholds`, and `slides` down
//! what is too steep to stand on. Either is harder to make than a plain move, so it is kept only where
//! the links of the neighbourhood do not lead from its first island to its second.
//!
//! Both begin with a *bare floor*: something that a sample's march comes down onto, with no mesh on it.

mod footholds;
mod slides;
mod unjoined;

use glam::DVec2;
use navbake_model::Link;

use self::footholds::FootholdSearch;
use self::unjoined::Unjoined;
use crate::sample::border::EdgeSample;
use crate::sample::march::places;
use crate::sample::scale::Scale;
use crate::sample::scout::Scout;
use crate::scene::Scene;
use crate::select::graph::LinkGraph;

/// `network` holds the links so far among some `polygons`, and no scramble leaves the box `within`, seen
/// from above.
pub(crate) fn search(
    scene: &Scene,
    scale: Scale,
    samples: &[&EdgeSample],
    (network, polygons): (LinkGraph, &[u32]),
    within: [DVec2; 2],
) -> Vec<Link> {
    let (mut unjoined, mut scout) =
        (Unjoined::new(scene, network, polygons, within), Scout::new(scene, scale));
    let mut footholds = FootholdSearch::new(scene, scale);
    for sample in samples.iter().take_while(|_| !scene.cancel.is_set()) {
        let floors = scout.bare_floors_of(sample);
        if !floors.is_empty() && !unjoined.apart_from(sample.spot.polygon).is_empty() {
            footholds.from(sample, &places(floors, true), &mut unjoined);
            slides::from(scene, sample, &places(floors, false), &mut unjoined);
        }
    }
    unjoined.found
}
