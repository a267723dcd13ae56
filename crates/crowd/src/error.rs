//! Why a crowd refuses a call.

use std::collections::BTreeSet;

use glam::DVec3;
use navbake_query::internal::choices;
use navbake_query::{ProfileError, World};

/// Why a [`Crowd`](crate::Crowd) refuses a call. It is then as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CrowdError {
    /// The profile does not fit the world.
    #[error(transparent)]
    Profile(#[from] ProfileError),
    /// A number is out of range.
    #[error("{what} must be finite and above 0, not {value}")]
    #[non_exhaustive]
    NotPositive {
        /// Which number it is.
        what: &'static str,
        /// The value that was given.
        value: f64,
    },
    /// A position or a velocity is infinite, not a number, or absurdly large.
    #[error("{0} is no position or velocity in a world")]
    BadVector(DVec3),
    /// There is no open ground where an agent is to be put.
    #[error("there is no open ground at {0}")]
    OffMesh(DVec3),
    /// The agent has been removed, or belongs to another crowd.
    #[error("there is no such agent in this crowd")]
    NoSuchAgent,
    /// The squad belongs to another crowd.
    #[error("there is no such squad in this crowd")]
    NoSuchSquad,
    /// Fewer worlds were given than a squad needs.
    #[error("a squad lives in world {0}, counted from 0, and that was not given")]
    MissingWorld(usize),
    /// The world is a grid, a flight volume or a side view.
    #[error("a crowd needs a walk mesh")]
    OtherSpace,
    /// None of the worlds has a lift of that name.
    #[error("there is no lift called {name:?}; {}", choices(known))]
    #[non_exhaustive]
    UnknownLift {
        /// The name that was given.
        name: String,
        /// The lifts that the worlds have.
        known: Vec<String>,
    },
}

impl CrowdError {
    pub(crate) fn unless_positive(what: &'static str, value: f64) -> Result<(), Self> {
        if value.is_normal() && value > 0.0 {
            Ok(())
        } else {
            Err(Self::NotPositive { what, value })
        }
    }

    pub(crate) fn unless_sound(vector: DVec3) -> Result<DVec3, Self> {
        // Squares of such numbers still fit into the 32 bits that avoidance works in.
        const LARGEST: f64 = 1e15;
        if vector.length() <= LARGEST { Ok(vector) } else { Err(Self::BadVector(vector)) }
    }

    pub(crate) fn unless_lift(worlds: &[&World], name: &str) -> Result<(), Self> {
        let names = || {
            let maps = worlds.iter().flat_map(|world| world.maps());
            maps.flat_map(|(_, map)| &map.layer().lifts).map(|lift| &lift.name)
        };
        if names().any(|it| it == name) {
            return Ok(());
        }
        let known: BTreeSet<&String> = names().collect();
        Err(Self::UnknownLift {
            name: name.to_owned(),
            known: known.into_iter().cloned().collect(),
        })
    }
}
