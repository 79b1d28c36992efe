//! An EasyEffects output preset, with every band in the mode that makes cookbook filters.

use std::f64::consts::FRAC_1_SQRT_2;

use serde_json::{Map, Value, json};

use super::Export;
use super::chains::{Chains, refuse_count, refuse_other_than_stereo};
use crate::filter::{Band, BandKind, Crossfeed};
use crate::fit::check_range;
use crate::system::Place;

const MAX_BANDS: usize = 32;
const MAX_GAIN_DB: f64 = 36.0;

pub(super) fn write(mut chains: Chains, crossfeed: Crossfeed) -> Result<Export, String> {
    refuse_other_than_stereo(&chains.system)?;
    chains.refuse_mid_side()?;
    chains.refuse_past_nyquist()?;
    if chains.system.outputs.iter().any(|output| output.delay_ms != 0.0) {
        return Err("its equalizer has no delay. Remove the delay, or export for PipeWire".into());
    }
    if chains.system.bands.iter().any(|band| band.band.is_first_order()) {
        return Err(
            "it has no cookbook filter of 6 dB an octave. Make that band steeper, or export for PipeWire"
                .into(),
        );
    }
    let input_db = chains.level_db(0).max(chains.level_db(1));
    let sides = [0, 1].map(|side| {
        // One input gain serves both sides. A low and a high shelf of one gain make a plain gain.
        let trim_db = chains.level_db(side) - input_db;
        let trim = [BandKind::LowShelf, BandKind::HighShelf]
            .map(|kind| Band::clamped(kind, 1000.0, trim_db, FRAC_1_SQRT_2));
        chains
            .system
            .bands_on(Place::Output(side))
            .into_iter()
            .chain(trim.into_iter().filter(|_| trim_db != 0.0))
            .collect::<Vec<_>>()
    });
    if chains.level_db(0) != chains.level_db(1) {
        chains.notes.push("The last two shelves of the quieter side set its level.".into());
    }
    let count = sides[0].len().max(sides[1].len()).max(1);
    refuse_count(count, MAX_BANDS)?;
    let limits = |band: &Band| {
        [
            ("a frequency in Hz", band.freq_hz(), 10.0, 24_000.0),
            ("a gain in dB", band.gain_db(), -MAX_GAIN_DB, MAX_GAIN_DB),
            ("a Q", band.q(), 0.1, 100.0),
        ]
    };
    for (name, value, low, high) in sides.iter().flatten().flat_map(limits).chain([(
        "the preamp in dB",
        input_db,
        -MAX_GAIN_DB,
        MAX_GAIN_DB,
    )]) {
        check_range(name, value, low, high)
            .map_err(|error| format!("{error}. Edit it, or refit within that limit"))?;
    }
    let [left, right] = sides.each_ref().map(|bands| {
        (0..count).map(|index| (format!("band{index}"), band_of(bands.get(index)))).collect::<Map<_, _>>()
    });
    let mut preset = json!({ "output": {
        "blocklist": [],
        "plugins_order": ["equalizer#0"],
        "equalizer#0": {
            "balance": 0.0, "bypass": false, "input-gain": input_db, "output-gain": 0.0, "mode": "IIR",
            "num-bands": count, "pitch-left": 0.0, "pitch-right": 0.0, "split-channels": left != right,
            "left": left, "right": right,
        },
    }});
    // Its own effect is bs2b, which has the same filters.
    if let Some((corner_hz, level_db)) = crossfeed.corner_and_level() {
        preset["output"]["plugins_order"] = json!(["crossfeed#0", "equalizer#0"]);
        preset["output"]["crossfeed#0"] = json!({
            "bypass": false, "input-gain": 0.0, "output-gain": 0.0, "fcut": corner_hz as u32, "feed": level_db,
        });
        chains.notes.extend((level_db.fract() != 0.0).then(|| {
            format!(
                "EasyEffects may play the crossfeed's {level_db} dB as {}, which is a little stronger.",
                level_db.trunc()
            )
        }));
    }
    Ok(Export::of_lines(&[format!("{preset:#}")], chains.notes))
}

fn band_of(band: Option<&Band>) -> Value {
    let shape = band.map_or("Off", |band| match band.kind() {
        BandKind::Bell => "Bell",
        BandKind::LowShelf => "Lo-shelf",
        BandKind::HighShelf => "Hi-shelf",
        BandKind::LowPass => "Lo-pass",
        BandKind::HighPass => "Hi-pass",
        BandKind::BandPass => "Bandpass",
        BandKind::Notch => "Notch",
        BandKind::AllPass => "Allpass",
    });
    let (freq_hz, gain_db, q) =
        band.map_or((1000.0, 0.0, 1.0), |band| (band.freq_hz(), band.gain_db(), band.q()));
    json!({
        "type": shape, "mode": "APO (DR)", "slope": "x1", "frequency": freq_hz, "gain": gain_db, "q": q,
        "width": 4.0, "solo": false, "mute": false,
    })
}
