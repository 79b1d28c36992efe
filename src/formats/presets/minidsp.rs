//! miniDSP biquad lists, in which a1 and a2 have the opposite of their textbook signs.

use super::builder::PresetBuilder;
use super::coefficients;
use crate::filter::Channel;
use crate::formats::error::{FormatError, SkippedLine};
use crate::formats::options::{Choice, ReadOptions, Stop};
use crate::formats::text::numbered_lines;

const NAMES: [&str; 5] = ["b0", "b1", "b2", "a1", "a2"];
const MAX_BIQUADS: usize = 512;
const USUAL_RATES: [(&str, f64); 2] =
    [("96 kHz, as the 2x4 HD, Flex and SHD", 96_000.0), ("48 kHz, as the 2x4", 48_000.0)];

pub(super) fn is_minidsp(text: &str) -> bool {
    text.split('\n').take(50).any(|line| is_heading(line.trim())) && text.contains("b0")
}

fn is_heading(item: &str) -> bool {
    item.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("biquad"))
        && item[6..].trim_start().starts_with(|c: char| c.is_ascii_digit())
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<PresetBuilder, Stop> {
    let Some(rate_hz) = options.biquad_rate_hz else {
        let answers = USUAL_RATES
            .map(|(label, rate_hz)| options.answer(label, |options| options.biquad_rate_hz = Some(rate_hz)));
        return Err(
            Choice::new("miniDSP coefficients do not say which sample rate they are for", answers).into()
        );
    };
    let mut builder = PresetBuilder::default();
    let mut biquads: Vec<(usize, &str, [Option<f64>; 5])> = Vec::new();
    for (number, line) in numbered_lines(text) {
        for item in line.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let field = item.split_once('=').and_then(|(name, value)| {
                Some((
                    NAMES.iter().position(|known| name.trim().eq_ignore_ascii_case(known))?,
                    value.trim().parse().ok()?,
                ))
            });
            let error = |cause: &str| Err(FormatError::new(cause).at_line(number).into());
            let count = biquads.len();
            match (field, biquads.last_mut()) {
                _ if count > MAX_BIQUADS => return error("there are too many biquads"),
                _ if is_heading(item) => biquads.push((number, item, [None; 5])),
                (Some((index, value)), Some((_, _, values))) if values[index].is_none() => {
                    values[index] = Some(value)
                }
                (_, Some(_)) if item.parse::<f64>().is_ok() => {
                    return error("coefficients need a decimal point, not a comma");
                }
                _ => builder.skip(SkippedLine::new(number, item, "it is not a coefficient of a biquad")),
            }
        }
    }
    for (index, (number, heading, values)) in biquads.into_iter().enumerate() {
        let added = match values {
            [Some(b0), Some(b1), Some(b2), Some(a1), Some(a2)] => {
                coefficients::add(&mut builder, [[b0, b1, b2], [1.0, -a1, -a2]], rate_hz, Channel::All)
            }
            _ => Err("one of b0, b1, b2, a1 and a2 is missing"),
        };
        if let Err(reason) = added {
            // The first biquad often holds the preamp too.
            builder.has_lost_level |= index == 0;
            builder.skip_line(number, heading, reason.into());
        }
    }
    builder.fitted_rate_hz = Some(rate_hz);
    Ok(builder)
}
