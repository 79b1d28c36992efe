//! Layouts in AutoEq's configuration format, as YAML or JSON.

use std::path::Path;

use serde_json::{Map, Value};

use super::error::excerpt;
use super::{FormatError, file_stem, json, read_bytes, text, yaml};
use crate::filter::{Band, BandKind};
use crate::fit::{Layout, Slot, Steps};

/// The steps are our own addition.
const FILTER_KEYS: [&str; 13] = [
    "type",
    "fc",
    "q",
    "gain",
    "min_fc",
    "max_fc",
    "min_q",
    "max_q",
    "min_gain",
    "max_gain",
    "fc_step",
    "q_step",
    "gain_step",
];
const MAX_LISTED_FREQUENCIES: usize = 1000;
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
        json::parse(&text).or_else(|error| yaml::parse(&text).or(Err(error)))?
    } else {
        yaml::parse(&text)?
    };
    layout_of(&root, name).map_err(|Fault { cause, paths }| {
        let line = paths.iter().find_map(|path| yaml::line_of(&text, path));
        FormatError { line, ..FormatError::new(cause) }
    })
}

struct Fault {
    cause: String,
    /// Where the value may have been written, likeliest first.
    paths: Vec<String>,
}

fn layout_of(root: &Value, name: &str) -> Result<Layout, Fault> {
    let no_list =
        || Fault { cause: "this is not a layout: it has no list named filters".into(), paths: Vec::new() };
    let filters = root["filters"].as_array().ok_or_else(no_list)?;
    let top =
        Section::new(root, "the layout", "", &["filters", "filter_defaults", "optimizer", "name", "fs"])?;
    let section = |key: &str, keys| Section::new(&root[key], key, key, keys);
    let defaults = section("filter_defaults", &FILTER_KEYS)?;
    let mut layout = Layout::new(name, Vec::new());
    for (index, filter) in filters.iter().enumerate() {
        let (name, path) = (format!("filter {}", index + 1), format!("filters/{index}"));
        let mut filter = Section::new(filter, &name, &path, &FILTER_KEYS)?;
        for (key, value) in &defaults.fields {
            filter.fields.entry(key).or_insert_with(|| value.clone());
        }
        let slot = filter.slot(&mut layout)?;
        layout.slots.push(slot);
    }
    layout.check().map_err(|error| top.fault("filters", error.to_string()))?;
    layout.sample_rate_hz = top.number("fs")?;
    layout.check().map_err(|error| top.fault("fs", error.to_string()))?;
    layout.range_hz = section("optimizer", &OPTIMIZER_KEYS)?.bounds("f", layout.range_hz)?;
    layout.check().map_err(|error| top.fault("optimizer", error.to_string()))?;
    Ok(layout)
}

fn number_in(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

struct Section {
    name: String,
    path: String,
    fields: Map<String, Value>,
}

impl Section {
    /// Refuses unknown keys, since a misspelt bound would otherwise be no bound.
    fn new(value: &Value, name: &str, path: &str, keys: &[&str]) -> Result<Self, Fault> {
        let mut fields = value.as_object().cloned().unwrap_or_default();
        fields.retain(|_, value| !value.is_null());
        let section = Self { name: name.into(), path: path.into(), fields };
        if !value.is_object() && !value.is_null() {
            return Err(section.fault("", format!("{name} must be keys and values")));
        }
        match section.fields.keys().find(|key| !keys.contains(&key.as_str())) {
            Some(key) => {
                let cause =
                    format!("{name} has the unknown key \"{}\". Known: {}", excerpt(key), keys.join(", "));
                Err(section.fault(key, cause))
            }
            None => Ok(section),
        }
    }

    /// With no key, the fault is the whole section's.
    fn fault(&self, key: &str, cause: String) -> Fault {
        let paths = vec![format!("{}/{key}", self.path), format!("filter_defaults/{key}"), self.path.clone()];
        Fault { cause, paths }
    }

    fn number(&self, key: &str) -> Result<Option<f64>, Fault> {
        let invalid = || self.fault(key, format!("in {}, {key} is not a number", self.name));
        self.fields.get(key).map(|value| number_in(value).ok_or_else(invalid)).transpose()
    }

    fn bounds(&self, key: &str, (low, high): (f64, f64)) -> Result<(f64, f64), Fault> {
        let (min, max) = (self.number(&format!("min_{key}"))?, self.number(&format!("max_{key}"))?);
        Ok(self.number(key)?.map_or((min.unwrap_or(low), max.unwrap_or(high)), |fixed| (fixed, fixed)))
    }

    /// The frequencies to choose from, rising, if `fc` is a list.
    fn freq_list(&self) -> Result<Option<Vec<f64>>, Fault> {
        let Some(values) = self.fields.get("fc").and_then(Value::as_array) else { return Ok(None) };
        let list: Option<Vec<f64>> = values.iter().map(number_in).collect();
        let is_usable = |list: &Vec<f64>| {
            (1..=MAX_LISTED_FREQUENCIES).contains(&list.len())
                && list.iter().all(|hz| Band::FREQ_HZ.contains(hz))
        };
        let cause =
            format!("in {}, fc is not a list of 1 to {MAX_LISTED_FREQUENCIES} frequencies in Hz", self.name);
        let mut list = list.filter(is_usable).ok_or_else(|| self.fault("fc", cause))?;
        list.sort_by(f64::total_cmp);
        Ok(Some(list))
    }

    /// A list of frequencies goes into the layout, once for all the slots that have it.
    fn slot(&self, layout: &mut Layout) -> Result<Slot, Fault> {
        let kind = self.fields.get("type").and_then(Value::as_str).unwrap_or_default();
        let usual = Slot::new(match kind.to_ascii_uppercase().as_str() {
            "PEAKING" => BandKind::Bell,
            "LOW_SHELF" => BandKind::LowShelf,
            "HIGH_SHELF" => BandKind::HighShelf,
            _ => {
                let cause = format!("{} needs a type of PEAKING, LOW_SHELF or HIGH_SHELF", self.name);
                return Err(self.fault("type", cause));
            }
        });
        let mut steps = Steps {
            freq_hz: self.number("fc_step")?,
            q: self.number("q_step")?,
            gain_db: self.number("gain_step")?,
            freq_list: None,
        };
        let freq_hz = match self.freq_list()? {
            None => self.bounds("fc", usual.freq_hz)?,
            Some(list) => {
                let (low_hz, high_hz) = (list[0], list[list.len() - 1]);
                if !layout.freq_lists.contains(&list) {
                    layout.freq_lists.push(list.clone());
                }
                steps.freq_list = layout.freq_lists.iter().position(|known| *known == list);
                (
                    self.number("min_fc")?.unwrap_or(0.0).max(low_hz),
                    self.number("max_fc")?.unwrap_or(high_hz).min(high_hz),
                )
            }
        };
        let slot = Slot {
            freq_hz,
            steps,
            q: self.bounds("q", usual.q)?,
            gain_db: self.bounds("gain", usual.gain_db)?,
            ..usual
        };
        slot.check()
            .and_then(|()| layout.check_steps_of(&slot))
            .map(|()| slot)
            .map_err(|error| self.fault("", format!("{}: {error}", self.name)))
    }
}
