//! One of CamillaDSP's filters as bands, a gain or a delay.

use std::f64::consts::PI;

use serde_json::Value;

use crate::filter::BandKind::{self, Bell, HighPass, HighShelf, LowPass, LowShelf};
use crate::filter::{Band, Channel};
use crate::formats::error::excerpt;
use crate::formats::presets::apo_filter::{Filter, Width};
use crate::formats::presets::builder::{PresetBuilder, Skip};
use crate::formats::presets::{coefficients, crossover};
use crate::formats::vocabulary::CAMILLA_TYPES;

const SOUND_MM_PER_MS: f64 = 343.0;
/// The frequencies and the Q of the two shelves that make a tilt.
const TILT: ([f64; 2], f64) = ([110.0, 3500.0], 0.35);
/// A graphic equalizer's band with less gain, and a five-point equalizer's with less Q, is off.
const OFF: f64 = 0.001;
const MAX_GRAPHIC_BANDS: usize = 128;

struct Parameters<'a> {
    values: &'a Value,
    rate_hz: f64,
}

pub(super) fn add(
    builder: &mut PresetBuilder,
    filter: &Value,
    channel: Channel,
    rate_hz: f64,
) -> Result<(), Skip> {
    let parameters = Parameters { values: &filter["parameters"], rate_hz };
    let shape = parameters.values["type"].as_str().unwrap_or_default();
    let unknown = |kind: &str| format!("FitEQ has nothing like {}", excerpt(kind));
    match (filter["type"].as_str().ok_or("it is not defined")?, shape) {
        ("Biquad", "LinkwitzTransform") => {
            coefficients::add(builder, parameters.linkwitz_transform()?, rate_hz, channel)?
        }
        (kind @ "Biquad", "Free") | (kind @ "DiffEq", _) => {
            let given =
                if kind == "DiffEq" { parameters.difference_equation()? } else { parameters.free()? };
            coefficients::add(builder, given, rate_hz, channel)?;
            builder.note(format!("Raw coefficients were taken to be for {rate_hz} Hz."));
        }
        ("Biquad", _) => builder.add_bands([parameters.biquad(shape)?], channel),
        ("BiquadCombo", _) => builder.add_bands(parameters.combination(shape)?, channel),
        _ if channel.is_mid_or_side() => return Err("mid and side can only have bands".into()),
        ("Gain", _) => {
            parameters.number("gain").map_err(Skip::LostLevel)?;
            let (gain_db, is_inverted) = gain_of(parameters.values).map_err(Skip::LostLevel)?;
            builder.add_gain(gain_db.ok_or(Skip::LostLevel("FitEQ does not mute".into()))?, channel);
            if is_inverted {
                builder.note("A gain inverts its channel, which FitEQ does not. Its level was kept.");
            }
        }
        ("Delay", _) => {
            parameters
                .delay_ms()
                .and_then(|delay_ms| builder.add_delay(delay_ms, channel))
                .map_err(Skip::Harmless)?;
        }
        (kind @ ("Volume" | "Limiter"), _) => return Err(Skip::LostLevel(unknown(kind))),
        (kind @ "Dither", _) => return Err(Skip::Harmless(unknown(kind))),
        (kind, _) => return Err(unknown(kind).into()),
    }
    Ok(())
}

/// A gain filter's or a mixer source's gain in dB, unless it is silent, and whether it inverts.
pub(super) fn gain_of(values: &Value) -> Result<(Option<f64>, bool), String> {
    let is_linear = values["scale"] == "linear";
    let gain = match &values["gain"] {
        Value::Null => f64::from(is_linear),
        given => given.as_f64().ok_or("a gain is not a number")?,
    };
    let gain_db = if is_linear { 20.0 * gain.abs().log10() } else { gain };
    let is_inverted = (values["inverted"] == true) != (is_linear && gain < 0.0);
    Ok((Some(gain_db).filter(|gain_db| gain_db.is_finite() && values["mute"] != true), is_inverted))
}

