//! Prints what navbake makes of a level file, without baking it:
//! `cargo run -p navbake-level --example describe -- LEVEL [SCALE [y|z [ccw|cw]]]`

use std::error::Error;
use std::process::ExitCode;

use navbake_level::{ReadOptions, Winding, diagnose, read};
use navbake_model::{Frame, UpAxis};

fn describe(arguments: &[String]) -> Result<(), Box<dyn Error>> {
    let argument = |index: usize| arguments.get(index).map(String::as_str);
    let mut options = ReadOptions::default();
    let up = if argument(2) == Some("z") { UpAxis::Z } else { UpAxis::Y };
    options.frame = Frame::new(up, argument(1).unwrap_or("1").parse()?);
    options.winding = if argument(3) == Some("cw") { Winding::Cw } else { Winding::Ccw };
    let level = read(argument(0).as_slice(), &options)?;

    let area: f64 = level.triangles().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
    println!("{} triangles, {area:.3} square metres", level.triangle_count());
    for part in level.parts() {
        let groups: Vec<_> = part.groups().collect();
        println!("{:?} {:?} {groups:?} {:?}", part.triangles(), part.object(), part.material());
    }
    level.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    diagnose(&level).iter().for_each(|hint| eprintln!("hint: {hint}\n  try: {}", hint.flag()));
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    describe(&arguments).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
