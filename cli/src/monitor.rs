//! Follows one bake: shows its progress, and keeps its times and warnings.

use std::sync::Mutex;

use navbake::{CacheUse, Event, LinkTally, Progress, Settings, Stage};
use serde::{Serialize, Serializer};

use crate::advice;

use crate::clock::Clock;
use crate::console::Console;

const LARGE_LEVEL: &str = "no setting is far from its default, so the level is simply large";

#[derive(Default, Serialize)]
pub struct Log {
    pub stages: Vec<StageTime>,
    pub link_search: Vec<LinkSearch>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cache: Option<CacheUse>,
    #[serde(serialize_with = "with_flags")]
    pub warnings: Vec<String>,
}

fn with_flags<S: Serializer>(warnings: &[String], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(warnings.iter().map(|warning| advice::with_flags(warning)))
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

/// Runs some stages of the pipeline. `level_name` says which level a warning is about, when there
/// are several.
pub fn follow<T>(
    console: Console,
    level_name: Option<&str>,
    settings: &Settings,
    work: impl FnOnce(Progress) -> T,
) -> (T, Log) {
    let clock =
        Clock::new(console, &level_name.map_or_else(String::new, |name| format!("{name}: ")));
    let log = Mutex::new(Log::default());
    let observe = |event| {
        let log = || log.lock().expect("nothing panics while it holds the log");
        match event {
            Event::Started(stage) => clock.begin(stage.name(), suspect(settings, stage)),
            Event::Planned(steps) => clock.plan(steps),
            Event::Advanced(steps) => clock.advance(steps),
            Event::Finished(stage, time) => {
                let (name, seconds, stages) = (stage.name(), time.as_secs_f64(), &mut log().stages);
                // A level that turns out to fit in one sector is read twice.
                match stages.last_mut().filter(|last| last.name == name) {
                    Some(last) => last.seconds += seconds,
                    None => stages.push(StageTime { name, seconds }),
                }
            }
            Event::Linked(agent, tally) => log().link_search.push(LinkSearch { agent, tally }),
            Event::Cached(cache_use) => log().cache = Some(cache_use),
            Event::Warning(warning) if !log().warnings.contains(&warning) => {
                clock.warn(&warning);
                log().warnings.push(warning);
            }
            _ => {}
        }
    };
    let result = clock.run(|| (), || work(Progress::new(&observe)));
    (result, log.into_inner().expect("nothing panics while it holds the log"))
}

fn suspect(settings: &Settings, stage: Stage) -> Option<String> {
    matches!(stage, Stage::WalkMesh | Stage::Links)
        .then(|| settings.slowest_setting(stage).unwrap_or_else(|| LARGE_LEVEL.to_owned()))
}
