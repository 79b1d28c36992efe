//! All the tone bands on top of a correction, in every export.

use fiteq::engine::{self, Controls, ToneBand};
use fiteq::filter::{BandKind, Channel, Slope};
use fiteq::fit::Progress;
use fiteq::formats::Destination;
use fiteq::profile::Profile;

use crate::support::*;
use crate::synthetic::{self, bell};

/// Ten fitted bands and 24 tone bands. With `slope`, the outer two are passes.
fn heard(slope: Option<Slope>) -> Profile {
    let mut controls = Controls::default();
    for (index, tone) in controls.tone.iter_mut().enumerate() {
        let freq_hz = 30.0 * 1.3_f64.powi(index as i32);
        let pass = |kind, slope| synthetic::band(kind, freq_hz, 0.0, 0.7).with_slope(slope);
        let band = match (index, slope) {
            (0, Some(slope)) => pass(BandKind::HighPass, slope),
            (23, Some(slope)) => pass(BandKind::LowPass, slope),
            // The switch for 6 dB may be on for a band that has no slope.
            _ => bell(freq_hz, [1.5, -2.0][index % 2], 2.0).with_slope(Slope::Db6),
        };
        *tone = ToneBand::new(band, Channel::All);
    }
    let fitted = synthetic::fit(&fiteq::examples::over_ear()).0;
    let heard = engine::heard(&fitted.at_rate(48_000.0), &controls, 48_000.0);
    assert!(heard.bands.len() >= 34);
    heard
}

#[test]
fn each_destination_holds_them_all_or_says_what_to_change() {
    const READ_BACK: [&str; 7] =
        ["equalizer-apo", "peace", "camilladsp", "camilladsp2", "table", "pro-q", "json"];
    const ALSO_HOLDING: [&str; 8] =
        ["pipewire", "wavelet", "jamesdsp", "roon", "roon-linear", "wav", "wav-linear", "csv"];
    for profile in [heard(None), heard(Some(Slope::Db6))] {
        for destination in Destination::all() {
            let (name, export) = (destination.name, destination.export(&profile, None, 48_000.0));
            if READ_BACK.contains(&name) {
                let read = preset(export.unwrap().bytes).profile;
                let (miss_db, _) =
                    misses(&profile, 48_000.0, grid_from(20.0), |hz| response(&read, hz, 48_000.0));
                assert!(miss_db <= 0.05, "{name} misses by {miss_db} dB");
            } else if ALSO_HOLDING.contains(&name) {
                assert!(export.is_ok(), "{name}: {export:?}");
            } else {
                let refusal =
                    export.err().unwrap_or_else(|| panic!("{name} took them")).to_string().to_lowercase();
                assert!(refusal.contains("refit") || refusal.contains("steeper"), "{name}: {refusal}");
            }
        }
    }
}

#[test]
fn a_refit_takes_them_to_a_destination_with_fewer_bands() {
    let profile = heard(Some(Slope::Db6));
    for destination in ["easyeffects", "minidsp", "qudelix"].map(|name| Destination::named(name).unwrap()) {
        assert!(destination.wants_refit(&profile, &destination.export(&profile, None, 48_000.0)));
        let (refitted, notes) = destination.refit(&profile, 48_000.0, &Progress::new()).unwrap();
        assert!(destination.export(&refitted, None, 48_000.0).is_ok());
        assert_eq!(notes.concat().contains("cannot come along"), destination.name != "minidsp", "{notes:?}");
    }
}
