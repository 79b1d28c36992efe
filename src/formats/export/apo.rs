//! Equalizer APO text, in the form that EasyEffects, PipeWire and squig.link also read: ASCII,
//! the preamp on line 1, numbered filters, and shelves by centre frequency and Q.

use super::chains::{Chains, Digits, largest_gap, shared};
use super::kernels::KernelFiles;
use super::{Export, crossfeed};
use crate::filter::{Band, BandKind, Biquad, Crossfeed, Feeds, rounded};
use crate::formats::vocabulary::{
    APO_FROM_CROSSFEED, APO_FROM_MID_SIDE, APO_TO_CROSSFEED, APO_TO_MID_SIDE, apo_token,
};
use crate::system::Place;

/// What EasyEffects' importer takes in place of the written Q.
const EASYEFFECTS_SHELF_Q: f64 = 2.0 / 3.0;
const EASYEFFECTS_NOTCH_Q: f64 = 33.0;
/// Most shelves move a little there, which is not worth a note on every export.
const NOTABLE_DB: f64 = 0.5;

pub(super) fn write(
    mut chains: Chains,
    crossfeed: Crossfeed,
    is_for_any_program: bool,
) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    // A delay that every output has needs no Channel line, which most readers ignore.
    let shared_ms = shared(chains.system.outputs.iter().map(|output| output.delay_ms)).unwrap_or(0.0);
    for output in &mut chains.system.outputs {
        output.delay_ms -= shared_ms;
    }
    let (system, outputs) = (&chains.system, 0..chains.system.outputs.len());
    let lines = vec![format!("Preamp: {:.2} dB", system.preamp_db)];
    let mut text = Text { chains: &chains, lines, filters: 0, selected: Place::All };
    let mut notes = Vec::new();
    if let Some(feeds) = crossfeed::printed(crossfeed, system.rate_hz, Digits::Typed) {
        text.add_crossfeed(feeds);
        notes.push(
            "Other programs would take the crossfeed's filters for bands. To export for one, choose it by name."
                .into(),
        );
    }
    let kernels = KernelFiles::of(system)?;
    text.add_kernels(&kernels.names);
    text.select(Place::All);
    text.add_filters(Place::All);
    if shared_ms != 0.0 {
        text.lines.push(format!("Delay: {shared_ms} ms"));
    }
    for output in outputs.clone() {
        text.add_filters(Place::Output(output));
        if !system.has_mid_side() {
            text.add_gain_and_delay(output);
        }
    }
    if system.has_mid_side() {
        text.lines.push(format!("Copy: {APO_TO_MID_SIDE}"));
        text.add_filters(Place::Mid);
        text.add_filters(Place::Side);
        text.lines.push(format!("Copy: {APO_FROM_MID_SIDE}"));
        outputs.for_each(|output| text.add_gain_and_delay(output));
    }
    if text.selected != Place::All {
        // Lines that the user adds below must not land on one side.
        text.select(Place::All);
        notes.push(
            "Only Equalizer APO follows Channel lines. For other programs, export each side alone.".into(),
        );
    }
    notes.extend(system.bands.iter().filter_map(|band| first_order_note(&band.band, system.rate_hz)));
    if is_for_any_program && system.fir.is_some() {
        // How other programs would bend the bands no longer matters.
        notes.push("Only Equalizer APO follows Convolution lines.".into());
    } else if is_for_any_program {
        notes.extend(
            system
                .output_places()
                .flat_map(|place| notes_for_other_programs(&system.bands_on(place), system.rate_hz)),
        );
    }
    let lines = text.lines;
    notes.into_iter().for_each(|note| chains.note_once(note));
    Ok(kernels.beside(Export::of_lines(&lines, chains.notes)))
}

struct Text<'a> {
    chains: &'a Chains,
    lines: Vec<String>,
    filters: usize,
    selected: Place,
}

