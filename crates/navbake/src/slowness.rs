//! Which setting makes a stage of a bake slow.

use navbake_links::influence_m;
use navbake_model::internal::PARAMETERS;
use navbake_model::{Agent, Grid, Space};
use navbake_voxel::Sampling;

use crate::{Settings, Stage};

/// A setting is blamed only if it makes at least so many times the work of its default.
const LEAST_FACTOR: f64 = 2.0;

/// A rough guess at how much steering adds to the search, which then tries curved flights too.
const STEERING_FACTOR: f64 = 3.0;

/// How many times the work, and why.
type Cause = (f64, String);

impl Settings {
    /// The setting that adds the most work to a stage, and what it does, for a message about a
    /// long bake. None if all are about as quick as their defaults.
    pub fn slowest_setting(&self, stage: Stage) -> Option<String> {
        let causes = self.agents.iter().flat_map(|agent| match stage {
            Stage::WalkMesh => vec![fine_cells(&self.grid, agent), fine_grid(agent)],
            Stage::Links => long_reach(agent),
            _ => Vec::new(),
        });
        let worst = causes.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (worst.0 >= LEAST_FACTOR).then_some(worst.1)
    }
}

fn fine_cells(grid: &Grid, agent: &Agent) -> Cause {
    let is_sampled = agent.space != Space::Volume;
    let cell_m = if is_sampled { Sampling::new(grid, agent).cell_m() } else { grid.cell_size };
    let mut keeping_off = agent.clone();
    keeping_off.ledge_margin = None;
    let setting = if cell_m == grid.cell_size {
        format!("cell_size {cell_m}")
    } else if cell_m == Sampling::new(grid, &keeping_off).cell_m() {
        format!("radius {} of agent {:?}", agent.radius, agent.name)
    } else {
        format!("ledge_margin {} of agent {:?}", agent.ledge_margin_m(), agent.name)
    };
    let factor = (Grid::default().cell_size / cell_m).powi(2);
    (factor, format!("{setting} makes {factor:.0} times as many cells as the default"))
}

fn fine_grid(agent: &Agent) -> Cause {
    let factor = (Agent::default().spacing / agent.spacing).powi(2);
    let cause = format!(
        "spacing {} makes {factor:.0} times as many vertices as the default",
        agent.spacing
    );
    (if agent.space == Space::Grid { factor } else { 0.0 }, cause)
}

/// Each parameter, by how much further the search looks than with its default.
fn long_reach(agent: &Agent) -> Vec<Cause> {
    let name = &agent.name;
    let causes = PARAMETERS.iter().filter_map(|parameter| {
        let (mut usual, key) = (agent.clone(), parameter.key);
        let value = (parameter.get)(agent)?;
        (parameter.set)(&mut usual, (parameter.get)(&Agent::default())?);
        let factor = influence_m(agent) / influence_m(&usual);
        let effect = format!("makes the search for links look {factor:.0} times as far");
        Some((factor, format!("{key} {value} of agent {name:?} {effect}")))
    });
    let steering = format!("air_acceleration of agent {name:?} adds steered flights to the search");
    causes.chain((agent.air_acceleration > 0.0).then_some((STEERING_FACTOR, steering))).collect()
}
