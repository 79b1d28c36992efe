//! Exports played as their destinations' manuals describe them, at 48 kHz.

use std::collections::BTreeMap;

use fiteq::filter::{Band, BandKind, Biquad, Slope};
use fiteq::formats::{self, Export};
use fiteq::system::FittedSystem;
use serde_json::Value;

use crate::pipewire::{Version, as_played};
use crate::routes;
use crate::support::channels_of;
use crate::synthetic::speakers::convolved;

/// A signal on its way through a destination.
#[derive(Clone)]
pub struct Sound(pub Vec<f64>);

impl Sound {
    pub fn inputs(fitted: &FittedSystem) -> Vec<Self> {
        routes::signal(fitted.system().inputs.len(), 3).iter().map(|channel| Self::of(channel)).collect()
    }

    fn of(samples: &[f32]) -> Self {
        Self(samples.iter().map(|&sample| sample.into()).collect())
    }

    fn amplify(&mut self, gain_db: f64) {
        *self = Self::mix([(factor(gain_db, false), &*self)]);
    }

    fn convolve(&mut self, kernel: &[f32]) {
        *self = Self::of(&convolved(&self.samples(), kernel));
    }

    pub fn mix<'a>(parts: impl IntoIterator<Item = (f64, &'a Self)>) -> Self {
        let mut sum = vec![0.0; 3 * routes::PERIOD];
        for (factor, part) in parts {
            sum.iter_mut().zip(&part.0).for_each(|(sum, sample)| *sum += factor * sample);
        }
        Self(sum)
    }

    pub fn filter(&mut self, sections: impl IntoIterator<Item = Biquad>) {
        for c in sections {
            let mut state = [0.0; 2];
            for sample in &mut self.0 {
                let out = c.b0 * *sample + state[0];
                state = [c.b1 * *sample - c.a1 * out + state[1], c.b2 * *sample - c.a2 * out];
                *sample = out;
            }
        }
    }

    /// The signal repeats, so what leaves its end may come back at its start.
    pub fn delay(&mut self, delay_ms: f64) {
        self.0.rotate_right((48.0 * delay_ms).round() as usize);
    }

    pub fn samples(&self) -> Vec<f32> {
        self.0.iter().map(|&sample| sample as f32).collect()
    }
}

pub fn factor(gain_db: f64, is_inverted: bool) -> f64 {
    10_f64.powf(gain_db / 20.0) * if is_inverted { -1.0 } else { 1.0 }
}

/// Follows the lines as Equalizer APO's manual describes them, on a 5.1 device.
pub fn through_apo(
    text: &str,
    files: &[(String, Vec<u8>)],
    mut channels: BTreeMap<String, Sound>,
) -> BTreeMap<String, Sound> {
    let mut selected = Vec::from_iter(channels.keys().cloned());
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        let (command, rest) = line.split_once(": ").unwrap();
        let words = Vec::from_iter(rest.split(' '));
        let after =
            |key: &str| words.iter().position(|word| *word == key).map(|at| words[at + 1].parse().unwrap());
        let mut change = |change: &dyn Fn(&mut Sound)| {
            selected.iter().for_each(|name| change(channels.get_mut(name).unwrap()))
        };
        match command.split(' ').next().unwrap() {
            "Preamp" => change(&|sound| sound.amplify(words[0].parse().unwrap())),
            "Delay" => change(&|sound| sound.delay(words[0].parse().unwrap())),
            "Convolution" => change(&|sound| sound.convolve(&kernel_named(rest, files))),
            "Filter" if rest.starts_with("ON IIR Order 1 Coefficients") => {
                let [b0, b1, a0, a1] = [5, 6, 7, 8].map(|at| words[at].parse::<f64>().unwrap());
                let section = Biquad { b0: b0 / a0, b1: b1 / a0, b2: 0.0, a1: a1 / a0, a2: 0.0 };
                change(&|sound| sound.filter([section]));
            }
            "Filter" => {
                let kind = match words[1] {
                    "PK" => BandKind::Bell,
                    "LSC" => BandKind::LowShelf,
                    "HSC" => BandKind::HighShelf,
                    "LPQ" => BandKind::LowPass,
                    "HPQ" => BandKind::HighPass,
                    "BP" => BandKind::BandPass,
                    "NO" => BandKind::Notch,
                    "AP" => BandKind::AllPass,
                    other => panic!("{other} is no filter"),
                };
                let band =
                    Band::new(kind, after("Fc").unwrap(), after("Gain").unwrap_or(0.0), after("Q").unwrap())
                        .unwrap();
                change(&|sound| sound.filter(band.sections(48_000.0)));
            }
            "Channel" if rest == "all" => selected = channels.keys().cloned().collect(),
            "Channel" => selected = words.iter().map(ToString::to_string).collect(),
            "Copy" => {
                let before = channels.clone();
                for (target, sum) in words.iter().map(|word| word.split_once('=').unwrap()) {
                    let terms = sum.split('+').filter(|&term| term != "0");
                    let terms = terms.map(|term| term.split_once('*').unwrap_or(("1", term)));
                    channels.insert(
                        target.into(),
                        Sound::mix(terms.map(|(by, name)| (by.parse().unwrap(), &before[name]))),
                    );
                }
            }
            other => panic!("{other} is no command"),
        }
    }
    channels
}

