//! One `Filter:` line, by the rules of Equalizer APO 1.4, and the widths that other formats share.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};

use crate::filter::BandKind::{self, AllPass, BandPass, Bell, HighPass, HighShelf, LowPass, LowShelf, Notch};
use crate::filter::{Band, db_to_amplitude};
use crate::formats::ReadOptions;
use crate::formats::error::excerpt;

/// What APO takes when a line gives no width.
pub(super) const DEFAULT_SHELF_SLOPE: f64 = 0.9;
const DEFAULT_NOTCH_Q: f64 = 30.0;
const NO_BREAK_SPACE: char = '\u{a0}';

#[derive(Clone, Copy)]
pub(super) enum Width {
    Q(f64),
    Octaves(f64),
    /// The cookbook's S: 1 is 12 dB an octave.
    Slope(f64),
}

/// A filter as APO is told of it.
pub(super) struct Filter {
    pub kind: BandKind,
    pub freq_hz: f64,
    pub gain_db: f64,
    pub width: Width,
    /// Whether a shelf's frequency is its corner rather than its centre.
    pub is_corner: bool,
}

impl Filter {
    /// `LS … Q` means the corner to APO, and the centre to most programs that write it.
    pub fn is_ambiguous(&self) -> bool {
        self.is_corner && matches!(self.width, Width::Q(_))
    }

