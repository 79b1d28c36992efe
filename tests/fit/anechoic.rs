//! Loudspeakers from anechoic data, alone and as the first stage of a room or a system.

use fiteq::examples::Shoebox;
use fiteq::filter::{Band, Channel, peak_db};
use fiteq::fit::{Effort, Progress, Report, SpeakerAim, SpeakerSettings, Spinorama};
use fiteq::measure::read_spinorama;
use fiteq::profile::Profile;
use fiteq::system::Place;

use crate::support::speakers::write_angles;
use crate::support::*;
use crate::systems::fit_system;

fn synthetic() -> Spinorama {
    let folder = tempfile::tempdir().unwrap();
    write_angles(folder.path());
    read_spinorama(&[folder.path().into()]).unwrap().spinorama
}

fn corrected(spinorama: &Spinorama, change: impl FnOnce(&mut SpeakerSettings)) -> (Profile, Report) {
    let mut settings = SpeakerSettings::default();
    change(&mut settings);
    Profile::fit_speaker(spinorama, &settings, &Progress::new()).unwrap()
}

/// How far the EQ stands out of what it is a sixth of an octave to both sides. A bell of 3 dB and Q 2 has 0.53 dB,
/// and one with Q 3 has 0.97.
fn narrowest_boost_db(bands: &[Band]) -> f64 {
    let sixth = 2_f64.powf(1.0 / 6.0);
    let standing_out_db =
        |hz: f64| gain_at(bands, hz) - gain_at(bands, hz / sixth).max(gain_at(bands, hz * sixth));
    grid_between(25.0, 17_000.0).into_iter().map(standing_out_db).fold(0.0, f64::max)
}

#[test]
fn each_aim_cuts_a_peak_but_fills_no_narrow_dip_and_spares_the_woofer() {
    let spinorama = synthetic();
    let reports = SpeakerAim::ALL.map(|aim| {
        let (profile, report) =
            corrected(&spinorama, |settings| (settings.aim, settings.max_boost_db) = (aim, 9.0));
        let bands = profile.bands_on(Channel::Left);
        assert!(gain_at(&bands, 2000.0) - gain_at(&bands, 300.0) < -3.5, "{aim:?}: {bands:?}");
        assert!(bands.iter().all(|band| band.gain_db() < 0.0 || band.q() <= 2.0), "{aim:?}: {bands:?}");
        assert!(narrowest_boost_db(&bands) < 0.8, "{aim:?}: {bands:?}");
        assert!(grid_between(20.0, 60.0).iter().all(|&hz| gain_at(&bands, hz) <= 3.0), "{aim:?}: {bands:?}");
        report
    });
    let [for_score, for_flat] = reports.each_ref().map(|report| report.speaker_score.unwrap());
    assert!(for_score.after >= for_flat.after && for_flat.after > for_flat.before);
    assert!(reports[1].channels[0].error_db.after < 0.7 * reports[1].channels[0].error_db.before);
}

#[test]
fn klippels_exports_are_read_with_their_thousands_and_their_angles() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/speakers/bookshelf");
    let spinorama = read_spinorama(std::slice::from_ref(&folder)).unwrap().spinorama;
    let text = std::fs::read_to_string(folder.join("SPL Horizontal.txt")).unwrap();
    let row = Vec::from_iter(
        text.lines().nth(150).unwrap().split('\t').map(|cell| cell.replace(',', "").parse::<f64>().unwrap()),
    );
    let point = spinorama.freqs_hz().iter().position(|&hz| hz == row[0]).unwrap();
    let [on_axis, window, reflections, power, _] =
        spinorama.curves_db().map(|(_, levels_db)| levels_db[point]);
    assert!(
        row[0] > 10_000.0
            && (on_axis - row[1]).abs() < 0.01
            && on_axis > window
            && window > reflections
            && reflections > power
    );
}

#[test]
fn after_a_first_stage_a_room_and_a_system_are_corrected_only_below_the_schroeder_frequency() {
    let (first, _) = corrected(&synthetic(), |_| ());
    let own = first.bands_on(Channel::Left);
    let assert_adds_only_bass = |bands: Vec<Band>| {
        let (staged, added): (Vec<Band>, Vec<Band>) = bands.into_iter().partition(|band| own.contains(band));
        assert!(
            staged == own && !added.is_empty() && added.iter().all(|band| band.freq_hz() <= 300.0),
            "{added:?}"
        );
        assert!(grid_between(700.0, 20_000.0).iter().all(|&hz| gain_at(&added, hz).abs() < 0.5), "{added:?}");
    };
    let mut recipe = room(vec![with_bands(&[bell(70.0, 9.0, 5.0), bell(4000.0, 6.0, 1.0)])]);
    recipe.first_stage = Some(first.to_first_stage());
    let (profile, _) = fit(&recipe);
    assert_adds_only_bass(profile.bands_on(Channel::Left));
    assert!(Profile::from_document(&profile.to_document()).unwrap() == profile);

    let mut system = Shoebox::new(1).system(&["L", "R", "SW1"], 2);
    (system.speakers[0].first_stage, system.settings.effort) = (Some(first.to_first_stage()), Effort::Quick);
    assert_adds_only_bass(fit_system(&system).0.system().bands_on(Place::Input(0)));
}

mod shared {
    use super::*;
    use crate::support::shared::data;

    #[test]
    #[ignore = "needs ../shared/data"]
    fn real_speakers_score_as_published_and_reach_the_published_eqs_score() {
        let table = std::fs::read_to_string(data("spinorama/published.tsv")).unwrap();
        let rows = Vec::from_iter(table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))));
        assert_eq!(rows.len(), 9);
        for row in rows {
            let spinorama = read_spinorama(&[data("spinorama").join(row[0])]).unwrap().spinorama;
            let (profile, report) = corrected(&spinorama, |_| ());
            let (score, bands) = (report.speaker_score.unwrap(), profile.bands_on(Channel::Left));
            println!("{}: {score:.3?}, published {} and {}", row[0], row[1], row[2]);
            assert!(narrowest_boost_db(&bands) < 0.8, "{bands:?}");
            assert_near(score.before, row[1].parse().unwrap(), 0.03);
            assert!(
                score.after >= row[2].parse().unwrap()
                    && bands.len() <= 10
                    && peak_db(&bands, RATE_HZ) <= 3.0
            );
        }
    }
}
