//! Whole bakes of levels that are built in code.

mod areas;
mod cache;
mod detours;

use navbake::model::Nav;
use navbake::{Level, Progress, Settings};
use navbake_fixtures::shapes::Faces;

fn settings(text: &str) -> Settings {
    Settings::parse(text, "test.toml".as_ref()).unwrap()
}

fn bake(faces: &Faces, text: &str) -> Nav {
    navbake::bake(&Level::from_triangles(faces.clone()), &settings(text), Progress::silent())
        .unwrap()
}

/// The same numbers from 0 to 1 on every machine, seven for each box of a yard.
fn boxes(count: u64) -> Vec<[f64; 7]> {
    let number = |k: u64| {
        let mixed = (k + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 48) as f64 / 65536.0
    };
    (0..count).map(|index| std::array::from_fn(|k| number(7 * index + k as u64))).collect()
}
