use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use fiteq::filter::{Band, BandKind, Channel, Slope};
use fiteq::formats::{self, Choice, CurveFile, ExportFormat, Opened, Preset, ReadOptions};
use fiteq::profile::{Profile, ProfileBand, Trim};
use realfft::num_complex::Complex64;

pub const SIDES: [Channel; 2] = [Channel::Left, Channel::Right];

pub fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

#[track_caller]
pub fn opened(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Opened {
    formats::open_bytes(bytes.as_ref(), "sample.txt", options).unwrap()
}

#[track_caller]
pub fn curves(bytes: impl AsRef<[u8]>) -> CurveFile {
    opened(bytes, &ReadOptions::default()).into_curves().unwrap()
}

#[track_caller]
pub fn preset(bytes: impl AsRef<[u8]>) -> Preset {
    opened(bytes, &ReadOptions::default()).into_preset().unwrap()
}

#[track_caller]
pub fn choice(bytes: impl AsRef<[u8]>) -> Choice {
    match opened(bytes, &ReadOptions::default()) {
        Opened::Choice(choice) => choice,
        other => panic!("no question was asked: {other:?}"),
    }
}

#[track_caller]
pub fn refusal(bytes: impl AsRef<[u8]>) -> String {
    formats::open_bytes(bytes.as_ref(), "sample.txt", &ReadOptions::default()).unwrap_err().to_string()
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    assert!(text.to_string().contains(part), "\"{part}\" is not in: {}", text.to_string());
}

#[track_caller]
pub fn assert_near(value: f64, wanted: f64, within: f64) {
    assert!((value - wanted).abs() <= within, "{value} is not within {within} of {wanted}");
}

/// Checks a band's kind, and its frequency, gain and Q to 0.005.
#[track_caller]
pub fn assert_band(band: &ProfileBand, kind: BandKind, wanted: [f64; 3]) {
    let band = band.band;
    let is_near =
        [band.freq_hz(), band.gain_db(), band.q()].iter().zip(wanted).all(|(a, b)| (a - b).abs() <= 0.005);
    assert!(band.kind() == kind && is_near, "{band:?} is not {kind:?} {wanted:?}");
}

pub fn points(file: &CurveFile, index: usize) -> Vec<(f64, f64)> {
    file.measurements[index].curve().points().collect()
}

pub fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, content).unwrap();
    path
}

pub fn band(channel: Channel, kind: BandKind, freq_hz: f64, gain_db: f64, q: f64) -> ProfileBand {
    ProfileBand::new(Band::new(kind, freq_hz, gain_db, q).unwrap(), channel)
}

pub fn profile_of(bands: Vec<ProfileBand>, trims: Vec<Trim>) -> Profile {
    let mut profile = Profile::default();
    (profile.name, profile.bands, profile.trims) = ("Sample".into(), bands, trims);
    profile.preamp_db = profile.safe_preamp_db(48_000.0);
    profile
}

/// What a headphone fit looks like, with more digits than any export prints.
pub fn plain() -> Profile {
    use BandKind::{Bell, HighShelf, LowShelf};
    let rows = [
        (LowShelf, 104.987_65, 5.512_34, 0.412_345),
        (Bell, 62.5, -3.333_33, 4.123_456),
        (Bell, 1234.567, 2.716_54, 0.182_48),
        (Bell, 5678.901, -7.654_32, 5.987_654),
        (HighShelf, 9000.123, -4.444_44, 1.3),
    ];
    profile_of(rows.map(|(kind, hz, db, q)| band(Channel::All, kind, hz, db, q)).into(), Vec::new())
}

/// Every shape, a steep slope, a band that is off, and sides that differ in bands and level.
pub fn stereo() -> Profile {
    use BandKind::{AllPass, BandPass, Bell, HighPass, LowPass, Notch};
    let mut bands = plain().bands;
    bands.extend([
        band(Channel::Left, HighPass, 45.0, 0.0, 0.9),
        band(Channel::Left, Notch, 3000.0, 0.0, 8.0),
        band(Channel::Right, LowPass, 15_000.0, 0.0, 0.6),
        band(Channel::Right, BandPass, 800.0, 0.0, 0.15),
        band(Channel::Right, AllPass, 500.0, 0.0, 2.0),
        band(Channel::Right, Bell, 400.0, 12.0, 1.0),
    ]);
    bands[5].band = bands[5].band.with_slope(Slope::Db24);
    bands[10].enabled = false;
    profile_of(bands, vec![Trim::new(Channel::Right, -1.75, 0.0)])
}

/// A first-order filter at each end.
pub fn first_order() -> Profile {
    let pass = |channel, kind, freq_hz| {
        ProfileBand::new(Band::new(kind, freq_hz, 0.0, 0.7).unwrap().with_slope(Slope::Db6), channel)
    };
    let passes =
        vec![pass(Channel::All, BandKind::HighPass, 30.0), pass(Channel::All, BandKind::LowPass, 9000.0)];
    profile_of([plain().bands, passes].concat(), Vec::new())
}

/// Narrower and higher than PipeWire 1.6 lets a band be.
pub fn narrow() -> Profile {
    use BandKind::{Bell, HighPass, Notch};
    let rows = [
        (Bell, 60.0, -12.0, 25.0),
        (Bell, 410.0, 4.0, 14.0),
        (Notch, 1000.0, 0.0, 30.0),
        (Bell, 2000.0, 24.0, 2.0),
        (HighPass, 150.0, 0.0, 12.0),
    ];
    profile_of(rows.map(|(kind, hz, db, q)| band(Channel::All, kind, hz, db, q)).into(), Vec::new())
}