impl Parameters<'_> {
    fn number(&self, key: &str) -> Result<f64, String> {
        self.values[key].as_f64().ok_or_else(|| format!("it has no {key}"))
    }

    fn band(&self, kind: BandKind, freq_hz: f64, gain_db: f64, width: Width) -> Result<Band, String> {
        Filter { kind, freq_hz, gain_db, width, is_corner: false }.band(self.rate_hz)
    }

    fn biquad(&self, shape: &str) -> Result<Band, String> {
        let unknown = || format!("FitEQ has no band like {}", excerpt(shape));
        let (name, is_first_order) = shape.strip_suffix("FO").map_or((shape, false), |name| (name, true));
        let &(kind, _) = CAMILLA_TYPES.iter().find(|(_, known)| *known == name).ok_or_else(unknown)?;
        let gain_db = if kind.has_gain() { self.number("gain")? } else { 0.0 };
        let width = match (kind, is_first_order) {
            (LowPass | HighPass, true) => {
                return Band::first_order_pass(kind, self.number("freq")?).map_err(|error| error.to_string());
            }
            (LowShelf | HighShelf, true) => Width::Q(Band::first_order_shelf_q(gain_db)),
            (_, true) => return Err(unknown()),
            (_, false) => {
                let slope = self.number("slope").map(|slope| Width::Slope(slope / 12.0));
                slope
                    .or(self.number("bandwidth").map(Width::Octaves))
                    .or_else(|_| self.number("q").map(Width::Q))?
            }
        };
        self.band(kind, self.number("freq")?, gain_db, width)
    }

    fn combination(&self, shape: &str) -> Result<Vec<Band>, String> {
        let pass = if shape.ends_with("Lowpass") { LowPass } else { HighPass };
        match shape {
            "ButterworthLowpass" | "ButterworthHighpass" => {
                crossover::butterworth(pass, self.number("freq")?, self.number("order")?)
            }
            "LinkwitzRileyLowpass" | "LinkwitzRileyHighpass" => {
                crossover::linkwitz_riley(pass, self.number("freq")?, self.number("order")?)
            }
            "Tilt" => {
                let (half_db, ([low_hz, high_hz], q)) = (self.number("gain")? / 2.0, TILT);
                let low = self.band(LowShelf, low_hz, -half_db, Width::Q(q))?;
                Ok(vec![low, self.band(HighShelf, high_hz, half_db, Width::Q(q))?])
            }
            "FivePointPeq" => self.five_points(),
            "GraphicEqualizer" => self.graphic(),
            _ => Err(format!("FitEQ has no bands like {}", excerpt(shape))),
        }
    }

    fn five_points(&self) -> Result<Vec<Band>, String> {
        let mut bands = Vec::new();
        for (kind, end) in [(LowShelf, "ls"), (Bell, "p1"), (Bell, "p2"), (Bell, "p3"), (HighShelf, "hs")] {
            let [freq_hz, gain_db, q] = ["f", "g", "q"].map(|start| self.number(&format!("{start}{end}")));
            let q = q?;
            if q.abs() > OFF {
                bands.push(self.band(kind, freq_hz?, gain_db?, Width::Q(q))?);
            }
        }
        Ok(bands)
    }

    /// Bells of equal width, which together span the range.
    fn graphic(&self) -> Result<Vec<Band>, String> {
        let gains_db = self.numbers("gains").filter(|gains_db| gains_db.len() <= MAX_GRAPHIC_BANDS);
        let gains_db =
            gains_db.ok_or(format!("its gains are not a list of up to {MAX_GRAPHIC_BANDS} numbers"))?;
        let (low_hz, high_hz) =
            (self.number("freq_min").unwrap_or(20.0), self.number("freq_max").unwrap_or(20_000.0));
        let octaves = (high_hz / low_hz).log2() / gains_db.len() as f64;
        let bell = |(index, gain_db): (u32, f64)| {
            self.band(
                Bell,
                low_hz * ((f64::from(index) + 0.5) * octaves).exp2(),
                gain_db,
                Width::Octaves(octaves),
            )
        };
        (0..).zip(gains_db).filter(|(_, gain_db)| gain_db.abs() > OFF).map(bell).collect()
    }

    fn numbers(&self, key: &str) -> Option<Vec<f64>> {
        self.values[key].as_array()?.iter().map(Value::as_f64).collect()
    }

    fn free(&self) -> Result<[[f64; 3]; 2], String> {
        let zeros = [self.number("b0")?, self.number("b1")?, self.number("b2")?];
        Ok([zeros, [1.0, self.number("a1")?, self.number("a2")?]])
    }

    /// A list that is absent or empty stands for 1.
    fn difference_equation(&self) -> Result<[[f64; 3]; 2], String> {
        let terms = |key: &str| match self.numbers(key).as_deref() {
            _ if self.values[key].is_null() => Ok([1.0, 0.0, 0.0]),
            Some([]) => Ok([1.0, 0.0, 0.0]),
            Some(given) if given.len() <= 3 => Ok([0, 1, 2].map(|at| given.get(at).copied().unwrap_or(0.0))),
            _ => Err("FitEQ reads difference equations of order 1 and 2"),
        };
        // CamillaDSP takes the first term of a for 1, whatever it is.
        let [_, a1, a2] = terms("a")?;
        Ok([terms("b")?, [1.0, a1, a2]])
    }

    /// Zeros at the speaker's own resonance and poles at the wanted one, warped to be exact midway.
    fn linkwitz_transform(&self) -> Result<[[f64; 3]; 2], String> {
        let (own_hz, wanted_hz) = (self.number("freq_act")?, self.number("freq_target")?);
        let middle_hz = own_hz.midpoint(wanted_hz);
        let resonance = |freq_hz: f64, q: f64| {
            let w = freq_hz / middle_hz * (PI * middle_hz / self.rate_hz).tan();
            [w * w + w / q + 1.0, 2.0 * (w * w - 1.0), w * w - w / q + 1.0]
        };
        Ok([resonance(own_hz, self.number("q_act")?), resonance(wanted_hz, self.number("q_target")?)])
    }

    fn delay_ms(&self) -> Result<f64, String> {
        let per_ms = match self.values["unit"].as_str().unwrap_or("ms") {
            "ms" => 1.0,
            "us" => 1000.0,
            "mm" => SOUND_MM_PER_MS,
            "samples" => self.rate_hz / 1000.0,
            _ => return Err("its unit is unknown".into()),
        };
        Ok(self.number("delay")? / per_ms)
    }
}
