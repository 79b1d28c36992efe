//! A table to type into a device or a program that imports nothing.

use super::Export;
use super::chains::{Chains, SIDES};
use crate::filter::Channel::{All, Left, Mid, Right, Side};

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    let mut lines = vec![format!("Preamp: {:.2} dB", chains.profile.preamp_db)];
    for trim in SIDES.map(|side| chains.profile.trim_on(side)) {
        let side = trim.channel.label();
        lines.extend((trim.gain_db != 0.0).then(|| format!("{side} gain: {:.2} dB", trim.gain_db)));
        lines.extend((trim.delay_ms != 0.0).then(|| format!("{side} delay: {} ms", trim.delay_ms)));
    }
    let row = |[channel, number, kind, freq, gain, q]: [&str; 6]| {
        format!("{channel:7}  {number:>2}  {kind:10}  {freq:>14}  {gain:>9}  {q:>7}")
    };
    lines.extend([String::new(), row(["Channel", "#", "Type", "Frequency (Hz)", "Gain (dB)", "Q"])]);
    for channel in [All, Left, Right, Mid, Side] {
        for (number, band) in (1..).zip(chains.own_bands(channel)) {
            let gain = if band.kind().has_gain() { format!("{:+.2}", band.gain_db()) } else { "-".into() };
            let [number, freq, q] =
                [f64::from(number), band.freq_hz(), band.q()].map(|value| value.to_string());
            lines.push(row([channel.label(), &number, band.kind().label(), &freq, &gain, &q]));
        }
    }
    chains.notes.push("Q is the Audio EQ Cookbook's, and a shelf's frequency is its centre.".into());
    Ok(Export::of_lines(&lines, chains.notes))
}
