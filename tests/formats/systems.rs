//! Exporting systems that are more than a stereo pair.

use fiteq::filter::{Band, BandKind};
use fiteq::formats::{self, ExportFormat, FormatError, Opened, ReadOptions};
use fiteq::system::{Place, Route, System, SystemBand};
use serde_json::json;

use crate::support::{assert_has, assert_near, db, opened, transform};

const RATE_HZ: f64 = 48_000.0;

fn three_outputs() -> System {
    let mut system = System::straight(["L", "R", "Centre:\n# mine"], RATE_HZ);
    let bell = |freq_hz| Band::new(BandKind::Bell, freq_hz, -4.0, 2.0).unwrap();
    system.bands = vec![
        SystemBand { band: bell(100.0), place: Place::All },
        SystemBand { band: bell(3000.0), place: Place::Output(2) },
    ];
    (system.outputs[2].gain_db, system.outputs[2].delay_ms) = (-2.0, 1.0);
    system
}

fn export(system: &System, format: ExportFormat) -> Result<Vec<u8>, FormatError> {
    let at_rate = |rate_hz| System { rate_hz, ..system.clone() };
    formats::export_system(&at_rate, None, format, RATE_HZ).map(|export| export.bytes)
}

fn text(format: ExportFormat) -> String {
    String::from_utf8(export(&three_outputs(), format).unwrap()).unwrap()
}

#[test]
fn a_third_output_gets_its_own_channel() {
    assert_has(
        text(ExportFormat::Apo),
        "Channel: 3\nFilter 2: ON PK Fc 3000 Hz Gain -4.00 dB Q 2.0\nPreamp: -2.00 dB\nDelay: 1 ms\nChannel: all\n",
    );
    let steps = |format, key: &str| -> Vec<_> {
        let config = formats::parse_yaml(&text(format)).unwrap();
        config["pipeline"].as_array().unwrap().iter().map(|step| step[key].clone()).collect()
    };
    assert_eq!(steps(ExportFormat::CamillaDsp, "channels"), [json!([0, 1, 2]), json!([2]), json!([2])]);
    assert_eq!(steps(ExportFormat::CamillaDsp2, "channel"), [0, 1, 2, 2, 2]);
    assert_has(text(ExportFormat::Table), "Centre: # mine delay: 1 ms");

    let wav = export(&three_outputs(), ExportFormat::Wav).unwrap();
    let Opened::Audio(audio) = opened(wav, &ReadOptions::default()) else { panic!("no audio") };
    assert_eq!(audio.channels.len(), 3);
    for (channel, wanted_db) in audio.channels.iter().zip([0.0, 0.0, -6.0]) {
        assert_near(db(transform(channel, 3000.0, RATE_HZ)), wanted_db, 0.01);
    }
}

#[test]
fn a_destination_for_left_and_right_refuses_a_third_output() {
    use ExportFormat::{Csv, EasyEffects, Json, MiniDsp, PipeWire, Wavelet};
    for format in [PipeWire, EasyEffects, Json, Csv, MiniDsp, Wavelet] {
        assert_has(export(&three_outputs(), format).unwrap_err(), "outputs");
    }
}

#[test]
fn no_export_leaves_out_a_route_or_a_polarity() {
    type Addition = fn(&mut System);
    let additions: [Addition; 4] = [
        |system| system.routes.push(Route::plain(0, 1)),
        |system| system.routes[0].crossover.push(Band::new(BandKind::HighPass, 80.0, 0.0, 0.7).unwrap()),
        |system| system.routes[1].gain_db = -3.0,
        |system| system.outputs[1].is_inverted = true,
    ];
    for add in additions {
        let mut system = System::straight(["L", "R"], RATE_HZ);
        assert!(export(&system, ExportFormat::Apo).is_ok());
        add(&mut system);
        for &format in ExportFormat::ALL {
            assert_has(export(&system, format).unwrap_err(), "cannot export");
        }
    }
}
