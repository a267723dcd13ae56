//! Pruning and the tables, on rows of platforms joined by chosen links.

mod platforms;
mod probes;
mod properties;
mod report;
mod tables;
