//! Tells an earlier export, which a new one may replace, from any other file.

use crate::denavspace;

/// A kind of file that this crate writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportKind {
    /// What [`write_json`](crate::write_json) writes.
    Json,
    /// What [`write_obj`](crate::write_obj) writes.
    Obj,
    /// What [`write_glb`](crate::write_glb) writes.
    Glb,
    /// A [`Picture`](crate::Picture).
    Png,
    /// What [`to_detour`](crate::to_detour) returns.
    Detour,
    /// A [`GodotScene`](crate::GodotScene).
    Godot,
    /// One space of a [`Denavspace`](crate::Denavspace).
    Denavspace,
    /// The JSON that goes beside an engine's file.
    SideFile,
    /// A [`Page`](crate::Page).
    Page,
}

impl ExportKind {
    /// What a message calls such a file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "JSON export",
            Self::Obj => "OBJ export",
            Self::Glb => "GLB export",
            Self::Png => "PNG picture",
            Self::Detour => "Detour tile set",
            Self::Godot => "Godot export",
            Self::Denavspace => "Drag[en]gine space",
            Self::SideFile => "side file",
            Self::Page => "viewer page",
        }
    }

    /// Whether a file that begins with `head` is of this kind. Levels, scenes and pages share their
    /// formats with some exports, so those exports are known by a mark that every release wrote.
    pub fn recognizes(self, head: &[u8]) -> bool {
        let holds = |mark: &str| String::from_utf8_lossy(head).contains(mark);
        // A formatter may have indented the JSON since it was written.
        let opens_with = |keys: &str| {
            head.iter()
                .filter(|byte| !byte.is_ascii_whitespace())
                .take(keys.len())
                .eq(keys.as_bytes())
        };
        match self {
            Self::Json => JSON_OPENINGS.into_iter().any(opens_with),
            Self::Obj => head.starts_with(b"# Exported by navbake"),
            Self::Glb => head.starts_with(b"glTF") && holds(r#""generator":"navbake""#),
            Self::Png => head.starts_with(b"\x89PNG"),
            Self::Detour => head.starts_with(b"TESM"),
            Self::Godot => head.starts_with(b"[gd_scene") && is_first_resource_ours(head),
            Self::Denavspace => head.starts_with(denavspace::SIGNATURE),
            Self::SideFile => opens_with(r#"{"agent":{"name":"#),
            Self::Page => holds(r#"<meta name="generator" content="navbake">"#),
        }
    }
}

/// How a JSON export begins: as it is written, and after a tool has sorted its keys or kept only its
/// layers. A Tiled map has layers too, but none with an agent.
const JSON_OPENINGS: [&str; 3] =
    [r#"{"up":"y","scale":"#, r#"{"up":"z","scale":"#, r#"{"layers":[{"agent":{"#];

/// Godot ends the id of a resource with five random letters and digits, and the export with a count.
/// A scene that has other resources before its meshes is more than an export.
fn is_first_resource_ours(scene: &[u8]) -> bool {
    let text = String::from_utf8_lossy(scene);
    let first = text.lines().skip(1).find(|line| !line.is_empty()).unwrap_or_default();
    let id = first.strip_prefix(r#"[sub_resource type="NavigationMesh" id="NavigationMesh_"#);
    id.and_then(|id| id.strip_suffix("\"]")).is_some_and(|id| id.parse::<u8>().is_ok())
}
