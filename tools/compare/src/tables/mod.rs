//! Markdown tables, each with a note on how it was measured.

pub mod crowds;
pub mod links;
pub mod quality;
pub mod scale;
pub mod sizes;
pub mod time;

use std::io::{self, Write};

use anyhow::{Context, Result};

use crate::level::Level;

pub struct Table {
    title: &'static str,
    note: String,
    headings: &'static [&'static str],
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn print(&self) -> Result<()> {
        let mut out = io::stdout().lock();
        writeln!(out, "## {}\n\n{}\n", self.title, self.note)?;
        writeln!(out, "| {} |", self.headings.join(" | "))?;
        writeln!(out, "|---|{}", "--:|".repeat(self.headings.len() - 1))?;
        for row in &self.rows {
            let blanks = " |".repeat(self.headings.len() - row.len());
            writeln!(out, "| {} |{blanks}", row.join(" | "))?;
        }
        Ok(writeln!(out)?)
    }
}

/// Measures one level after the other, and names the one that fails.
fn each<T>(levels: &[Level], measure: impl Fn(&Level) -> Result<T>) -> Result<Vec<T>> {
    let named = |level| measure(level).with_context(|| format!("cannot measure {}", level.name));
    levels.iter().map(named).collect()
}

fn row(name: &str, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(name.replace('|', "\\|")).chain(cells).collect()
}

/// With commas between the thousands.
fn whole(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", whole(number / 1000), number % 1000),
    }
}

/// A figure that could not be measured must not read as 0.
fn decimal(figure: Option<f64>, places: usize) -> String {
    figure.map_or("n/a".into(), |figure| format!("{figure:.places$}"))
}

fn ratio(part: usize, of: usize) -> Option<f64> {
    (of > 0).then(|| part as f64 / of as f64)
}

fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

fn median(figures: impl Iterator<Item = f64>) -> Option<f64> {
    let mut sorted: Vec<f64> = figures.collect();
    sorted.sort_by(f64::total_cmp);
    let last = sorted.len().checked_sub(1)?;
    Some(sorted[last / 2].midpoint(sorted[last.div_ceil(2)]))
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn summaries_have_their_known_values() {
        assert!((geometric_mean([0.5, 8.0].into_iter()) - 2.0).abs() < 1e-12);
        assert_eq!(median([9.0, 1.0, 2.0].into_iter()), Some(2.0));
        assert_eq!(median([9.0, 1.0, 2.0, 4.0].into_iter()), Some(3.0));
        assert_eq!(decimal(median(std::iter::empty()), 1), "n/a");
        assert_eq!([999, 1_020_003].map(whole), ["999", "1,020,003"]);
    }
}
