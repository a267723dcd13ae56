//! The kinds of link that an agent may take.

use crate::internal::Stance;
use crate::{Link, LinkKind, Needs};

/// The kinds of link that an agent may take, and whether it may crouch. It can always walk.
///
/// Authored kinds are numbered for each layer, so a set that names one belongs to that layer.
///
/// ```
/// use navbake_model::{Abilities, LinkKind};
///
/// let grounded = Abilities::all().without(LinkKind::DoubleJump);
/// assert!(grounded.allows(LinkKind::JumpPad));
/// assert!(!grounded.allows(LinkKind::JumpPadDoubleJump));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Abilities {
    generated: u32,
    /// Whether an authored kind is allowed unless it is among the `exceptions`.
    authored_by_default: bool,
    /// In rising order.
    exceptions: Vec<u16>,
}

impl Abilities {
    /// What settings, flags and exports call crouching.
    pub const CROUCH: &str = "crouch";

    /// Crouching, and every kind of link, authored ones too.
    pub fn all() -> Self {
        Self { generated: Needs::GENERATED, authored_by_default: true, exceptions: Vec::new() }
    }

    /// Walking alone.
    pub fn none() -> Self {
        Self { generated: 0, authored_by_default: false, exceptions: Vec::new() }
    }

    /// Adds all that `kind` needs.
    #[must_use]
    pub fn with(self, kind: LinkKind) -> Self {
        self.set(kind, true)
    }

    /// Takes away all that `kind` needs.
    #[must_use]
    pub fn without(self, kind: LinkKind) -> Self {
        self.set(kind, false)
    }

    /// Adds crouching, or takes it away.
    #[must_use]
    pub fn with_crouch(self, allowed: bool) -> Self {
        let bit = Needs::CROUCH.0;
        Self { generated: (self.generated & !bit) | (bit * u32::from(allowed)), ..self }
    }

    /// Whether ground that needs crouching may be walked.
    pub fn allows_crouch(&self) -> bool {
        Needs::CROUCH.is_within(Needs(self.generated))
    }

    /// Whether a link of this kind may be taken.
    pub fn allows(&self, kind: LinkKind) -> bool {
        match kind {
            LinkKind::Authored(index) => {
                self.authored_by_default != self.exceptions.binary_search(&index).is_ok()
            }
            _ => Needs::of(kind).is_within(Needs(self.generated)),
        }
    }

    /// Whether ground may be used that needs a stance.
    pub(crate) fn allows_stance(&self, stance: Stance) -> bool {
        stance.needs().is_within(Needs(self.generated))
    }

    /// Whether a link may be taken, with all that it combines.
    pub fn allows_link(&self, link: &Link) -> bool {
        self.allows(link.kind) && link.combines.is_within(Needs(self.generated))
    }

    /// The table bits that these abilities surely have, and those that they may have, in a layer
    /// with `authored_kinds` kinds. They differ if only some kinds that share a bit are allowed.
    pub(crate) fn bounds(&self, authored_kinds: usize) -> (Needs, Needs) {
        let own = (0..Needs::AUTHORED_BITS)
            .map(LinkKind::Authored)
            .filter(|&kind| self.allows(kind))
            .fold(Needs(self.generated), |needs, kind| needs.union(Needs::of(kind)));
        let later = usize::from(Needs::AUTHORED_BITS)..authored_kinds;
        let excepted = self.exceptions.iter().filter(|&&kind| later.contains(&kind.into())).count();
        let allowed = if self.authored_by_default { later.len() - excepted } else { excepted };
        let with_later_if = |yes| if yes { own.union(Needs::LATER_AUTHORED) } else { own };
        (with_later_if(allowed == later.len()), with_later_if(allowed > 0 || later.is_empty()))
    }

    fn set(mut self, kind: LinkKind, allowed: bool) -> Self {
        if let LinkKind::Authored(index) = kind {
            match (self.exceptions.binary_search(&index), allowed != self.authored_by_default) {
                (Err(slot), true) => self.exceptions.insert(slot, index),
                (Ok(slot), false) => _ = self.exceptions.remove(slot),
                _ => {}
            }
        } else if allowed {
            self.generated |= Needs::of(kind).0;
        } else {
            self.generated &= !Needs::of(kind).0;
        }
        self
    }
}

/// The table bits that some abilities may have, in a layer with `authored_kinds` kinds.
pub fn most_table_bits(abilities: &Abilities, authored_kinds: usize) -> Needs {
    abilities.bounds(authored_kinds).1
}

impl Default for Abilities {
    fn default() -> Self {
        Self::all()
    }
}

impl FromIterator<LinkKind> for Abilities {
    fn from_iter<I: IntoIterator<Item = LinkKind>>(kinds: I) -> Self {
        kinds.into_iter().fold(Self::none(), Self::with)
    }
}

/// A name that is no kind of link in a layer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no ability called {name:?}; choose from {}", known.join(", "))]
#[non_exhaustive]
pub struct UnknownAbility {
    /// The name that was given.
    pub name: String,
    /// The names that the layer knows.
    pub known: Vec<String>,
}
