//! A profile resolved against the files in a world, so that a search compares no names.
//!
//! Nothing here depends on the shape of the space.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use navbake_model::internal::{KindTable, Stance, most_table_bits};
use navbake_model::{Abilities, Link, LinkKind, Needs};
use rustc_hash::FxHashMap;

use crate::profile::Price;
use crate::route::Landmarks;
use crate::world::GroundType;
use crate::{Map, PartId, Profile, ProfileError, World};

/// Every ability that a map has a name for.
pub(crate) fn named_kinds(map: &Map) -> impl Iterator<Item = (LinkKind, &str)> {
    navbake_model::internal::named_kinds(map.layer())
        .map(|kind| (kind, map.layer().kind_name(kind)))
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    /// For each of the world's area types.
    areas: Vec<AreaRule>,
    /// By the [`AreaRule::name`] of where one comes from and of where one goes.
    crossings: FxHashMap<[u32; 2], f64>,
    parts: BTreeMap<PartId, LinkPrices>,
    /// For each kind of link that a game has added.
    pub added: Vec<LinkPrices>,
    /// It differs between any two that were made apart.
    pub serial: u64,
    pub blocking_cost: f64,
    /// How far a path keeps from walls where there is room, in metres.
    pub wall_distance_m: f64,
    /// The least that a horizontal metre costs, leaving out links that may outrun the agent.
    pub least_rate: f64,
    /// The least that it costs by any means.
    pub least_leaping_rate: f64,
    /// The least that it multiplies any baked length or link's cost by.
    pub least_price_factor: f64,
    pub takes_links: bool,
    /// Whether the search must not trade a little cost for speed.
    pub is_exact: bool,
    /// Whether it may take any baked link.
    takes_baked_links: bool,
    /// Whether an infinite cost closes anything.
    pub forbids: bool,
    /// Whether it allows only some traverse types.
    pub limits_traverse_types: bool,
}

#[derive(Clone, Copy, Debug)]
struct AreaRule {
    price: Price,
    /// The first area type with this name. Files may give one name different costs.
    name: u32,
}

/// The rules for the links of one map.
#[derive(Clone, Debug)]
pub(crate) struct LinkPrices {
    pub abilities: Abilities,
    /// The kinds that the map has, in order.
    kinds: Vec<KindRule>,
    /// What a link may combine with its kind: the abilities whose cost is not infinite.
    open: Needs,
    /// Each traverse type's name, and whether it is allowed.
    traverse_types: Vec<(Arc<str>, bool)>,
    /// All that it may have of what the coarse graph's ways need.
    pub have: Needs,
    run_speed: f64,
}

#[derive(Clone, Debug)]
struct KindRule {
    kind: LinkKind,
    name: Arc<str>,
    /// `None` if the kind may not be taken.
    price: Option<Price>,
}

impl Rules {
    pub fn new(world: &World, profile: &Profile) -> Self {
        let area_types = world.area_types();
        let named =
            |name: &str| (0..).zip(area_types).find(|(_, a)| a.area.name == name).map(|a| a.0);
        let may_take = |stance: Stance| {
            let swim = LinkKind::Swim.generated_name().unwrap_or_default();
            (!stance.crouches || lists(&profile.abilities, Abilities::CROUCH))
                && (!stance.swims || lists(&profile.abilities, swim))
        };
        let rule = |GroundType { area, stance, factor }: &GroundType| {
            let baked = Price { fixed_cost: area.fixed_cost, factor: area.cost_per_meter };
            let mut price = profile.areas.get(&area.name).copied().unwrap_or(baked);
            price.factor = if may_take(*stance) { price.factor * factor } else { f64::INFINITY };
            AreaRule { price, name: named(&area.name).unwrap_or_default() }
        };
        let crossing =
            |([from, to], &cost): (&[String; 2], _)| Some(([named(from)?, named(to)?], cost));
        let mut prices = profile.areas.values().chain(profile.links.values());
        let mut rules = Self {
            areas: area_types.iter().map(rule).collect(),
            crossings: profile.crossings.iter().filter_map(crossing).collect(),
            parts: world.maps().map(|(id, map)| (id, LinkPrices::new(map, profile))).collect(),
            added: world.added_kinds().iter().map(|map| LinkPrices::new(map, profile)).collect(),
            serial: crate::serial::next(),
            limits_traverse_types: profile.traverse_types.is_some(),
            wall_distance_m: profile.wall_distance_m,
            blocking_cost: profile.blocking_cost.unwrap_or(f64::INFINITY),
            // A short cut must not be what takes a route over the blocking cost.
            is_exact: profile.is_exact || profile.blocking_cost.is_some(),
            forbids: prices.any(|price| price.is_forbidden())
                || !area_types.iter().all(|ground| may_take(ground.stance))
                || profile.crossings.values().any(|cost| cost.is_infinite()),
            ..Self::default()
        };
        rules.bound_rates(world);
        // They are made on first use, which is better now than in the middle of a game.
        world.maps().for_each(|(_, map)| _ = rules.landmarks(map));
        rules
    }

