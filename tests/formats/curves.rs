//! A measurement gives the same curve however it was saved.

use fiteq::filter::Channel;
use fiteq::formats::{self, Audio, Opened, ReadOptions};

use crate::support::*;

const POINTS: [(f64, f64); 6] =
    [(20.5, 71.25), (100.0, 74.5), (999.5, -3.75), (1034.5, 80.0), (12126.0, 66.5), (19000.25, 51.0)];

fn rows(row: impl Fn(f64, f64) -> String) -> String {
    POINTS.iter().map(|&(freq_hz, level_db)| row(freq_hz, level_db) + "\n").collect()
}

fn clean() -> String {
    rows(|f, l| format!("{f}\t{l}"))
}

#[track_caller]
fn assert_clean(case: &str, bytes: impl AsRef<[u8]>) {
    let file =
        formats::open_bytes(bytes.as_ref(), case, &ReadOptions::default()).and_then(Opened::into_curves);
    let file = file.unwrap_or_else(|error| panic!("{case}: {error}"));
    let read = points(&file, 0);
    let is_same = read.len() == POINTS.len()
        && read.iter().zip(POINTS).all(|(a, b)| (a.0 - b.0).abs() + (a.1 - b.1).abs() < 1e-6);
    assert!(is_same && file.measurements.len() == 1, "{case}: {read:?}");
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let titled = format!("* Hörer 90°\n{}", clean());
    let utf_16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    assert_clean("UTF-8 with a mark", format!("\u{feff}{}", clean()));
    assert_clean("UTF-16 LE", utf_16(&format!("\u{feff}{titled}"), u16::to_le_bytes));
    assert_clean("UTF-16 BE", utf_16(&format!("\u{feff}{titled}"), u16::to_be_bytes));
    assert_clean("UTF-16 with no mark", utf_16(&titled, u16::to_le_bytes));
    assert_clean("Windows-1252", titled.chars().map(|c| c as u8).collect::<Vec<_>>());
    for end in ["\r\n", "\r", "\r\r\n", "\n\n", " \t\n"] {
        assert_clean(&format!("{end:?}"), titled.replace('\n', end));
    }
    assert_clean("typographic minus", clean().replace('-', "\u{2212}"));
}

#[test]
fn separators_decimal_marks_and_quotes_do_not_matter() {
    for separator in ["\t", " ", "    ", ",", ", ", ";", "; ", "|", " | "] {
        let text = clean().replace('\t', separator);
        assert_clean(separator, &text);
        assert_clean(&format!("{separator} headed"), format!("Frequency{separator}dB\n{text}"));
        let quoted = rows(|f, l| format!("\"{f}\"{separator}\"{l}\""));
        assert_clean(&format!("{separator} quoted"), &quoted);
        assert_clean(&format!("{separator} quoted with decimal commas"), quoted.replace('.', ","));
        if separator != "," {
            assert_clean(&format!("{separator} with decimal commas"), text.replace('.', ","));
        }
    }
}

#[test]
fn units_titles_footers_and_extra_columns_do_not_matter() {
    let cases = [
        ("units", rows(|f, l| format!("{f} Hz\t{l} dB"))),
        ("units between spaces", rows(|f, l| format!("{f} Hz {l} dB"))),
        ("kHz cells", rows(|f, l| format!("{}kHz;{l}dB", f / 1000.0))),
        (
            "kHz heading",
            format!("Frequency (kHz),Level (dB)\n{}", rows(|f, l| format!("{},{l}", f / 1000.0))),
        ),
        ("exponents", rows(|f, l| format!("{f:e} {l:E}"))),
        ("title", format!("Left ear, take 2 of 3\nMeasured 2024-05-06 at 94 dB\n\n{}", clean())),
        ("title of numbers", format!("48000 24\nFrequency\tdB\n{}", clean())),
        (
            "REW",
            format!(
                "* Measurement data measured by REW V5.31\n* Freq(Hz) SPL(dB) Phase(degrees)\n{}",
                rows(|f, l| format!("{f} {l} {}", f.sin() * 170.0))
            ),
        ),
        ("FRD", rows(|f, l| format!("  {f}   {l}   {}", f.sin() * 170.0))),
        (
            "AudioTools",
            format!(
                "FFT\tAudioTools\tv14 battery 50%\nFrequency\tdB\tUnweighted\n{}overall dB\t84.3 dB\nlatitude\t0\npeak\t19.0Hz",
                clean()
            ),
        ),
        (
            "settings in the header",
            format!("Device: Mic 1\nPreamp: 20 dB\nChannel: Left\nFilter: none\n{}", clean()),
        ),
        ("level first", format!("SPL,Frequency\n{}", rows(|f, l| format!("{l},{f}")))),
        ("phase first", format!("freq,phase,magnitude\n{}", rows(|f, l| format!("{f},12,{l}")))),
        (
            "index column",
            format!(
                ",frequency,raw\n{}",
                (0..).zip(POINTS).map(|(n, (f, l))| format!("{n},{f},{l}\n")).collect::<String>()
            ),
        ),
        ("remarks", rows(|f, l| format!("{f},{l},ok"))),
        ("Markdown", format!("| Hz | dB |\n|---|---|\n{}", rows(|f, l| format!("| {f} | {l} |")))),
        ("pascals", format!("Hz\tPa\n{}", rows(|f, l| format!("{f}\t{}", 20e-6 * 10_f64.powf(l / 20.0))))),
    ];
    cases.iter().for_each(|(case, text)| assert_clean(case, text));
}

