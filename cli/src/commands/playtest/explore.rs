//! `navbake playtest --explore`: its flags, its part of the report, and that as text.

use anyhow::{Result, ensure};
use navbake::Position;
use navbake::model::{DVec3, Nav, Removal};
use navbake_playtest::{Expedition, Exploration, Finding, Hold, TICK_S, Way};
use serde::Serialize;

use super::report::{Names, rounded};
use crate::console::Console;
use crate::flags;

/// The least tolerance that the file's `min_island_area` can ask for, in square metres.
const LEAST_TOLERANCE_M2: f64 = 1.0;

#[derive(clap::Args)]
#[command(next_help_heading = "Explorer")]
pub struct ExploreArgs {
    /// Play at random from the probes, and report the places that the file has no route to
    #[arg(long)]
    pub explore: bool,
    /// How long to play, in the game's time
    #[arg(long, value_name = "SECONDS", default_value_t = 200_000, requires = "explore")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    budget: u32,
    /// The status is 1 if such a place has more floor than this [default: the file's
    /// min_island_area, and at least 1]
    #[arg(long, value_name = "M2", requires = "explore", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Start here; may be repeated [default: the file's probes]
    #[arg(long = "probe", value_name = "X,Y,Z", requires = "explore")]
    #[arg(allow_hyphen_values = true, value_parser = flags::point)]
    probes: Vec<DVec3>,
    /// A longer fall is fatal [default: the agent's max_drop]
    #[arg(long, value_name = "METRES", requires = "explore", allow_negative_numbers = true)]
    max_drop: Option<f64>,
}

impl ExploreArgs {
    pub fn expedition(&self, nav: &Nav, seed: u64) -> Result<Option<Expedition>> {
        if !self.explore {
            return Ok(None);
        }
        let probes = if self.probes.is_empty() { &nav.prune.probes } else { &self.probes };
        ensure!(
            !probes.is_empty(),
            "the explorer starts from the probes, and the file has none\ngive --probe X,Y,Z"
        );
        let tolerance_m2 = self.tolerance_m2(nav);
        ensure!(
            (0.0..f64::INFINITY).contains(&tolerance_m2),
            "--tolerance must be 0 or more square metres, not {tolerance_m2}"
        );
        let probes = probes.iter().map(|&probe| nav.frame.to_bake(probe)).collect();
        let mut expedition = Expedition::new(probes, self.budget.into(), seed);
        expedition.max_drop_m = self.max_drop;
        Ok(Some(expedition))
    }

    pub fn tolerance_m2(&self, nav: &Nav) -> f64 {
        self.tolerance.unwrap_or(nav.prune.min_island_area.max(LEAST_TOLERANCE_M2))
    }
}

/// These are the keys of `--json`.
#[derive(Serialize)]
pub struct Explored {
    pub ok: bool,
    seconds_played: f64,
    cells: usize,
    coverage: f64,
    tolerance_m2: f64,
    pub findings: Vec<Found>,
}

#[derive(Serialize)]
pub struct Found {
    problem: &'static str,
    at: Position,
    area_m2: f64,
    beyond_tolerance: bool,
    pruned: Option<Removal>,
    way: &'static str,
    left_at: Position,
    left_after_ticks: u64,
    /// With the inputs, in bake space and not rounded, so that they play the same again.
    start: [f64; 3],
    inputs: Vec<Held>,
}

#[derive(Serialize)]
struct Held {
    ticks: u32,
    stick: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    jump: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dash: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    crouch: bool,
}

impl Explored {
    pub fn new(names: &Names, exploration: &Exploration, tolerance_m2: f64) -> Self {
        let findings = exploration.findings.iter().map(|it| Found::new(names, it, tolerance_m2));
        let findings: Vec<Found> = findings.collect();
        Self {
            ok: !findings.iter().any(|it| it.beyond_tolerance),
            seconds_played: rounded(exploration.played_s),
            cells: exploration.cells,
            coverage: (exploration.coverage * 1000.0).floor() / 1000.0,
            tolerance_m2,
            findings,
        }
    }

    pub fn print(&self, console: Console) -> Result<()> {
        let (beyond, within): (Vec<_>, Vec<_>) =
            self.findings.iter().partition(|it| it.beyond_tolerance);
        within
            .iter()
            .rev()
            .try_for_each(|it| console.summary(format_args!("tolerated: {}\n", it.title())))?;
        beyond.iter().rev().try_for_each(|it| {
            console.print(format_args!("found: {}\n{}", it.title(), it.story()))
        })?;
        let Self { seconds_played, cells, coverage, tolerance_m2, .. } = self;
        console.summary(format_args!(
            "explorer: {} places that the file has no route to, {} beyond the tolerance of {tolerance_m2} m2\n  \
             in {seconds_played:.0} s of play it stood in {cells} cells, and got to {:.1}% of the reachable mesh\n",
            self.findings.len(),
            beyond.len(),
            100.0 * coverage,
        ))
    }
}

impl Found {
    fn new(names: &Names, finding: &Finding, tolerance_m2: f64) -> Self {
        Self {
            problem: if finding.has_mesh { "unreachable" } else { "no_mesh" },
            at: names.place(finding.at),
            area_m2: rounded(finding.area_m2),
            beyond_tolerance: rounded(finding.area_m2) > tolerance_m2,
            pruned: finding.pruned,
            way: match finding.way {
                Way::Walk => "walk",
                Way::Flight => "flight",
                Way::Scrape => "scrape",
                _ => "footholds",
            },
            left_at: names.place(finding.left_at),
            left_after_ticks: (finding.left_s / TICK_S).round() as u64,
            start: finding.start.to_array(),
            inputs: finding.inputs.iter().map(Held::new).collect(),
        }
    }

    pub fn title(&self) -> String {
        let Self { at, area_m2, way, left_at, .. } = self;
        let what = match self.pruned {
            _ if *area_m2 == 0.0 => "a ledge".to_owned(),
            Some(Removal::Trap) => format!("{area_m2} m2 pruned as a trap"),
            Some(_) => format!("{area_m2} m2 that were pruned"),
            None if self.problem == "no_mesh" => format!("{area_m2} m2 with no mesh"),
            None => format!("{area_m2} m2 called unreachable"),
        };
        format!("{what} at {at}, by {way} from {left_at}")
    }

    /// The inputs since it left the reachable mesh.
    fn story(&self) -> String {
        let mut ticks = 0;
        let last = self.inputs.iter().skip_while(|held| {
            ticks += u64::from(held.ticks);
            ticks <= self.left_after_ticks
        });
        last.map(Held::line).collect()
    }
}

impl Held {
    fn new(&Hold { input, ticks, .. }: &Hold) -> Self {
        let (stick, dash) = (input.movement.to_array(), input.dash.map(|way| way.to_array()));
        Self { ticks, stick, jump: input.jump, dash, crouch: input.crouch }
    }

    fn line(&self) -> String {
        let Self { ticks, stick: [x, z], .. } = self;
        let jump = self.jump.map_or(String::new(), |strength| format!("jump {strength}, "));
        let dash = self.dash.map_or(String::new(), |[x, z]| format!("dash {x},{z}, "));
        let crouch = if self.crouch { "crouch, " } else { "" };
        format!("  {jump}{dash}{crouch}stick {x},{z} for {ticks} ticks\n")
    }
}
