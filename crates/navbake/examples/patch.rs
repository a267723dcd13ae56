//! Builds crates at seeded places in a level, and times each patch beside a whole bake.
//!
//! `cargo run --release -p navbake --example patch LEVEL.obj`

use std::error::Error;
use std::time::Instant;

use navbake::query::World;
use navbake::{LevelEdit, LevelMesh, Patcher, Progress, Settings};
use navbake_fixtures::shapes::block;

const CRATES: u64 = 40;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut settings, progress) = (Settings::default(), Progress::silent());
    settings.level.files.extend(std::env::args_os().skip(1).map(Into::into));
    let began = Instant::now();
    let level = navbake::read_level(&settings, progress)?;
    navbake::bake(&level, &settings, progress)?;
    let cold_s = began.elapsed().as_secs_f64();
    let mut patcher = Patcher::new(level, &settings, progress)?;
    let mut world = World::new(patcher.map(None)?);
    let (mut patches_s, mut swaps_s) = (Vec::new(), Vec::new());
    for seed in 0..CRATES {
        let at = world.random_point(seed).ok_or("the level has no ground")?.position;
        let faces =
            block([at.x - 1.0, at.x + 1.0], [at.y - 0.5, at.y + 1.0], [at.z - 1.0, at.z + 1.0]);
        let triangles = (0..faces.len() as u32).map(|it| [3 * it, 3 * it + 1, 3 * it + 2]);
        let edit = LevelEdit::new().adding(LevelMesh::new(faces.into_flattened(), triangles));
        let began = Instant::now();
        patcher.apply(&edit, progress)?;
        patches_s.push(began.elapsed().as_secs_f64());
        let began = Instant::now();
        world.replace_map(patcher.map(None)?)?;
        swaps_s.push(began.elapsed().as_secs_f64());
    }
    println!("on {} threads, a whole bake takes {cold_s:.2} s", rayon::current_num_threads());
    for (what, mut times_s) in [("a patch", patches_s), ("a swap", swaps_s)] {
        times_s.sort_by(f64::total_cmp);
        let [median_s, most_s] = [times_s[times_s.len() / 2], times_s[times_s.len() - 1]];
        let ([median_ms, most_ms], share) =
            ([median_s, most_s].map(|it| it * 1e3), cold_s / median_s);
        println!("{what}: median {median_ms:.1} ms, 1/{share:.0} of that; at most {most_ms:.1} ms");
    }
    Ok(())
}
