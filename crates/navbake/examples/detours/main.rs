//! Measures what thinning the links costs: `detours LEVEL... [SETTINGS.toml]`, a level at a time.

mod compare;

use std::error::Error;
use std::path::PathBuf;

use navbake::{Progress, Settings};

const ROUTES: usize = 1000;

fn main() -> Result<(), Box<dyn Error>> {
    let (configs, levels): (Vec<PathBuf>, Vec<PathBuf>) =
        (std::env::args_os().skip(1).map(PathBuf::from))
            .partition(|path| path.extension().is_some_and(|end| end == "toml"));
    let mut settings =
        configs.first().map_or(Ok(Settings::default()), |path| Settings::load(path))?;
    for path in levels {
        settings.level.files = vec![path.clone()];
        let level = navbake::read_level(&settings, Progress::silent())?;
        let compare::Comparison { links: [kept, all], ratios, worst_share_of_bound } =
            compare::compare(&level, &settings, ROUTES)?;
        let (count, worst) = (ratios.len(), ratios.last().ok_or("no two places are connected")?);
        let mean = ratios.iter().sum::<f64>() / count as f64;
        let beyond = ratios.iter().filter(|&&ratio| ratio > settings.linking.max_detour).count();
        println!(
            "{}: {kept} of {all} links; {count} routes: mean {mean:.3}, worst {worst:.3}, {beyond} beyond the factor, at most {worst_share_of_bound:.2} of the bound",
            path.display()
        );
    }
    Ok(())
}
