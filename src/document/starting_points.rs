//! The presets for tone bands that come with FitEQ.

pub struct StartingPoint {
    pub name: &'static str,
    pub about: &'static str,
    /// As in a preset's file.
    pub(super) document: &'static str,
}

pub static STARTING_POINTS: [StartingPoint; 7] = [
    StartingPoint {
        name: "Clear vocal",
        about: "Takes out rumble and some mud, and adds presence and air",
        document: r#"{"fiteq_tone": 1, "bands": [
            {"band": 1, "on": true, "type": "high-pass", "freq": 80},
            {"band": 2, "on": true, "freq": 300, "gain": -2, "q": 1.2},
            {"band": 3, "on": true, "freq": 3500, "gain": 2, "q": 0.9},
            {"band": 4, "on": true, "type": "high-shelf", "freq": 12000, "gain": 2}]}"#,
    },
    StartingPoint {
        name: "De-esser",
        about: "Cuts around 7 kHz while an “s” is loud. Set its threshold by ear.",
        document: r#"{"fiteq_tone": 1, "bands": [
            {"band": 1, "on": true, "freq": 7000, "q": 2,
             "dynamic": true, "threshold": -30, "range": -6, "attack": 1, "release": 60}]}"#,
    },
    StartingPoint {
        name: "Kick drum",
        about: "More thump and click, and less box",
        document: r#"{"fiteq_tone": 1, "bands": [
            {"band": 1, "on": true, "type": "high-pass", "freq": 28, "slope": "24"},
            {"band": 2, "on": true, "freq": 60, "gain": 3, "q": 1.4},
            {"band": 3, "on": true, "freq": 350, "gain": -4, "q": 1.4},
            {"band": 4, "on": true, "freq": 4000, "gain": 3, "q": 1}]}"#,
    },
    StartingPoint {
        name: "Warm bass",
        about: "Drives the low end, so that small speakers play its overtones",
        document: r#"{"fiteq_tone": 1, "bands": [
            {"band": 1, "on": true, "type": "low-shelf", "freq": 140, "gain": 1.5, "drive": 9, "curve": "tube"},
            {"band": 2, "on": true, "type": "low-pass", "freq": 9000, "first_order": true}]}"#,
    },
    StartingPoint {
        name: "Mix polish",
        about: "A little weight and air, with the deep bass kept in the middle",
        document: r#"{"fiteq_tone": 1, "bands": [
            {"band": 1, "on": true, "type": "high-pass", "freq": 100, "channel": "side"},
            {"band": 2, "on": true, "type": "low-shelf", "freq": 70, "gain": 1},
            {"band": 3, "on": true, "type": "high-shelf", "freq": 11000, "gain": 1.5}]}"#,
    },
    StartingPoint {
        name: "Rumble filter",
        about: "Removes what lies below 30 Hz",
        document: r#"{"fiteq_tone": 1, "bands": [
            {"band": 1, "on": true, "type": "high-pass", "freq": 30, "slope": "24"}]}"#,
    },
    StartingPoint {
        name: "Telephone",
        about: "Only 300 Hz to 3.4 kHz, a little distorted",
        document: r#"{"fiteq_tone": 1, "bands": [
            {"band": 1, "on": true, "type": "high-pass", "freq": 300, "slope": "36"},
            {"band": 2, "on": true, "freq": 1500, "gain": 3, "q": 0.8, "drive": 12, "curve": "transistor"},
            {"band": 3, "on": true, "type": "low-pass", "freq": 3400, "slope": "36"}]}"#,
    },
];
