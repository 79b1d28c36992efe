//! The EQ of a Voicemeeter bus: six cells for each of eight channels. It has no preamp.

use super::Export;
use super::chains::{Chains, refuse_other_than_stereo};
use crate::filter::{Band, BandKind};
use crate::formats::vocabulary::{VOICEMEETER_ROOT, VOICEMEETER_TYPES};
use crate::system::Place;

const CHANNELS: usize = 8;
const CELLS: usize = 6;

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    refuse_other_than_stereo(&chains.system)?;
    let [left, right] = [0, 1].map(|side| chains.system.bands_on(Place::Output(side)));
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="utf-8"?>"#.into(),
        format!("<{VOICEMEETER_ROOT}>"),
        "<VoiceMeeterBUSEQ>".into(),
    ];
    for channel in 1..=CHANNELS {
        let bands = match channel {
            2 => &right[..],
            // Surround channels get the EQ only when it is not one speaker's own.
            3.. if left != right => &[],
            _ => &left,
        };
        lines.extend((0..CELLS).map(|index| cell(channel, index + 1, bands.get(index))));
    }
    lines.extend(["</VoiceMeeterBUSEQ>".into(), format!("</{VOICEMEETER_ROOT}>")]);

    let levels_db = [0, 1].map(|side| chains.level_db(side));
    if levels_db[0] != levels_db[1] {
        let [left_db, right_db] = levels_db;
        chains.notes.push(format!(
            "Warning: Voicemeeter's EQ has no preamp. Before you listen, set the left to {left_db:.1} dB and the right to {right_db:.1} dB."
        ));
    } else if levels_db[0] != 0.0 {
        chains.notes.push(format!(
            "Warning: Voicemeeter's EQ has no preamp, so its boosts come at full level. Before you listen, set the bus's fader to {:.1} dB.",
            levels_db[0]
        ));
    }
    for (side, output) in
        ["left", "right"].iter().zip(&chains.system.outputs).filter(|(_, output)| output.delay_ms != 0.0)
    {
        chains
            .notes
            .push(format!("The file holds no delay: set {} ms on the {side} yourself.", output.delay_ms));
    }
    if left.iter().chain(&right).any(|band| band.kind() != BandKind::Bell) {
        chains.notes.push("Voicemeeter does not say how steep its shelves are, so they may differ a little. A refit uses only bells.".into());
    }
    Ok(Export::of_lines(&lines, chains.notes))
}

fn cell(channel: usize, number: usize, band: Option<&Band>) -> String {
    let is_on = u8::from(band.is_some());
    let band = band.copied().unwrap_or(Band::clamped(BandKind::Bell, 1000.0, 0.0, 3.0));
    let code = VOICEMEETER_TYPES.iter().find(|(kind, _)| *kind == band.kind()).map_or(0, |&(_, code)| code);
    let (gain_db, freq_hz, q) = (band.gain_db(), band.freq_hz(), band.q());
    format!(
        "\t<Bus index='1' channel='{channel}' cell='{number}' EQon='{is_on}' EQtype='{code}' dblevel='{gain_db:.2}' freq='{freq_hz:.2}' Q='{q:.2}' />"
    )
}
