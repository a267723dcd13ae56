//! A level and its settings, in one system of units and axes.

use std::borrow::Cow;

use navbake_level::{Level, LevelBuilder, Pattern, ReadOptions};
use navbake_model::Frame;

use crate::{BakeError, Settings};

/// A builder for a level in memory, with the settings' units, axes, winding, bounds and patterns.
/// The settings must be complete by now: they say which objects are volumes and markers.
pub fn level_builder(settings: &Settings) -> Result<LevelBuilder, BakeError> {
    settings.validate()?;
    Ok(LevelBuilder::new(read_options(settings))?)
}

/// A level that has no frame of its own gets that of the settings.
fn framed<'a>(level: &'a Level, settings: &Settings) -> Cow<'a, Level> {
    navbake_level::internal::framed(level, &read_options(settings))
}

/// A level and its settings as a bake has had them, for a caller that does not judge either again.
pub(crate) fn as_baked<'a>(
    level: &'a Level,
    settings: &'a Settings,
) -> (Cow<'a, Level>, Cow<'a, Settings>) {
    let level = framed(level, settings);
    let settings = settings.placed_if_sound(&level);
    (level, settings)
}

/// Valid settings, and a level in their frame. Settings that have only the default one get the level's,
/// and all get its markers.
pub(crate) fn agreed<'a>(
    level: &'a Level,
    settings: &'a Settings,
) -> Result<(Cow<'a, Level>, Cow<'a, Settings>), BakeError> {
    settings.validate()?;
    let (level, mut settings) = (framed(level, settings), Cow::Borrowed(settings));
    let own @ Frame { up, scale, .. } = level.frame();
    if settings.frame() != own {
        if settings.frame() != Frame::default() {
            let key = if settings.level.up == up { "level.scale" } else { "level.up" };
            let problem = format!(
                "differs from the level, which was made with {up:?} up and a scale of {scale}"
            );
            return Err(settings.refusal(key, problem).into());
        }
        let table = &mut settings.to_mut().level;
        (table.up, table.scale) = (up, scale);
    }
    if let Cow::Owned(placed) = settings.placed_in(&level)? {
        settings = Cow::Owned(placed);
    }
    Ok((level, settings))
}

pub(crate) fn read_options(settings: &Settings) -> ReadOptions {
    let patterns = |texts: &[String]| texts.iter().map(|text| Pattern::new(text)).collect();
    let mut options = ReadOptions::default();
    options.frame = settings.frame();
    options.winding = settings.level.winding;
    options.include = patterns(&settings.level.include);
    options.exclude = patterns(&settings.level.exclude);
    options.markers = patterns(&settings.prune.probe_objects);
    options.markers.extend(settings.named_objects().map(Pattern::new));
    let volumes = settings.volume_places().filter_map(|(_, place)| place.pattern());
    let areas = settings.areas.iter().filter_map(|area| area.volume.as_ref());
    let movers = settings.mover_patterns().map(|(_, pattern)| pattern);
    options.volumes = volumes.chain(areas).chain(movers).map(|text| Pattern::new(text)).collect();
    options.solid = patterns(&settings.level.solid);
    options.one_way = patterns(&settings.level.one_way);
    options.bounds = settings.level.bounds;
    options
}
