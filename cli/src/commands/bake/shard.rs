//! `navbake bake --shard`

use anyhow::Result;
use navbake::{Cache, OpenWorld, Shard};

use super::jobs::Jobs;
use super::{Args, Outcome};
use crate::console::Console;
use crate::monitor;

/// Puts a share of each level into the cache.
pub fn fill(
    jobs: Jobs,
    (shard, cache): (Shard, &Cache),
    args: &Args,
    console: Console,
) -> Result<Outcome> {
    let jobs = match jobs {
        Jobs::One(job) => vec![*job],
        Jobs::Batch(jobs) => jobs,
    };
    let (mut reused, mut computed) = (0, 0);
    for job in jobs {
        let settings = job.settings?;
        let (filled, log) = monitor::follow(console, None, &settings, |progress| {
            if let Some(world) = OpenWorld::survey(&settings, args.sector_size, progress)? {
                return world.bake_shard(cache, shard, progress);
            }
            let level = navbake::read_level(&settings, progress)?;
            navbake::bake_shard(&level, &settings, cache, shard, progress)
        });
        filled?;
        let used = log.cache.unwrap_or_default();
        (reused, computed) = (reused + used.reused, computed + used.computed);
    }
    if args.json {
        console
            .json(&serde_json::json!({ "cache": { "reused": reused, "computed": computed } }))?;
    } else {
        console.summary(format_args!(
            "{computed} results added to the cache, {reused} there already\n"
        ))?;
    }
    Ok(Outcome::Done)
}
