//! Kept for programs that were written against earlier releases. The docs do not offer these.
//! Rust prefers a type's own method to a trait's, so navbake's crates reach some of them too.

use std::borrow::Cow;

use crate::internal::{KindTable, MeshStances, PARAMETERS};
#[doc(hidden)]
pub use crate::internal::{Parameter, TakeOff};
use crate::kind::KindRow;
use crate::{Agent, Link, LinkKind, NavMesh};

impl Agent {
    #[doc(hidden)]
    pub const PARAMETERS: &[Parameter] = PARAMETERS;
}

impl LinkKind {
    #[doc(hidden)]
    pub const GENERATED: &[KindRow] = <Self as KindTable>::GENERATED;

    #[doc(hidden)]
    #[inline]
    pub fn row(self) -> Result<&'static KindRow, u16> {
        KindTable::row(self)
    }

    #[doc(hidden)]
    #[inline]
    pub fn code(self) -> u32 {
        KindTable::code(self)
    }

    #[doc(hidden)]
    #[inline]
    pub fn from_code(code: u32) -> Option<Self> {
        <Self as KindTable>::from_code(code)
    }

    #[doc(hidden)]
    pub fn generated_abilities() -> impl Iterator<Item = Self> {
        <Self as KindTable>::generated_abilities()
    }
}

impl Link {
    #[doc(hidden)]
    pub fn take_off(&self) -> TakeOff {
        if !self.flies_into_trigger() {
            return self.kind.take_off();
        }
        let own = self.abilities().map(LinkKind::take_off).filter(|&it| it != TakeOff::Pad);
        // The jump may be the second impulse, after a drop. The first flight then has no upward speed.
        own.min_by_key(|&it| it != TakeOff::Jump).unwrap_or(self.kind.take_off())
    }
}

impl NavMesh {
    /// The old name of [`MeshStances::ignoring_stances`].
    #[doc(hidden)]
    pub fn ignoring_crouch(&self) -> Cow<'_, Self> {
        self.ignoring_stances()
    }
}
