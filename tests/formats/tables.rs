//! Tables of bands, as people type them.

use fiteq::filter::BandKind::*;
use fiteq::filter::Channel::{All, Left, Right};

use crate::support::*;

const TABLE: &str = "Type,Frequency,Gain,Q\nPK,100,6,1\n";

#[test]
fn the_type_is_found_under_any_heading() {
    for heading in ["Filter Type", "Filter", "Shape", "Mode", "Name", ""] {
        let read = preset(format!(
            "Band,{heading},Center Frequency,Gain,Q-Factor\n1,Low shelf,105,5.5,0.71\n2,Peak,900,-3,2"
        ));
        let wanted = [band(All, LowShelf, 105.0, 5.5, 0.71), band(All, Bell, 900.0, -3.0, 2.0)];
        assert_eq!((&read.profile.bands[..], read.messages()), (&wanted[..], vec![]), "{heading}");
    }
}

#[test]
fn sides_and_switches_count() {
    for heading in ["Side", "Channel", "Ear", "Where"] {
        let read = preset(format!("{heading},Fc,Gain,Q\nL,100,1,1\nright,200,1,1\nL+R,300,1,1"));
        assert_eq!(
            read.profile.bands.iter().map(|band| band.channel).collect::<Vec<_>>(),
            [Left, Right, All]
        );
    }
    for (heading, plays, silent) in [
        ("Enabled", "Yes", "No"),
        ("Enabled", "1", "0"),
        ("On", "ON", "OFF"),
        ("Filter", "ON", "OFF"),
        ("Bypass", "", "yes"),
        ("Active", "true", "perhaps"),
    ] {
        let read = preset(format!("Fc,Gain,Q,{heading}\n100,1,1,{silent}\n200,1,1,{plays}"));
        assert_eq!(read.profile.bands, [band(All, Bell, 200.0, 1.0, 1.0)], "{heading}");
        assert_eq!(read.skipped[0].line, 2);
    }
}

#[test]
fn a_column_that_may_change_the_sound_is_not_passed_over() {
    assert_has(refusal("Fc,Gain,Q,Form\n100,1,1,Tilt"), "line 1: FitEQ cannot tell what the column \"Form\"");
    assert_has(refusal("Fc,Gain,Q,Solo\n100,1,1,No"), "\"Solo\"");
    assert_has(refusal("Fc,Gain L,Gain R,Q\n100,1,2,1"), "\"Gain R\" repeats");
    assert_has(refusal("Type,Fc,Gain\nPK,100,1\nPK,200,1"), "needs a column of Q");
    assert_has(refusal("Fc,Gain,Bandwidth\n100,1,1\n200,1,1"), "needs a column of Q");
    assert_has(&preset("Fc,Gain,Q,Order\n100,1,1,4").notes[0], "\"Order\" was left out");
    let labelled =
        preset("Band,Control,Fc,Gain,Q,Comment\nMid,Auto,100,1,1,peak by ear\nTop,Auto,900,1,1,air");
    assert_eq!((labelled.profile.bands.len(), labelled.messages()), (2, vec![]));
    assert_band(&preset("Fc,Gain,BW (oct)\n100,1,1").profile.bands[0], Bell, [100.0, 1.0, 1.414]);
    assert_eq!(points(&curves("frequency,gain,type\n20,1,raw\n30,2,raw"), 0), [(20.0, 1.0), (30.0, 2.0)]);
}

#[test]
fn a_word_in_a_name_or_a_comment_changes_no_band() {
    for text in [
        "Name,Fc,Gain,Q\nBass,100,3,1\nNotch,6000,-4,4",
        "Fc,Gain,Q,Comment\n100,3,1,\n6000,-4,4,right",
        "Fc,Gain,Q,Note\n100,3,1,\n6000,-4,4,notch",
    ] {
        let read = preset(text);
        let wanted = [band(All, Bell, 100.0, 3.0, 1.0), band(All, Bell, 6000.0, -4.0, 4.0)];
        assert_eq!((&read.profile.bands[..], read.messages()), (&wanted[..], vec![]), "{text}");
    }
    assert_has(refusal("Band,Fc,Gain,Q\nBass,100,3,1\nNotch,6000,-4,4"), "cannot tell");
}

#[test]
fn prose_never_makes_the_eq_louder() {
    // What may have been about the EQ's own level makes room for its boost.
    for (line, preamp_db) in [
        ("Measured with mic preamp gain 40 dB", 0.0),
        ("Preamp of the mic: 30 dB", 0.0),
        ("Note: mic preamp: -20 dB", 0.0),
        ("Reduce the preamp 6 dB", -6.0),
        ("Measured with left gain 20 dB", -6.0),
    ] {
        for text in [format!("{line}\n{TABLE}"), format!("{TABLE}{line}")] {
            let read = preset(&text);
            assert_eq!(
                (read.profile.preamp_db, read.profile.trims.len(), read.skipped.len()),
                (preamp_db, 0, 1),
                "{text}"
            );
        }
    }
}

