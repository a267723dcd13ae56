//! Pads, authored links and generated links.

use navbake_level::Level;
use navbake_model::Layer;

use crate::{BakeError, Progress, Settings};

/// Fills in the links of one layer, whose small islands are already gone. It adds none yet.
pub(crate) fn add(
    _level: &Level,
    _settings: &Settings,
    _layer: &mut Layer,
    _progress: Progress,
) -> Result<(), BakeError> {
    Ok(())
}
