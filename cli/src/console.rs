//! Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::{Context, Result};
use clap::builder::styling::AnsiColor;
use serde::Serialize;

#[derive(Clone, Copy)]
pub struct Console {
    pub quiet: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet }
    }

    /// What the user asked to see.
    pub fn print(self, text: impl Display) -> Result<()> {
        stream(|out| write!(out, "{text}"))
    }

    /// An account of work that was done.
    pub fn summary(self, text: impl Display) -> Result<()> {
        if self.quiet { Ok(()) } else { self.print(text) }
    }

    pub fn json(self, value: &impl Serialize) -> Result<()> {
        stream(|out| {
            serde_json::to_writer_pretty(&mut *out, value)?;
            writeln!(out)
        })
    }

    pub fn warn(self, warning: impl Display) {
        if !self.quiet {
            complain("warning", AnsiColor::Yellow, &warning.to_string());
        }
    }

    pub fn note(self, note: &str) {
        if !self.quiet {
            complain("note", AnsiColor::Cyan, note);
        }
    }

    pub fn error(self, error: &anyhow::Error) {
        complain("error", AnsiColor::Red, &format!("{error:#}"));
    }
}

/// Writes to standard output. A reader that has seen enough and left is no error.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Escapes what would break a line or drive the terminal, as names from files can.
pub fn printable(text: &str) -> String {
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    text.chars().map(escape).collect()
}

/// The label has colour only on a terminal, and not under `NO_COLOR`.
fn complain(label: &str, colour: AnsiColor, message: &str) {
    let lines: Vec<String> = crate::advice::with_flags(message)
        .lines()
        .map(|line| printable(line.trim_start()))
        .collect();
    let style = colour.on_default().bold();
    // With standard error gone, there is nobody left to tell.
    _ = anstream::stderr()
        .write_all(format!("{style}{label}:{style:#} {}\n", lines.join("\n  ")).as_bytes());
}
