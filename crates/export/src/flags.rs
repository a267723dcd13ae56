//! A bit for each ability, for engines that filter by a mask.

use navbake_model::{Abilities, Layer, LinkKind};
use serde::Serialize;

pub(crate) const WALK: u16 = 0x01;
/// In a layer that has any crouching.
pub(crate) const CROUCH: u16 = 1 << 15;
const FIRST_AUTHORED_BIT: u16 = 6;

#[derive(Serialize)]
pub(crate) struct NamedFlag<'a> {
    name: &'a str,
    flag: u16,
}

/// The bits of all that a link needs. Authored kinds from the tenth on share the top bit; or,
/// where crouching has that, those from the ninth on share the next.
pub(crate) fn of_kind(layer: &Layer, kind: LinkKind) -> u16 {
    let top = 15 - u16::from(layer.mesh.has_crouch());
    let authored = |index| 1 << FIRST_AUTHORED_BIT.saturating_add(index).min(top);
    let flag = |part: LinkKind| part.row().map_or_else(authored, |row| row.engine_flag);
    kind.abilities().fold(0, |flags, part| flags | flag(part))
}

/// Every ability of a layer with its bit.
pub(crate) fn table(layer: &Layer) -> Vec<NamedFlag<'_>> {
    let named = layer
        .named_kinds()
        .map(|kind| NamedFlag { name: layer.kind_name(kind), flag: of_kind(layer, kind) });
    let crouch =
        layer.mesh.has_crouch().then_some(NamedFlag { name: Abilities::CROUCH, flag: CROUCH });
    std::iter::once(NamedFlag { name: "walk", flag: WALK }).chain(named).chain(crouch).collect()
}