#[test]
fn row_order_and_repeated_or_zero_frequencies_do_not_matter() {
    let clean = clean();
    let lines: Vec<&str> = clean.lines().collect();
    let ordered = |order: &[usize]| order.iter().map(|&index| lines[index]).collect::<Vec<_>>().join("\n");
    assert_clean("falling", ordered(&[5, 4, 3, 2, 1, 0]));
    assert_clean("shuffled", ordered(&[3, 0, 5, 1, 4, 2]));
    assert_clean("repeated", ordered(&[0, 0, 1, 2, 2, 3, 4, 5, 5]));
    assert_clean("zero", format!("0\t-300\n{clean}"));
    assert_clean("averaged", clean.replace("100\t74.5", "100\t74\n100\t75"));
}

#[test]
fn a_comma_means_one_thing_in_a_file() {
    let klippel = "\"On-Axis\"\t\n\"Curve\"\t\n\"Frequency [Hz]\"\t\"Sound Pressure Level [dB]\"\n\
        20.5\t71.25\n100\t74.5\n999.5\t-3.75\n1,034.5\t80\n12,126\t66.5\n19,000.25\t51\n";
    assert_clean("Klippel", klippel);
    assert_clean("German thousands", klippel.replace(',', "_").replace('.', ",").replace('_', "."));

    let unclear = "20,5,75,3\n100,0,74,1\n1000,5,70,9\n";
    let asked = choice(unclear);
    assert_has(&asked.cause, "both separators and decimal marks");
    let answered = opened(unclear, &asked.answers[0].options).into_curves().unwrap();
    assert_eq!(points(&answered, 0), [(20.5, 75.3), (100.0, 74.1), (1000.5, 70.9)]);
    assert_has(
        refusal("100.5,70.1\n500.5,71.1\n900.5,71.2\n950.5,71.2\n1,034.9,75.2\n"),
        "line 5: commas are both",
    );
}

