//! A system as destinations take it: as bands of one section each, rounded to the digits that will be printed.

use super::content::on_one_line;
use crate::curve::standard_grid_hz;
use crate::filter::{Band, Slope, response_db, rounded};
use crate::system::{Place, System, SystemBand};

/// A peak this far above 0 dB is rounding noise.
const NOISE_DB: f64 = 1e-4;
const ARITHMETIC_DB: f64 = 1e-6;
/// Presets round their preamp to 0.1 dB, so less than this is not worth a warning.
const CLIPPING_DB: f64 = 0.1;
/// What is cut by more than this is gone, by however much more.
pub(super) const DEPTHS_DB: f64 = -30.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Digits {
    /// What every reader of APO text takes. Three decimals in a frequency would mean thousands.
    Typed,
    Full,
}

impl Digits {
    pub fn decimals(self) -> i32 {
        if self == Self::Typed { 2 } else { 6 }
    }
}

pub(super) struct Chains {
    /// Each output plays its own input.
    pub system: System,
    pub notes: Vec<String>,
}

impl Chains {
    pub fn new(exact: &System, digits: Digits) -> Result<Self, String> {
        refuse_more_than_chains(exact)?;
        let decimals = digits.decimals();
        let mut printed = System { bands: Vec::new(), ..exact.clone() };
        for &SystemBand { band, place } in &exact.bands {
            let stages = band.stages().into_iter();
            printed
                .bands
                .extend(stages.map(|stage| SystemBand { band: as_printed(&stage, decimals), place }));
        }
        // Chains that are the same are written once.
        if shared(printed.output_places().map(|place| printed.own_bands(place))).is_some() {
            printed.bands.retain(|band| !matches!(band.place, Place::Output(1..)));
            for band in printed.bands.iter_mut().filter(|band| band.place == Place::Output(0)) {
                band.place = Place::All;
            }
        }
        // A gain that every output has belongs to the preamp.
        let shared_db = shared(exact.outputs.iter().map(|output| output.gain_db)).unwrap_or(0.0);
        for output in &mut printed.outputs {
            output.gain_db = rounded(output.gain_db - shared_db, decimals);
            output.delay_ms = rounded(output.delay_ms, 4);
        }

        // A preamp that kept the exact bands below 0 dB must do the same for the printed ones.
        let excess_db = exact.preamp_db + exact.peak_db();
        let highest_db = rounded(-((printed.peak_db() - ARITHMETIC_DB) * 100.0).ceil() / 100.0, 2);
        let given_db = rounded(exact.preamp_db + shared_db, decimals);
        printed.preamp_db = match excess_db {
            NOISE_DB.. => given_db,
            // It was as high as could be, so it is worked out afresh.
            -0.01.. if exact.preamp_db < 0.0 => highest_db,
            _ => given_db.min(highest_db),
        };
        Ok(Self { system: printed, notes: Vec::from_iter(clipping_note(excess_db, "")) })
    }

    /// Whether there are just two outputs, which destinations know as left and right.
    pub fn is_stereo(&self) -> bool {
        self.system.outputs.len() == 2
    }

    /// What the user reads for a place.
    pub fn label(&self, place: Place) -> String {
        match place {
            Place::All => if self.is_stereo() { "Both" } else { "All" }.into(),
            Place::Input(input) => on_one_line(&self.system.inputs[input]),
            Place::Output(output) => on_one_line(&self.system.outputs[output].name),
            Place::Mid => "Mid".into(),
            Place::Side => "Side".into(),
        }
    }

    /// The preamp and the gain of one output.
    pub fn level_db(&self, output: usize) -> f64 {
        rounded(self.system.preamp_db + self.system.outputs[output].gain_db, 6)
    }

    /// An output's delay in whole samples. The user is told if that changes it.
    pub fn delay_samples(&mut self, output: usize) -> usize {
        let exact = self.system.outputs[output].delay_ms * self.system.rate_hz / 1000.0;
        if (exact - exact.round()).abs() > 0.01 {
            self.note_once("Delays are rounded to whole samples.");
        }
        exact.round() as usize
    }

