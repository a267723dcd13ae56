//! A tile's bounding volume tree, in depth-first order.

/// The lowest and highest corner of a box, in a tile's 16-bit steps.
pub(super) type QuantizedBox = [[u16; 3]; 2];

pub(super) struct BvNode {
    pub bounds: QuantizedBox,
    /// A leaf's polygon, or minus the number of nodes from this one to the end of its subtree.
    pub index: i32,
}

/// The tree over polygons with these bounds.
pub(super) fn build(polygons: impl Iterator<Item = QuantizedBox>) -> Vec<BvNode> {
    let mut leaves: Vec<(QuantizedBox, i32)> = polygons.zip(0..).collect();
    let mut nodes = Vec::with_capacity(2 * leaves.len());
    divide(&mut leaves, &mut nodes);
    nodes
}

/// The polygons whose bounds meet a box.
pub(super) fn overlapping(nodes: &[BvNode], [low, high]: QuantizedBox) -> Vec<usize> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(BvNode { bounds, index }) = nodes.get(at) {
        let overlaps = (0..3).all(|k| low[k] <= bounds[1][k] && bounds[0][k] <= high[k]);
        found.extend(usize::try_from(*index).ok().filter(|_| overlaps));
        at += if overlaps || *index >= 0 { 1 } else { index.unsigned_abs() as usize };
    }
    found
}

fn divide(leaves: &mut [(QuantizedBox, i32)], nodes: &mut Vec<BvNode>) {
    let Some(bounds) = leaves.iter().map(|leaf| leaf.0).reduce(union) else { return };
    if let [(_, index)] = *leaves {
        return nodes.push(BvNode { bounds, index });
    }
    nodes.push(BvNode { bounds, index: 1 - 2 * leaves.len() as i32 });
    let axis = (0..3).max_by_key(|&k| bounds[1][k] - bounds[0][k]).unwrap_or_default();
    leaves.sort_by_key(|([low, high], _)| u32::from(low[axis]) + u32::from(high[axis]));
    let (near, far) = leaves.split_at_mut(leaves.len() / 2);
    divide(near, nodes);
    divide(far, nodes);
}

fn union([a_low, a_high]: QuantizedBox, [b_low, b_high]: QuantizedBox) -> QuantizedBox {
    [[0, 1, 2].map(|k| a_low[k].min(b_low[k])), [0, 1, 2].map(|k| a_high[k].max(b_high[k]))]
}
