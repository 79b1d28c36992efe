//! The impulse response of several speakers that play together.

use realfft::num_complex::Complex64;

use super::chain::Chain;
use super::response::Response;
use crate::curve::Impulse;
use crate::filter::db_to_amplitude;
use crate::filter::fir::{samples_of, spectrum};

/// The first speaker sets the time. Nothing, if one has no impulse response.
pub(super) fn summed_impulse(parts: &[(&Response, &Chain)], rate_hz: f64) -> Option<Impulse> {
    let size = 2 * Impulse::LENGTH;
    let freqs_hz = Vec::from_iter((0..=size / 2).map(|bin| bin as f64 * Impulse::RATE_HZ / size as f64));
    let (first, first_chain) = parts.first()?;
    let start_ms = first.impulse.as_ref()?.start_ms + first_chain.delay_ms;
    let mut total = vec![Complex64::ZERO; freqs_hz.len()];
    for (response, chain) in parts {
        let impulse = response.impulse.as_ref()?;
        let samples = impulse.samples();
        let moved = Chain { delay_ms: chain.delay_ms + impulse.start_ms - start_ms, ..(*chain).clone() };
        let (scale, drive) = (scale_of(&samples, response), moved.drive_at(&freqs_hz, rate_hz));
        for ((total, bin), drive) in total.iter_mut().zip(spectrum(&samples, size)).zip(drive) {
            *total += scale * bin * drive;
        }
    }
    (total[0].im, total[size / 2].im) = (0.0, 0.0);
    Some(Impulse::of_samples(&samples_of(total)[..Impulse::LENGTH], start_ms))
}

/// An impulse response is kept without its level, which the curve has.
fn scale_of(samples: &[f64], response: &Response) -> f64 {
    let measured: f64 =
        response.levels_db[response.span.clone()].iter().map(|db| db_to_amplitude(2.0 * db)).sum();
    (measured / Impulse::powers(samples)[response.span.clone()].iter().sum::<f64>().max(1e-30)).sqrt()
}
