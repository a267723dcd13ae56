//! Follows one bake: draws its progress on a terminal, and keeps its times and warnings.

use std::io::{IsTerminal, stderr};
use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressStyle};
use navbake::{CacheUse, Event, LinkTally};
use serde::Serialize;

use crate::console::{Console, printable};

pub struct Monitor {
    console: Console,
    /// Says which level a warning is about, when there are several.
    prefix: String,
    /// Redrawn by events alone, so it needs no thread.
    bar: Option<ProgressBar>,
    log: Mutex<Log>,
}

#[derive(Default, Serialize)]
pub struct Log {
    pub stages: Vec<StageTime>,
    pub link_search: Vec<LinkSearch>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cache: Option<CacheUse>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct LinkSearch {
    pub agent: String,
    #[serde(flatten)]
    pub tally: LinkTally,
}

#[derive(Serialize)]
pub struct StageTime {
    pub name: &'static str,
    pub seconds: f64,
}

impl Monitor {
    pub fn new(console: Console, level_name: Option<&str>) -> Self {
        let prefix = level_name.map_or_else(String::new, |name| format!("{name}: "));
        let bar = (!console.quiet && stderr().is_terminal())
            .then(|| ProgressBar::no_length().with_prefix(printable(&prefix)));
        Self { console, prefix, bar, log: Mutex::default() }
    }

    pub fn observe(&self, event: Event) {
        if let Some(bar) = &self.bar {
            draw(bar, &event);
        }
        let log = || self.log.lock().expect("nothing panics while it holds the log");
        match event {
            Event::Finished(stage, time) => {
                log().stages.push(StageTime { name: stage.name(), seconds: time.as_secs_f64() });
            }
            Event::Linked(agent, tally) => log().link_search.push(LinkSearch { agent, tally }),
            Event::Cached(cache_use) => log().cache = Some(cache_use),
            Event::Warning(warning) => {
                let print = || self.console.warn(format_args!("{}{warning}", self.prefix));
                self.bar.as_ref().map_or_else(print, |bar| bar.suspend(print));
                log().warnings.push(warning);
            }
            _ => {}
        }
    }

    pub fn finish(self) -> Log {
        if let Some(bar) = self.bar {
            bar.finish_and_clear();
        }
        self.log.into_inner().expect("nothing panics while it holds the log")
    }
}

fn draw(bar: &ProgressBar, event: &Event) {
    let style = |template| ProgressStyle::with_template(template).expect("the template is valid");
    match *event {
        Event::Started(stage) => {
            bar.set_style(style("{prefix}{msg}"));
            bar.update(|state| {
                state.set_pos(0);
                state.set_len(0);
            });
            bar.set_message(stage.name());
        }
        Event::Planned(steps) => {
            bar.set_style(style("{prefix}{msg:10} {wide_bar} {percent:>3}% {elapsed}"));
            bar.inc_length(steps);
        }
        Event::Advanced(steps) => bar.inc(steps),
        _ => {}
    }
}
