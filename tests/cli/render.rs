//! Playing a WAV file through a preset.

use crate::run::*;
use crate::support::signal::*;
use crate::support::*;

const PRESET: &str = "Preamp: -2 dB\nChannel: R\nFilter 1: ON PK Fc 1000 Hz Gain 9 dB Q 2\n";

#[test]
fn a_preset_is_played_as_written() {
    let (folder, noise) = (Folder::new(), white(1, 10_000));
    folder.write("eq.txt", PRESET);
    folder.write_wav("in.wav", 44_100, vec![noise.clone(); 2]);
    folder.ok("render in.wav out.wav --preset eq.txt");
    for (played, bands) in folder.read_wav("out.wav").iter().zip([vec![], vec![bell(1000.0, 9.0, 2.0)]]) {
        let expected = filtered(&noise, &bands, 44_100.0);
        assert!(
            played.len() == 10_000
                && played.iter().zip(expected).all(|(a, b)| (a - 0.794_328_2 * b).abs() < 1e-6)
        );
    }
}

#[test]
fn linear_phase_stays_in_time_and_clipping_is_reported() {
    let (folder, tone) = (Folder::new(), sine(1000.0, -3.0, 9600, RATE_HZ));
    folder.write("eq.txt", PRESET);
    folder.write_wav("in.wav", 48_000, vec![tone.clone(); 2]);
    assert!(folder.ok("render in.wav out.wav --preset eq.txt --phase linear").notes.contains("will clip"));
    let played = &folder.read_wav("out.wav")[1];
    assert!((2000..7000).all(|i| (played[i] - 2.238_72 * tone[i]).abs() < 1e-3));
}

#[test]
fn what_cannot_be_rendered_is_refused() {
    let folder = Folder::new();
    folder.write("eq.txt", PRESET);
    folder.write_wav("surround.wav", 48_000, vec![white(1, 100); 6]);
    folder.refuses("render surround.wav out.wav --preset eq.txt", 1, "6 channels");
    folder.refuses("render surround.wav surround.wav --preset eq.txt", 2, "would replace");
    folder.refuses("render eq.txt out.wav --preset eq.txt", 1, "not a WAV");
    folder.refuses("render surround.wav out.wav --preset in-ear.txt", 1, "not an EQ preset");
    assert!(!folder.path("out.wav").exists());
}
