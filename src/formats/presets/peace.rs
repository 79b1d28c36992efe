//! Peace configurations: INI files with one set of sections for each speaker.

use std::collections::BTreeMap;

use super::apo::{is_meant_to_filter, is_meant_to_set_level, starts_with, stereo_selection};
use super::apo_filter::{DEFAULT_SHELF_SLOPE, Filter, Width};
use super::builder::{PresetBuilder, Skip};
use super::crossover;
use crate::filter::BandKind::{AllPass, BandPass, Bell, HighPass, HighShelf, LowPass, LowShelf, Notch};
use crate::filter::{Band, Channel};
use crate::formats::error::{FormatError, excerpt};
use crate::formats::options::{ReadOptions, Stop};
use crate::formats::text::numbered_lines;

const MAX_SETTINGS: usize = 20_000;
/// Keys of the General section that say nothing about the sound.
const DESCRIPTIVE: [&str; 5] = ["description", "device", "configuration", "hotkey", "version"];
const ONLY_SLIDERS: &str = "FitEQ reads only Peace's sliders and preamps";
const SLIDER_SECTIONS: [&str; 4] = ["frequencies", "gains", "qualities", "filters"];

pub(super) fn is_peace(text: &str) -> bool {
    text.split('\n').any(|line| starts_with(line, "[Frequencies"))
}

#[derive(Clone, Copy)]
struct Setting<'a> {
    line: usize,
    text: &'a str,
    value: &'a str,
}

impl Setting<'_> {
    fn number(&self) -> Result<f64, String> {
        let number = self.value.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("the value on line {} is not a number", self.line))
    }
}

/// A section or a key, in lower case, and the number after it.
type Name = (String, u32);

struct Ini<'a>(BTreeMap<(Name, Name), Setting<'a>>);

