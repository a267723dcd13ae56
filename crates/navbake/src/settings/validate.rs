//! The range of every value. Upper limits lie far beyond any game, and catch a slip of units.

use std::ops::RangeInclusive;

use navbake_links::TraverseType;
use navbake_model::internal::{PARAMETERS, Parameter};
use navbake_model::{Agent, DVec3, Grid, LinkKind, Shape};

use super::{
    Area, AuthoredLink, Expectation, Lift, Pad, PadLaunch, PadPlace, Settings, Teleporter,
    VolumePlace, Water,
};

/// For any size, speed or acceleration of a body.
const MOST: f64 = 1000.0;
/// For any coordinate or distance in a level, in metres.
const FARTHEST_M: f64 = 1e9;

/// A lift has a link between every two of its stops, so their number grows with the square of this.
const MOST_STOPS: usize = 256;
/// At the least speed, a ride of twice this many metres still fits a leg's milliseconds.
const LONGEST_RIDE_M: f64 = 1e4;

#[derive(Debug, PartialEq)]
pub(super) struct BadValue {
    /// As in `agent.1.radius`.
    pub key: String,
    pub problem: String,
}

pub(super) fn faults(settings: &Settings) -> Vec<BadValue> {
    let mut checker = RangeChecker { settings, table: ("", None), faults: Vec::new() };
    checker.level();
    checker.grid();
    checker.prune();
    checker.linking();
    checker.table = ("agent", None);
    checker.require("", !settings.agents.is_empty(), || "there must be at least one".to_owned());
    checker.each("agent", &settings.agents, RangeChecker::agent);
    checker.each("pad", &settings.pads, RangeChecker::pad);
    checker.each("teleporter", &settings.teleporters, RangeChecker::teleporter);
    checker.each("ladder", &settings.ladders, |checker, ladder| checker.volume(&ladder.place));
    checker.each("water", &settings.waters, RangeChecker::water);
    checker.each("lift", &settings.lifts, RangeChecker::lift);
    checker.each("door", &settings.doors, |checker, door| checker.named("object", &door.object));
    checker.each("area", &settings.areas, RangeChecker::area);
    checker.each("link", &settings.authored_links, RangeChecker::link);
    checker.each("traverse", &settings.traverse_types, RangeChecker::traverse_type);
    checker.each("expect", &settings.expectations, RangeChecker::expectation);
    checker.faults
}

struct RangeChecker<'a> {
    settings: &'a Settings,
    /// The table that is being checked, and which of its entries.
    table: (&'static str, Option<usize>),
    faults: Vec<BadValue>,
}

