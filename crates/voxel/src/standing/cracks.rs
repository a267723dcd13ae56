//! Morphological closing of the ground: spans over cracks, and over steep faces that are lower than
//! a step, such as a ridge or the bevel of a kerb.
//!
//! The search starts from the rims of the faces themselves, so it does not matter whether any node
//! nearby has ground, or what lies below.

use glam::IVec2;

use crate::body::BANK_REACH;
use crate::raster::rims::Rim;
use crate::sampling::Facing;
use crate::standing::banks::{Bank, nearest_by_floor};
use crate::standing::spans::{Patch, Support};
use crate::window::nearest;
use crate::{Body, Direction, Heightfield};

/// The spans that nodes get from the banks around them.
pub(crate) fn find(field: &Heightfield, body: &Body) -> Vec<Patch> {
    let crack_reach = body.crack * BANK_REACH;
    let lacks_ground = |node, bank: &Bank| {
        let [below, above] = [bank.height - body.step, bank.height + body.step];
        let is_beside_crack = bank.distance <= crack_reach && !bank.rim.is_fold();
        field.heights(node, Facing::Walkable, [bank.height - 1, above]).next().is_none()
            && (is_beside_crack
                || field.heights(node, Facing::Steep, [below, above]).next().is_some())
    };
    let rims = field.rims.all.iter().filter(|rim| !rim.is_fold() || is_walkable(rim, body));
    let banks = banks_by_node(field, rims, crack_reach.max(body.bevel), lacks_ground);
    let mut patches = Vec::new();
    for around in banks.chunk_by(|a, b| a.0 == b.0).filter(|around| around.len() > 1) {
        let (node, all) = (around[0].0, || around.iter().map(|it| &it.1));
        for near in nearest_by_floor(all(), body) {
            let Some(far) = near.opposite(all(), body) else { continue };
            let is_crack = near.is_crack_to(far, node.as_dvec2(), all(), body);
            patches.extend(bridge(field, body, node, [near, far], is_crack));
        }
    }
    patches
}

/// The banks within `reach` cells of each node that are `wanted`, by node and then nearest first.
pub(crate) fn banks_by_node<'a>(
    field: &Heightfield,
    rims: impl Iterator<Item = &'a Rim>,
    reach: f64,
    wanted: impl Fn(IVec2, &Bank) -> bool,
) -> Vec<(IVec2, Bank<'a>)> {
    let (mut banks, mut order) = (Vec::new(), Vec::new());
    for rim in rims {
        rim.for_each_node(field.window, reach, |node| {
            if let Some(bank) = Bank::new(rim, node.as_dvec2(), reach).filter(|it| wanted(node, it))
            {
                order.push((field.window.index(node) as u64) << 32 | banks.len() as u64);
                banks.push((node, bank));
            }
        });
    }
    order.sort_unstable();
    let mut sorted: Vec<_> = order.into_iter().map(|key| banks[key as u32 as usize]).collect();
    sorted
        .chunk_by_mut(|a, b| a.0 == b.0)
        .for_each(|around| around.sort_unstable_by(|a, b| a.1.order(&b.1)));
    sorted
}

/// Whether one could walk along a crest or a gutter.
fn is_walkable(rim: &Rim, body: &Body) -> bool {
    let along = rim.ends[1] - rim.ends[0];
    along.y.abs() <= body.rise_per_cell * along.with_y(0.0).length()
}

fn bridge(
    field: &Heightfield,
    body: &Body,
    node: IVec2,
    [near, far]: [&Bank; 2],
    is_crack: bool,
) -> Option<Patch> {
    let (low, high) = (near.height.min(far.height), near.height.max(far.height));
    let height = if is_crack {
        let t = near.distance / (near.distance + far.distance).max(1e-9);
        near.height + nearest(f64::from(far.height - near.height) * t)
    } else {
        // Held to its banks' heights, so that whatever is a step above those still blocks.
        let steep = field.heights(node, Facing::Steep, [high - body.step, low + body.step]).next();
        steep.filter(|_| near.is_bevel_to(far, body))?.clamp(low, high)
    };
    let reach = |way| near.extent(node.as_dvec2(), way).min(far.extent(node.as_dvec2(), way));
    let support = Support::Bridge(Direction::ALL.map(reach));
    let in_body = height + body.step + 1..height + body.height;
    let has_headroom = !field.column(node).iter().any(|face| in_body.contains(&face.height()));
    has_headroom.then_some(Patch { node, height, support })
}
