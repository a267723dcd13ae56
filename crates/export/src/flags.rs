//! A bit for each ability, for engines that filter by a mask.

use navbake_model::{Layer, LinkKind};
use serde::Serialize;

pub(crate) const WALK: u16 = 0x01;
const FIRST_AUTHORED_BIT: u16 = 6;

#[derive(Serialize)]
pub(crate) struct NamedFlag<'a> {
    name: &'a str,
    flag: u16,
}

/// The bits of all that a link needs. Authored kinds from the tenth on share the top bit.
pub(crate) fn of_kind(kind: LinkKind) -> u16 {
    match kind {
        LinkKind::Drop => 0x02,
        LinkKind::Jump => 0x04,
        LinkKind::DoubleJump => 0x08,
        LinkKind::Climb => 0x10,
        LinkKind::JumpPadDoubleJump => of_kind(LinkKind::JumpPad) | of_kind(LinkKind::DoubleJump),
        LinkKind::Authored(index) => 1 << FIRST_AUTHORED_BIT.saturating_add(index).min(15),
        _ => 0x20,
    }
}

/// Every ability of a layer with its bit.
pub(crate) fn table(layer: &Layer) -> Vec<NamedFlag<'_>> {
    use LinkKind::{Authored, Climb, DoubleJump, Drop, Jump, JumpPad};
    let authored = (0..=u16::MAX).take(layer.authored_kinds.len()).map(Authored);
    let kinds = [Drop, Jump, DoubleJump, Climb, JumpPad].into_iter().chain(authored);
    let named = kinds.map(|kind| NamedFlag { name: layer.kind_name(kind), flag: of_kind(kind) });
    std::iter::once(NamedFlag { name: "walk", flag: WALK }).chain(named).collect()
}
