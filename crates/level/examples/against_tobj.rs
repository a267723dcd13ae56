//! Times reading an OBJ file, against tobj alone on the same file in the same run:
//! `cargo run --release -p navbake-level --example against_tobj -- LEVEL.obj`

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use navbake_level::{ReadOptions, diagnose, read};

const ROUNDS: usize = 9;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("name an OBJ file")?;
    let options = ReadOptions::default();
    let level = read(&[&path], &options)?;
    let tobj_options = tobj::LoadOptions { triangulate: true, ..Default::default() };
    let (models, _) = tobj::load_obj(&path, &tobj_options)?;
    println!("{} triangles in {} objects", level.triangle_count(), models.len());
    drop(models);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let navbake = || drop(black_box(read(&[&path], &options)));

    let contenders: [(&str, &dyn Fn()); 4] = [
        ("bare tobj", &|| drop(black_box(tobj::load_obj(&path, &tobj_options)))),
        ("navbake, one thread", &|| one_thread.install(navbake)),
        ("navbake, all threads", &navbake),
        ("hints", &|| drop(black_box(diagnose(&level)))),
    ];
    let mut best = [Duration::MAX; 4];
    for _ in 0..ROUNDS {
        for ((_, run), best) in contenders.iter().zip(&mut best) {
            let start = Instant::now();
            run();
            *best = start.elapsed().min(*best);
        }
    }
    for ((name, _), time) in contenders.iter().zip(best) {
        println!("{name:<22}{time:>10.2?}{:>7.2} of tobj", time.div_duration_f64(best[0]));
    }
    Ok(())
}