/// What Equalizer APO makes of these inputs, on the named channels of a 5.1 device.
pub fn played_by_apo(export: &Export, inputs: &[(&str, Vec<f32>)], outputs: &[&str]) -> Vec<Vec<f32>> {
    let mut channels =
        BTreeMap::from(["L", "R", "C", "LFE", "RL", "RR"].map(|name| (name.to_owned(), Sound::mix([]))));
    channels.extend(inputs.iter().map(|(name, samples)| (name.to_string(), Sound::of(samples))));
    let channels = through_apo(str::from_utf8(&export.bytes).unwrap(), &export.companions, channels);
    outputs.iter().map(|&name| channels[name].samples()).collect()
}

/// Follows the ZIP's configuration as Convolver's manual describes it.
pub fn played_by_roon(zip: &[u8], inputs: &[Vec<f32>], outputs: usize) -> Vec<Vec<f32>> {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(zip)).unwrap();
    let mut read = |name: &str| {
        let mut bytes = Vec::new();
        std::io::copy(&mut archive.by_name(name).unwrap(), &mut bytes).unwrap();
        bytes
    };
    let config = String::from_utf8(read("fiteq_48000.cfg")).unwrap();
    let lines = Vec::from_iter(config.lines());
    assert!(lines[0].starts_with(&format!("48000 {} {outputs} ", inputs.len())));
    let (mut played, mut lengths) = (vec![vec![0.0; 3 * routes::PERIOD]; outputs], Vec::new());
    for &[file, channel, input, output] in lines[3..].as_chunks().0 {
        let index = |text: &str| text.trim_end_matches(".0").parse::<usize>().unwrap();
        let response = channels_of(&read(file)).remove(index(channel));
        let path = convolved(&inputs[index(input)], &response);
        played[index(output)].iter_mut().zip(path).for_each(|(sum, own)| *sum += own);
        lengths.push(response.len());
    }
    assert!(lengths.iter().all(|&length| length == lengths[0]));
    played
}

/// Runs the pipeline's steps, in the form of any version.
pub fn played_by_camilladsp(export: &Export, inputs: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let root = formats::parse_yaml(str::from_utf8(&export.bytes).unwrap()).unwrap();
    let (list, index) =
        (|value: &Value| value.as_array().unwrap().clone(), |value: &Value| value.as_u64().unwrap() as usize);
    let mut channels = Vec::from_iter(inputs.iter().map(|samples| Sound::of(samples)));
    for step in list(&root["pipeline"]) {
        if step["type"] == "Mixer" {
            let mixer = &root["mixers"][step["name"].as_str().unwrap()];
            assert_eq!(mixer["channels"]["in"], channels.len());
            let mut mixed = vec![Sound::mix([]); index(&mixer["channels"]["out"])];
            for mapping in list(&mixer["mapping"]) {
                mixed[index(&mapping["dest"])] = Sound::mix(list(&mapping["sources"]).iter().map(|source| {
                    assert_eq!(source["scale"], "linear");
                    let polarity = factor(0.0, source["inverted"] == true);
                    (polarity * source["gain"].as_f64().unwrap(), &channels[index(&source["channel"])])
                }));
            }
            channels = mixed;
            continue;
        }
        for channel in step.get("channel").map_or_else(|| list(&step["channels"]), |one| vec![one.clone()]) {
            for name in list(&step["names"]) {
                camilladsp_filter(&root["filters"][name.as_str().unwrap()], &mut channels[index(&channel)]);
            }
        }
    }
    channels.iter().map(Sound::samples).collect()
}

