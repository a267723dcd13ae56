//! `navbake bake --shard`

use anyhow::Result;
use navbake::{Cache, Progress, Settings, Shard};

use super::Outcome;
use super::jobs::Jobs;
use crate::console::Console;
use crate::monitor::Monitor;

/// Puts a share of each level into the cache.
pub fn fill(
    jobs: &Jobs,
    common: &Settings,
    (shard, cache): (Shard, &Cache),
    json: bool,
    console: Console,
) -> Result<Outcome> {
    let jobs = match jobs {
        Jobs::One(job) => std::slice::from_ref(job),
        Jobs::Batch(jobs) => jobs,
    };
    let (mut reused, mut computed) = (0, 0);
    for job in jobs {
        let (settings, monitor) = (job.settings(common), Monitor::new(console, None));
        let listener = |event| monitor.observe(event);
        let progress = Progress::new(&listener);
        let level = navbake::read_level(&settings, progress)?;
        navbake::bake_shard(&level, &settings, cache, shard, progress)?;
        let used = monitor.finish().cache.unwrap_or_default();
        (reused, computed) = (reused + used.reused, computed + used.computed);
    }
    if json {
        console
            .json(&serde_json::json!({ "cache": { "reused": reused, "computed": computed } }))?;
    } else {
        console.summary(format_args!(
            "{computed} results added to the cache, {reused} there already\n"
        ))?;
    }
    Ok(Outcome::Done)
}
