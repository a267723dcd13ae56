//! Runs a program, for its output, its time or its memory.

use std::ffi::{OsStr, OsString};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// A program and its arguments.
pub struct Process(Vec<OsString>);

impl Process {
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        Self(vec![program.as_ref().into()])
    }

    pub fn arg(self, word: impl AsRef<OsStr>) -> Self {
        self.args([word])
    }

    pub fn args(mut self, words: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        self.0.extend(words.into_iter().map(|word| word.as_ref().into()));
        self
    }

    /// Its standard output. Any status but 0 is an error.
    pub fn run(&self) -> Result<String> {
        let program = self.0[0].display();
        let output = Command::new(&self.0[0]).args(&self.0[1..]).output();
        let output = output.with_context(|| format!("cannot run {program}"))?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{program}: {}\n{}", output.status, complaint.trim());
        Ok(String::from_utf8(output.stdout)?)
    }

    /// From its start to its exit, by the wall clock.
    pub fn seconds(&self) -> Result<f64> {
        let start = Instant::now();
        self.run()?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// Peak resident memory. It takes a run of its own, because the wrapper would add to a time.
    pub fn peak_mib(&self) -> Result<f64> {
        let report = tempfile::NamedTempFile::new()?;
        let wrapped = Self::new("time").args(["-f", "%M", "-o"]).arg(report.path()).args(&self.0);
        wrapped.run().context("cannot measure memory with GNU time (Debian's package `time`)")?;
        Ok(std::fs::read_to_string(report.path())?.trim().parse::<f64>()? / 1024.0)
    }
}

/// Each process's best time. They take turns, so that a drift in the machine's speed hits all.
pub fn best_seconds<const N: usize>(processes: [&Process; N], rounds: usize) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (process, best) in processes.iter().zip(&mut best) {
            *best = best.min(process.seconds()?);
        }
    }
    Ok(best)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_failed_run_has_no_time() {
        let failing = Process::new("sh").args(["-c", "echo no floor >&2; exit 2"]);
        assert!(best_seconds([&failing], 1).unwrap_err().to_string().contains("no floor"));
    }
}
