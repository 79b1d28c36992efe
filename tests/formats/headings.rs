//! What a curve file's headings and title say that it holds.

use fiteq::filter::Channel;
use fiteq::formats::{self, Opened, ReadOptions};

use crate::support::*;

/// Two curves of unlike shape.
const ROWS: [(f64, f64, f64); 5] = [
    (20.0, 80.0, 60.0),
    (100.0, 82.0, 75.0),
    (1000.0, 78.0, 77.0),
    (3000.0, 88.0, 62.0),
    (9000.0, 74.0, 79.0),
];

fn table(top: &str, row: impl Fn(f64, f64, f64) -> String) -> String {
    ROWS.iter().fold(top.to_owned(), |text, &(freq_hz, a, b)| text + "\n" + &row(freq_hz, a, b))
}

fn one(top: &str) -> String {
    table(top, |f, a, _| format!("{f},{a}"))
}

fn two(top: &str) -> String {
    table(top, |f, a, b| format!("{f},{a},{b}"))
}

fn pairs(top: &str) -> String {
    table(top, |f, a, b| format!("{f},{a},{f},{b}"))
}

#[test]
fn one_word_in_a_name_does_not_discard_a_curve() {
    for text in [
        two("Frequency,Model MS-1,Model SR8"),
        two("Frequency,Noise cancelling on (dB),Passive (dB)"),
        two("Frequency,Out of phase (dB),Normal (dB)"),
        two("Frequency,30 deg,On axis"),
        two("Frequency,Bolt 80 ohm (dB),Aria (dB)"),
        two("Frequency,Bolt 7 Hz,Aria"),
        two("Frequency,Bolt,Aria (dB)"),
        pairs("Bolt,,Harman target,\nX,Y,X,Y"),
        pairs("Bolt,,Aria,\nfrequency,raw,frequency,raw"),
    ] {
        let level =
            |answer: &formats::Answer| points(&opened(&text, &answer.options).into_curves().unwrap(), 0)[0].1;
        assert_eq!(choice(&text).answers.iter().map(level).collect::<Vec<_>>(), [80.0, 60.0], "{text}");
    }
    assert_has(&curves(two("Frequency,Aria,Phase Audio One")).notes[0], "other columns were left out");
}

#[test]
fn other_quantities_raise_no_question() {
    for heading in
        ["Phase (deg)", "Noise floor (dB)", "THD (dB)", "group_delay_ms", "Std dev", "Impedance (ohms)"]
    {
        let file = curves(two(&format!("Frequency,SPL (dB),{heading}")));
        assert_eq!((points(&file, 0)[0].1, file.messages()), (80.0, vec![]), "{heading}");
    }
}

#[test]
fn sides_and_targets_are_told_apart() {
    for top in ["Left,,Right,\nfrequency,raw,frequency,raw", "X,Y,X,Y", "Channel A,,Channel B,\nX,Y,X,Y"] {
        let file = curves(pairs(top));
        let read: Vec<_> =
            file.measurements.iter().map(|each| (each.channel, each.curve().level_at(20.0))).collect();
        assert_eq!(read, [(Channel::Left, 80.0), (Channel::Right, 60.0)], "{top}");
    }
    for (top, wanted) in
        [("Frequency,Bolt,Target (dB)", (80.0, 60.0)), ("Frequency,Target (dB),Bolt", (60.0, 80.0))]
    {
        let file = curves(two(top));
        assert_eq!((points(&file, 0)[0].1, file.target.unwrap().curve().level_at(20.0)), wanted, "{top}");
    }
}

#[test]
fn impedance_is_known_by_its_title_but_not_by_a_remark() {
    for top in
        ["* Impedance measurement, ohms\n* Freq,Magnitude", "Impedance (ohms)", "# Unit: Ω\nfrequency,raw"]
    {
        assert_has(choice(one(top)).cause, "impedance");
    }
    let zma = formats::open_bytes(two("Freq,Mag,Phase").as_bytes(), "a.zma", &ReadOptions::default());
    assert!(matches!(zma, Ok(Opened::Choice(_))));
    for top in [
        "# Bolt, 32 ohms",
        "# Impedance: 300Ω",
        "# Impedance (ohms): 32",
        "# 32 ohm impedance",
        "# Bolt, 10 ohm impedance, foam tips",
        "# Impedance: 16 @ 1kHz",
        "# Ohm Tower 2",
        "# Amplifier with an output impedance below 0.5 ohm",
        "# With the impedance adapter",
        "# Impedance test\nFrequency,SPL (dB)",
    ] {
        assert_eq!(points(&curves(one(top)), 0)[0], (20.0, 80.0), "{top}");
    }
}

#[test]
fn linear_units_become_db() {
    for (heading, wanted_db) in [
        ("SPL (Pa)", 132.04),
        ("SPL [mPa]", 72.04),
        ("Amplitude (V)", 38.06),
        ("amplitude_v", 38.06),
        ("Bolt (Vrms)", 38.06),
        ("Level (mV)", -21.94),
        ("Magnitude (lin)", 38.06),
        ("Linear magnitude", 38.06),
        ("Pressure (Pa rms)", 132.04),
        ("Pa rms", 132.04),
        ("Mic 1 Pa", 132.04),
        ("Amplitude (Pa) left ear", 132.04),
        ("Pressure in Pa at 1 m", 132.04),
        ("Bolt Pa rms", 132.04),
        ("Channel 1 Vrms", 38.06),
        ("Vrms Ch1", 38.06),
        ("Amplitude (linear scale)", 38.06),
        ("Linear magnitude ratio", 38.06),
        ("SPL (lin)", 80.0),
        ("SPL (2.83 V)", 80.0),
        ("Level at 1 V", 80.0),
        ("Level (dB re 20 µPa)", 80.0),
        ("Model V", 80.0),
        ("PA left", 80.0),
    ] {
        let level_db = points(&curves(one(&format!("Frequency,{heading}"))), 0)[0].1;
        assert!((level_db - wanted_db).abs() < 0.01, "{heading}: {level_db}");
    }
}

#[test]
fn a_measurement_that_mentions_its_calibration_is_none() {
    let near_zero = |top: &str| curves(table(top, |f, a, _| format!("{f},{}", a - 80.0)));
    for top in [
        "# Calibration file: mic1.txt",
        "# Measured with the maker's calibration data",
        "# Mic: Sens Factor -1.2 dB",
    ] {
        assert_eq!((curves(one(top)).is_calibration, curves(one(top)).messages()), (false, vec![]), "{top}");
        assert!(!near_zero(top).is_calibration, "{top}");
        assert_has(&near_zero(top).notes[0], "taken for a measurement");
    }
    for top in ["% Microphone calibration data for a mic", "*1000Hz -38.1", "\"Sens Factor =1dB\""] {
        assert!(near_zero(top).is_calibration && !curves(one(top)).is_calibration, "{top}");
    }
}
