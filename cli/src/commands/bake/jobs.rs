//! Decides which files make which level, and where each is written.

use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, bail};
use navbake::Settings;

/// One level, and the file to bake it to.
pub struct Job {
    /// What messages call it.
    pub name: String,
    /// In a batch, a settings file that is at fault fails only its own job.
    pub settings: Result<Settings>,
    pub output: PathBuf,
}

pub enum Jobs {
    One(Box<Job>),
    /// Any number of levels that succeed or fail each on its own.
    Batch(Vec<Job>),
}

impl Jobs {
    pub fn outputs(&self) -> Vec<&Path> {
        match self {
            Self::One(job) => vec![&job.output],
            Self::Batch(jobs) => jobs.iter().map(|job| job.output.as_path()).collect(),
        }
    }
}

/// Level files on the command line are one level if `output` is a file, and otherwise a level
/// each. A settings file there is always a level of its own, and so are the `files` of `common`.
/// `load` gives the common settings with one more file over them.
pub fn plan(
    levels: &[PathBuf],
    output: Option<&Path>,
    common: &Settings,
    mut load: impl FnMut(&Path) -> Result<Settings>,
) -> Result<Jobs> {
    let files = if levels.is_empty() { &common.level.files } else { levels };
    if files.is_empty() {
        bail!("no level to bake\nname one, or give -c a settings file with `files` under [level]");
    }
    let output_file = output.filter(|path| !is_folder(path));
    if output_file.is_some() && levels.len() > 1 && levels.iter().any(|it| is_settings(it)) {
        bail!("each settings file is a level of its own\ngive -o a folder/, or merge them with -c");
    }
    let mut job = |files: &[PathBuf]| {
        let namesake = common.path().filter(|_| files.len() > 1).unwrap_or(&files[0]);
        let beside = namesake.with_extension("nav");
        let in_folder = output.map(|folder| folder.join(beside.file_name().unwrap_or_default()));
        let output = output_file.map(Path::to_owned).or(in_folder).unwrap_or(beside);
        let settings = match files {
            [own] if !levels.is_empty() && is_settings(own) => {
                load(own).and_then(|it| with_level(it, own))
            }
            _ => {
                let mut settings = common.clone();
                settings.level.files = files.to_vec();
                Ok(settings)
            }
        };
        Job { name: files[0].display().to_string(), settings, output }
    };
    let jobs = match (levels, output) {
        _ if output_file.is_some() => return Ok(Jobs::One(job(files).into())),
        ([] | [_], None) => return Ok(Jobs::One(job(files).into())),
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

pub fn is_settings(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn with_level(settings: Settings, path: &Path) -> Result<Settings> {
    if settings.level.files.is_empty() {
        bail!(
            "{} has no `files` under [level]\nif it is for other levels to share, give it with -c",
            path.display()
        );
    }
    Ok(settings)
}

fn is_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(is_separator) || path.is_dir()
}

fn refuse_shared_outputs(jobs: &[Job]) -> Result<()> {
    for (index, job) in jobs.iter().enumerate() {
        if let Some(earlier) = jobs[..index].iter().find(|other| other.output == job.output) {
            let (a, b, output) = (&earlier.name, &job.name, job.output.display());
            bail!(
                "{a} and {b} would both be baked to {output}\nbake them apart, each with its own -o"
            );
        }
    }
    Ok(())
}
