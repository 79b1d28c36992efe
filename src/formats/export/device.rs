//! What a device or a program can hold, beyond what its file format can.

use super::ExportFormat;
use super::chains::{Chains, largest_gap, refuse_count};
use crate::filter::BandKind::{self, Bell, HighPass, HighShelf, LowPass, LowShelf};
use crate::filter::{Band, preamp_for_peak_db};
use crate::fit::{Layout, MAX_BANDS, Scale, Slot};

/// The user is told when a device's steps cost more than this.
const NOTABLE_DB: f64 = 0.05;
const ANY: usize = MAX_BANDS;

/// Each range is (lowest, highest).
#[derive(Debug, PartialEq)]
pub(super) struct Device {
    /// A fit with this layout always suits the device, which has that layout's steps.
    pub layout: Option<&'static str>,
    pub bands: usize,
    /// The shapes that it has, and how many of each.
    pub kinds: &'static [(BandKind, usize)],
    pub freq_hz: (f64, f64),
    pub gain_db: (f64, f64),
    pub bell_q: (f64, f64),
    pub shelf_q: (f64, f64),
    /// Whether left and right may differ.
    pub has_sides: bool,
    /// Whether its bands stand at the layout's frequencies, with the layout's Q.
    pub is_graphic: bool,
}

impl Device {
    /// What nearly every importer of AutoEq's text takes.
    pub const PLAIN: Self = Self {
        layout: None,
        bands: ANY,
        kinds: &[(Bell, ANY), (LowShelf, ANY), (HighShelf, ANY)],
        freq_hz: (10.0, 20_000.0),
        gain_db: (-40.0, 40.0),
        bell_q: (0.1, 100.0),
        shelf_q: (0.1, 100.0),
        has_sides: false,
        is_graphic: false,
    };
    const SOUNDSOURCE: Self = Self {
        kinds: &[(Bell, ANY), (LowShelf, ANY), (HighShelf, ANY), (LowPass, ANY), (HighPass, ANY)],
        ..Self::PLAIN
    };
    const ROCKBOX: Self = Self {
        layout: Some("ROCKBOX"),
        bands: 10,
        kinds: &[(Bell, 8), (LowShelf, 1), (HighShelf, 1)],
        freq_hz: (20.0, 22_040.0),
        gain_db: (-24.0, 24.0),
        bell_q: (0.5, 6.4),
        shelf_q: (0.5, 6.4),
        ..Self::PLAIN
    };
    const VOICEMEETER: Self = Self {
        layout: Some("VOICEMEETER"),
        bands: 6,
        freq_hz: (20.0, 20_000.0),
        gain_db: (-12.0, 12.0),
        bell_q: (1.0, 100.0),
        shelf_q: (0.1, 0.99),
        has_sides: true,
        ..Self::PLAIN
    };
    pub const RME_ROOM_EQ: Self = Self {
        layout: Some("RME_ROOM_EQ"),
        bands: 9,
        kinds: &[(Bell, 9), (LowShelf, 1), (HighShelf, 2)],
        freq_hz: (20.0, 20_000.0),
        gain_db: (-20.0, 20.0),
        bell_q: (0.4, 9.9),
        shelf_q: (0.4, 9.9),
        has_sides: true,
        ..Self::PLAIN
    };

    /// One of the devices that AutoEq has a layout for, with the Q and the gains of that layout.
    pub const fn like(layout: &'static str, bands: usize, q: (f64, f64), gain_db: f64) -> Self {
        Self {
            layout: Some(layout),
            bands,
            gain_db: (-gain_db, gain_db),
            bell_q: q,
            shelf_q: (0.1, q.1),
            ..Self::PLAIN
        }
    }

    pub const fn graphic(layout: &'static str) -> Self {
        Self {
            layout: Some(layout),
            kinds: &[(Bell, ANY)],
            freq_hz: (10.0, 24_000.0),
            gain_db: (-12.0, 12.0),
            is_graphic: true,
            ..Self::PLAIN
        }
    }