impl RangeChecker<'_> {
    fn level(&mut self) {
        self.table = ("level", None);
        let level = &self.settings.level;
        self.within("scale", level.scale, 1e-6..=1e6);
        for file in level.files.iter().map(|file| file.to_string_lossy()) {
            // As in "art\town.obj", where TOML reads a tab.
            self.require("files", !file.contains(char::is_control), || {
                format!("{file:?} holds an escape; write it with /, or between 'single quotes'")
            });
        }
        if let Some([a, b]) = level.bounds {
            self.vector("bounds", a);
            self.vector("bounds", b);
            let problem = || "the corners must differ along all three axes".to_owned();
            self.require("bounds", a.cmpne(b).all(), problem);
        }
    }

    fn grid(&mut self) {
        self.table = ("grid", None);
        self.within("cell_size", self.settings.grid.cell_size, 0.001..=100.0);
        self.within("cell_height", self.settings.grid.cell_height, 0.001..=100.0);
        if let Some(size_m) = self.settings.grid.chunk_size {
            self.within("chunk_size", size_m, Grid::CHUNK_SIZES_M);
        }
    }

    fn prune(&mut self) {
        self.table = ("prune", None);
        let prune = &self.settings.prune;
        self.within("min_island_area", prune.min_island_area, 0.0..=FARTHEST_M);
        prune.probes.iter().for_each(|&probe| self.vector("probes", probe));
    }

    fn agent(&mut self, agent: &Agent) {
        let Agent { name, radius, height, step_height, max_slope, .. } = agent;
        let earlier = &self.settings.agents[..self.table.1.unwrap_or(0)];
        self.named("name", name);
        self.require("name", earlier.iter().all(|other| other.name != *name), || {
            format!("two agents are called {name:?}; give each its own name")
        });
        for &Parameter { key, get, .. } in PARAMETERS {
            let Some(value) = get(agent) else { continue };
            match key {
                "radius" | "height" | "run_speed" | "gravity" | "crouch_cost" | "dash_speed" => {
                    self.positive(key, value, MOST)
                }
                "max_drop" => self.within(key, value, 0.0..=FARTHEST_M),
                "step_height" | "max_slope" => {}
                _ => self.within(key, value, 0.0..=MOST),
            }
        }
        self.require(
            "shape",
            agent.shape != Some(Shape::Capsule) || *height >= 2.0 * radius,
            || {
                format!(
                    "a capsule of radius {radius} cannot be {height} high; make it a \"cylinder\""
                )
            },
        );
        let (gap, low) = (agent.max_gap_m(), agent.crouch_height);
        self.require("max_gap", agent.max_gap.is_none() || gap < 2.0 * radius, || {
            format!("must be less than twice the radius of {radius}, not {gap}")
        });
        self.require("crouch_height", low == 0.0 || (low > *step_height && low < *height), || {
            format!(
                "must be 0, or between step_height ({step_height}) and height ({height}), not {low}"
            )
        });
        self.require("step_height", (0.0..*height).contains(step_height), || {
            format!("must be 0 or more, and less than the height of {height}, not {step_height}")
        });
        self.require("max_slope", (0.0..90.0).contains(max_slope), || {
            format!("must be 0 or more, and less than 90 degrees, not {max_slope}")
        });
        self.within("spacing", agent.spacing, 0.01..=MOST);
        self.require("neighbors", matches!(agent.neighbors, 4 | 8), || {
            format!("must be 4 or 8, not {}", agent.neighbors)
        });
    }

    fn pad(&mut self, pad: &Pad) {
        match &pad.place {
            PadPlace::Disc { position, radius } => {
                self.vector("position", *position);
                self.positive("radius", *radius, MOST);
            }
            PadPlace::Object { object } => self.named("object", object),
            PadPlace::Material { material } => self.named("material", material),
            PadPlace::Volume(place) => self.volume(place),
        }
        match pad.launch {
            PadLaunch::Velocity { velocity } => {
                let speed = velocity.length() * self.settings.level.scale;
                self.require("velocity", speed > 0.0 && speed <= MOST, || {
                    format!("must be above 0 and at most {MOST} metres a second, not {speed}")
                });
            }
            PadLaunch::Target { target, apex } => {
                self.vector("target", target);
                self.positive("apex", apex, 10.0 * MOST);
            }
        }
    }

    fn teleporter(&mut self, teleporter: &Teleporter) {
        self.volume(&teleporter.place);
        self.vector("to", teleporter.to);
        let speed = teleporter.velocity.length() * self.settings.level.scale;
        self.require("velocity", speed <= MOST, || {
            format!("must be at most {MOST} metres a second, not {speed}")
        });
    }

    fn water(&mut self, water: &Water) {
        self.volume(&water.place);
        if let VolumePlace::Box { corners: [a, b] } = water.place {
            let problem = || "the corners must differ along all three axes".to_owned();
            self.require("box", a.cmpne(b).all(), problem);
        }
    }

    fn lift(&mut self, lift: &Lift) {
        self.named("object", &lift.object);
        self.require("stops", (2..=MOST_STOPS).contains(&lift.stops.len()), || {
            format!("needs from 2 to {MOST_STOPS} stops, not {}", lift.stops.len())
        });
        let scale = self.settings.level.scale;
        let is_unplaced = self.settings.placing.is_none() && !lift.named.0.is_empty();
        for stop in &lift.stops {
            self.require("stops", stop.length() * scale <= LONGEST_RIDE_M, || {
                format!(
                    "must be within {LONGEST_RIDE_M} m of where the lift is modelled, not {:?}",
                    stop.to_array()
                )
            });
        }
        self.require(
            "stops",
            is_unplaced || lift.stops.windows(2).all(|it| it[0].distance(it[1]) * scale >= 0.05),
            || "each stop must be at least 0.05 m from the one before it".to_owned(),
        );
        self.within("speed", lift.speed, 0.01..=MOST);
        self.within("wait", lift.wait, 0.0..=3600.0);
    }

    fn volume(&mut self, place: &VolumePlace) {
        match place {
            VolumePlace::Objects { volume } => self.named("volume", volume),
            VolumePlace::Box { corners: [a, b] } => {
                self.vector("box", *a);
                self.vector("box", *b);
                let problem = || "the corners must differ along at least two axes".to_owned();
                self.require("box", a.cmpne(*b).bitmask().count_ones() >= 2, problem);
            }
        }
    }

    fn link(&mut self, link: &AuthoredLink) {
        self.named("kind", &link.kind);
        self.require("kind", link.kind != "none" && !link.kind.contains(','), || {
            "cannot be \"none\" or hold a comma, because lists of abilities use those".to_owned()
        });
        self.vector("from", link.from);
        self.vector("to", link.to);
        if let Some(seconds) = link.duration {
            self.within("duration", seconds, 0.0..=86_400.0);
        }
        self.known_agents(link.agents.as_deref());
    }

    fn area(&mut self, area: &Area) {
        self.named("name", &area.name);
        // While the mesh is made, deep water and doors each take a bit of the area type.
        let is_divided = !self.settings.waters.is_empty() || !self.settings.doors.is_empty();
        let most = if is_divided { u16::MAX / 4 } else { u16::MAX };
        self.require("name", self.table.1 < Some(most.into()), || {
            format!("there can be at most {most} areas")
        });
        self.known_agents(area.agents.as_deref());
        self.require("name", area.place_count() <= 1, || {
            "needs at most one of: `material`, `object`, `volume`, `box`, `prism`".to_owned()
        });
        area.corners.into_iter().flatten().for_each(|corner| self.vector("box", corner));
        if let Some(prism) = &area.prism {
            self.require("prism", prism.points.len() >= 3, || {
                "needs at least three points".to_owned()
            });
            prism.points.iter().for_each(|&point| self.vector("prism", point));
            self.within("prism.height", prism.height, 0.0..=FARTHEST_M);
        }
        self.within("fixed_cost", area.fixed_cost.unwrap_or(0.0), 0.0..=FARTHEST_M);
        self.positive("cost_per_meter", area.cost_per_meter.unwrap_or(1.0), FARTHEST_M);
        let namesakes = || self.settings.areas.iter().filter(|other| other.name == area.name);
        let agree = |cost: fn(&Area) -> Option<f64>| {
            namesakes().filter_map(cost).all(|other| cost(area).is_none_or(|own| own == other))
        };
        let is_agreed = agree(|area| area.fixed_cost) && agree(|area| area.cost_per_meter);
        self.require("name", is_agreed, || {
            format!("the areas called {:?} have different costs", area.name)
        });
    }

    fn linking(&mut self) {
        self.table = ("linking", None);
        let rules = self.settings.linking;
        self.within("max_detour", rules.max_detour, 1.0..=10.0);
        self.within("detour_seconds", rules.detour_seconds, 0.0..=60.0);
        self.positive("climb_speed", rules.climb_speed, MOST);
    }

    fn traverse_type(&mut self, row: &TraverseType) {
        self.named("name", &row.name);
        if let Some(kind) = &row.kind {
            let authored = self.settings.authored_links.iter().map(|link| link.kind.as_str());
            let mut known: Vec<&str> =
                LinkKind::GENERATED.iter().map(|row| row.name).chain(authored).collect();
            known.dedup();
            self.require("kind", known.contains(&kind.as_str()), || {
                format!("no link is of kind {kind:?}; there are {known:?}")
            });
        }
        for (key, range) in [("distance", row.distance), ("rise", row.rise), ("slope", row.slope)] {
            self.require(key, range.is_none_or(|[least, most]| least <= most), || {
                "must be [least, most], in that order".to_owned()
            });
        }
        self.known_agents(row.agents.as_deref());
    }

    fn known_agents(&mut self, names: Option<&[String]>) {
        let known: Vec<&String> = self.settings.agents.iter().map(|agent| &agent.name).collect();
        for name in names.into_iter().flatten() {
            self.require("agents", known.contains(&name), || {
                format!("no agent is called {name:?}; there are {known:?}")
            });
        }
    }

    fn expectation(&mut self, expectation: &Expectation) {
        self.vector("from", expectation.from);
        self.vector("to", expectation.to);
        if let Some(cost) = expectation.max_cost {
            self.within("max_cost", cost, 0.0..=FARTHEST_M);
            self.require("max_cost", expectation.reachable, || {
                "a route that must not exist has no cost; drop this key or `reachable`".to_owned()
            });
        }
    }

    fn each<T>(&mut self, table: &'static str, entries: &[T], checker: fn(&mut Self, &T)) {
        for (index, entry) in entries.iter().enumerate() {
            self.table = (table, Some(index));
            checker(self, entry);
        }
    }

    fn named(&mut self, key: &str, name: &str) {
        self.require(key, !name.trim().is_empty(), || "must not be empty".to_owned());
    }

    fn positive(&mut self, key: &str, value: f64, most: f64) {
        self.require(key, value > 0.0 && value <= most, || {
            format!("must be above 0 and at most {most}, not {value:?}")
        });
    }

    fn within(&mut self, key: &str, value: f64, range: RangeInclusive<f64>) {
        self.require(key, range.contains(&value), || {
            format!("must be from {} to {}, not {value:?}", range.start(), range.end())
        });
    }

    fn vector(&mut self, key: &str, vector: DVec3) {
        let is_near = vector.length() * self.settings.level.scale <= FARTHEST_M;
        self.require(key, is_near, || {
            format!("must be within {FARTHEST_M} m of the origin, not {:?}", vector.to_array())
        });
    }

    fn require(&mut self, key: &str, holds: bool, problem: impl FnOnce() -> String) {
        if !holds {
            let key = match self.table {
                (table, _) if key.is_empty() => table.to_owned(),
                (table, None) => format!("{table}.{key}"),
                (table, Some(index)) => format!("{table}.{index}.{key}"),
            };
            self.faults.push(BadValue { key, problem: problem() });
        }
    }
}
