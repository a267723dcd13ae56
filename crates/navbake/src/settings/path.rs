//! The `[path]` table, and the navigator and world that it describes.

use navbake_model::DVec3;
use navbake_query::{Blocker, Map, Navigator, Profile, World};
use serde::Deserialize;

use super::{Area, Settings, SettingsError, vector};

/// What a route may use and what it pays, besides the costs of `[[area]]` tables.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
pub(crate) struct PathTable {
    abilities: Option<Vec<String>>,
    traverse_types: Option<Vec<String>>,
    blocking_cost: Option<f64>,
    link: Vec<LinkCost>,
    crossing: Vec<CrossingCost>,
    blocker: Vec<BlockerTable>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct LinkCost {
    kind: String,
    fixed_cost: Option<f64>,
    cost_factor: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct CrossingCost {
    from: String,
    to: String,
    cost: f64,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct BlockerTable {
    #[serde(default, rename = "box", deserialize_with = "vector::corners")]
    corners: Option<[DVec3; 2]>,
    #[serde(default, deserialize_with = "vector::list")]
    points: Vec<DVec3>,
    fixed_cost: Option<f64>,
    cost_factor: Option<f64>,
}

/// A key of the file, and what it does to a profile.
type Change<'a> = (String, Box<dyn Fn(Profile) -> Profile + 'a>);

impl Settings {
    /// A map with the blockers of the `[path]` table.
    pub fn world(&self, map: &Map) -> Result<World, SettingsError> {
        let mut world = World::new(map);
        for (index, table) in self.path_table.blocker.iter().enumerate() {
            let refuse = |problem| self.refusal(&format!("path.blocker.{index}"), problem);
            let blocker =
                table.blocker().ok_or_else(|| refuse("needs one of `box` and `points`".into()))?;
            world.add_blocker(blocker).map_err(|error| refuse(error.to_string()))?;
        }
        Ok(world)
    }

    /// The abilities and costs of the `[path]` and `[[area]]` tables, for a world of `map`. An
    /// area's cost that they do not give stays as it was baked.
    pub fn profile(&self, map: &Map, world: &World) -> Result<Profile, SettingsError> {
        self.validate_keys("area")?;
        let mut changes = self.area_changes(map).chain(self.path_changes(map));
        changes.try_fold(Profile::default(), |profile, (key, change)| {
            // Each change is tried alone, so that a refusal can name its line.
            let trial = Navigator::new(world, change(Profile::default()));
            trial.map(|_| change(profile)).map_err(|error| self.refusal(&key, error.to_string()))
        })
    }

    fn area_changes<'a>(&'a self, map: &'a Map) -> impl Iterator<Item = Change<'a>> {
        self.areas.iter().enumerate().filter_map(|(index, Area { name, .. })| {
            let baked = map.area_types().iter().find(|baked| baked.name == *name);
            let tables =
                || self.areas.iter().filter(|area| area.name == *name && area.is_walkable());
            let fixed_cost = tables().find_map(|area| area.fixed_cost);
            let cost_per_meter = match tables().next() {
                Some(_) => tables().find_map(|area| area.cost_per_meter),
                // An area that was unwalkable in the bake has left no type behind.
                None => baked.map(|_| f64::INFINITY),
            };
            fixed_cost.or(cost_per_meter)?;
            let fixed_cost = fixed_cost.unwrap_or(baked.map_or(0.0, |area| area.fixed_cost));
            let cost_per_meter =
                cost_per_meter.unwrap_or(baked.map_or(1.0, |area| area.cost_per_meter));
            Some(change(format!("area.{index}.name"), move |p| {
                p.area_cost(name, fixed_cost, cost_per_meter)
            }))
        })
    }

    fn path_changes<'a>(&'a self, map: &'a Map) -> Vec<Change<'a>> {
        let (table, layer) = (&self.path_table, map.layer());
        // What the settings define for another agent, or what was pruned, is no mistake.
        let has_kind = |name: &&String| {
            layer.authored_kinds.contains(name)
                || self.authored_links.iter().all(|link| link.kind != **name)
        };
        let has_type = |name: &&String| {
            layer.traverse_types.contains(name)
                || self.traverse_types.iter().all(|row| row.name != **name)
        };
        let mut changes = Vec::new();
        if let Some(names) = &table.abilities {
            changes.push(change("path.abilities", move |p| {
                p.abilities(names.iter().filter(has_kind))
            }));
        }
        if let Some(names) = &table.traverse_types {
            changes.push(change("path.traverse_types", move |p| {
                p.traverse_types(names.iter().filter(has_type))
            }));
        }
        if let Some(cost) = table.blocking_cost {
            changes.push(change("path.blocking_cost", move |p| p.blocking_cost(cost)));
        }
        for (index, link) in table.link.iter().enumerate().filter(|(_, link)| has_kind(&&link.kind))
        {
            let (fixed_cost, factor) =
                (link.fixed_cost.unwrap_or(0.0), link.cost_factor.unwrap_or(1.0));
            changes.push(change(format!("path.link.{index}"), move |p| {
                p.link_cost(&link.kind, fixed_cost, factor)
            }));
        }
        for (index, CrossingCost { from, to, cost }) in table.crossing.iter().enumerate() {
            changes.push(change(format!("path.crossing.{index}"), |p| {
                p.crossing_cost(from, to, *cost)
            }));
        }
        changes
    }
}

fn change<'a>(key: impl Into<String>, apply: impl Fn(Profile) -> Profile + 'a) -> Change<'a> {
    (key.into(), Box::new(apply))
}

impl BlockerTable {
    fn blocker(&self) -> Option<Blocker> {
        let shape = match (self.corners, &self.points[..]) {
            (Some([corner, opposite]), []) => Blocker::cuboid(corner, opposite),
            (None, points @ [_, ..]) => Blocker::hull(points.iter().copied()),
            _ => return None,
        };
        Some(match (self.fixed_cost, self.cost_factor) {
            (None, None) => shape,
            (fixed_cost, factor) => shape.costing(fixed_cost.unwrap_or(0.0), factor.unwrap_or(1.0)),
        })
    }
}
