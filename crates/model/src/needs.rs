//! The abilities that a link or a route needs, as a set of bits.

use crate::LinkKind;
use crate::internal::KindTable;

/// A set of abilities as the reachability tables store it, one bit each.
///
/// The second byte is for authored kinds: the first [`Needs::AUTHORED_BITS`] have a bit each, and all
/// later ones share its top bit. The other bytes are for generated kinds and for crouching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Needs(pub(crate) u32);

/// The set of all abilities.
pub const EVERY_ABILITY: Needs = Needs(!0);

impl Needs {
    /// Walking alone.
    pub const NOTHING: Self = Self(0);
    /// How many authored kinds have a bit of their own.
    pub const AUTHORED_BITS: u16 = 7;
    /// Walking where the body cannot stand.
    pub const CROUCH: Self = Self(32);
    pub(crate) const LATER_AUTHORED: Self = Self(1 << 15);
    pub(crate) const GENERATED: u32 = !0xff00;

    /// What it takes to use a kind of link.
    #[inline]
    pub fn of(kind: LinkKind) -> Self {
        let bit = |part: LinkKind| match part.row() {
            Ok(row) => row.bit,
            Err(index) => 256 << index.min(Self::AUTHORED_BITS),
        };
        Self(kind.abilities().fold(0, |bits, part| bits | bit(part)))
    }

    /// The set with these low 16 bits.
    pub fn from_bits(bits: u16) -> Self {
        Self(bits.into())
    }

    /// The low 16 bits of the set, which leave out teleporters, swimming and lifts.
    pub fn bits(self) -> u16 {
        self.0 as u16
    }

    /// The set with these bits.
    pub fn from_wide_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// All the bits of the set.
    pub fn wide_bits(self) -> u32 {
        self.0
    }

    /// What this set needs and `other` does not.
    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The generated kinds whose abilities are in the set.
    pub fn kinds(self) -> impl Iterator<Item = LinkKind> {
        let rows = if self == Self::NOTHING { &[] } else { LinkKind::GENERATED };
        rows.iter().filter(move |row| row.bit & self.0 != 0).map(|row| row.kind)
    }

    /// What either set needs.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether `other` holds all of this set.
    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }
}

impl FromIterator<LinkKind> for Needs {
    fn from_iter<I: IntoIterator<Item = LinkKind>>(kinds: I) -> Self {
        kinds.into_iter().map(Self::of).fold(Self::NOTHING, Self::union)
    }
}
