//! The settings in a system file. Each is checked as it is read, so that an error can name its line.

use serde_json::Value;

use super::error::excerpt;
use crate::fit::systems::{Arrangement, Crossing, CrossoverKind, Group, SystemSettings, Way};
use crate::fit::{Effort, Perceptual, PhaseCorrection, Reach};

pub(super) const KEYS: [&str; 23] = [
    "crossover",
    "crossover-type",
    "lfe-gain",
    "subwoofers",
    "others-within",
    "rear",
    "distance",
    "behind",
    "shared-time",
    "bands",
    "range",
    "max-boost",
    "bass",
    "treble",
    "tilt",
    "effort",
    "lowest-crossover",
    "phase",
    "window-cycles",
    "pre-ringing",
    "split",
    "cancel-reflection",
    "perceptual",
];

/// What is wrong, and the keys that lead to it, such as "speakers/L/0".
pub(super) struct Fault {
    pub place: String,
    pub cause: String,
}

impl Fault {
    pub fn at(place: impl Into<String>, cause: impl ToString) -> Self {
        Self { place: place.into(), cause: cause.to_string() }
    }
}

pub(super) fn read(root: &Value) -> Result<SystemSettings, Fault> {
    let mut settings = SystemSettings::default();
    for key in KEYS.into_iter().filter(|&key| root.get(key).is_some()) {
        set(&mut settings, key, &root[key]).map_err(|cause| Fault::at(key, format!("{key} {cause}")))?;
        settings.check().map_err(|error| Fault::at(key, error))?;
    }
    Ok(settings)
}

/// An error continues a sentence that starts with the key.
fn set(settings: &mut SystemSettings, key: &str, value: &Value) -> Result<(), String> {
    let only_for = |arrangements: &[Arrangement]| {
        let names = Vec::from_iter(arrangements.iter().map(|arrangement| arrangement.name()));
        let applies = arrangements.contains(&settings.arrangement);
        applies.then_some(()).ok_or(format!("only applies with subwoofers: {}", names.join(" or ")))
    };
    let arrays = [Arrangement::DoubleBassArray, Arrangement::Cardioid];
    match key {
        "crossover" => set_crossovers(settings, value)?,
        "crossover-type" => {
            settings.crossover_kind = one_of(value, &CrossoverKind::ALL, CrossoverKind::name)?
        }
        "lfe-gain" => settings.lfe_gain_db = number(value)?,
        "subwoofers" => settings.arrangement = one_of(value, &Arrangement::ALL, Arrangement::name)?,
        "others-within" => {
            settings.others_within_db = only_for(&[Arrangement::MainSeat]).and(number(value))?
        }
        "rear" => settings.rear = only_for(&arrays).and(names(value))?,
        "distance" => settings.distance_m = Some(only_for(&arrays).and(number(value))?),
        "behind" => settings.behind = Some(only_for(&[Arrangement::Cardioid]).and(count(value))?),
        "shared-time" => settings.has_shared_time = Some(switch(value)?),
        "lowest-crossover" => settings.lowest_crossover_hz = Some(number(value)?),
        "phase" => settings.extras.phase = one_of(value, &PhaseCorrection::ALL, PhaseCorrection::name)?,
        "window-cycles" => settings.extras.window_cycles = number(value)?,
        "pre-ringing" => settings.extras.pre_ringing_db = number(value)?,
        "split" => settings.extras.split = switch(value)?,
        "cancel-reflection" => settings.extras.cancel_reflection = switch(value)?,
        "perceptual" => settings.extras.perceptual = one_of(value, &Perceptual::ALL, Perceptual::name)?,
        "bands" => settings.bands = count(value)?,
        "range" => settings.range_hz = range_hz(value)?,
        "max-boost" => settings.max_boost_db = Some(number(value)?),
        "bass" => settings.shaping.bass_db = number(value)?,
        "treble" => settings.shaping.treble_db = number(value)?,
        "tilt" => settings.shaping.tilt_db_per_octave = number(value)?,
        _ => {
            let efforts =
                [("quick", Effort::Quick), ("normal", Effort::Normal), ("thorough", Effort::Thorough)];
            settings.effort = one_of(value, &efforts, |(name, _)| name)?.1;
        }
    }
    Ok(())
}

fn switch(value: &Value) -> Result<bool, String> {
    value.as_bool().ok_or("must be true or false".into())
}

fn number(value: &Value) -> Result<f64, String> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).ok_or("must be a number".into())
}

pub(super) fn count(value: &Value) -> Result<usize, String> {
    let whole = number(value).ok().filter(|number| number.fract() == 0.0 && *number >= 0.0);
    whole.map(|number| number as usize).ok_or("must be a whole number".into())
}

fn names(value: &Value) -> Result<Vec<String>, String> {
    let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let names: Option<Vec<String>> = list.iter().map(|name| name.as_str().map(excerpt)).collect();
    names.ok_or("must name subwoofers, as in [SW3, SW4]".into())
}

fn one_of<T: Copy>(value: &Value, choices: &[T], name: fn(T) -> &'static str) -> Result<T, String> {
    let word = value.as_str().unwrap_or_default().trim();
    let found = choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(word));
    found.ok_or_else(|| {
        format!("must be one of {}", Vec::from_iter(choices.iter().copied().map(name)).join(", "))
    })
}

fn range_hz(value: &Value) -> Result<(f64, f64), String> {
    match value.as_array().map(Vec::as_slice) {
        Some([low, high]) => number(low).and_then(|low_hz| Ok((low_hz, number(high)?))),
        _ => one_of(value, &Reach::ALL, Reach::name).map(Reach::range_hz),
    }
    .map_err(|_| "must be bass, mids, full or two frequencies, as in [20, 500]".into())
}

/// One for all groups, or one for each group or driver that is named.
fn set_crossovers(settings: &mut SystemSettings, value: &Value) -> Result<(), String> {
    let crossing = |value: &Value| {
        let word = value.as_str().map_or_else(|| value.to_string(), String::from);
        word.parse::<Crossing>().map_err(String::from)
    };
    let Some(named) = value.as_object() else {
        settings.crossings = [crossing(value)?; 4];
        return Ok(());
    };
    let mut ways = Vec::new();
    for (name, value) in named {
        let Some(way) = Way::named(name) else {
            let group = one_of(&name.as_str().into(), &Group::ALL, Group::name).map_err(|choices| {
                format!("has the group \"{}\", which {choices}, or a driver", excerpt(name))
            })?;
            settings.crossings[group.index()] = crossing(value)?;
            continue;
        };
        if ways.contains(&way) {
            return Err(format!("names the {} twice", way.name()));
        }
        ways.push(way);
        match crossing(value)? {
            Crossing::Hz(freq_hz) => settings.driver_crossovers_hz.extend([(way, freq_hz)]),
            Crossing::Searched => {}
            Crossing::Off => return Err("cannot be off for a driver".into()),
        }
    }
    Ok(())
}