    pub fn band(&self, rate_hz: f64) -> Result<Band, String> {
        let a = db_to_amplitude(self.gain_db / 2.0);
        let (q, slope) = match self.width {
            Width::Q(q) => (q, 1.0 / (1.0 + (q.powi(-2) - 2.0) / (a + 1.0 / a))),
            Width::Slope(slope) => (((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).powf(-0.5), slope),
            Width::Octaves(octaves) => {
                let angle = TAU * self.freq_hz / rate_hz;
                (0.5 / (LN_2 / 2.0 * octaves * angle / angle.sin()).sinh(), 1.0)
            }
        };
        if matches!(self.width, Width::Slope(_)) && !q.is_finite() {
            return Err("no shelf of this gain can have this slope".into());
        }
        let to_centre = if self.is_corner { 10_f64.powf(self.gain_db.abs() / (80.0 * slope)) } else { 1.0 };
        let freq_hz =
            if self.kind == HighShelf { self.freq_hz / to_centre } else { self.freq_hz * to_centre };
        let gain_db = if self.kind.has_gain() { self.gain_db } else { 0.0 };
        Band::new(self.kind, freq_hz, gain_db, q).map_err(|error| error.to_string())
    }
}

pub(super) fn kind_of(token: &str) -> Option<BandKind> {
    Some(match token {
        "PK" | "PEQ" | "Modal" => Bell,
        "LS" | "LSC" => LowShelf,
        "HS" | "HSC" => HighShelf,
        "LP" | "LPQ" => LowPass,
        "HP" | "HPQ" => HighPass,
        "BP" => BandPass,
        "NO" => Notch,
        "AP" => AllPass,
        _ => return None,
    })
}

/// What APO and REW take for a filter that has no width, if they take it at all.
pub(super) fn usual_width(kind: BandKind) -> Option<Width> {
    match kind {
        Bell | AllPass => None,
        LowShelf | HighShelf => Some(Width::Slope(DEFAULT_SHELF_SLOPE)),
        Notch => Some(Width::Q(DEFAULT_NOTCH_Q)),
        _ => Some(Width::Q(FRAC_1_SQRT_2)),
    }
}

/// A line's filter.
pub(super) struct Parsed {
    pub band: Band,
    pub is_ambiguous: bool,
    /// Set when APO's reading of the line may not be the writer's.
    pub surprise: Option<String>,
}

/// Reads a type token and the text after it.
pub(super) fn parse(token: &str, rest: &str, options: &ReadOptions) -> Result<Parsed, String> {
    let kind =
        kind_of(token).ok_or_else(|| format!("Equalizer APO has no filter type \"{}\"", excerpt(token)))?;
    let rest = rest.replace(',', ".");
    let is_shelf = matches!(kind, LowShelf | HighShelf);
    let freq_text = field(&rest, &["Fc"], &["H", "z"]).ok_or("it has no frequency in the form Fc 100 Hz")?;
    let (freq_hz, odd_frequency) = frequency(freq_text).ok_or("its frequency is not a number")?;
    // APO takes a field that is no number for 0.
    let value = |digits: &str| leading_number(digits).map_or(0.0, |(value, _)| value);
    let gain_db = match field(&rest, &["Gain"], &["dB"]) {
        None if kind.has_gain() => return Err("it has no gain in the form Gain 3 dB".into()),
        digits => digits.map_or(0.0, value),
    };
    let slope =
        number_before(&rest, &["dB"]).filter(|_| is_shelf).map(|digits| Width::Slope(value(digits) / 12.0));
    let octaves =
        field(&rest, &["BW", "Oct"], &[]).filter(|_| !is_shelf).map(|digits| Width::Octaves(value(digits)));
    let given = slope.or(octaves).or_else(|| field(&rest, &["Q"], &[]).map(|digits| Width::Q(value(digits))));
    let given = given.filter(|&(Width::Q(width) | Width::Octaves(width) | Width::Slope(width))| width != 0.0);
    let width = given.or(usual_width(kind)).ok_or("it has no Q or bandwidth")?;
    let odd_number = |name: &str, unit: &[&str]| {
        let digits =
            field(&rest, &[name], unit).filter(|digits| digits.trim_end().parse::<f64>().is_err())?;
        Some(format!("{name} {} is {}", excerpt(digits), value(digits)))
    };
    let odd_gain = odd_number("Gain", &["dB"]).filter(|_| kind.has_gain());
    let odd_width = match given {
        None => names_a_width(&rest).then(|| "the width has no effect and the default applies".into()),
        Some(_) => odd_number("Q", &[]),
    };
    let oddities: Vec<String> = [odd_frequency, odd_gain, odd_width].into_iter().flatten().collect();
    let surprise = (!oddities.is_empty()).then(|| oddities.join(", ") + ", as Equalizer APO reads it");
    let is_corner = is_shelf && given.is_some() && !token.ends_with('C');
    let mut filter = Filter { kind, freq_hz, gain_db, width, is_corner };
    let is_ambiguous = filter.is_ambiguous();
    filter.is_corner &= !(is_ambiguous && options.centre_shelves);
    Ok(Parsed { band: filter.band(options.rate_hz())?, is_ambiguous, surprise })
}

/// Whether a width is written in any form, such as "Q=0.4" or "q 1.5".
fn names_a_width(text: &str) -> bool {
    let text = text.split('#').next().unwrap_or_default().to_lowercase();
    text.split(|c: char| !c.is_alphabetic()).any(|word| ["q", "bw", "oct", "slope", "s"].contains(&word))
}

fn frequency(text: &str) -> Option<(f64, Option<String>)> {
    let digits = text.replace(NO_BREAK_SPACE, "");
    let (value, unread) = leading_number(&digits)?;
    let is_thousands =
        digits.len() >= 5 && !digits.contains(['e', 'E']) && digits.as_bytes()[digits.len() - 4] == b'.';
    let freq_hz = if is_thousands { (value * 1e9).round() / 1e6 } else { value };
    let surprise = || format!("Fc {} is {freq_hz} Hz", excerpt(&digits));
    Some((freq_hz, (is_thousands || !unread.is_empty()).then(surprise)))
}

/// The digits of the first field that has these words before it and this unit after it.
fn field<'a>(text: &'a str, words: &[&str], unit: &[&str]) -> Option<&'a str> {
    let starts = text.match_indices(words[0]).filter(|&(at, _)| text[..at].ends_with(char::is_whitespace));
    starts.filter_map(|(at, _)| after(&text[at..], words)).find_map(|rest| number_before(rest, unit))
}

fn number_before<'a>(text: &'a str, unit: &[&str]) -> Option<&'a str> {
    let text = text.trim_start();
    let is_part = |c: char| c.is_ascii_digit() || "+-.eE".contains(c) || c == NO_BREAK_SPACE;
    let (digits, rest) = text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
    after(rest, unit).and(Some(digits).filter(|digits| !digits.is_empty()))
}

fn after<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    words.iter().try_fold(text, |rest, word| rest.trim_start().strip_prefix(word))
}

/// The finite number that a text starts with, as C reads it, and the rest.
pub(super) fn leading_number(text: &str) -> Option<(f64, &str)> {
    const MAX_CHARS: usize = 64;
    let text = text.trim_start();
    let longest = text
        .bytes()
        .take(MAX_CHARS)
        .take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte))
        .count();
    let (value, rest) =
        (1..=longest).rev().find_map(|end| Some((text[..end].parse::<f64>().ok()?, &text[end..])))?;
    value.is_finite().then_some((value, rest))
}