pub fn delayed() -> Profile {
    profile_of(
        stereo().bands,
        vec![Trim::new(Channel::Left, 0.0, 1.25), Trim::new(Channel::Right, -1.75, 0.0)],
    )
}

pub fn mid_side() -> Profile {
    let added = [
        band(Channel::Mid, BandKind::Bell, 700.0, -4.0, 1.5),
        band(Channel::Side, BandKind::HighShelf, 2000.0, 3.0, 0.7),
    ];
    profile_of([delayed().bands, added.into()].concat(), delayed().trims)
}

#[track_caller]
pub fn exported(profile: &Profile, format: ExportFormat, rate_hz: f64) -> Vec<u8> {
    formats::export(profile, format, rate_hz).unwrap().bytes
}

#[track_caller]
pub fn text(profile: &Profile, format: ExportFormat) -> String {
    String::from_utf8(exported(profile, format, 48_000.0)).unwrap()
}

pub fn grid_from(low_hz: f64) -> impl Iterator<Item = f64> {
    fiteq::curve::standard_grid_hz().iter().copied().filter(move |&freq_hz| freq_hz >= low_hz)
}

pub fn db(response: Complex64) -> f64 {
    20.0 * response.norm().log10()
}

/// One band from its analog prototype, sharing no arithmetic with the library.
fn prototype(band: &Band, freq_hz: f64, rate_hz: f64) -> Complex64 {
    let warp = |hz: f64| (TAU / 2.0 * hz / rate_hz).tan();
    let s = Complex64::new(0.0, warp(freq_hz) / warp(band.freq_hz()));
    let (a, q) = (10_f64.powf(band.gain_db() / 40.0), band.q());
    let shelf = |s: Complex64| a * (s * s + s * a.sqrt() / q + a) / (a * s * s + s * a.sqrt() / q + 1.0);
    if band.kind().has_slope() && band.slope() == Slope::Db6 {
        return if band.kind() == BandKind::LowPass { 1.0 / (s + 1.0) } else { s / (s + 1.0) };
    }
    let poles = s * s + s / q + 1.0;
    match band.kind() {
        BandKind::Bell => (s * s + s * a / q + 1.0) / (s * s + s / (a * q) + 1.0),
        BandKind::LowShelf => shelf(s),
        BandKind::HighShelf => shelf(1.0 / s),
        BandKind::LowPass => 1.0 / poles,
        BandKind::HighPass => s * s / poles,
        BandKind::BandPass => s / q / poles,
        BandKind::Notch => (s * s + 1.0) / poles,
        _ => (s * s - s / q + 1.0) / poles,
    }
}

/// What comes out left and right when the same signal goes into both.
pub fn response(profile: &Profile, freq_hz: f64, rate_hz: f64) -> [Complex64; 2] {
    response_to([Complex64::ONE; 2], profile, freq_hz, rate_hz)
}

/// What comes out left and right when a tone goes in with these levels and phases.
pub fn response_to(inputs: [Complex64; 2], profile: &Profile, freq_hz: f64, rate_hz: f64) -> [Complex64; 2] {
    let chain = |channel| -> Complex64 {
        profile
            .bands_on(channel)
            .iter()
            .flat_map(Band::stages)
            .map(|stage| prototype(&stage, freq_hz, rate_hz))
            .product()
    };
    let [left, right] = [0, 1].map(|side| inputs[side] * chain(SIDES[side]));
    let (mid, side) =
        ((left + right) / 2.0 * chain(Channel::Mid), (left - right) / 2.0 * chain(Channel::Side));
    [(mid + side, SIDES[0]), (mid - side, SIDES[1])].map(|(signal, side)| {
        let trim = profile.trim_on(side);
        let gain = 10_f64.powf((profile.preamp_db + trim.gain_db) / 20.0);
        signal * Complex64::from_polar(gain, -TAU * freq_hz * trim.delay_ms / 1000.0)
    })
}

pub fn transform(samples: &[f32], freq_hz: f64, rate_hz: f64) -> Complex64 {
    let step = Complex64::from_polar(1.0, -TAU * freq_hz / rate_hz);
    samples.iter().rev().fold(Complex64::ZERO, |sum, &sample| sum * step + f64::from(sample))
}

/// The largest gap in dB, and in radians, between a profile and what a destination makes of it.
pub fn misses(
    profile: &Profile,
    rate_hz: f64,
    freqs_hz: impl Iterator<Item = f64>,
    made: impl Fn(f64) -> [Complex64; 2],
) -> (f64, f64) {
    let ratios = freqs_hz.flat_map(|freq_hz| {
        let (wanted, made) = (response(profile, freq_hz, rate_hz), made(freq_hz));
        [0, 1].map(|side| made[side] / wanted[side])
    });
    ratios.fold((0.0, 0.0), |(level, phase), ratio| {
        assert!(ratio.is_finite());
        (db(ratio).abs().max(level), ratio.arg().abs().max(phase))
    })
}

pub fn channels_of(wav: &[u8]) -> Vec<Vec<f32>> {
    let folder = tempfile::tempdir().unwrap();
    formats::read_wav(&write(folder.path(), "kernel.wav", wav)).unwrap().channels
}