    /// For what may be said of each output.
    pub fn note_once(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn outputs_differ(&self) -> bool {
        let chain = |index: usize| {
            let output = &self.system.outputs[index];
            (self.system.bands_on(Place::Output(index)), output.gain_db, output.delay_ms)
        };
        shared((0..self.system.outputs.len()).map(chain)).is_none()
    }

    pub fn refuse_mid_side(&self) -> Result<(), String> {
        if self.system.has_mid_side() {
            return Err("it has no mid and side. Move those bands to both channels or switch them off, \
                or export for Equalizer APO or CamillaDSP"
                .into());
        }
        Ok(())
    }

    /// For a destination that has one chain for all its channels.
    pub fn refuse_different_outputs(&self) -> Result<(), String> {
        self.refuse_mid_side()?;
        match (self.outputs_differ(), self.is_stereo()) {
            (false, _) => Ok(()),
            (true, false) => Err("it holds one channel, and the outputs differ".into()),
            (true, true) => Err("it holds one channel, and left and right differ. \
                Export each side alone, or refit to the average of the two"
                .into()),
        }
    }

    /// For a destination with one chain and no delay.
    pub fn note_lost_delay(&mut self) {
        let delay_ms = self.system.outputs[0].delay_ms;
        self.notes.extend((delay_ms != 0.0).then(|| format!("The delay of {delay_ms} ms is left out.")));
    }

    /// Other programs reject such bands, or turn them into noise.
    pub fn refuse_past_nyquist(&self) -> Result<(), String> {
        match self.system.past_nyquist() {
            Some(cause) => Err(format!("{cause}. Lower the band, or choose a higher rate")),
            None => Ok(()),
        }
    }
}

pub(super) fn as_printed(band: &Band, decimals: i32) -> Band {
    let q_decimals = decimals + if band.q() < 10.0 { 2 } else { 0 };
    let slope = if band.is_first_order() { Slope::Db6 } else { Slope::Db12 };
    let gain_db = if band.kind().has_gain() { rounded(band.gain_db(), decimals) } else { 0.0 };
    Band::clamped(band.kind(), rounded(band.freq_hz(), decimals), gain_db, rounded(band.q(), q_decimals))
        .with_slope(slope)
}

/// How far one set of bands is from another at worst, in dB, and where. The depths of a notch or a
/// pass do not count.
pub(super) fn largest_gap(wanted: &[Band], made: &[Band], rate_hz: f64) -> (f64, f64) {
    largest_gap_below(0.49 * rate_hz, wanted, made, rate_hz)
}

pub(super) fn largest_gap_below(highest_hz: f64, wanted: &[Band], made: &[Band], rate_hz: f64) -> (f64, f64) {
    let freqs_hz: Vec<f64> =
        standard_grid_hz().iter().copied().filter(|&freq_hz| freq_hz < highest_hz).collect();
    let [wanted_db, made_db] = [wanted, made].map(|bands| response_db(bands, &freqs_hz, rate_hz));
    let gap_at =
        |at: usize| ((wanted_db[at].max(DEPTHS_DB) - made_db[at].max(DEPTHS_DB)).abs(), freqs_hz[at]);
    (0..freqs_hz.len()).map(gap_at).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}

/// The value, if they are all the same.
pub(super) fn shared<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}

/// The exporters write a chain of bands, a gain and a delay for each output. Leaving out a crossover
/// without a word could destroy a speaker.
pub(super) fn refuse_more_than_chains(system: &System) -> Result<(), String> {
    system.check().map_err(|error| error.to_string())?;
    let unwritten = if !system.is_straight() {
        "routes between inputs and outputs"
    } else if system.outputs.iter().any(|output| output.is_inverted) {
        "inverted output"
    } else {
        return Ok(());
    };
    Err(format!("FitEQ writes no {unwritten} in this format"))
}

/// For a destination that knows only left and right.
pub(super) fn refuse_other_than_stereo(system: &System) -> Result<(), String> {
    match system.outputs.len() {
        2 => Ok(()),
        count => Err(format!("it holds left and right, and this system has {count} outputs")),
    }
}

/// `excess_db` is the EQ's peak with its preamp.
pub(super) fn clipping_note(excess_db: f64, condition: &str) -> Option<String> {
    (excess_db > CLIPPING_DB).then(|| {
        format!("With its preamp, this EQ peaks at +{excess_db:.1} dB, so loud passages may clip{condition}.")
    })
}

/// Refuses more bands on one side than a destination has.
pub(super) fn refuse_count(count: usize, most: usize) -> Result<(), String> {
    if count > most {
        return Err(format!(
            "it holds {most} bands a channel, and this EQ needs {count}. Refit for it, or fit with {} fewer at its sample rate",
            count - most
        ));
    }
    Ok(())
}
