//! How numbers are shown, stepped and read back from what people type.

use crate::filter::rounded;

/// No band is set above this, so "12.500" can only mean thousands.
const HIGHEST_GROUPED_HZ: f64 = 24_000.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Hertz,
    /// A gain, shown with its sign.
    Gain,
    /// A size in dB, shown without a plus.
    Decibels,
    DbPerOctave,
    Q,
    Octaves,
    Millis,
    Seconds,
    Percent,
    /// From −100, all left, to 100.
    Balance,
    Metres,
    CubicMetres,
    Factor,
    Count,
}

impl Unit {
    pub fn format(self, value: f64) -> String {
        let number = match self {
            Self::Hertz if value >= 999.5 => return format!("{} kHz", trimmed(value / 1000.0, 2)),
            Self::Balance if value.abs() < 0.5 => return "Centre".into(),
            Self::Balance => return format!("{} {:.0}", if value < 0.0 { "L" } else { "R" }, value.abs()),
            Self::Hertz => trimmed(value, i32::from(value < 100.0)),
            Self::Gain if value >= 0.05 => format!("+{value:.1}"),
            Self::Gain => format!("{:.1}", rounded(value, 1)),
            Self::Q | Self::Octaves => format!("{value:.2}"),
            Self::Millis if value >= 100.0 => trimmed(value, 0),
            Self::Percent | Self::Count | Self::CubicMetres => trimmed(value, 0),
            _ => trimmed(value, 2),
        };
        let suffix = self.suffixes().first().map_or(String::new(), |suffix| format!(" {suffix}"));
        number.replace('-', "−") + &suffix
    }

    /// Reads "1.2k", "1k2", "3,5", "−3 dB" and the like.
    pub fn parse(self, text: &str) -> Option<f64> {
        let mut text = text.to_lowercase().replace(['−', '–'], "-").replace(char::is_whitespace, "");
        if let Some(bare) = self.suffixes().iter().find_map(|unit| text.strip_suffix(&unit.to_lowercase())) {
            text = bare.to_owned();
        }
        let mut text = text.replace(',', ".");
        if self == Self::Balance {
            text = if ["c", "centre", "center"].contains(&&*text) {
                "0".into()
            } else {
                text.replacen('l', "-", 1).replacen('r', "+", 1)
            };
        }
        let value = match (self, text.split_once('k'), text.split_once('/')) {
            (Self::Hertz, Some((whole, "")), _) => decimal(whole)? * 1000.0,
            (Self::Hertz, Some((whole, rest)), _) => decimal(&format!("{whole}.{rest}"))? * 1000.0,
            (Self::Hertz, None, _) => grouped_hz(&text).or_else(|| decimal(&text))?,
            (Self::Octaves, _, Some((above, below))) => decimal(above)? / decimal(below)?,
            _ => decimal(&text)?,
        };
        value.is_finite().then_some(value)
    }

    /// Rounds a dragged value to what is worth keeping.
    pub fn round(self, value: f64) -> f64 {
        let decimals = match self {
            Self::Hertz if value >= 1000.0 => 0,
            Self::Hertz | Self::Gain | Self::Decibels => 1,
            Self::Q => 3,
            Self::Percent | Self::Balance | Self::Count | Self::CubicMetres => 0,
            _ => 2,
        };
        rounded(value, decimals)
    }

    /// Whether equal moves of the mouse should give equal ratios, in a range that starts above zero.
    pub fn is_logarithmic(self) -> bool {
        matches!(
            self,
            Self::Hertz | Self::Q | Self::Octaves | Self::Millis | Self::Seconds | Self::CubicMetres
        )
    }

    /// The first is shown; all are accepted.
    fn suffixes(self) -> &'static [&'static str] {
        match self {
            Self::Hertz => &["Hz"],
            Self::Gain | Self::Decibels => &["dB"],
            Self::DbPerOctave => &["dB/oct", "dB"],
            Self::Octaves => &["oct", "octaves", "octave"],
            Self::Millis => &["ms"],
            Self::Seconds => &["s"],
            Self::Percent | Self::Balance => &["%"],
            Self::Metres => &["m"],
            Self::CubicMetres => &["m³", "m3"],
            Self::Q | Self::Factor | Self::Count => &[],
        }
    }
}

fn decimal(text: &str) -> Option<f64> {
    text.chars().all(|c| c.is_ascii_digit() || "+-.".contains(c)).then(|| text.parse().ok())?
}

fn grouped_hz(text: &str) -> Option<f64> {
    let (thousands, rest) = text.split_once('.').filter(|(_, rest)| rest.len() == 3)?;
    decimal(&format!("{thousands}{rest}")).filter(|hz| (1000.0..=HIGHEST_GROUPED_HZ).contains(hz))
}

fn trimmed(value: f64, decimals: i32) -> String {
    rounded(value, decimals).to_string()
}

pub fn octaves_to_q(octaves: f64) -> f64 {
    0.5 / (octaves * std::f64::consts::LN_2 / 2.0).sinh()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::q_to_octaves;

    #[test]
    fn reads_values_as_people_type_them() {
        let cases = [
            (Unit::Hertz, "1.2k", 1200.0),
            (Unit::Hertz, "1k2", 1200.0),
            (Unit::Hertz, " 1,2 kHz ", 1200.0),
            (Unit::Hertz, "12,500", 12_500.0),
            (Unit::Hertz, "1.000 Hz", 1000.0),
            (Unit::Hertz, "10 000", 10_000.0),
            (Unit::Hertz, "31.250", 31.25),
            (Unit::Hertz, "62,5", 62.5),
            (Unit::Gain, "3,5", 3.5),
            (Unit::Gain, "−3 dB", -3.0),
            (Unit::Gain, "+.5", 0.5),
            (Unit::Q, "1,414", 1.414),
            (Unit::Octaves, "1/4 oct", 0.25),
            (Unit::Percent, "50%", 50.0),
            (Unit::Balance, "L 20", -20.0),
            (Unit::Balance, "Centre", 0.0),
        ];
        for (unit, text, value) in cases {
            assert_eq!(unit.parse(text), Some(value), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_not_a_value() {
        for text in ["", "loud", "nan", "inf", "1e9", "3k", "1.2.3", "3 Hz", "--3"] {
            assert_eq!(Unit::Gain.parse(text), None, "{text}");
        }
        assert_eq!(Unit::Octaves.parse("1/0"), None);
        assert_eq!(Unit::Hertz.parse("1.2k3"), None);
    }

    #[test]
    fn what_is_shown_reads_back() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..2000 {
            let hz = 10.0 * 2400f64.powf(random.f64());
            assert!((Unit::Hertz.parse(&Unit::Hertz.format(hz)).unwrap() / hz - 1.0).abs() < 0.006, "{hz}");
            let db = 60.0 * random.f64() - 30.0;
            assert!((Unit::Gain.parse(&Unit::Gain.format(db)).unwrap() - db).abs() < 0.051, "{db}");
        }
        assert_eq!(Unit::Gain.format(-0.01), "0.0 dB");
    }

    #[test]
    fn one_octave_is_a_q_of_root_two() {
        assert!((octaves_to_q(1.0) - std::f64::consts::SQRT_2).abs() < 1e-12);
        assert!((q_to_octaves(std::f64::consts::SQRT_2) - 1.0).abs() < 1e-12);
    }
}