#[test]
fn units_and_marks_are_decided_for_each_column() {
    for text in [
        "Frequency (kHz);Gain;Q\n2.5;-3;1",
        "Frequency (kHz);Gain;Q\n2,500;-3;1",
        "Frequency (kHz);Gain;Q\n2500 Hz;-3;1",
        "Frequency;Gain;Q\n2.500 kHz;-3;1",
        "Frequency;Gain;Q\n2500;-3,000;1,000",
        "Frequency;Gain;Q\n2.500;-3;1",
        "Frequency;Gain;Q\n2.500;-3,0;1.000\n2.500,0;0;1",
        "Frequency (Hz) Gain (dB) Q\n2500 -3 1",
        "Frequency Gain Q\n2500 Hz -3 dB 1",
    ] {
        assert_eq!(preset(text).profile.bands[0], band(All, Bell, 2500.0, -3.0, 1.0), "{text}");
    }
    assert_has(&preset("Fc;Gain;Q\n2.500;-3;1").notes[0], "2.500 is 2500 Hz");
    let first_hz = |text: &str| preset(text).profile.bands[0].band.freq_hz();
    assert_eq!(first_hz("Fc;Gain;Q\n105.000;-3;1"), 105.0);
    assert_eq!(first_hz("Fc;Gain;Q\n12.500;-3;0.7"), 12.5);
    assert_eq!(first_hz("Fc;Gain;Q\n12.500;-3;0,7"), 12_500.0);
    assert_eq!(first_hz("Fc;Gain;Q\n5.000;-3;1\n1000.000;1;1"), 5.0);
    for (text, wanted_hz) in
        [("Fc;Gain;Q\n12.500;-3;1", [12.5, 12_500.0]), ("Fc;Gain;Q\n2.500;-3;0.7", [2.5, 2500.0])]
    {
        let answers = choice(text).answers;
        let read = answers.iter().map(|answer| opened(text, &answer.options).into_preset().unwrap());
        assert_eq!(read.map(|read| read.profile.bands[0].band.freq_hz()).collect::<Vec<_>>(), wanted_hz);
    }
}

#[test]
fn the_preamp_is_read_however_it_is_written() {
    for (line, wanted_db) in [
        ("To use these, apply preamp of **-6.5dB** and build the filters", -6.5),
        ("Preamp,-6.5,,", -6.5),
        ("Preamp;-6,5", -6.5),
        ("\"Preamp\"\t\"-6.5\"", -6.5),
        ("Preamp = -6.5", -6.5),
        ("Pre-amp: -6.5 dB", -6.5),
        ("Preamp gain: -6.5 dB", -6.5),
        ("Preamp (dB): -6.5", -6.5),
        ("Preamp,6", 6.0),
    ] {
        for text in [format!("{line}\n{TABLE}"), format!("{TABLE}{line}")] {
            let read = preset(&text);
            assert_eq!((read.profile.preamp_db, read.messages()), (wanted_db, vec![]), "{text}");
        }
    }
    let sided = preset(format!("Left preamp: -2 dB\nRight preamp: -3 dB\n{TABLE}")).profile;
    assert_eq!((sided.preamp_db, sided.trim_on(Right).gain_db), (-2.0, -1.0));
}

#[test]
fn of_several_preamps_the_lowest_counts_and_an_unread_one_is_listed() {
    for lines in [
        "Use filters 1-5 or 1-10. Apply preamp of -5.4 dB or -6.9 dB, respectively.",
        "Apply preamp of **-6.9dB**. The first 5 work alone.\nFor those, apply preamp of **-6.5 dB**.",
    ] {
        let read = preset(format!("{lines}\n{TABLE}\nFor fixed bands, apply preamp of -9 dB.\n{TABLE}"));
        assert_eq!(read.profile.preamp_db, -6.9);
        assert_has(&read.notes[0], "several preamps");
    }
    for line in ["Global gain: -6", "Preamp 2: -6 dB", "Preamp - 6 dB", "Preamp: (6)", "Preamp L: -6 dB"] {
        let read = preset(format!("Try it again\n{line}\n{TABLE}"));
        assert_eq!(
            (read.profile.preamp_db, read.skipped.len(), read.skipped[0].line),
            (-6.0, 1, 2),
            "{line}"
        );
    }
}