#[test]
fn json_point_lists_are_curves() {
    let list = |item: fn(f64, f64) -> String| format!("[{}]", rows(item).trim().replace('\n', ","));
    assert_clean("pairs", list(|f, l| format!("[{f},{l}]")));
    assert_clean("objects", list(|f, l| format!(r#"{{"db":{l},"frequency":"{f}"}}"#)));
    assert_clean(
        "nested",
        format!(r#"{{"name":"x","data":{}}}"#, list(|f, l| format!(r#"{{"x":{f},"y":{l}}}"#))),
    );
    assert_clean(
        "columns",
        format!(r#"{{"frequency":{},"raw":{}}}"#, list(|f, _| f.to_string()), list(|_, l| l.to_string())),
    );
    assert_has(refusal("{\n\"frequency\": [1, 2,\n}"), "line 3: this is not valid JSON");
}

#[test]
fn an_autoeq_result_brings_its_target() {
    let file = curves(format!(
        "frequency,error,target,smoothed,raw\n{}",
        rows(|f, l| format!("{f},9,{},8,{l}", l / 2.0))
    ));
    assert_eq!(points(&file, 0), POINTS);
    assert_eq!(file.into_target().unwrap().0.curve().level_at(100.0), 37.25);
}

#[test]
fn audio_precision_has_two_channels() {
    let data = rows(|f, l| format!("{f},{l},{f},{}", l - 2.0));
    let file = curves(format!(
        "\"RMS Level\",,,\nCh1,,Ch2,\nX,Y,X,Y\nHz,dBSPL,Hz,dBSPL\n{data}\nDeviation,,,\nCh1,3.2,Ch2,3.3\n"
    ));
    assert_eq!(
        file.measurements.iter().map(|each| each.channel).collect::<Vec<_>>(),
        [Channel::Left, Channel::Right]
    );
    assert_eq!(points(&file, 0), POINTS);
    assert_eq!(points(&file, 1), POINTS.map(|(f, l)| (f, l - 2.0)));
}

#[test]
fn the_user_chooses_among_several_curves() {
    let beside =
        format!("Frequency,Flat in-room response,Warm,Bright\n{}", rows(|f, l| format!("{f},1,{l},{}", -l)));
    let asked = choice(&beside);
    assert_eq!(
        asked.answers.iter().map(|answer| &*answer.label).collect::<Vec<_>>(),
        ["Flat in-room response", "Warm", "Bright"]
    );
    for options in [asked.answers[1].options.clone(), options(|options| options.column = Some("warm".into()))]
    {
        assert_eq!(points(&opened(&beside, &options).into_curves().unwrap(), 0), POINTS);
    }
    let below = format!("{}\n{}", rows(|f, _| format!("{f}\t1")), clean());
    let asked = choice(&below);
    assert_has(&asked.cause, "2 curves below one another");
    assert_eq!(points(&opened(&below, &asked.answers[1].options).into_curves().unwrap(), 0), POINTS);
}

#[test]
fn impedance_is_not_taken_for_a_level() {
    assert_has(
        choice(format!("* Freq(Hz) Z(Ohms) Phase(degrees)\n{}", rows(|f, _| format!("{f} 32 4")))).cause,
        "impedance",
    );
    let zma = formats::open_bytes(clean().as_bytes(), "driver.ZMA", &ReadOptions::default());
    assert!(matches!(zma, Ok(Opened::Choice(_))));
}

#[test]
fn a_calibration_is_recognised() {
    let calibration = curves("\"Sens Factor =-.5dB, SERNO: 1\"\n10\t1.5\n30000\t1.5\n");
    assert!(calibration.is_calibration && !curves(clean()).is_calibration);
    assert_near(calibration.into_calibration().unwrap().level_at(1000.0), 1.5, 1e-9);
    assert_has(curves(clean()).into_calibration().unwrap_err(), "no microphone calibration");
}

#[test]
fn a_gap_is_listed_and_a_damaged_row_is_an_error() {
    let file = curves(clean().replace("74.5", "NaN"));
    assert_eq!((points(&file, 0).len(), file.skipped[0].line), (5, 2));
    for first in ["", "#DIV/0!", "about 20"] {
        assert_eq!(curves(clean().replace("20.5", first)).skipped[0].line, 1, "{first}");
    }
    assert_has(refusal(clean().replace("74.5", "7x.5")), "sample.txt, line 2: the level is not a number");
    assert_has(refusal(clean().replace("100\t", "1OO\t")), "line 2");
    assert_has(refusal(clean().replace("100\t", "-100\t")), "line 2: the frequency is negative");
}

#[test]
fn what_is_no_measurement_is_named() {
    let cases: [(&[u8], &str); 8] = [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"1000\t3\n", "at least two points"),
        (b"\x89PNG\r\n\x1a\n\0\0", "a picture"),
        (b"PK\x03\x04\0\0", "spreadsheet"),
        (b"<!DOCTYPE html><html>20 30\n40 50", "web page"),
        (b"Dear all,\nsee you soon.", "neither a measurement nor a preset"),
        (b"Time (s),Amplitude\n0.001,0.5\n0.002,0.25\n0.003,0.1", "no column holds frequencies"),
    ];
    cases.iter().for_each(|(bytes, cause)| assert_has(refusal(bytes), cause));
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.txt");
    std::fs::File::create(&path).unwrap().set_len(formats::MAX_FILE_BYTES + 1).unwrap();
    let error = |path| formats::open(path, &ReadOptions::default()).unwrap_err();
    assert_has(error(&path), "huge.txt: the file is too large: the limit is 128 MB");
    assert_has(error(folder.path()), "a folder");
}

#[test]
fn wav_files_open_as_audio() {
    let audio = Audio::new(44_100, vec![vec![0.5, -0.25], vec![0.0, 1.5]]);
    let bytes = audio.to_wav().unwrap();
    assert_eq!(opened(&bytes, &ReadOptions::default()), Opened::Audio(audio));
    assert_has(refusal(&bytes[..bytes.len() - 3]), "cut short");
    for bits in [8, 16, 24, 32] {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: 48_000,
            bits_per_sample: bits,
            sample_format: hound::SampleFormat::Int,
        };
        let mut bytes = std::io::Cursor::new(Vec::new());
        let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
        writer.write_sample(-(1_i32 << (bits - 2))).unwrap();
        writer.finalize().unwrap();
        assert_eq!(
            opened(bytes.into_inner(), &ReadOptions::default()),
            Opened::Audio(Audio::new(48_000, vec![vec![-0.5]]))
        );
    }
}
