//! An impulse response for each output, as 32-bit float WAV, alone or at several rates in a ZIP.

use super::chains::{Chains, Digits};
use super::convolver::{self, Path};
use super::{Export, archive, kernels};
use crate::filter::fir::{self, Phase};
use crate::filter::{BandKind, Biquad, Crossfeed, Feed, Feeds, db_to_amplitude};
use crate::system::{Bus, Place, System};

const ZIP_RATES_HZ: [f64; 8] =
    [44_100.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0, 352_800.0, 384_000.0];
const MAX_MISS_DB: f64 = 0.1;
/// A crossfeed has died away by over 150 dB in this time.
const CROSSFEED_TAIL_S: f64 = 0.005;

pub(super) fn write(mut chains: Chains, phase: Phase) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    let (responses, latency_ms) = responses(&mut chains, phase)?;
    chains.notes.extend(latency_note(latency_ms, phase));
    Ok(Export::new(kernels::wav(chains.system.rate_hz, responses)?, chains.notes))
}

pub(super) fn write_zip(
    system_at: &dyn Fn(f64) -> System,
    phase: Phase,
    crossfeed: Crossfeed,
) -> Result<Export, String> {
    let (mut files, mut notes, mut longest_ms) = (Vec::new(), Vec::new(), 0.0);
    for rate_hz in ZIP_RATES_HZ {
        let mut chains = Chains::new(&system_at(rate_hz), Digits::Full)?;
        if let Some(cause) = chains.system.past_nyquist() {
            return Err(format!("{cause}. Lower the band, or export one WAV at a higher rate"));
        }
        let (responses, latency_ms) = responses(&mut chains, phase)?;
        if let Some(feeds) = crossfeed.feeds(rate_hz) {
            let paths = crossfed(&responses, feeds, rate_hz);
            files.extend(convolver::files(rate_hz, 2, &Bus::STEREO, paths)?);
        } else {
            files.push((format!("fiteq_{rate_hz}.wav"), kernels::wav(rate_hz, responses)?));
        }
        longest_ms = latency_ms.max(longest_ms);
        if notes.len() < chains.notes.len() {
            notes = chains.notes;
        }
    }
    notes.extend(latency_note(longest_ms, phase));
    Ok(Export::new(archive::zipped(files)?, notes))
}

/// The four ways from two inputs to two ears, each through a feed and that ear's response.
fn crossfed(ears: &[Vec<f32>], feeds: Feeds, rate_hz: f64) -> Vec<Path> {
    let path = |(input, output): (usize, usize)| {
        let feed = if input == output { feeds.direct } else { feeds.across };
        Path { input, output, samples: through(feed, &ears[output], rate_hz) }
    };
    [(0, 0), (0, 1), (1, 0), (1, 1)].map(path).into()
}

fn through(feed: Feed, samples: &[f32], rate_hz: f64) -> Vec<f32> {
    let Biquad { b0, b1, b2, a1, a2 } = feed.shelf.sections(rate_hz)[0];
    let (gain, mut state) = (db_to_amplitude(feed.gain_db), [0.0; 2]);
    let tail = std::iter::repeat_n(&0.0, (CROSSFEED_TAIL_S * rate_hz) as usize);
    let filter = |&sample: &f32| {
        let input = gain * f64::from(sample);
        let output = b0 * input + state[0];
        state = [b1 * input - a1 * output + state[1], b2 * input - a2 * output];
        output as f32
    };
    samples.iter().chain(tail).map(filter).collect()
}

fn latency_note(latency_ms: f64, phase: Phase) -> Option<String> {
    let cause = if phase == Phase::Linear { "Linear phase" } else { "The FIR correction" };
    (latency_ms > 0.0).then(|| format!("{cause} delays the sound by {latency_ms:.0} ms."))
}

pub(super) fn refuse_miss(miss_db: f64) -> Result<(), String> {
    if miss_db > MAX_MISS_DB {
        return Err(format!(
            "a band rings for so long that five seconds still miss by {miss_db:.2} dB. Lower the Q of the narrowest bass band"
        ));
    }
    Ok(())
}

/// Each output's response, and their latency in ms.
fn responses(chains: &mut Chains, phase: Phase) -> Result<(Vec<Vec<f32>>, f64), String> {
    chains.refuse_mid_side()?;
    let rate_hz = chains.system.rate_hz;
    if phase == Phase::Linear && chains.system.bands.iter().any(|band| band.band.kind() == BandKind::AllPass)
    {
        return Err(
            "an all-pass band has no linear-phase form. Switch it off, or choose minimum phase".into()
        );
    }
    let design = |place: Place| fir::design(&chains.system.bands_on(place), rate_hz, phase);
    let firs: Vec<fir::Fir> = if chains.outputs_differ() {
        chains.system.output_places().map(design).collect()
    } else {
        vec![design(Place::Output(0)); chains.system.outputs.len()]
    };
    refuse_miss(firs.iter().map(|fir| fir.miss_db).fold(0.0, f64::max))?;
    let centre = |fir: &fir::Fir| if phase == Phase::Linear { fir.taps.len() / 2 } else { 0 };
    let latency = firs.iter().map(centre).max().unwrap_or(0);
    let kernels = if phase == Phase::Linear {
        chains.system.without_linear_kernel().kernels()
    } else {
        chains.system.kernels()
    };
    let channel = |(output, fir): (usize, &fir::Fir)| {
        let silence = vec![0.0; latency - centre(fir) + chains.delay_samples(output)];
        let gain = db_to_amplitude(chains.level_db(output));
        let taps =
            kernels.get(output).map_or(fir.taps.clone(), |kernel| fir::convolved(&fir.taps, &kernel.taps));
        silence.into_iter().chain(taps.iter().map(|tap| (tap * gain) as f32)).collect()
    };
    Ok((
        firs.iter().enumerate().map(channel).collect(),
        (latency + kernels.first().map_or(0, |kernel| kernel.latency_frames)) as f64 * 1000.0 / rate_hz,
    ))
}
