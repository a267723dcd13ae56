//! A commented settings file to start from.

use std::path::Path;

use navbake_geometry::Bounds;
use navbake_level::{Hint, diagnose};
use navbake_model::internal::PARAMETERS;

use crate::framing::read_options;
use crate::settings::{LevelSettings, as_toml};
use crate::{BakeError, Settings};

/// The text of a settings file that holds the defaults.
///
/// Given a level, and the path by which the file should name it, the level's units, up axis and
/// winding are guessed from its shape.
pub fn starter_settings(level: Option<(&Path, &Path)>) -> Result<String, BakeError> {
    let mut settings = Settings::default();
    let mut lines = Vec::new();
    if let Some((path, name)) = level {
        lines = guess(path, &mut settings)?.iter().map(|note| format!("# {note}")).collect();
        // A forward slash serves on every system, and needs no escape.
        let name = name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        lines.push(format!("files = [{}]", as_toml(name)));
    } else {
        lines.push("files = []                    # or name them on the command line".to_owned());
    }
    let LevelSettings { up, scale, winding, .. } = settings.level;
    let line =
        |key: &str, value: toml::Value, note| format!("{:30}# {note}", format!("{key} = {value}"));
    lines.push(line("up", as_toml(up), r#""y" or "z""#));
    lines.push(line("scale", as_toml(scale), "metres in a unit; 0.01 for centimetres"));
    let windings = r#"faces seen from outside: "ccw", "cw", "both""#;
    lines.push(line("winding", as_toml(winding), windings));
    let (given, in_force) = (&settings.agents[0], settings.agents[0].resolved());
    // What follows from the radius is commented out, so that it goes on following.
    let agent = PARAMETERS.iter().map(|it| {
        let key =
            if (it.get)(given).is_some() { it.key.to_owned() } else { format!("# {}", it.key) };
        line(&key, as_toml((it.get)(&in_force)), it.help)
    });
    let text =
        include_str!("starter.toml").replacen("{agent}", &agent.collect::<Vec<_>>().join("\n"), 1);
    Ok(text.replacen("{level}", &lines.join("\n"), 1))
}

/// Mends the level's settings, and returns the reasons.
fn guess(path: &Path, settings: &mut Settings) -> Result<Vec<String>, BakeError> {
    let read = |settings: &Settings| navbake_level::read(&[path], &read_options(settings));
    let mut level = read(settings)?;
    let mut notes = Vec::new();
    // One mistake hides another, so the level is read again after each. Each setting changes
    // only once, so that two hints cannot undo each other for ever.
    let defaults = LevelSettings::default();
    while let Some(hint) = diagnose(&level).into_iter().find(|&hint| {
        let mended = &mut settings.level;
        match hint {
            Hint::OnItsSide { up } if mended.up == defaults.up => mended.up = up,
            Hint::Centimetres { scale, .. } | Hint::Tiny { scale, .. }
                if mended.scale == defaults.scale =>
            {
                mended.scale = scale;
            }
            Hint::FacesDown { winding, .. } | Hint::InsideOut { winding }
                if mended.winding == defaults.winding =>
            {
                mended.winding = winding;
            }
            _ => return false,
        }
        true
    }) {
        notes.push(format!("A guess: {hint}."));
        level = read(settings)?;
    }
    let Bounds { min, max } = Bounds::of(level.triangles().flatten());
    let [x, y, z] = (max - min).to_array();
    notes.push(format!("With these values it is {x:.1} by {z:.1} m, and {y:.1} m high."));
    Ok(notes)
}
