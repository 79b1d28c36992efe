//! The three sections of a CamillaDSP configuration, built step by step.

use super::content::quoted;
use crate::filter::Band;
use crate::formats::vocabulary::CAMILLA_TYPES;
use crate::system::System;

#[derive(Default)]
pub(super) struct Config {
    is_version_2: bool,
    filters: Vec<String>,
    mixers: Vec<String>,
    pipeline: Vec<String>,
    /// The filters that are not yet in a step.
    pending: Vec<String>,
}

impl Config {
    pub fn new(is_version_2: bool) -> Self {
        Self { is_version_2, ..Self::default() }
    }

    /// The user's own names stay out of YAML's keys.
    fn add_filter(&mut self, name: &str, kind: &str, parameters: &[String]) {
        self.filters.push(format!("  fiteq_{name}:\n    type: {kind}\n    parameters:"));
        self.filters.extend(parameters.iter().map(|parameter| format!("      {parameter}")));
        self.pending.push(format!("      - fiteq_{name}"));
    }

    pub fn add_gain(&mut self, name: &str, gain_db: f64, is_inverted: bool) {
        let parameters =
            [format!("gain: {gain_db:?}")].into_iter().chain(is_inverted.then(|| "inverted: true".into()));
        self.add_filter(name, "Gain", &Vec::from_iter(parameters));
    }

    pub fn add_delay(&mut self, key: &str, length: f64, unit: &str) {
        self.add_filter(
            &format!("{key}_delay"),
            "Delay",
            &[format!("delay: {length:?}"), format!("unit: {unit}")],
        );
    }

    /// The taps stand in the file itself, so that it can be imported as it is. A kernel that several inputs have is
    /// written once.
    pub fn add_kernels(&mut self, system: &System) {
        let kernels = system.kernels();
        for (input, kernel) in
            kernels.iter().enumerate().filter(|(input, kernel)| !kernels[..*input].contains(kernel))
        {
            let values = Vec::from_iter(kernel.taps.iter().map(|tap| format!("{tap:.10}"))).join(", ");
            self.add_filter(
                &format!("kernel{input}"),
                "Conv",
                &["type: Values".into(), format!("values: [{values}]")],
            );
            self.end_step((0..kernels.len()).filter(|&other| kernels[other] == *kernel));
        }
    }

    pub fn add_bands(&mut self, key: &str, bands: &[Band]) {
        for (number, band) in (1..).zip(bands) {
            let shape =
                CAMILLA_TYPES.iter().find(|(kind, _)| *kind == band.kind()).map_or("", |(_, name)| name);
            let order = if band.is_first_order() { "FO" } else { "" };
            let mut parameters = vec![format!("type: {shape}{order}"), format!("freq: {:?}", band.freq_hz())];
            if band.kind().has_gain() {
                parameters.push(format!("gain: {:?}", band.gain_db()));
            }
            if !band.is_first_order() {
                parameters.push(format!("q: {:?}", band.q()));
            }
            self.add_filter(&format!("{key}_{number}"), "Biquad", &parameters);
        }
    }

    /// The filters that were added since the last step run on these channels.
    pub fn end_step(&mut self, channels: impl IntoIterator<Item = usize>) {
        let (names, channels) = (std::mem::take(&mut self.pending).join("\n"), Vec::from_iter(channels));
        if names.is_empty() {
            return;
        }
        // In version 2, a step has one channel.
        let selections = if self.is_version_2 {
            channels.iter().map(|channel| format!("channel: {channel}")).collect()
        } else {
            vec![format!("channels: {channels:?}")]
        };
        for selection in selections {
            self.pipeline.push(format!("  - type: Filter\n    {selection}\n    names:\n{names}"));
        }
    }

    /// `sums` has, for each channel that comes out, the channels that it is made of and their factors.
    pub fn add_mixer(&mut self, name: &str, inputs: usize, sums: Vec<Vec<(usize, f64)>>) {
        let outputs = sums.len();
        self.mixers.push(format!(
            "  {name}:\n    channels:\n      in: {inputs}\n      out: {outputs}\n    mapping:"
        ));
        for (destination, sources) in sums.into_iter().enumerate().filter(|(_, sources)| !sources.is_empty())
        {
            self.mixers.push(format!("      - dest: {destination}\n        sources:"));
            self.mixers.extend(sources.into_iter().map(|(source, factor)| {
                let (gain, is_inverted) = (factor.abs(), factor < 0.0);
                format!("          - {{channel: {source}, gain: {gain:?}, scale: linear, inverted: {is_inverted}}}")
            }));
        }
        self.pipeline.push(format!("  - type: Mixer\n    name: {name}"));
    }

    pub fn into_lines(self, system: &System) -> Vec<String> {
        let mut lines = vec![format!("# From FitEQ, for {} Hz: {}", system.rate_hz, quoted(&system.name))];
        for (title, section) in
            [("filters:", self.filters), ("mixers:", self.mixers), ("pipeline:", self.pipeline)]
        {
            if !section.is_empty() {
                lines.push(title.into());
                lines.extend(section);
            }
        }
        lines
    }
}