impl Text<'_> {
    fn select(&mut self, place: Place) {
        if std::mem::replace(&mut self.selected, place) != place {
            let name = match place {
                Place::All => "all".into(),
                Place::Output(output) if self.chains.is_stereo() => ["L", "R"][output].into(),
                // Which speaker a later channel is depends on the device, so those go by number.
                Place::Input(channel) | Place::Output(channel) => (channel + 1).to_string(),
                Place::Mid => "MID".into(),
                Place::Side => "SIDE".into(),
            };
            self.lines.push(format!("Channel: {name}"));
        }
    }

    /// Its filters are on channels of their own, so that a reader which cannot mix leaves them out whole.
    fn add_crossfeed(&mut self, Feeds { direct, across }: Feeds) {
        self.lines.extend(["# Crossfeed".into(), format!("Copy: {APO_TO_CROSSFEED}")]);
        for (channels, feed) in [("DIRECTL DIRECTR", direct), ("ACROSSL ACROSSR", across)] {
            self.lines.extend([format!("Channel: {channels}"), format!("Preamp: {} dB", feed.gain_db)]);
            self.add_filter(&feed.shelf);
        }
        self.lines.extend([format!("Copy: {APO_FROM_CROSSFEED}"), "Channel: all".into(), "# EQ".into()]);
    }

    fn add_kernels(&mut self, files: &[String]) {
        let is_one = shared(files.iter()).is_some();
        for (output, file) in files.iter().enumerate().take(if is_one { 1 } else { files.len() }) {
            self.select(if is_one { Place::All } else { Place::Output(output) });
            self.lines.push(format!("Convolution: {file}"));
        }
    }

    fn add_filters(&mut self, place: Place) {
        for band in self.chains.system.own_bands(place) {
            self.select(place);
            self.add_filter(&band);
        }
    }

    fn add_filter(&mut self, band: &Band) {
        self.filters += 1;
        self.lines.push(format!(
            "Filter {}: ON {}",
            self.filters,
            parameters(band, self.chains.system.rate_hz)
        ));
    }

    fn add_gain_and_delay(&mut self, index: usize) {
        let output = &self.chains.system.outputs[index];
        if output.gain_db != 0.0 {
            self.select(Place::Output(index));
            self.lines.push(format!("Preamp: {:.2} dB", output.gain_db));
        }
        if output.delay_ms != 0.0 {
            self.select(Place::Output(index));
            self.lines.push(format!("Delay: {} ms", output.delay_ms));
        }
    }
}

pub(super) fn parameters(band: &Band, rate_hz: f64) -> String {
    // As a second-order band it would lie just under half this rate, and be unstable at any lower one.
    if band.is_first_order() && band.kind() == BandKind::LowPass {
        let Biquad { b0, b1, a1, .. } = band.sections(rate_hz)[0];
        return format!("IIR Order 1 Coefficients {b0} {b1} 1 {a1}");
    }
    let plain = band.as_second_order(rate_hz);
    let plain = Band::clamped(plain.kind(), rounded(plain.freq_hz(), 2), plain.gain_db(), plain.q());
    fields(apo_token(band.kind()), &plain)
}

fn first_order_note(band: &Band, rate_hz: f64) -> Option<String> {
    let form = match band.kind() {
        _ if !band.is_first_order() => return None,
        BandKind::LowPass => format!("coefficients, which are only right at {rate_hz} Hz"),
        _ => "a second-order one with a very low frequency and Q, which sounds the same".into(),
    };
    Some(format!(
        "The {} of 6 dB an octave at {} Hz is written as {form}.",
        band.kind().label().to_lowercase(),
        band.freq_hz()
    ))
}

/// What follows ON in a filter's line.
pub(super) fn fields(token: &str, band: &Band) -> String {
    let gain = if band.kind().has_gain() { format!(" Gain {:.2} dB", band.gain_db()) } else { String::new() };
    format!("{token} Fc {} Hz{gain} Q {:?}", band.freq_hz(), band.q())
}

/// Other programs take this text too, and say nothing of what they drop or change.
fn notes_for_other_programs(bands: &[Band], rate_hz: f64) -> Vec<String> {
    let mut notes = Vec::new();
    let mut dropped: Vec<String> = Vec::new();
    for label in
        bands.iter().filter(|band| !band.kind().has_gain()).map(|band| band.kind().label().to_lowercase())
    {
        if !dropped.contains(&label) {
            dropped.push(label);
        }
    }
    if !dropped.is_empty() {
        notes.push(format!(
            "PipeWire and squig.link read only the bells and shelves of this text, and would play them without the {}. \
             For PipeWire use the format pipewire, and for squig.link the curve of the format csv.",
            dropped.join(", the ")
        ));
    }
    let in_easyeffects = |band: &Band| match band.kind() {
        BandKind::LowShelf | BandKind::HighShelf => {
            Band::clamped(band.kind(), band.freq_hz(), band.gain_db(), EASYEFFECTS_SHELF_Q)
        }
        BandKind::Notch => Band::clamped(band.kind(), band.freq_hz(), 0.0, EASYEFFECTS_NOTCH_Q),
        _ => *band,
    };
    if largest_gap(bands, &Vec::from_iter(bands.iter().map(in_easyeffects)), rate_hz).0 > NOTABLE_DB {
        notes.push(
            "EasyEffects 7.1.7 to 8.1.2 would replace the Q of this text's shelves and notches. For it, use the format easyeffects."
                .into(),
        );
    }
    notes
}
