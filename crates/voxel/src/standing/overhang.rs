//! Spans beyond the ledges, for a body that may walk to the very edge.
//!
//! A cell is walkable only between four spans. So the nodes just off the ground get one too, which
//! is eroded as far as the ground. A beam that passes between the nodes is then like a narrow door.

use std::f64::consts::SQRT_2;

use crate::erosion::Erosion;
use crate::sampling::Facing;
use crate::standing::banks::{Bank, nearest_by_floor};
use crate::standing::cracks::banks_by_node;
use crate::standing::ground::GroundProfile;
use crate::standing::spans::{Patch, Spans, Support};
use crate::window::round_up;
use crate::{Body, Direction, Heightfield, STEPS_PER_CELL};

/// A line that meets a ledge at a flatter angle than has this cosine is given no more margin for it.
const FLATTEST_COSINE: f64 = 0.2;

/// The contour is rounded to the lattice, and keeps so many steps more in order to stay on the ground.
const ROUNDING_STEPS: i32 = 1;

/// The spans to add to those that there are.
pub(crate) fn find(spans: &Spans, field: &Heightfield, body: &Body) -> Vec<Patch> {
    let is_in_the_air = |node: glam::IVec2, bank: &Bank| {
        let range = [bank.height - body.step, bank.height + body.step];
        field.heights(node, Facing::Walkable, range).next().is_none()
            && spans.near(node, bank.height, body.step).next().is_none()
    };
    let rims = field.rims.all.iter().filter(|rim| !rim.is_fold());
    let (mut patches, mut profile) = (Vec::new(), GroundProfile::default());
    for around in banks_by_node(field, rims, SQRT_2, is_in_the_air).chunk_by(|a, b| a.0 == b.0) {
        let node = around[0].0;
        for bank in nearest_by_floor(around.iter().map(|it| &it.1), body) {
            let steps = Direction::ALL.map(|way| {
                let footholds = profile.footholds(field, body, (node, bank.height), way);
                let air = footholds.fold(1.0_f64, |air, [from, _]| air.min(from));
                let cosine = bank.heading.dot(way.offset().as_dvec2()).max(FLATTEST_COSINE);
                round_up((air + body.ledge_margin / cosine) * f64::from(STEPS_PER_CELL))
                    + ROUNDING_STEPS
            });
            let support = Support::Overhang(Erosion::from_steps(steps));
            patches.push(Patch { node, height: bank.height, support });
        }
    }
    patches
}
