//! Aligned columns for people.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::console::printable;

/// Rows under a heading, with numbers aligned to the right. One with no rows displays as nothing,
/// and any other begins with an empty line.
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(heading: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.push(heading);
        table
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item: AsRef<str>>) {
        self.rows.push(cells.into_iter().map(|cell| printable(cell.as_ref())).collect());
    }

    fn column(&self, index: usize) -> impl Iterator<Item = &String> {
        self.rows.iter().filter_map(move |row| row.get(index))
    }
}

/// The cells of a row, from values of any types.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { [$($value.to_string()),*] };
}
pub(crate) use cells;

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rows.len() == 1 {
            return Ok(());
        }
        let is_number = |cell: &String| cell.trim_end_matches('%').parse::<f64>().is_ok();
        let layout = |index| {
            let width = self.column(index).map(|cell| cell.width()).max().unwrap_or(0);
            (width, index > 0 && self.column(index).skip(1).all(|c| c.is_empty() || is_number(c)))
        };
        let layouts: Vec<(usize, bool)> = (0..self.rows[0].len()).map(layout).collect();
        writeln!(f)?;
        for row in &self.rows {
            let pad = |(cell, &(width, to_right)): (&String, _)| {
                let padding = " ".repeat(width - cell.width());
                if to_right { padding + cell } else { cell.clone() + &padding }
            };
            let cells: Vec<String> = row.iter().zip(&layouts).map(pad).collect();
            writeln!(f, "{}", cells.join("  ").trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_whatever_the_names_hold() {
        let mut table = Table::new(["agent", "links"]);
        assert_eq!(table.to_string(), "");
        table.push(cells!["巨人", 7]);
        table.push(cells!["a\nb", 1200]);
        assert_eq!(table.to_string(), "\nagent  links\n巨人       7\na\\nb    1200\n");
    }
}
