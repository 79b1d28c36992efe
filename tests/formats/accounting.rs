//! Every filter of an input is in the result, on the right side, or is named in a note.
//! Each filter has a frequency of its own, by which it is known in both.

use fiteq::filter::Channel::{self, All, Left, Right};
use fiteq::formats::{self, ReadOptions};
use fiteq::profile::Profile;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::support::*;

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Bell,
    HighPass,
    /// Of a type that nobody knows.
    Unknown,
    Off,
    /// For a third speaker.
    Elsewhere,
}

#[derive(Debug, Clone, Copy)]
struct Filter {
    /// From 1.
    number: usize,
    state: State,
    side: Channel,
}

impl Filter {
    fn freq_hz(&self) -> usize {
        1001 + 100 * self.number
    }

    fn by_state<'a>(&self, [bell, high_pass, unknown]: [&'a str; 3]) -> &'a str {
        match self.state {
            State::HighPass => high_pass,
            State::Unknown => unknown,
            _ => bell,
        }
    }

    fn by_side<'a>(&self, [both, left, right, other]: [&'a str; 4]) -> &'a str {
        match self.side {
            _ if self.state == State::Elsewhere => other,
            Left => left,
            Right => right,
            _ => both,
        }
    }
}

/// A format's text for some filters, whether it has sides, and how its notes may name a filter besides by frequency.
type Writer = (fn(&[Filter]) -> String, bool, fn(&Filter) -> String);

const WRITERS: [Writer; 10] = [
    (apo, true, by_frequency),
    (|filters| format!("Filter Settings file\n{}", apo(filters).replace("HPQ", "HP1")), true, by_frequency),
    (table, true, by_frequency),
    (peace, true, by_frequency),
    (|filters| camilladsp(filters, false), true, by_frequency),
    (|filters| camilladsp(filters, true), true, by_frequency),
    (easyeffects, true, by_number),
    (voicemeeter, true, by_frequency),
    (opra, false, by_number),
    (rockbox, false, by_frequency),
];

fn by_frequency(filter: &Filter) -> String {
    filter.freq_hz().to_string()
}

fn by_number(filter: &Filter) -> String {
    format!("band {}:", filter.number)
}

fn lines(filters: &[Filter], line: impl Fn(&Filter) -> String) -> String {
    filters.iter().map(|filter| line(filter) + "\n").collect()
}

fn apo(filters: &[Filter]) -> String {
    lines(filters, |filter| {
        let (side, kind) = (filter.by_side(["all", "L", "R", "C"]), filter.by_state(["PK", "HPQ", "XX"]));
        let switch = if filter.state == State::Off { "OFF" } else { "ON" };
        format!("Channel: {side}\nFilter: {switch} {kind} Fc {} Hz Gain 3 dB Q 1", filter.freq_hz())
    })
}

fn table(filters: &[Filter]) -> String {
    let rows = lines(filters, |filter| {
        let (side, kind) =
            (filter.by_side(["Both", "L", "R", "C"]), filter.by_state(["Bell", "High-pass", "Tilt"]));
        format!("{},{kind},3,1,{side},{}", filter.freq_hz(), filter.state != State::Off)
    });
    format!("Fc,Type,Gain,Q,Channel,Enabled\n{rows}")
}

fn peace(filters: &[Filter]) -> String {
    lines(filters, |filter| {
        let (side, code, n) =
            (filter.by_side(["", "1", "2", "5"]), filter.by_state(["0", "2", "99"]), filter.number);
        let values = [
            ("Frequencies", "Frequency", filter.freq_hz().to_string()),
            ("Gains", "Gain", "3".into()),
            ("Qualities", "Quality", "1".into()),
            ("Filters", "Filter", code.into()),
            ("Disabled", "Disabled", u8::from(filter.state == State::Off).to_string()),
        ];
        values.map(|(section, key, value)| format!("[{section}{side}]\n{key}{n}={value}\n")).concat()
    })
}

