//! Writes any level as plain triangles in metres with Y up, so that both bakers read the same bytes.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use navbake_fixtures::shapes::Placing;
use navbake_level::ReadOptions;
use navbake_model::UpAxis;
use tempfile::TempDir;

use crate::faces::triangle;
use crate::process::Process;
use crate::scene::Scene;

/// A level's plain copy, in a scratch folder that also takes its bakes.
pub struct Level {
    pub name: String,
    pub triangle_count: usize,
    folder: TempDir,
}

impl Level {
    /// From a file's or a generated level's name, with any options after commas.
    pub fn prepare(description: &str) -> Result<Self> {
        Self::write(description).with_context(|| format!("cannot use the level {description}"))
    }

    fn write(description: &str) -> Result<Self> {
        let (source, options, turn_degrees) = parse(description)?;
        let read = match generated(source)? {
            Some(obj) => navbake_level::read_bytes("generated.obj", obj.as_bytes(), &options)?,
            None => navbake_level::read(&[source], &options)?,
        };
        let mut name = Path::new(source).file_stem().unwrap_or_default().display().to_string();
        if turn_degrees != 0.0 {
            name += &format!(", turned {turn_degrees}°");
        }
        read.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
        let level = Self { name, triangle_count: read.triangle_count(), folder: TempDir::new()? };
        let placing = Placing { degrees: turn_degrees, offset: [0.0; 3] };
        // Recast holds single precision, so navbake gets no more.
        let place = |corner: [f64; 3]| placing.point(corner).as_vec3().to_array();
        write_obj(&level.obj(), read.triangles().map(|face| face.map(|c| place(c.into()))))?;
        Ok(level)
    }

    pub fn obj(&self) -> PathBuf {
        self.file("level.obj")
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn scene(&self) -> Result<Scene> {
        let read = navbake_level::read(&[self.obj()], &ReadOptions::default())?;
        Ok(Scene::new(read.triangles().map(triangle).collect()))
    }
}

/// The OBJ text of a generated level, or `None` if the name is that of a file.
fn generated(name: &str) -> Result<Option<String>> {
    let script =
        |file| Process::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("../levels").join(file));
    Ok(Some(match name.split_once(':') {
        None if name == "toy_map" => navbake_fixtures::toy_map().obj(),
        None if name == "big_map" => navbake_fixtures::big_map().obj(),
        Some(("town", metres)) => script("town.py").arg(metres).run()?,
        Some((kind @ ("hills" | "mountains" | "scan" | "tower" | "plain"), metres)) => {
            script("ground.py").arg(kind).arg(metres).run()?
        }
        _ => return Ok(None),
    }))
}

/// The source, how to read it, and the degrees to turn it by.
fn parse(description: &str) -> Result<(&str, ReadOptions, f64)> {
    let number = |text: &str| {
        let finite = text.parse().ok().filter(|number: &f64| number.is_finite());
        finite.with_context(|| format!("{text:?} is no number"))
    };
    let mut parts = description.split(',');
    let source = parts.next().unwrap_or_default();
    let (mut options, mut turn_degrees) = (ReadOptions::default(), 0.0);
    for option in parts {
        match option.split_once('=') {
            Some(("scale", text)) => options.frame.scale = number(text)?,
            Some(("turn", text)) => turn_degrees = number(text)?,
            Some(("up", "y")) => options.frame.up = UpAxis::Y,
            Some(("up", "z")) => options.frame.up = UpAxis::Z,
            _ => bail!("{option:?} is none of scale=METRES, up=y, up=z and turn=DEGREES"),
        }
    }
    Ok((source, options, turn_degrees))
}

/// Corners share their vertices, as in an editor's export, or reading would take too large a part.
fn write_obj(path: &Path, triangles: impl Iterator<Item = [[f32; 3]; 3]>) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    let (mut numbers, mut faces) = (HashMap::new(), Vec::new());
    for corners in triangles {
        for [x, y, z] in corners {
            let next = numbers.len() + 1;
            faces.push(*numbers.entry([x, y, z].map(f32::to_bits)).or_insert(next));
            if numbers.len() == next {
                writeln!(out, "v {x} {y} {z}")?;
            }
        }
    }
    for [a, b, c] in faces.as_chunks().0 {
        writeln!(out, "f {a} {b} {c}")?;
    }
    Ok(out.flush()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_copy_is_in_metres_with_y_up() {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("ramp.obj");
        std::fs::write(&path, "v 100 100 50\nv 300 100 50\nv 100 400 75\nf 1 2 3\n").unwrap();
        let level = Level::prepare(&format!("{},scale=0.01,up=z", path.display())).unwrap();
        let copy = std::fs::read_to_string(level.obj()).unwrap();
        assert_eq!(copy, "v 1 0.5 -1\nv 3 0.5 -1\nv 1 0.75 -4\nf 1 2 3\n");
    }

    #[test]
    fn bad_descriptions_are_refused() {
        for text in [
            "no.obj",
            "town:7",
            "hills:0",
            "scan:60000",
            "town:50,up=x",
            "town:50,scale=0",
            "town:50,turn=nan",
        ] {
            assert!(Level::prepare(text).is_err(), "{text}");
        }
    }
}
