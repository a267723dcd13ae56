//! Joins two indices without building either again.

use super::{Bvh, Children, Node};

/// One index of the items of both, in no time. Neither may itself be the result of a join, since
/// there is room for only one more level.
#[must_use]
pub fn join_bvhs(one: &Bvh, other: &Bvh) -> Bvh {
    let nodes = [one.0.clone(), other.0.clone()];
    let bounds = nodes.each_ref().map(Node::bounds);
    Bvh(Node::around(bounds.into_iter(), Children::Nodes(nodes.into())).0)
}
