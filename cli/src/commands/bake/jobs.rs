//! Decides which files make which level, and where each is written.

use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, bail};
use navbake::Settings;

/// One level, and the file to bake it to.
pub struct Job {
    pub files: Vec<PathBuf>,
    pub output: PathBuf,
}

pub enum Jobs {
    One(Job),
    /// Any number of levels that succeed or fail each on its own.
    Batch(Vec<Job>),
}

/// Files on the command line are one level if `output` is a file, and otherwise a level each.
/// The files of the settings are always one level.
pub fn plan(levels: &[PathBuf], output: Option<&Path>, settings: &Settings) -> Result<Jobs> {
    let files = if levels.is_empty() { &settings.level.files } else { levels };
    if files.is_empty() {
        bail!("no level to bake\nname one, or give -c a settings file with `files` under [level]");
    }
    if let Some(file) = output.filter(|path| !is_folder(path)) {
        spare_other_levels(file)?;
        return Ok(Jobs::One(Job { files: files.to_vec(), output: file.to_owned() }));
    }
    let job = |files: &[PathBuf]| {
        let namesake = settings.path().filter(|_| files.len() > 1).unwrap_or(&files[0]);
        let beside = namesake.with_extension("nav");
        let name = beside.file_name().unwrap_or_default();
        let output = output.map_or_else(|| beside.clone(), |folder| folder.join(name));
        Job { files: files.to_vec(), output }
    };
    let jobs = match (levels, output) {
        ([] | [_], None) => return Ok(Jobs::One(job(files))),
        ([], Some(_)) => vec![job(files)],
        _ => levels.chunks(1).map(job).collect(),
    };
    refuse_shared_outputs(&jobs)?;
    if let Some(folder) = output {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot create the folder {}", folder.display()))?;
    }
    Ok(Jobs::Batch(jobs))
}

fn is_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(is_separator) || path.is_dir()
}

/// In `bake -o *.obj`, the shell makes the first level the output.
fn spare_other_levels(output: &Path) -> Result<()> {
    let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
    if ["obj", "gltf", "glb", "tmx", "txt", "toml"].iter().any(|e| extension == *e)
        && output.exists()
    {
        bail!("{} is no nav file, and would be overwritten\nname another output", output.display());
    }
    Ok(())
}

fn refuse_shared_outputs(jobs: &[Job]) -> Result<()> {
    for (index, job) in jobs.iter().enumerate() {
        if let Some(earlier) = jobs[..index].iter().find(|other| other.output == job.output) {
            let [a, b, output] =
                [&earlier.files[0], &job.files[0], &job.output].map(|p| p.display());
            bail!(
                "{a} and {b} would both be baked to {output}\nbake them apart, each with its own -o"
            );
        }
    }
    Ok(())
}

impl Job {
    /// The common settings, with this job's level.
    pub fn settings(&self, common: &Settings) -> Settings {
        let mut settings = common.clone();
        settings.level.files.clone_from(&self.files);
        settings
    }
}
