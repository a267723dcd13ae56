//! A bit for each ability, for engines that filter by a mask.

use navbake_model::internal::{Stance, named_kinds};
use navbake_model::{Abilities, Layer, Link, LinkKind, Needs};
use serde::Serialize;

const WALK: u16 = 0x01;
/// In a layer that has any crouching.
const CROUCH: u16 = 1 << 15;
const FIRST_AUTHORED_BIT: u16 = 6;

#[derive(Serialize)]
pub(crate) struct NamedFlag<'a> {
    name: &'a str,
    flag: u16,
}

/// The bits of one layer's abilities.
///
/// Authored kinds have those from the seventh on, and the later ones share the last that is free.
/// Crouching, and the generated kinds with high bits, take theirs only from a layer that has them.
#[derive(Clone, Copy)]
pub(crate) struct Flags<'a> {
    layer: &'a Layer,
    /// All that its links and its deep water need.
    used: Needs,
    last_authored_bit: u16,
}

impl<'a> Flags<'a> {
    pub fn new(layer: &'a Layer) -> Self {
        let used = layer.links.iter().map(Link::needs).fold(Needs::NOTHING, Needs::union);
        let used = used.union(Stance { crouches: false, swims: layer.mesh.has_swim() }.needs());
        let stance = layer.mesh.has_crouch().then_some(CROUCH);
        let taken = used.kinds().filter_map(high_flag).chain(stance).min();
        Self { layer, used, last_authored_bit: taken.map_or(15, |flag| flag.ilog2() as u16 - 1) }
    }

    /// The bits of all that a link needs.
    pub fn of_link(&self, link: &Link) -> u16 {
        link.abilities().fold(0, |flags, kind| flags | self.of_ability(kind))
    }

    /// The bits of ground that needs a stance.
    pub fn of_stance(&self, stance: Stance) -> u16 {
        let swim = if stance.swims { self.of_ability(LinkKind::Swim) } else { 0 };
        let crouch = if stance.crouches { CROUCH } else { 0 };
        if stance == Stance::UPRIGHT { WALK } else { swim | crouch }
    }

    /// Every ability of the layer with its bit.
    pub fn table(&self) -> Vec<NamedFlag<'a>> {
        let layer = self.layer;
        let has_bit = |&kind: &LinkKind| {
            high_flag(kind).is_none()
                || (Needs::of(kind).is_within(self.used) && self.namesake(kind).is_none())
        };
        let named = named_kinds(layer).filter(has_bit);
        let named = named
            .map(|kind| NamedFlag { name: layer.kind_name(kind), flag: self.of_ability(kind) });
        let crouch =
            layer.mesh.has_crouch().then_some(NamedFlag { name: Abilities::CROUCH, flag: CROUCH });
        std::iter::once(NamedFlag { name: "walk", flag: WALK }).chain(named).chain(crouch).collect()
    }

    fn of_ability(&self, kind: LinkKind) -> u16 {
        let authored =
            |index| 1 << FIRST_AUTHORED_BIT.saturating_add(index).min(self.last_authored_bit);
        self.namesake(kind).map_or(kind.row(), Err).map_or_else(authored, |row| row.engine_flag)
    }

    /// The authored kind whose name and bit a generated one shares, such as `teleport`.
    fn namesake(&self, kind: LinkKind) -> Option<u16> {
        high_flag(kind)?;
        let index =
            self.layer.authored_kinds.iter().position(|name| name == self.layer.kind_name(kind))?;
        index.try_into().ok()
    }
}

fn high_flag(kind: LinkKind) -> Option<u16> {
    kind.row().ok().map(|row| row.engine_flag).filter(|flag| flag >> FIRST_AUTHORED_BIT != 0)
}
