//! REW's impulse response as text: remarks after a star, figures with their names after `//`, and then one
//! sample a line.

use super::samples::{Audio, check_layout};
use crate::curve::TimeReference;
use crate::filter::db_to_amplitude;
use crate::formats::error::{FormatError, excerpt};
use crate::formats::rew_timing::Timing;
use crate::formats::text::numbered_lines;

const MAX_HEADER_LINES: usize = 60;
/// REW's own are within a few seconds of zero.
const MAX_START_S: f64 = 3600.0;
const MAX_OFFSET_DB: f64 = 200.0;

/// The lines before the samples, in lower case and with single spaces.
struct Header(Vec<String>);

/// Nothing, if the text is of another kind.
pub(in crate::formats) fn from_text(text: &str) -> Option<Result<Audio, FormatError>> {
    let plain =
        |line: &str| Vec::from_iter(excerpt_of_header(line).split_whitespace()).join(" ").to_lowercase();
    let mut lines: Vec<String> = text.split('\n').take(MAX_HEADER_LINES).map(plain).collect();
    let is_ours =
        |line: &String| line.starts_with("* impulse response data") || line.contains("// sample interval");
    if !lines.iter().any(is_ours) {
        return None;
    }
    let Some(last) = lines.iter().position(|line| line.starts_with("* data start")) else {
        return Some(Err(FormatError::new("this impulse response from REW has no \"* Data start\" line")));
    };
    lines.truncate(last + 1);
    Some(read(&Header(lines), text))
}

/// No line of the header is longer, and another file's may be megabytes.
fn excerpt_of_header(line: &str) -> &str {
    &line[..line.floor_char_boundary(500)]
}

fn read(header: &Header, text: &str) -> Result<Audio, FormatError> {
    let (interval_line, interval_s) = header.needed("sample interval")?;
    let rate_hz = (1.0 / interval_s).round() as u32;
    check_layout(rate_hz, 1).map_err(|error| error.at_line(interval_line))?;
    let (start_line, start_s) = header.needed("start time")?;
    if start_s.abs() > MAX_START_S {
        return Err(FormatError::new(format!("{start_s} s is not a usable start time")).at_line(start_line));
    }
    let gain = header.gain()?;

    let mut samples = Vec::new();
    for (number, line) in
        numbered_lines(text).skip(header.0.len()).filter(|(_, line)| !line.trim().is_empty())
    {
        let sample =
            value(line).map(|value| (gain.unwrap_or(1.0) * value) as f32).filter(|sample| sample.is_finite());
        samples.push(sample.ok_or_else(|| {
            FormatError::new(format!("\"{}\" is not a sample", excerpt(line))).at_line(number)
        })?);
    }
    let (length_line, length) = header.needed("response length")?;
    if samples.len() as f64 != length || samples.is_empty() {
        let cause = format!("the response should have {length} samples, and has {}", samples.len());
        return Err(FormatError::new(cause).at_line(length_line));
    }

    let timing = Timing::in_lines(&header.0);
    // Such a response has lost its delay.
    let is_untimed = timing.has_offset || header.says("ir is the min phase");
    let reference = if is_untimed { TimeReference::Missing } else { timing.reference };
    let mut audio = Audio::new(rate_hz, vec![samples]);
    (audio.timing, audio.has_true_level) = (Some((reference, 1000.0 * start_s)), gain.is_some());
    Ok(audio)
}

/// With either decimal mark. No figure here has a mark for thousands.
fn value(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

impl Header {
    fn says(&self, phrase: &str) -> bool {
        self.0.iter().any(|line| line.contains(phrase))
    }

    /// The line and the value of the figure that has this name.
    fn figure(&self, name: &str) -> Result<Option<(usize, f64)>, FormatError> {
        for (number, line) in (1..).zip(&self.0).filter(|(_, line)| !line.starts_with('*')) {
            if let Some((figure, _)) =
                line.split_once("//").filter(|(_, label)| label.trim().starts_with(name))
            {
                let unread = || FormatError::new(format!("the {name} is not a number")).at_line(number);
                return Ok(Some((number, value(figure).ok_or_else(unread)?)));
            }
        }
        Ok(None)
    }

    fn needed(&self, name: &str) -> Result<(usize, f64), FormatError> {
        let missing =
            || FormatError::new(format!("the {name} is not given before the samples")).at_line(self.0.len());
        self.figure(name)?.ok_or_else(missing)
    }

    /// What gives the samples their measured level, if the header tells.
    fn gain(&self) -> Result<Option<f64>, FormatError> {
        let offset_db = match self.figure("data offset")? {
            Some((line, offset_db)) if offset_db.abs() > MAX_OFFSET_DB => {
                return Err(FormatError::new(format!("{offset_db} dB is not a usable offset")).at_line(line));
            }
            offset => offset.map_or(0.0, |(_, offset_db)| offset_db),
        };
        let peak = if self.says("ir is normalised") {
            self.figure("peak value")?.map(|(_, peak)| peak.abs()).filter(|&peak| peak > 0.0)
        } else {
            self.says("ir is not normalised").then_some(1.0)
        };
        Ok(peak.map(|peak| peak * db_to_amplitude(offset_db)))
    }
}
