//! Crossfeed in an export: who can play it, its two feeds as they are printed, and what the user is told.
//!
//! It stands ahead of the EQ. An ear's two feeds never add up to more than 0 dB, so the preamp stays as it is.

use super::ExportFormat;
use super::chains::{Digits, as_printed};
use crate::filter::{Crossfeed, Feed, Feeds, rounded};

/// `reader` is the name of the program, if it is known. Others that read Equalizer APO's text skip a Copy line.
pub(super) fn is_played_by(format: ExportFormat, reader: Option<&str>) -> bool {
    use ExportFormat as F;
    match format {
        F::Apo => reader == Some(format.label()),
        F::CamillaDsp | F::CamillaDsp2 | F::PipeWire | F::EasyEffects | F::Roon | F::RoonLinear => true,
        _ => false,
    }
}

pub(super) fn note(is_played: bool) -> &'static str {
    if is_played {
        "The crossfeed is included, ahead of the EQ."
    } else {
        "The crossfeed is left out. It can go to Equalizer APO, CamillaDSP, PipeWire, EasyEffects or Roon."
    }
}

pub(super) fn printed(crossfeed: Crossfeed, rate_hz: f64, digits: Digits) -> Option<Feeds> {
    let Feeds { direct, across } = crossfeed.feeds(rate_hz)?;
    let print = |Feed { gain_db, shelf }| Feed {
        // Downwards, since the two gains add up to just 0 dB in the bass.
        gain_db: rounded((gain_db * 1e4).floor() / 1e4, 4),
        shelf: as_printed(&shelf, digits.decimals()),
    };
    Some(Feeds { direct: print(direct), across: print(across) })
}
