//! Makes parameters that raise one shared flag when they change, so that the audio thread reads
//! them only then, and that show and take their values as users write them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use nice_plug::prelude::*;

#[derive(Clone, Default)]
pub struct Changes(Arc<AtomicBool>);

impl Changes {
    /// Whether any parameter has changed since the last call.
    pub fn take(&self) -> bool {
        self.0.load(Relaxed) && self.0.swap(false, Acquire)
    }

    fn raiser<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let flag = self.0.clone();
        Arc::new(move |_| flag.store(true, Release))
    }

    pub(super) fn switch(&self, name: impl Into<String>, default: bool) -> BoolParam {
        BoolParam::new(name, default).with_callback(self.raiser())
    }

    pub(super) fn choice<T: Enum + PartialEq + 'static>(
        &self,
        name: impl Into<String>,
        default: T,
    ) -> EnumParam<T> {
        EnumParam::new(name, default).with_callback(self.raiser())
    }

    pub(super) fn number(
        &self,
        name: impl Into<String>,
        default: f32,
        range: FloatRange,
        unit: &'static str,
        decimals: usize,
    ) -> FloatParam {
        FloatParam::new(name, default, range)
            .with_unit(unit)
            .with_value_to_string(formatters::v2s_f32_rounded(decimals))
            .with_string_to_value(Arc::new(typed_number))
            .with_callback(self.raiser())
    }
}

pub(super) fn even(min: f32, max: f32) -> FloatRange {
    FloatRange::Linear { min, max }
}

/// A range with `middle` half way along.
pub(super) fn skewed(min: f32, middle: f32, max: f32) -> FloatRange {
    FloatRange::Skewed { min, max, factor: 0.5_f32.ln() / ((middle - min) / (max - min)).ln() }
}

/// Takes "1.2k", "3,5" and "-6 dB".
fn typed_number(text: &str) -> Option<f32> {
    let text = text.trim().replace(',', ".").replace('−', "-");
    let (number, unit) =
        text.split_at(text.find(|c: char| !"+-.0123456789".contains(c)).unwrap_or(text.len()));
    let factor = if unit.trim_start().starts_with(['k', 'K']) { 1000.0 } else { 1.0 };
    Some(number.parse::<f32>().ok()? * factor)
}

/// The value inside its range, which a damaged project need not have kept to. It is rounded to
/// what survives the host's 0 to 1 scale, so that 0 dB is exactly 0 dB.
pub(super) fn value_of(param: &FloatParam) -> f64 {
    let value = param.value();
    let value = if value.is_nan() { param.default_plain_value() } else { value };
    (f64::from(value.clamp(param.preview_plain(0.0), param.preview_plain(1.0))) * 1e4).round() / 1e4
}