/// With a crossfeed, every other filter comes before it, and the third channel is one of its branches.
fn camilladsp(filters: &[Filter], has_crossfeed: bool) -> String {
    let defined = lines(filters, |filter| {
        let (hz, kind) = (filter.freq_hz(), filter.by_state(["Peaking", "HighpassFO", "Comb"]));
        format!("  f{hz}: {{type: Biquad, parameters: {{type: {kind}, freq: {hz}, gain: 3, q: 1}}}}")
    });
    let steps = |is_here: &dyn Fn(&Filter) -> bool| {
        lines(&Vec::from_iter(filters.iter().copied().filter(is_here)), |filter| {
            let (channels, is_off) = (filter.by_side(["0, 1", "0", "1", "2"]), filter.state == State::Off);
            format!(
                "- {{type: Filter, channels: [{channels}], names: [f{}], bypassed: {is_off}}}",
                filter.freq_hz()
            )
        })
    };
    let mixers = "mixers:
  split: {channels: {in: 2, out: 4}, mapping: [{dest: 0, sources: [{channel: 0}]}, {dest: 1, sources: [{channel: 1}]},
    {dest: 2, sources: [{channel: 0, gain: -9}]}, {dest: 3, sources: [{channel: 1, gain: -9}]}]}
  join: {channels: {in: 4, out: 2}, mapping: [{dest: 0, sources: [{channel: 0}, {channel: 3}]}, {dest: 1, sources: [{channel: 1}, {channel: 2}]}]}";
    let is_inner = |filter: &Filter| filter.state == State::Elsewhere;
    let [before, after] = [0, 1].map(|half| steps(&|filter| !is_inner(filter) && filter.number % 2 == half));
    let [split, join] = ["split", "join"]
        .map(|name| format!("- {{type: Mixer, name: {name}, bypassed: {}}}\n", !has_crossfeed));
    format!("filters:\n{defined}{mixers}\npipeline:\n{before}{split}{}{join}{after}", steps(&is_inner))
}

fn easyeffects(filters: &[Filter]) -> String {
    let bands = |side: Channel| {
        let band = |filter: &Filter| {
            let kind = if filter.side.applies_to(side) {
                filter.by_state(["Bell", "Hi-pass", "Ladder-pass"])
            } else {
                "Off"
            };
            let is_muted = matches!(filter.state, State::Off | State::Elsewhere);
            let band = json!({"type": kind, "mode": "APO (DR)", "frequency": filter.freq_hz(), "gain": 3, "q": 1, "mute": is_muted});
            (format!("band{}", filter.number - 1), band)
        };
        Value::Object(filters.iter().map(band).collect())
    };
    json!({"output": {"equalizer": {"split-channels": true, "left": bands(Left), "right": bands(Right)}}})
        .to_string()
}

fn voicemeeter(filters: &[Filter]) -> String {
    let cells = lines(filters, |filter| {
        let (hz, code, is_on) =
            (filter.freq_hz(), filter.by_state(["0", "4", "2"]), u8::from(filter.state != State::Off));
        let cell = |channel| {
            format!("<Bus freq='{hz}' channel='{channel}' EQon='{is_on}' EQtype='{code}' dblevel='3' Q='1'/>")
        };
        filter.by_side(["12", "1", "2", "3"]).chars().map(cell).collect()
    });
    format!("<VBAudioVoicemeeterBUSEQConfig>{cells}</VBAudioVoicemeeterBUSEQConfig>")
}

fn opra(filters: &[Filter]) -> String {
    let band = |filter: &Filter| {
        let kind = if matches!(filter.state, State::Off | State::Elsewhere) {
            "off"
        } else {
            filter.by_state(["peak_dip", "high_pass", "tilt"])
        };
        json!({"type": kind, "frequency": filter.freq_hz(), "gain_db": 3, "q": 1})
    };
    json!({"parameters": {"gain_db": -3, "bands": Vec::from_iter(filters.iter().map(band))}}).to_string()
}

fn rockbox(filters: &[Filter]) -> String {
    lines(filters, |filter| {
        let kind = if matches!(filter.state, State::Bell | State::HighPass) { "PEAK" } else { "NOTCH" };
        format!("eq filter {}: {}, 10, 30, {kind}", filter.number, filter.freq_hz())
    })
}

fn plays(profile: &Profile, filter: &Filter, ear: Channel) -> bool {
    profile.bands_on(ear).iter().any(|band| band.freq_hz() == filter.freq_hz() as f64)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(600) })]

    #[test]
    fn no_import_to_any_side_loses_a_filter_without_a_note(
        drawn in vec((select(&[State::Bell, State::Bell, State::HighPass, State::Unknown, State::Off, State::Elsewhere][..]), select(&[All, Left, Right][..])), 1..7),
        writer in 0..WRITERS.len(),
        to in select(&[All, Left, Right][..]),
    ) {
        let (write, has_sides, name_of) = WRITERS[writer];
        let filter = |(number, (state, side))| Filter { number, state, side: if has_sides { side } else { All } };
        let filters: Vec<Filter> = (1..).zip(drawn).map(filter).collect();
        let readable: Vec<&Filter> = filters.iter().filter(|filter| matches!(filter.state, State::Bell | State::HighPass)).collect();
        let Ok(opened) = formats::open_bytes(write(&filters).as_bytes(), "sample", &ReadOptions::default()) else {
            prop_assert!(readable.is_empty(), "{}", write(&filters));
            return Ok(());
        };
        let read = opened.into_preset().unwrap();
        let said = [read.messages(), Vec::from_iter(formats::placing_note(&read.profile, to))].concat().join("\n");
        let placed = formats::place_preset(&Profile::default(), &read.profile, to).unwrap();
        let is_one_sided = [Left, Right].iter().any(|&side| readable.iter().all(|filter| filter.side == side));
        for filter in &filters {
            let is_readable = readable.iter().any(|each| each.number == filter.number);
            let belongs_on = |ear| is_readable && to.applies_to(ear) && (filter.side.applies_to(ear) || (to != All && is_one_sided));
            prop_assert_eq!(SIDES.map(|ear| plays(&placed, filter, ear)), SIDES.map(belongs_on), "{:?} in {}", filter, write(&filters));
            let is_named = said.contains(&name_of(filter)) || said.contains(&by_frequency(filter));
            prop_assert!(SIDES.into_iter().any(belongs_on) || is_named, "{filter:?} is not in: {said}");
        }
        let has = |state| filters.iter().any(|filter| filter.state == state);
        prop_assert!(!has(State::Unknown) || !has(State::Bell) || has(State::HighPass) || said.contains("The rest boosts"), "{said}");
    }
}

