//! The settings that a baked file records.

use navbake::model::Nav;
use serde::Serialize;
use serde_json::{Value, json};

use crate::table::Table;

/// Has the shape of a settings file.
#[derive(Serialize)]
pub struct Recorded(Value);

impl Recorded {
    pub fn new(nav: &Nav) -> Self {
        let mut root = match toml::from_str::<Value>(&nav.other_settings) {
            Ok(root) if root.get("level").is_none_or(Value::is_object) => root,
            _ => json!({"other": nav.other_settings}),
        };
        root["level"]["up"] = json!(nav.frame.up);
        root["level"]["scale"] = json!(nav.frame.scale);
        root["level"]["winding"] = json!(nav.winding);
        root["grid"] = json!(nav.grid);
        if let Some(skipped) = root.get_mut("agent").map(Value::take) {
            root["skipped_agent"] = skipped;
        }
        root["agent"] = nav.layers.iter().map(|layer| json!(layer.agent.resolved())).collect();
        let keep_buried = root["prune"]["keep_buried"] == true;
        root["prune"] = json!({
            "probes": nav.prune.probes.iter().map(|probe| probe.to_array()).collect::<Vec<_>>(),
            "keep": nav.prune.keep,
            "min_island_area": nav.prune.min_island_area,
            "keep_buried": keep_buried,
        });
        Self(root)
    }

    /// Each value under a key such as `agent.scout.radius` or `pad.2.apex`.
    pub fn by_key(&self) -> Vec<(String, String)> {
        let mut values = Vec::new();
        for (key, value) in self.0.as_object().into_iter().flatten() {
            flatten(key.clone(), value, &mut values);
        }
        values
    }

    /// A column for each agent, and then a row for each of the other values.
    pub fn tables(&self) -> [Table; 2] {
        let agents = self.0["agent"].as_array().map_or(&[][..], Vec::as_slice);
        let row = |title: &str, key: &str| {
            let values = agents.iter().map(|agent| plain(&agent[key]));
            [title.to_owned()].into_iter().chain(values).collect::<Vec<_>>()
        };
        let mut bodies = Table::new(row("agent", "name"));
        let keys = self.0["agent"][0].as_object().into_iter().flat_map(|agent| agent.keys());
        keys.filter(|key| *key != "name").for_each(|key| bodies.push(row(key, key)));
        let mut others = Table::new(["setting", "value"]);
        let values = self.by_key().into_iter().filter(|(key, _)| !key.starts_with("agent."));
        values.for_each(|(key, value)| others.push([key, value]));
        [bodies, others]
    }
}

fn flatten(key: String, value: &Value, values: &mut Vec<(String, String)>) {
    match value {
        Value::Object(table) => {
            table.iter().for_each(|(name, value)| flatten(format!("{key}.{name}"), value, values));
        }
        Value::Array(entries) if entries.iter().any(Value::is_object) => {
            for (number, entry) in (1..).zip(entries) {
                let name = entry.get("name").filter(|_| key == "agent");
                flatten(format!("{key}.{}", name.map_or(number.to_string(), plain)), entry, values);
            }
        }
        _ => values.push((key, plain(value))),
    }
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
