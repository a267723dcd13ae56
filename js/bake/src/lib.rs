//! The baker, as `src/bake.ts` calls it.

use std::sync::{Mutex, PoisonError};

use navbake::{DMat4, Event, Level, LevelBuilder, LevelMesh, Progress, Settings};
use wasm_bindgen::prelude::*;

/// Settings, and the meshes that have been added.
#[wasm_bindgen]
pub struct Baker {
    settings: Settings,
    builder: LevelBuilder,
    warnings: Mutex<Vec<String>>,
}

#[wasm_bindgen]
impl Baker {
    /// `settings` is a settings file, or with `is_json` the same tables as JSON.
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &str, is_json: bool, with_links: bool) -> Result<Self, JsError> {
        let converted = is_json
            .then(|| serde_json::from_str::<toml::Table>(settings))
            .transpose()?
            .map(|it| it.to_string());
        let mut settings =
            Settings::parse(converted.as_deref().unwrap_or(settings), "settings".as_ref())?;
        settings.with_links = with_links;
        Ok(Self {
            builder: navbake::level_builder(&settings)?,
            settings,
            warnings: Mutex::default(),
        })
    }

    /// `transform` is a 4 by 4 matrix, column by column.
    pub fn add_mesh(
        &mut self,
        positions: &[f64],
        indices: &[f64],
        name: Option<String>,
        material: Option<String>,
        transform: Option<Vec<f64>>,
    ) -> Result<(), JsError> {
        let mut mesh =
            LevelMesh::new(triples(positions, "positions")?.iter().copied(), triangles(indices)?);
        mesh = name.as_deref().into_iter().fold(mesh, LevelMesh::named);
        mesh = material.as_deref().into_iter().fold(mesh, LevelMesh::with_material);
        if let Some(numbers) = transform {
            let matrix =
                numbers.as_array().ok_or_else(|| JsError::new("a transform has 16 numbers"))?;
            mesh = mesh.transformed(DMat4::from_cols_array(matrix));
        }
        Ok(self.builder.add(&mesh).map(drop)?)
    }

    pub fn bake_meshes(&self) -> Result<Vec<u8>, JsError> {
        let level = self.builder.clone().build()?;
        level.warnings().iter().for_each(|it| self.hear(Event::Warning(it.to_string())));
        self.bake(&level)
    }

    pub fn bake_file(&self, name: &str, bytes: &[u8]) -> Result<Vec<u8>, JsError> {
        self.bake(&navbake::read_level_bytes(
            name,
            bytes,
            &self.settings,
            Progress::new(&|it| self.hear(it)),
        )?)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn bake(&self, level: &Level) -> Result<Vec<u8>, JsError> {
        Ok(navbake::encode(&navbake::bake(
            level,
            &self.settings,
            Progress::new(&|it| self.hear(it)),
        )?)?)
    }

    fn hear(&self, event: Event) {
        if let Event::Warning(text) = event {
            self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(text);
        }
    }
}

fn triples<'a>(numbers: &'a [f64], what: &str) -> Result<&'a [[f64; 3]], JsError> {
    match numbers.as_chunks() {
        (triples, []) => Ok(triples),
        _ => Err(JsError::new(&format!(
            "there are {} {what}, which is no multiple of 3",
            numbers.len()
        ))),
    }
}

/// They come as floats, since a `Uint32Array` would cut 1.5 down to 1 and NaN to 0.
fn triangles(indices: &[f64]) -> Result<impl Iterator<Item = [u32; 3]>, JsError> {
    if let Some(index) = indices.iter().find(|&&it| f64::from(it as u32) != it) {
        return Err(JsError::new(&format!("indices are whole numbers from 0, not {index}")));
    }
    Ok(triples(indices, "indices")?.iter().map(|it| it.map(|index| index as u32)))
}