#[test]
fn boosts_get_room_when_their_preamp_is_lost() {
    let boost = "{type: Biquad, parameters: {type: Peaking, freq: 100, gain: 6, q: 1}}";
    for text in [
        "preamp: -6 dB\nFilter: ON PK Fc 100 Hz Gain 6 dB Q 1".to_owned(),
        "Preamp: `level` dB\nFilter: ON PK Fc 100 Hz Gain 6 dB Q 1".into(),
        "Filter Settings file\nPreamp -6 dB\nFilter: ON PK Fc 100 Hz Gain 6 dB Q 1".into(),
        "Preamp: minus six\nFc,Gain,Q\n100,6,1".into(),
        "[General]\nPreAmp=low\n[Frequencies]\nFrequency1=100\n[Gains]\nGain1=6\n[Qualities]\nQuality1=1"
            .into(),
        "eq precut: 6.0\neq peak filter 1: 100, 10, 60".into(),
        r#"{"parameters": {"bands": [{"type": "peak_dip", "frequency": 100, "gain_db": 6, "q": 1}]}}"#.into(),
        format!(
            "filters:\n  up: {boost}\n  down: {{type: Gain, parameters: {{gain: $level}}}}\npipeline:\n- {{type: Filter, names: [down, up]}}"
        ),
    ] {
        let read = preset(&text);
        assert_eq!(read.profile.preamp_db, -6.0, "{text}");
        assert_has(&read.notes[0], "The preamp is set to -6.00 dB");
    }
    let inverted = format!(
        "filters:\n  up: {boost}\n  down: {{type: Gain, parameters: {{gain: -9, inverted: true}}}}\npipeline:\n- {{type: Filter, names: [down, up]}}"
    );
    assert_eq!(preset(inverted).profile.preamp_db, -9.0);
}

#[test]
fn apos_copy_lines_decide_a_filters_side() {
    let [boost, cut] = ["Filter: ON PK Fc 45 Hz Gain 6 dB Q 1", "Filter: ON PK Fc 900 Hz Gain -3 dB Q 1"];
    let places = |read: &formats::Preset| {
        read.profile.bands.iter().map(|band| (band.band.freq_hz(), band.channel)).collect::<Vec<_>>()
    };
    let swapped = preset(format!("Channel: L\n{boost}\nCopy: L=R R=L\n{cut}"));
    assert_eq!(places(&swapped), [(45.0, Right), (900.0, Left)]);

    let mid_side = preset(format!(
        "Copy: L=0.5*L+0.5*R R=0.5*L+-0.5*R\nChannel: L\n{boost}\nCopy: L=L+R R=L+-1*R\n{cut}"
    ));
    assert_eq!(places(&mid_side), [(900.0, Left)]);
    assert_has(mid_side.notes.concat(), "Skipped the bell at 45 Hz");

    let by_way_of =
        |line: &str| preset(format!("Copy: A=L\nChannel: A\n{line}\nCopy: L=A\nChannel: L\n{boost}"));
    assert_has(&by_way_of("Filter: ON HP Fc 36 Hz").notes[0], "The rest boosts by 6.0 dB");
    assert_eq!(by_way_of("Preamp: -6 dB").profile.preamp_db, -6.0);
    assert_eq!(
        preset(format!("Copy: C=L\nChannel: C\nFilter: ON HP Fc 36 Hz\nChannel: L\n{boost}")).notes,
        [""; 0]
    );
}

#[test]
fn rows_under_other_headings_are_not_read_with_the_first() {
    let first = "Control\tType\tFrequency(Hz)\tGain(dB)\tQ\nAuto\tPK\t60\t5\t4\n";
    let row = "Manual\tHigh_pass\t35\tBU\t24";
    for text in [
        format!("{first}Control\tType\tFrequency(Hz)\tShape\tSlope(dB/oct)\n{}", row.replace("BU", "")),
        format!("{first}{row}"),
    ] {
        let read = preset(text);
        assert_eq!(read.profile.bands.len(), 1);
        assert_has(&read.notes[0], "The rest boosts by 5.0 dB");
    }
}
