//! Equalizer APO text, in the form that EasyEffects, PipeWire and squig.link also read: ASCII,
//! the preamp on line 1, numbered filters, and shelves by centre frequency and Q.

use super::Export;
use super::chains::{Chains, SIDES, has_mid_side};
use crate::filter::{Band, BandKind, Channel};
use crate::formats::presets::{FROM_MID_SIDE, TO_MID_SIDE};

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    let mut text = Text {
        lines: vec![format!("Preamp: {:.2} dB", chains.profile.preamp_db)],
        filters: 0,
        selected: Channel::All,
    };
    let is_mid_side = has_mid_side(&chains.profile);
    // A delay that both sides have needs no Channel line, which most readers ignore.
    let [left_ms, right_ms] = SIDES.map(|side| chains.profile.trim_on(side).delay_ms);
    let shared_ms = (left_ms == right_ms && left_ms != 0.0).then_some(left_ms);
    chains.profile.trims.iter_mut().for_each(|trim| trim.delay_ms -= shared_ms.unwrap_or(0.0));
    text.add_filters(&chains, Channel::All);
    text.lines.extend(shared_ms.map(|delay_ms| format!("Delay: {delay_ms} ms")));
    for side in SIDES {
        text.add_filters(&chains, side);
        if !is_mid_side {
            text.add_trim(&chains, side);
        }
    }
    if is_mid_side {
        text.lines.push(format!("Copy: {TO_MID_SIDE}"));
        text.add_filters(&chains, Channel::Mid);
        text.add_filters(&chains, Channel::Side);
        text.lines.push(format!("Copy: {FROM_MID_SIDE}"));
        SIDES.into_iter().for_each(|side| text.add_trim(&chains, side));
    }
    if text.selected != Channel::All {
        // Lines that the user adds below must not land on one side.
        text.select(Channel::All);
        chains.notes.push(
            "Only Equalizer APO follows Channel lines. For other programs, export each side alone.".into(),
        );
    }
    Ok(Export::of_lines(&text.lines, chains.notes))
}

struct Text {
    lines: Vec<String>,
    filters: usize,
    selected: Channel,
}

impl Text {
    fn select(&mut self, channel: Channel) {
        if std::mem::replace(&mut self.selected, channel) != channel {
            let name = match channel {
                Channel::All => "all",
                Channel::Left => "L",
                Channel::Right => "R",
                Channel::Mid => "MID",
                Channel::Side => "SIDE",
            };
            self.lines.push(format!("Channel: {name}"));
        }
    }

    fn add_filters(&mut self, chains: &Chains, channel: Channel) {
        for band in chains.own_bands(channel) {
            self.select(channel);
            self.filters += 1;
            self.lines.push(format!("Filter {}: ON {}", self.filters, parameters(&band)));
        }
    }

    fn add_trim(&mut self, chains: &Chains, side: Channel) {
        let trim = chains.profile.trim_on(side);
        if trim.gain_db != 0.0 {
            self.select(side);
            self.lines.push(format!("Preamp: {:.2} dB", trim.gain_db));
        }
        if trim.delay_ms != 0.0 {
            self.select(side);
            self.lines.push(format!("Delay: {} ms", trim.delay_ms));
        }
    }
}

fn parameters(band: &Band) -> String {
    let token = match band.kind() {
        BandKind::Bell => "PK",
        BandKind::LowShelf => "LSC",
        BandKind::HighShelf => "HSC",
        BandKind::LowPass => "LPQ",
        BandKind::HighPass => "HPQ",
        BandKind::BandPass => "BP",
        BandKind::Notch => "NO",
        BandKind::AllPass => "AP",
    };
    let gain = if band.kind().has_gain() { format!(" Gain {:.2} dB", band.gain_db()) } else { String::new() };
    format!("{token} Fc {} Hz{gain} Q {:?}", band.freq_hz(), band.q())
}