    /// Their lengths are a little off, so an exact search has none.
    pub fn landmarks<'a>(&self, map: &'a Map) -> Option<&'a Landmarks> {
        if self.is_exact { None } else { map.landmarks(self.takes_baked_links) }
    }

    fn bound_rates(&mut self, world: &World) {
        let walking = self.areas.iter().map(|area| area.price.factor).fold(f64::MAX, f64::min);
        [self.least_rate, self.least_leaping_rate, self.least_price_factor] = [walking; 3];
        for (id, map) in world.maps() {
            for (summary, rule) in map.kinds().iter().zip(&self.parts[&id].kinds) {
                let Some(price) = rule.price else { continue };
                let rate = price.fixed_cost / summary.longest_m
                    + price.factor * summary.least_cost_per_meter;
                self.takes_links = true;
                self.least_price_factor = self.least_price_factor.min(price.factor);
                self.least_leaping_rate = self.least_leaping_rate.min(rate);
                if !rule.kind.may_outrun() {
                    self.least_rate = self.least_rate.min(rate);
                }
            }
        }
        self.takes_baked_links = self.takes_links;
        // How quick the added links are is left to each search, since they come and go.
        for price in self.added.iter().filter_map(|prices| prices.kinds[0].price) {
            self.takes_links = true;
            self.least_price_factor = self.least_price_factor.min(price.factor);
        }
    }

    pub fn cost_per_meter(&self, area: u32) -> f64 {
        self.areas[area as usize].price.factor
    }

    /// What it costs to pass from one area type into another.
    pub fn entry_cost(&self, from_area: u32, to_area: u32) -> f64 {
        let [from, to] = [from_area, to_area].map(|area| self.areas[area as usize]);
        if from.name == to.name {
            return 0.0;
        }
        to.price.fixed_cost + self.crossings.get(&[from.name, to.name]).unwrap_or(&0.0)
    }

    /// A part that has no rules of its own is a chunk of the first map.
    pub fn links(&self, part: PartId) -> &LinkPrices {
        self.parts.get(&part).unwrap_or_else(|| &self.parts[&PartId::FIRST])
    }
}

impl LinkPrices {
    /// For the rules of a kind of added link: its name, and whether it is among the abilities.
    pub fn added_kind(&self) -> (&str, bool) {
        (&self.kinds[0].name, self.abilities.allows(self.kinds[0].kind))
    }

    fn new(map: &Map, profile: &Profile) -> Self {
        let abilities: Abilities = named_kinds(map)
            .filter_map(|(kind, name)| lists(&profile.abilities, name).then_some(kind))
            .collect();
        let abilities = abilities.with_crouch(lists(&profile.abilities, Abilities::CROUCH));
        let rule = |kind| {
            let name = map.layer().kind_name(kind);
            let price = profile.links.get(name).copied().unwrap_or(Price::PLAIN);
            let allowed = abilities.allows(kind) && !price.is_forbidden();
            KindRule { kind, name: name.into(), price: allowed.then_some(price) }
        };
        let is_open = |&kind: &LinkKind| rule(kind).price.is_some();
        let traverse_type =
            |name: &String| (name.as_str().into(), lists(&profile.traverse_types, name));
        Self {
            kinds: map.kinds().iter().map(|summary| rule(summary.kind)).collect(),
            open: LinkKind::generated_abilities().filter(is_open).collect(),
            traverse_types: map.layer().traverse_types.iter().map(traverse_type).collect(),
            have: most_table_bits(&abilities, map.layer().authored_kinds.len()),
            run_speed: map.layer().agent.run_speed,
            abilities,
        }
    }

    /// What a link costs, or `None` if it may not be taken.
    pub fn cost(&self, link: &Link) -> Option<f64> {
        let price = self.rule(link).price.filter(|_| link.combines.is_within(self.open))?;
        let allowed = link.traverse_type.is_none_or(|k| self.traverse_types[usize::from(k)].1);
        allowed.then(|| price.of(link.cost(self.run_speed)))
    }

    pub fn kind_name(&self, link: &Link) -> Arc<str> {
        self.rule(link).name.clone()
    }

    pub fn traverse_type_name(&self, link: &Link) -> Option<Arc<str>> {
        link.traverse_type.map(|index| self.traverse_types[usize::from(index)].0.clone())
    }

    fn rule(&self, link: &Link) -> &KindRule {
        &self.kinds[self.kinds.partition_point(|rule| rule.kind < link.kind)]
    }
}

/// No list allows everything.
fn lists(list: &Option<Vec<String>>, name: &str) -> bool {
    list.as_ref().is_none_or(|names| names.iter().any(|listed| listed == name))
}

/// Checks that every name in a profile means something in a world.
pub(crate) fn check_names(world: &World, profile: &Profile) -> Result<(), ProfileError> {
    let maps = || world.maps().map(|(_, map)| map).chain(world.added_kinds());
    let areas = world.area_types().iter().map(|ground| ground.area.name.as_str()).collect();
    let kinds: BTreeSet<_> = maps().flat_map(named_kinds).map(|(_, name)| name).collect();
    let abilities = kinds.iter().copied().chain([Abilities::CROUCH]).collect();
    let types = maps().flat_map(|map| &map.layer().traverse_types).map(String::as_str).collect();
    all_known("ability", profile.abilities.iter().flatten(), &abilities)?;
    all_known("link kind", profile.links.keys(), &kinds)?;
    all_known("traverse type", profile.traverse_types.iter().flatten(), &types)?;
    all_known("area type", profile.areas.keys().chain(profile.crossings.keys().flatten()), &areas)
}

fn all_known<'a>(
    what: &'static str,
    mut names: impl Iterator<Item = &'a String>,
    known: &BTreeSet<&str>,
) -> Result<(), ProfileError> {
    names.find(|name| !known.contains(name.as_str())).map_or(Ok(()), |name| {
        let known = known.iter().map(|&name| name.to_owned()).collect();
        Err(ProfileError::UnknownName { what, name: name.clone(), known })
    })
}
