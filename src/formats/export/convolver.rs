//! Impulse responses between inputs and outputs, with a configuration in Convolver's format, which Roon reads.

use super::kernels;
use crate::system::Bus;

/// An output plays the sum of its paths. Channels are counted from 0.
pub(super) struct Path {
    pub input: usize,
    pub output: usize,
    pub samples: Vec<f32>,
}

/// The name and content of each file for one sample rate.
pub(super) fn files(
    rate_hz: f64,
    inputs: usize,
    bus: &Bus,
    paths: Vec<Path>,
) -> Result<Vec<(String, Vec<u8>)>, String> {
    let no_delays = |count: usize| vec!["0"; count].join(" ");
    let mut lines = vec![
        format!("{rate_hz} {inputs} {} {:X}", bus.channels, bus.mask.unwrap_or(0)),
        no_delays(inputs),
        no_delays(bus.channels),
    ];
    // The format wants them all of one length.
    let longest = paths.iter().map(|path| path.samples.len()).max().unwrap_or(0);
    let mut files = Vec::new();
    for (number, Path { input, output, mut samples }) in (1..).zip(paths) {
        let name = format!("fiteq_{rate_hz}_{number}.wav");
        // The file, its channel, the input and the output. A fraction of 0 stands for a gain of 1.
        lines.extend([name.clone(), "0".into(), format!("{input}.0"), format!("{output}.0")]);
        samples.resize(longest, 0.0);
        files.push((name, kernels::wav(rate_hz, vec![samples])?));
    }
    files.push((format!("fiteq_{rate_hz}.cfg"), (lines.join("\r\n") + "\r\n").into_bytes()));
    Ok(files)
}
