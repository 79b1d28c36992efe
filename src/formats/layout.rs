//! Layouts in AutoEq's configuration format, as YAML or JSON.

use std::path::Path;

use serde_json::{Map, Value};

use super::error::excerpt;
use super::open::{file_stem, parse_json};
use super::{FormatError, read_bytes, text, yaml};
use crate::filter::BandKind;
use crate::fit::{Layout, Slot};

const FILTER_KEYS: [&str; 10] =
    ["type", "fc", "q", "gain", "min_fc", "max_fc", "min_q", "max_q", "min_gain", "max_gain"];
/// The last four only steer AutoEq's own optimizer.
const OPTIMIZER_KEYS: [&str; 6] = ["min_f", "max_f", "min_std", "max_time", "target_loss", "min_change_rate"];

/// Reads a layout file. The layout is named after it.
pub fn read_layout(path: &Path) -> Result<Layout, FormatError> {
    parse_layout(&read_bytes(path)?, &file_stem(path)).map_err(|error| error.in_file(path))
}

/// As [`read_layout`], for a file's content.
pub fn parse_layout(bytes: &[u8], name: &str) -> Result<Layout, FormatError> {
    let text = text::decode(bytes)?;
    let root = if text.trim_start().starts_with('{') {
        parse_json(&text).or_else(|error| yaml::parse(&text).or(Err(error)))?
    } else {
        yaml::parse(&text)?
    };
    let layout = layout_of(&root, name).map_err(FormatError::new)?;
    layout.check().map_err(FormatError::new)?;
    Ok(layout)
}

fn layout_of(root: &Value, name: &str) -> Result<Layout, String> {
    let filters = root["filters"].as_array().ok_or("this is not a layout: it has no list named filters")?;
    Section::new(root, "the layout", &["filters", "filter_defaults", "optimizer", "name", "fs"])?;
    let defaults = Section::new(&root["filter_defaults"], "filter_defaults", &FILTER_KEYS)?;
    let slot = |(number, filter): (usize, &Value)| {
        let mut filter = Section::new(filter, &format!("filter {number}"), &FILTER_KEYS)?;
        for (key, value) in &defaults.fields {
            filter.fields.entry(key).or_insert_with(|| value.clone());
        }
        filter.slot()
    };
    let mut layout = Layout::new(name, (1..).zip(filters).map(slot).collect::<Result<_, _>>()?);
    let optimizer = Section::new(&root["optimizer"], "optimizer", &OPTIMIZER_KEYS)?;
    layout.range_hz = optimizer.bounds("f", layout.range_hz)?;
    Ok(layout)
}

struct Section {
    name: String,
    fields: Map<String, Value>,
}

impl Section {
    /// Refuses unknown keys, since a misspelt bound would otherwise be no bound.
    fn new(value: &Value, name: &str, keys: &[&str]) -> Result<Self, String> {
        let mut fields = match value {
            Value::Null => Map::new(),
            Value::Object(fields) => fields.clone(),
            _ => return Err(format!("{name} must be keys and values")),
        };
        fields.retain(|_, value| !value.is_null());
        match fields.keys().find(|key| !keys.contains(&key.as_str())) {
            Some(key) => {
                Err(format!("{name} has the unknown key \"{}\". Known: {}", excerpt(key), keys.join(", ")))
            }
            None => Ok(Self { name: name.into(), fields }),
        }
    }

    fn number(&self, key: &str) -> Result<Option<f64>, String> {
        let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        let invalid = || format!("in {}, {key} is not a number", self.name);
        self.fields.get(key).map(|value| number(value).ok_or_else(invalid)).transpose()
    }

    fn bounds(&self, key: &str, (low, high): (f64, f64)) -> Result<(f64, f64), String> {
        let (min, max) = (self.number(&format!("min_{key}"))?, self.number(&format!("max_{key}"))?);
        Ok(self.number(key)?.map_or((min.unwrap_or(low), max.unwrap_or(high)), |fixed| (fixed, fixed)))
    }

    fn slot(&self) -> Result<Slot, String> {
        let kind = self.fields.get("type").and_then(Value::as_str).unwrap_or_default();
        let usual = Slot::new(match kind.to_ascii_uppercase().as_str() {
            "PEAKING" => BandKind::Bell,
            "LOW_SHELF" => BandKind::LowShelf,
            "HIGH_SHELF" => BandKind::HighShelf,
            _ => return Err(format!("{} needs a type of PEAKING, LOW_SHELF or HIGH_SHELF", self.name)),
        });
        Ok(Slot {
            freq_hz: self.bounds("fc", usual.freq_hz)?,
            q: self.bounds("q", usual.q)?,
            gain_db: self.bounds("gain", usual.gain_db)?,
            ..usual
        })
    }
}