    /// The device of a format that only one reads.
    pub const fn of_format(format: ExportFormat) -> Option<&'static Self> {
        match format {
            ExportFormat::SoundSource => Some(&Self::SOUNDSOURCE),
            ExportFormat::Rockbox => Some(&Self::ROCKBOX),
            ExportFormat::Voicemeeter => Some(&Self::VOICEMEETER),
            _ => None,
        }
    }

    pub fn has(&self, band: &Band) -> bool {
        !band.is_first_order() && self.kinds.iter().any(|&(kind, _)| kind == band.kind())
    }

    /// Puts the chains on the device's steps, or says why it cannot hold them. Gives whether that changed the sound.
    pub fn take(&self, chains: &mut Chains) -> Result<bool, String> {
        if self.has_sides { chains.refuse_mid_side() } else { chains.refuse_different_outputs() }?;
        chains.refuse_past_nyquist()?;
        chains.system.bands.retain(|placed| !placed.band.kind().has_gain() || placed.band.gain_db() != 0.0);
        let (exact, layout) = (chains.system.clone(), self.layout.and_then(Layout::named));
        if let Some(layout) = &layout {
            let system = &mut chains.system;
            system.bands.iter_mut().for_each(|placed| placed.band = on_steps(&placed.band, layout));
            // The steps must not take away any of the headroom that there was.
            let lost_db =
                (preamp_for_peak_db(exact.peak_db()) - preamp_for_peak_db(system.peak_db())).max(0.0);
            let is_lost = lost_db > 0.0 && exact.preamp_db + system.peak_db() > 0.0;
            system.preamp_db = layout.preamp_below(exact.preamp_db - if is_lost { lost_db } else { 0.0 });
        }
        let mut gaps = Vec::new();
        for place in exact.output_places() {
            let bands = chains.system.bands_on(place);
            self.check(&bands, &exact.bands_on(place), layout.as_ref())?;
            gaps.push(largest_gap(&exact.bands_on(place), &bands, exact.rate_hz));
        }
        let gap =
            gaps.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(gap_db, _)| gap_db > NOTABLE_DB);
        chains.notes.extend(gap.map(|(gap_db, freq_hz)| {
            format!("Rounded to the device's steps, the bands miss by {gap_db:.2} dB at {freq_hz:.0} Hz. A refit makes up for the steps.")
        }));
        Ok(gap.is_some())
    }

    /// `exact` are the same bands before they were put on the steps, as the user knows them.
    fn check(&self, bands: &[Band], exact: &[Band], layout: Option<&Layout>) -> Result<(), String> {
        if let Some(band) = bands.iter().find(|band| !self.has(band)) {
            let slope = if band.is_first_order() { ", of 6 dB an octave" } else { "" };
            return Err(format!(
                "FitEQ has no way to give it {}{slope}. Refit for it, or remove that band",
                band.description()
            ));
        }
        refuse_count(bands.len(), self.bands)?;
        for &(kind, most) in self.kinds {
            let count = bands.iter().filter(|band| band.kind() == kind).count();
            if count > most {
                return Err(format!(
                    "{most} of its bands can be a {}, and this EQ needs {count}. Refit for it",
                    kind.label().to_lowercase()
                ));
            }
        }
        for (band, exact) in bands.iter().zip(exact) {
            let q_range =
                if matches!(band.kind(), LowShelf | HighShelf) { self.shelf_q } else { self.bell_q };
            let values = |band: &Band| [band.freq_hz(), band.gain_db(), band.q()];
            let limits = [("frequency", self.freq_hz), ("gain", self.gain_db), ("Q", q_range)];
            for (index, (name, (low, high))) in limits.into_iter().enumerate() {
                if !(low..=high).contains(&values(band)[index]) {
                    return Err(format!(
                        "{} has a {name} of {}, and such a band must be between {low} and {high}. Edit it, or refit for it",
                        exact.description(),
                        values(exact)[index]
                    ));
                }
            }
        }
        if self.is_graphic && !layout.is_some_and(|layout| are_on_sliders(bands, layout)) {
            return Err(
                "its sliders have fixed frequencies, which these bands are not on. Refit for it".into()
            );
        }
        Ok(())
    }
}

fn on_steps(band: &Band, layout: &Layout) -> Band {
    let [freq_scale, q_scale, gain_scale] = layout.slots[0].steps.scales(&layout.freq_lists);
    let round =
        |value, scale: Option<Scale>| scale.map_or(value, |scale| scale.nearest(value, (f64::MIN, f64::MAX)));
    Band::clamped(
        band.kind(),
        round(band.freq_hz(), freq_scale),
        round(band.gain_db(), gain_scale),
        round(band.q(), q_scale),
    )
    .with_slope(band.slope())
}

/// Whether each band has a slider of its own, whose label may say 63 for 62.5.
fn are_on_sliders(bands: &[Band], layout: &Layout) -> bool {
    let is_near = |value: f64, (fixed, _): (f64, f64)| (value / fixed - 1.0).abs() < 0.02;
    let is_taken = |slot: &&Slot| {
        bands.iter().any(|band| is_near(band.freq_hz(), slot.freq_hz) && is_near(band.q(), slot.q))
    };
    layout.slots.iter().filter(is_taken).count() == bands.len()
}
