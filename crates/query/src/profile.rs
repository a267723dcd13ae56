//! What one navigator may do and what it pays, by name.

use std::collections::BTreeMap;

/// Why a [`Profile`] does not fit a world.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProfileError {
    /// No file in the world knows a name.
    #[error("there is no {what} called {name:?}; {}", choices(known))]
    #[non_exhaustive]
    UnknownName {
        /// What it should have named: an ability, an area type, a link kind or a traverse type.
        what: &'static str,
        /// The name that was given.
        name: String,
        /// The names that the world knows.
        known: Vec<String>,
    },
    /// A cost is negative or not a number.
    #[error("{what} must be at least 0, not {value}")]
    #[non_exhaustive]
    BadCost {
        /// Which cost it is.
        what: String,
        /// The value that was given.
        value: f64,
    },
    /// The distance from walls is negative, infinite or not a number.
    #[error("the distance from walls must be finite and at least 0, not {0}")]
    WallDistance(f64),
}

/// The end of a message about an unknown name, which lists the names that there are.
pub fn choices(known: &[String]) -> String {
    if known.is_empty() {
        "none were baked".into()
    } else {
        format!("choose from {}", known.join(", "))
    }
}

/// A fixed cost, and a factor on the way: that of an area, a kind of link or an open blocker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Price {
    pub fixed_cost: f64,
    pub factor: f64,
}

impl Price {
    pub const PLAIN: Self = Self { fixed_cost: 0.0, factor: 1.0 };

    pub fn of(self, amount: f64) -> f64 {
        self.fixed_cost + self.factor * amount
    }

    pub fn is_forbidden(self) -> bool {
        (self.fixed_cost + self.factor).is_infinite()
    }
}

/// What a [`Navigator`](crate::Navigator) may do and what it pays.
///
/// By default it may take every link, and pays the area costs that were baked. A metre of plain
/// ground costs 1. An infinite cost forbids what it is for.
///
/// ```
/// use navbake_query::Profile;
///
/// let guard = Profile::default()
///     .abilities(["drop", "ladder"])
///     .area_cost("water", 0.0, 3.0)
///     .crossing_cost("ground", "office", 5.0)
///     .blocking_cost(200.0);
/// assert_ne!(guard, Profile::walking());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Profile {
    pub(crate) abilities: Option<Vec<String>>,
    pub(crate) traverse_types: Option<Vec<String>>,
    pub(crate) areas: BTreeMap<String, Price>,
    pub(crate) links: BTreeMap<String, Price>,
    pub(crate) crossings: BTreeMap<[String; 2], f64>,
    pub(crate) blocking_cost: Option<f64>,
    pub(crate) wall_distance_m: f64,
    pub(crate) is_exact: bool,
    pub(crate) allows_unknown_names: bool,
}

impl Profile {
    /// A profile that takes no links, and neither crouches nor swims.
    pub fn walking() -> Self {
        Self { abilities: Some(Vec::new()), ..Self::default() }
    }

    /// Allows only these kinds of link: `drop`, `jump`, `double_jump`, `climb`, `jump_pad`, `dash`,
    /// `ladder`, `teleport`, `swim`, `lift` or an authored kind. Ground that needs crouching is allowed
    /// only with `crouch`, and ground under deep water only with `swim`. `none` adds nothing.
    pub fn abilities<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        let names = names.into_iter().map(Into::into).filter(|name| name != "none");
        Self { abilities: Some(names.collect()), ..self }
    }

    /// Of the links that have a traverse type, allows only those with one of these.
    pub fn traverse_types<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Self { traverse_types: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Replaces the baked costs of an area type: one paid on entering it from another type, and
    /// one for each metre walked in it. The fixed cost is paid once, on foot or by a link, however many
    /// polygons the area has. It is not paid for the area in which a route starts.
    pub fn area_cost(mut self, area: &str, fixed_cost: f64, cost_per_meter: f64) -> Self {
        self.areas.insert(area.to_owned(), Price { fixed_cost, factor: cost_per_meter });
        self
    }

    /// Makes each link of a kind cost `fixed_cost` plus `factor` times its own cost, which is the
    /// metres that the agent would run in the time that it takes.
    pub fn link_cost(mut self, kind: &str, fixed_cost: f64, factor: f64) -> Self {
        self.links.insert(kind.to_owned(), Price { fixed_cost, factor });
        self
    }

    /// Adds a cost for passing from one area type straight into another, in that direction only.
    pub fn crossing_cost(mut self, from_area: &str, to_area: &str, cost: f64) -> Self {
        self.crossings.insert([from_area.to_owned(), to_area.to_owned()], cost);
        self
    }

    /// A route that costs more than this counts as none, and the search stops there.
    pub fn blocking_cost(self, cost: f64) -> Self {
        Self { blocking_cost: Some(cost), ..self }
    }

    /// Keeps paths this many metres from the mesh's border and from blockers, where there is room. In a
    /// narrower passage they keep to the middle. The route itself is chosen as without it.
    pub fn wall_distance(self, distance_m: f64) -> Self {
        Self { wall_distance_m: distance_m, ..self }
    }

    /// Searches with no landmarks and no haste, which takes several times as long, for a route that is a
    /// fraction of a percent cheaper on average. A blocking cost does so too.
    pub fn exact(self) -> Self {
        Self { is_exact: true, ..self }
    }

    /// Accepts names that no file in the world has yet, for one profile that serves many levels.
    /// Otherwise such a name is taken for a mistake.
    pub fn allow_unknown_names(self) -> Self {
        Self { allows_unknown_names: true, ..self }
    }

    pub(crate) fn check_costs(&self) -> Result<(), ProfileError> {
        for (prices, rate) in [(&self.areas, "cost per metre"), (&self.links, "cost factor")] {
            for (name, price) in prices {
                not_negative(price.fixed_cost, || format!("the fixed cost of {name:?}"))?;
                not_negative(price.factor, || format!("the {rate} of {name:?}"))?;
            }
        }
        for ([from, to], &cost) in &self.crossings {
            not_negative(cost, || format!("the cost of crossing from {from:?} to {to:?}"))?;
        }
        if !(0.0..f64::INFINITY).contains(&self.wall_distance_m) {
            return Err(ProfileError::WallDistance(self.wall_distance_m));
        }
        not_negative(self.blocking_cost.unwrap_or(0.0), || "the blocking cost".to_owned())
    }
}

fn not_negative(value: f64, what: impl FnOnce() -> String) -> Result<(), ProfileError> {
    if value >= 0.0 { Ok(()) } else { Err(ProfileError::BadCost { what: what(), value }) }
}
