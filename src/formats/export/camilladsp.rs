//! CamillaDSP's filters and pipeline. The devices are the user's to add.

use super::chains::{Chains, SIDES, has_mid_side};
use super::{Export, quoted};
use crate::filter::{BandKind, Channel};

pub(crate) const TYPES: [(BandKind, &str); 8] = [
    (BandKind::Bell, "Peaking"),
    (BandKind::LowShelf, "Lowshelf"),
    (BandKind::HighShelf, "Highshelf"),
    (BandKind::LowPass, "Lowpass"),
    (BandKind::HighPass, "Highpass"),
    (BandKind::BandPass, "Bandpass"),
    (BandKind::Notch, "Notch"),
    (BandKind::AllPass, "Allpass"),
];
pub(crate) const TO_MID_SIDE: &str = "fiteq_to_mid_side";
pub(crate) const FROM_MID_SIDE: &str = "fiteq_from_mid_side";

pub(super) fn write(mut chains: Chains, is_version_2: bool) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    let mut config = Config { is_version_2, ..Config::default() };
    config.add_filter("preamp", "Gain", &[format!("gain: {:?}", chains.profile.preamp_db)]);
    for channel in [Channel::All, Channel::Left, Channel::Right] {
        config.add_bands(&chains, channel);
    }
    if has_mid_side(&chains.profile) {
        config.add_mixer(TO_MID_SIDE, 0.5);
        config.add_bands(&chains, Channel::Mid);
        config.add_bands(&chains, Channel::Side);
        config.add_mixer(FROM_MID_SIDE, 1.0);
    }
    for side in SIDES {
        let (trim, name) = (chains.profile.trim_on(side), side.label().to_lowercase());
        if trim.gain_db != 0.0 {
            config.add_filter(&format!("{name}_gain"), "Gain", &[format!("gain: {:?}", trim.gain_db)]);
        }
        if chains.delay_samples(side) > 0 {
            config.add_filter(
                &format!("{name}_delay"),
                "Delay",
                &[format!("delay: {:?}", trim.delay_ms), "unit: ms".into()],
            );
        }
        config.end_step(side);
    }
    let mut lines =
        vec![format!("# From FitEQ, for {} Hz: {}", chains.rate_hz, quoted(&chains.profile.name))];
    for (title, section) in
        [("filters:", config.filters), ("mixers:", config.mixers), ("pipeline:", config.pipeline)]
    {
        lines.extend((!section.is_empty()).then(|| title.to_owned()));
        lines.extend(section);
    }
    chains.notes.push("Add your own devices section, or import the file in CamillaGUI.".into());
    Ok(Export::of_lines(&lines, chains.notes))
}

#[derive(Default)]
struct Config {
    is_version_2: bool,
    filters: Vec<String>,
    mixers: Vec<String>,
    pipeline: Vec<String>,
    /// The filters that are not yet in a step.
    pending: Vec<String>,
}

impl Config {
    fn add_filter(&mut self, name: &str, kind: &str, parameters: &[String]) {
        self.filters.push(format!("  fiteq_{name}:\n    type: {kind}\n    parameters:"));
        self.filters.extend(parameters.iter().map(|parameter| format!("      {parameter}")));
        self.pending.push(format!("      - fiteq_{name}"));
    }

    fn add_bands(&mut self, chains: &Chains, channel: Channel) {
        for (number, band) in (1..).zip(chains.own_bands(channel)) {
            let shape = TYPES.iter().find(|(kind, _)| *kind == band.kind()).map_or("", |(_, name)| name);
            let mut parameters = vec![format!("type: {shape}"), format!("freq: {:?}", band.freq_hz())];
            parameters.extend(band.kind().has_gain().then(|| format!("gain: {:?}", band.gain_db())));
            parameters.push(format!("q: {:?}", band.q()));
            self.add_filter(&format!("{}_{number}", channel.label().to_lowercase()), "Biquad", &parameters);
        }
        self.end_step(channel);
    }

    fn end_step(&mut self, channel: Channel) {
        let names = std::mem::take(&mut self.pending).join("\n");
        let selections: &[&str] = match (channel, self.is_version_2) {
            _ if names.is_empty() => &[],
            (Channel::All, false) => &["channels: [0, 1]"],
            (Channel::All, true) => &["channel: 0", "channel: 1"],
            (Channel::Left | Channel::Mid, false) => &["channels: [0]"],
            (Channel::Left | Channel::Mid, true) => &["channel: 0"],
            (_, false) => &["channels: [1]"],
            (_, true) => &["channel: 1"],
        };
        self.pipeline.extend(
            selections
                .iter()
                .map(|selection| format!("  - type: Filter\n    {selection}\n    names:\n{names}")),
        );
    }

    /// Channel 0 becomes the sum of the two, and channel 1 their difference.
    fn add_mixer(&mut self, name: &str, factor: f64) {
        self.mixers.push(format!("  {name}:\n    channels:\n      in: 2\n      out: 2\n    mapping:"));
        for destination in 0..2 {
            self.mixers.push(format!("      - dest: {destination}\n        sources:"));
            self.mixers.extend((0..2).map(|source| {
                let is_inverted = source == 1 && destination == 1;
                format!("          - {{channel: {source}, gain: {factor:?}, scale: linear, inverted: {is_inverted}}}")
            }));
        }
        self.pipeline.push(format!("  - type: Mixer\n    name: {name}"));
    }
}
