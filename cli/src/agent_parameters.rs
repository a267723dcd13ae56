//! A flag for each row of the model's table of agent parameters.

use clap::{Arg, ArgMatches, Command, Error, value_parser};
use navbake::model::Agent;
use navbake::model::internal::{PARAMETERS, Parameter};

/// The parameters that were given, each with its value.
pub struct AgentParameters(Vec<(&'static Parameter, f64)>);

impl AgentParameters {
    pub fn apply(&self, agent: &mut Agent) {
        self.0.iter().for_each(|&(parameter, value)| (parameter.set)(agent, value));
    }
}

impl clap::Args for AgentParameters {
    fn augment_args(command: Command) -> Command {
        command.args(PARAMETERS.iter().map(|&Parameter { key, unit, help, get, .. }| {
            let flag = Arg::new(key).long(key.replace('_', "-")).value_name(unit);
            let default =
                get(&Agent::default()).map_or_else(String::new, |it| format!(" [default: {it}]"));
            flag.value_parser(value_parser!(f64)).help(format!("{help}{default}"))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for AgentParameters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let given = |it: &'static Parameter| Some((it, *matches.get_one(it.key)?));
        Ok(Self(PARAMETERS.iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|given| self.0.extend(given.0))
    }
}