fn camilladsp_filter(filter: &Value, sound: &mut Sound) {
    let parameters = &filter["parameters"];
    let number = |key: &str| parameters[key].as_f64();
    match filter["type"].as_str().unwrap() {
        "Gain" => sound.amplify(number("gain").unwrap()),
        "Delay" if parameters["unit"] == "ms" => sound.delay(number("delay").unwrap()),
        "Conv" => sound.convolve(&serde_json::from_value::<Vec<f32>>(parameters["values"].clone()).unwrap()),
        "Biquad" => {
            let shape = parameters["type"].as_str().unwrap();
            let kind = match shape.trim_end_matches("FO") {
                "Peaking" => BandKind::Bell,
                "Lowshelf" => BandKind::LowShelf,
                "Highshelf" => BandKind::HighShelf,
                "Lowpass" => BandKind::LowPass,
                "Highpass" => BandKind::HighPass,
                "Bandpass" => BandKind::BandPass,
                "Notch" => BandKind::Notch,
                "Allpass" => BandKind::AllPass,
                other => panic!("{other} is no biquad"),
            };
            let (slope, q) =
                if shape.ends_with("FO") { (Slope::Db6, 1.0) } else { (Slope::Db12, number("q").unwrap()) };
            let band = Band::new(kind, number("freq").unwrap(), number("gain").unwrap_or(0.0), q).unwrap();
            sound.filter(band.with_slope(slope).sections(48_000.0));
        }
        other => panic!("{other} is no filter"),
    }
}

/// Follows the links of a graph that has a port for each input. Its nodes stand in the order in which they run.
pub fn played_by_pipewire(export: &Export, version: Version, inputs: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let text = str::from_utf8(&export.bytes).unwrap();
    let nodes_in = |line: &'_ str| {
        Vec::from_iter(line.split('"').filter_map(|port| Some(port.split_once(':')?.0.to_owned())))
    };
    let lists = |start: &str| {
        Vec::from_iter(text.lines().filter(|line| line.trim().starts_with(start)).map(nodes_in))
    };
    let (links, entries, exits) =
        (lists("{ output = "), lists("inputs = ").concat(), lists("outputs = ").concat());
    let mut sounds = BTreeMap::<String, Sound>::new();
    for node in text.lines().filter(|line| line.contains("type = builtin")) {
        let value = |key: &str| node.split_once(&format!(" {key} = ")).unwrap().1.split(' ').next().unwrap();
        let number = |key: &str| value(key).parse::<f64>().unwrap();
        let mut sound = match entries.iter().position(|entry| entry == value("name")) {
            Some(input) => Sound::of(&inputs[input]),
            None => Sound::mix(
                links.iter().filter(|link| link[1] == value("name")).map(|link| (1.0, &sounds[&link[0]])),
            ),
        };
        match value("label") {
            "copy" | "mixer" => {}
            "convolver" => {
                sound.convolve(&kernel_named(&value("filename").trim_matches('"')[2..], &export.companions))
            }
            "bq_raw" => {
                let [b0, b1, b2, a1, a2] = ["b0", "b1", "b2", "a1", "a2"].map(number);
                sound.filter([Biquad { b0, b1, b2, a1, a2 }]);
            }
            _ => {
                let played = as_played(node, version);
                sound.filter(played.bands.iter().flat_map(|band| band.band.sections(48_000.0)));
                for trim in played.trims {
                    sound.amplify(trim.gain_db);
                    sound.delay(trim.delay_ms);
                }
            }
        }
        sounds.insert(value("name").into(), sound);
    }
    exits.iter().map(|exit| sounds[exit].samples()).collect()
}

fn kernel_named(name: &str, files: &[(String, Vec<u8>)]) -> Vec<f32> {
    channels_of(&files.iter().find(|(own, _)| own == name).unwrap().1).remove(0)
}