fn name(text: &str) -> Name {
    let word = text.trim().trim_end_matches(|c: char| c.is_ascii_digit());
    (word.to_lowercase(), text.trim()[word.len()..].parse().unwrap_or(0))
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<PresetBuilder, Stop> {
    let (mut builder, mut skipped) = (PresetBuilder::default(), Vec::new());
    let ini = Ini::parse(text, &mut skipped)?;
    for (((section, speaker), (key, index)), setting) in &ini.0 {
        let has_slider = || ini.get("frequencies", *speaker, "frequency", *index).is_some();
        let outcome = match (section.as_str(), key.as_str()) {
            ("frequencies", "frequency") => ini.bands(*speaker, *index, setting, options).and_then(|bands| {
                if !bands.is_empty() {
                    builder.add_bands(bands, ini.channel(*speaker)?);
                }
                Ok(())
            }),
            ("general", "preamp") => setting
                .number()
                .map_err(Skip::LostLevel)
                .and_then(|gain_db| Ok((gain_db, ini.channel(*index)?)))
                .map(|(gain_db, channel)| builder.add_gain(gain_db, channel)),
            _ if setting.number() == Ok(0.0) => Ok(()),
            ("gains", "gain") | ("filters", "filter") if !has_slider() => {
                ini.channel(*speaker).and(Err("its slider has no frequency".into()))
            }
            ("gains", "gain") | ("filters", "filter") | ("qualities", "quality") => Ok(()),
            (section, _) if SLIDER_SECTIONS.contains(&section) => Err("its section has no such key".into()),
            ("general", _) if DESCRIPTIVE.iter().any(|start| key.starts_with(start)) => Ok(()),
            ("commands", _) if is_meant_to_filter(setting.value) => Err(ONLY_SLIDERS.into()),
            ("commands", _) if is_meant_to_set_level(setting.value) => {
                Err(Skip::LostLevel(ONLY_SLIDERS.into()))
            }
            ("general" | "commands", _) | (_, "preamp" | "frequency" | "gain") => {
                Err(Skip::Harmless(ONLY_SLIDERS.into()))
            }
            _ => Ok(()),
        };
        skipped.extend(outcome.err().map(|skip| (*setting, skip)));
    }
    skipped.sort_by_key(|(setting, _)| setting.line);
    for (setting, skip) in skipped {
        builder.skip_line(setting.line, setting.text, skip);
    }
    Ok(builder)
}

impl<'a> Ini<'a> {
    fn parse(text: &'a str, skipped: &mut Vec<(Setting<'a>, Skip)>) -> Result<Self, FormatError> {
        let (mut settings, mut section) = (BTreeMap::new(), Name::default());
        for (line, text) in numbered_lines(text) {
            if let Some(title) = text.trim().strip_prefix('[') {
                section = name(&excerpt(title.trim_end_matches(']')));
            } else if text.trim().is_empty() || text.trim().starts_with([';', '#']) {
                continue;
            } else if let Some((key, value)) = text.split_once('=') {
                let value =
                    value.split(" ;").next().unwrap_or_default().split(" #").next().unwrap_or_default();
                let setting = Setting { line, text, value: value.trim().trim_matches('"') };
                if !value.trim().is_empty()
                    && let Some(earlier) = settings.insert((section.clone(), name(key)), setting)
                    && earlier.value != setting.value
                {
                    skipped.push((earlier, Skip::Harmless(format!("line {line} sets it again"))));
                }
            } else {
                let skip = if SLIDER_SECTIONS.contains(&section.0.as_str()) || is_meant_to_filter(text) {
                    Skip::Lost
                } else if is_meant_to_set_level(text) {
                    Skip::LostLevel
                } else {
                    Skip::Harmless
                };
                skipped.push((
                    Setting { line, text, value: "" },
                    skip("it is not of the form Key=value".into()),
                ));
            }
            if settings.len() + skipped.len() > MAX_SETTINGS {
                return Err(FormatError::new(format!("the file has more than {MAX_SETTINGS} settings")));
            }
        }
        Ok(Self(settings))
    }

    fn get(&self, section: &str, speaker: u32, key: &str, index: u32) -> Option<&Setting<'_>> {
        self.0.get(&((section.into(), speaker), (key.into(), index)))
    }

    fn channel(&self, speaker: u32) -> Result<Channel, Skip> {
        let usual = ["all", "L", "R"].get(speaker as usize).copied().unwrap_or_default();
        let targets =
            self.get("speakers", 0, "speakertargets", speaker).map_or(usual, |setting| setting.value);
        stereo_selection(targets)
            .ok_or_else(|| Skip::Harmless("it is for neither the left nor the right channel".into()))
    }

    /// What one slider adds. A slider at 0 dB adds nothing.
    fn bands(
        &self,
        speaker: u32,
        index: u32,
        frequency: &Setting,
        options: &ReadOptions,
    ) -> Result<Vec<Band>, Skip> {
        let number = |section, key| self.get(section, speaker, key, index).map(Setting::number).transpose();
        let (gain_db, code) =
            (number("gains", "gain")?.unwrap_or(0.0), number("filters", "filter")?.unwrap_or(0.0));
        let kind = match code as i32 {
            0 => Bell,
            1 | 10 | 12 => LowPass,
            2 | 11 | 13 => HighPass,
            3 => BandPass,
            4 | 8 | 14 | 16 => LowShelf,
            5 | 9 | 15 | 17 => HighShelf,
            6 => Notch,
            7 => AllPass,
            _ => return Err(format!("FitEQ does not know Peace's filter type {code}").into()),
        };
        if kind.has_gain() && gain_db == 0.0 {
            return Ok(Vec::new());
        } else if number("disabled", "disabled")?.is_some_and(|flag| flag != 0.0) {
            return Err(Skip::switched_off());
        }
        let quality =
            || number("qualities", "quality")?.ok_or_else(|| "the filter has no quality".to_owned());
        let freq_hz = frequency.number()?;
        let width = match code as i32 {
            4 | 5 => Width::Slope(DEFAULT_SHELF_SLOPE),
            8 | 9 => Width::Slope(quality()? / 12.0),
            10 | 11 => return Ok(crossover::butterworth(kind, freq_hz, quality()?)?),
            12 | 13 => return Ok(crossover::linkwitz_riley(kind, freq_hz, quality()?)?),
            _ => Width::Q(quality()?),
        };
        Ok(vec![Filter { kind, freq_hz, gain_db, width, is_corner: code >= 16.0 }.band(options.rate_hz())?])
    }
}
