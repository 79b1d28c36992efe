//! Equalizer APO configurations, and REW's filter text, which has the same form.

use std::path::{Path, PathBuf};

use super::apo_copy::Copies;
use super::apo_device::{self, Devices};
use super::apo_filter::{self, leading_number};
use super::apo_include::{self, MAX_INCLUDES};
use super::builder::{PresetBuilder, channel_of};
use super::rew::{self, Shape};
use super::{coefficients, graphic};
use crate::filter::{Channel, Slope};
use crate::formats::error::{FormatError, SkippedLine, excerpt};
use crate::formats::options::{ReadOptions, Stop};
use crate::formats::source::Source;
use crate::formats::text::{numbered_lines, plain_digits, words};
use crate::formats::vocabulary::{
    APO_FROM_CROSSFEED, APO_FROM_MID_SIDE, APO_TO_CROSSFEED, APO_TO_MID_SIDE, apo_token,
};
use crate::formats::{MAX_FILE_BYTES, read_text};

const MAX_GRAPHIC_LINES: usize = 100;
const COMMANDS: [&str; 7] = ["Preamp", "Channel", "Include", "GraphicEQ", "Delay", "Device", "Stage"];
const UNSUPPORTED: [&str; 5] = ["Copy", "Convolution", "VSTPlugin", "LoudnessCorrection", "Eval"];

pub(super) fn starts_with(line: &str, word: &str) -> bool {
    line.trim_start().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// Whether any line is plainly meant as a filter, even if APO would not take it.
pub(super) fn has_filter_line(text: &str) -> bool {
    let has_fields = |line: &str| ["Fc", "fc", "FC", " ON ", " OFF "].iter().any(|word| line.contains(word));
    text.split('\n')
        .any(|line| starts_with(line, "GraphicEQ:") || (starts_with(line, "Filter") && has_fields(line)))
}

pub(super) fn is_apo(text: &str) -> bool {
    const HINTS: [&str; 6] = ["Preamp:", "Include:", "Convolution:", "Copy:", "Delay:", "Filter Settings"];
    // A measurement's header may also say "Preamp: 20 dB" or "Delay: 3 ms".
    let is_row =
        |line: &&str| line.trim_start_matches([' ', '\t', '"']).starts_with(|c: char| c.is_ascii_digit());
    let has_rows = text.split('\n').filter(is_row).nth(1).is_some();
    has_filter_line(text)
        || (!has_rows && text.split('\n').any(|line| HINTS.iter().any(|hint| starts_with(line, hint))))
}

pub(super) fn read(text: &str, source: Source, options: &ReadOptions) -> Result<PresetBuilder, Stop> {
    let read_for = |device: Option<&str>| {
        let mut reader = Reader { options, device: device.map(str::to_owned), state: State::default() };
        if source.is_on_disk {
            reader.state.open_files.push(source.path.canonicalize().unwrap_or_else(|_| source.path.into()));
        }
        reader.read_file(text, source.path, Some(Channel::All)).map(|()| reader.state)
    };
    let State { builder, devices, .. } = read_for(None)?;
    let Some(device) = devices.choose(options)? else { return Ok(builder) };
    let mut builder = read_for(Some(device))?.builder;
    builder.note(format!("The EQ is the one for the device \"{}\".", excerpt(device)));
    Ok(builder)
}

/// Whether a line is meant to shape the sound, however it is written.
pub(super) fn is_meant_to_filter(line: &str) -> bool {
    const STARTS: [&str; 5] = ["Filter", "GraphicEQ", "Include", "Convolution", "VSTPlugin"];
    let has = |wanted: &str| words(line).any(|word| word.eq_ignore_ascii_case(wanted));
    has("Fc") && has("ON") || STARTS.iter().any(|start| starts_with(line, start)) && !has("OFF")
}

/// The same for a line that may keep the level down. `Copy` mixes channels with gains.
pub(super) fn is_meant_to_set_level(line: &str) -> bool {
    ["Preamp", "Pre-amp", "Pre amp"].iter().any(|start| starts_with(line, start))
        || (starts_with(line, "Copy") && line.contains('*'))
}

/// Whether the text after a command's colon holds another command, as when a paste loses its line ends.
fn runs_on(command: &str, rest: &str) -> bool {
    let ends_in_command = |text: &str| {
        let text = text.trim_end_matches(|c: char| c.is_ascii_digit() || c.is_whitespace());
        text.ends_with("Filter") || COMMANDS.iter().any(|known| text.ends_with(known))
    };
    let is_filter = |(switch, token): &(&str, &str)| *switch == "ON" && apo_filter::kind_of(token).is_some();
    let filters = words(rest).zip(words(rest).skip(1)).filter(is_filter).count();
    rest.rsplit(':').skip(1).any(ends_in_command) || filters > usize::from(command.starts_with("Filter"))
}

struct Reader<'a> {
    options: &'a ReadOptions,
    /// When absent, every device's lines are read.
    device: Option<String>,
    state: State,
}

#[derive(Default)]
struct State {
    builder: PresetBuilder,
    devices: Devices,
    copies: Copies,
    /// The file being read, after those that include it. Empty for text that is not on disk.
    open_files: Vec<PathBuf>,
    includes: usize,
    included_bytes: u64,
    graphic_lines: usize,
    has_mid_side: bool,
    /// Between the two Copy lines of our own crossfeed.
    is_in_crossfeed: bool,
}

impl State {
    fn count_loss(&mut self, line: &str, scope: &Scope) {
        let Self { builder, copies, .. } = self;
        let (filters, level) = match scope.channel {
            _ if scope.is_other_device || scope.is_capture => return,
            None if !starts_with(line, "Copy") => {
                (&mut copies.has_filter_elsewhere, &mut copies.has_level_elsewhere)
            }
            _ => (&mut builder.has_lost_filters, &mut builder.has_lost_level),
        };
        *filters |= is_meant_to_filter(line);
        *level |= is_meant_to_set_level(line);
    }
}

/// What decides whether a line counts. An included file cannot change its parent's.
struct Scope {
    /// Absent when the selection has neither left nor right.
    channel: Option<Channel>,
    is_other_device: bool,
    is_capture: bool,
    open_conditions: usize,
    /// The types are then REW's, and not APO's.
    is_from_rew: bool,
}

/// Why a line had no effect.
enum Fault {
    Skip(String),
    Fatal(FormatError),
}

impl<T: Into<String>> From<T> for Fault {
    fn from(reason: T) -> Self {
        Self::Skip(reason.into())
    }
}

impl Reader<'_> {
    fn read_file(&mut self, text: &str, path: &Path, channel: Option<Channel>) -> Result<(), FormatError> {
        let mut scope = Scope {
            channel,
            is_other_device: false,
            is_capture: false,
            open_conditions: 0,
            is_from_rew: rew::has_banner(text),
        };
        let mut is_banner = text.trim_start().starts_with("Filter Settings file");
        let file = (self.state.open_files.len() > 1).then(|| path.to_owned());
        for (number, line) in numbered_lines(text) {
            let (command, rest) =
                line.split_once(':').map_or((line.trim(), None), |(name, rest)| (name.trim(), Some(rest)));
            let is_known = rest.is_some() && (command.starts_with("Filter") || COMMANDS.contains(&command));
            let is_filter_like = words(line).any(|word| word == "Fc");
            is_banner &= !(is_known
                || is_filter_like
                || UNSUPPORTED.contains(&command)
                || is_meant_to_set_level(line));
            if command == "Equaliser" && rest.is_some_and(|model| model.trim() != "Generic") {
                self.state.builder.note("REW wrote these filters for another equaliser than Generic, whose Q may mean another width.");
            }
            if is_banner || line.trim().is_empty() || command.starts_with('#') {
                continue;
            }
            if let Some(rest) = rest.filter(|rest| is_known && runs_on(command, rest)) {
                let (code, remark) = rest.split_once('#').unwrap_or((rest, ""));
                if runs_on(command, code) {
                    let cause = "this line holds several commands, and Equalizer APO would run only the first. \
                        Put each on a line of its own";
                    return Err(FormatError::new(cause).at_line(number).in_file(path));
                }
                let skipped = SkippedLine::new(number, remark, "a command after # is not run");
                self.state.builder.skip(SkippedLine { file: file.clone(), ..skipped });
            }
            let outcome = rest
                .ok_or("it is not a command".into())
                .and_then(|rest| self.run(command, rest, &mut scope, path));
            match outcome {
                Ok(None) => {}
                Ok(Some(note)) => {
                    let place =
                        file.as_ref().map(|file| format!(" of {}", file.display())).unwrap_or_default();
                    self.state.builder.note(format!("On line {number}{place}, {note}."));
                }
                Err(Fault::Skip(reason)) => {
                    self.state.count_loss(line, &scope);
                    self.state
                        .builder
                        .skip(SkippedLine { file: file.clone(), ..SkippedLine::new(number, line, reason) });
                }
                Err(Fault::Fatal(error)) if error.file.is_some() => return Err(error),
                Err(Fault::Fatal(error)) => return Err(error.at_line(number).in_file(path)),
            }
        }
        Ok(())
    }

    /// Runs one command, and gives a remark on it if there is one.
    fn run(
        &mut self,
        command: &str,
        rest: &str,
        scope: &mut Scope,
        path: &Path,
    ) -> Result<Option<String>, Fault> {
        const CONDITIONAL: &str = "FitEQ does not evaluate conditions, so nothing from If to EndIf is read";
        match command {
            "Device" => {
                self.state.devices.add(rest.trim());
                scope.is_other_device =
                    self.device.as_ref().is_some_and(|ours| !apo_device::selects(rest, ours));
            }
            _ if scope.is_other_device => return Err("it is for another device".into()),
            "If" => {
                scope.open_conditions += 1;
                return Err(CONDITIONAL.into());
            }
            "EndIf" => scope.open_conditions = scope.open_conditions.saturating_sub(1),
            _ if scope.open_conditions > 0 => return Err(CONDITIONAL.into()),
            "Stage" => scope.is_capture = !rest.to_lowercase().contains("-mix"),
            _ if scope.is_capture => return Err("it is for recording, not playback".into()),
            _ if rest.contains('`') => return Err("FitEQ does not evaluate expressions".into()),
            "Channel" => scope.channel = self.selection(rest),
            "Include" => self.include(rest.trim(), path, scope.channel)?,
            "Copy" if [APO_TO_MID_SIDE, APO_FROM_MID_SIDE].contains(&rest.trim()) => {
                self.state.has_mid_side = rest.trim() == APO_TO_MID_SIDE;
            }
            "Copy" if rest.trim() == APO_TO_CROSSFEED => self.state.is_in_crossfeed = true,
            "Copy" if rest.trim() == APO_FROM_CROSSFEED && self.state.is_in_crossfeed => {
                self.state.is_in_crossfeed = false;
                self.state.builder.note_crossfeed();
            }
            "Copy" => {
                self.state.copies.follow(rest, &mut self.state.builder);
                return Err("FitEQ has nothing like Copy".into());
            }
            _ => return self.add(command, rest, scope),
        }
        Ok(None)
    }

    fn add(&mut self, command: &str, rest: &str, scope: &Scope) -> Result<Option<String>, Fault> {
        if UNSUPPORTED.contains(&command) {
            return Err(format!("FitEQ has nothing like {command}").into());
        } else if !command.starts_with("Filter") && !COMMANDS.contains(&command) {
            let is_miscased = command.to_lowercase().starts_with("filter")
                || COMMANDS.iter().any(|known| known.eq_ignore_ascii_case(command));
            return Err(if is_miscased {
                "Equalizer APO's commands are case sensitive"
            } else {
                "it is not a command"
            }
            .into());
        }
        let channel = scope.channel.ok_or(if self.state.is_in_crossfeed {
            "it is part of the crossfeed"
        } else {
            "it is for neither the left nor the right channel"
        })?;
        let with_points = rest.replace(',', ".");
        match (command, leading_number(&with_points)) {
            _ if command.starts_with("Filter") => return self.add_filter(rest, channel, scope.is_from_rew),
            _ if channel.is_mid_or_side() => {
                return Err("mid and side can only have filters".into());
            }
            ("GraphicEQ", _) if self.state.graphic_lines == MAX_GRAPHIC_LINES => {
                return Err(Fault::Fatal(FormatError::new(format!(
                    "there are more than {MAX_GRAPHIC_LINES} GraphicEQ lines"
                ))));
            }
            ("GraphicEQ", _) => {
                self.state.graphic_lines += 1;
                graphic::add_line(&mut self.state.builder, rest, channel)?;
            }
            (_, None) => return Err("it has no number".into()),
            ("Preamp", Some((gain_db, _))) => self.state.builder.add_gain(gain_db, channel),
            (_, Some((delay, unit))) => {
                let delay_ms =
                    match unit.split_whitespace().next().unwrap_or_default().to_lowercase().as_str() {
                        "ms" => delay,
                        "samples" => delay * 1000.0 / self.options.rate_hz(),
                        _ => return Err("a delay is in ms or samples".into()),
                    };
                self.state.builder.add_delay(delay_ms, channel)?;
            }
        }
        Ok(None)
    }

    fn add_filter(
        &mut self,
        text: &str,
        channel: Channel,
        is_from_rew: bool,
    ) -> Result<Option<String>, Fault> {
        let (switch, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        let rest = rest.trim_start();
        let (type_name, fields) = rest.split_at(rest.find("Fc").unwrap_or(rest.len()));
        if let Some((kind, shape @ (Shape::ByQ | Shape::FirstOrder))) = rew::type_named(type_name)
            && is_from_rew
            && switch == "ON"
        {
            let parsed = apo_filter::parse(apo_token(kind), &format!(" {fields}"), self.options)?;
            let slope = if shape == Shape::FirstOrder { Slope::Db6 } else { Slope::Db12 };
            self.state.builder.add_bands([parsed.band.with_slope(slope)], channel);
            return Ok(parsed.surprise);
        }
        let (token, rest) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
        let builder = &mut self.state.builder;
        match (switch, token) {
            ("ON" | "OFF", "None") => Ok(None),
            ("OFF", _) => Err("the filter is switched off".into()),
            ("ON", "IIR") => {
                let rate_hz = self.options.biquad_rate_hz.unwrap_or(self.options.rate_hz());
                coefficients::add(builder, iir_coefficients(rest)?, rate_hz, channel)?;
                Ok(Some(format!("the coefficients were taken to be for {rate_hz} Hz")))
            }
            // APO reads REW's first-order LP1 and HP1 as far as the digit.
            ("ON", "LP" | "HP") if rest.starts_with('1') => {
                builder.add_bands([apo_filter::parse(token, rest, self.options)?.band], channel);
                Ok(Some(format!("{token}1 is a 12 dB an octave {token}, as Equalizer APO reads it")))
            }
            ("ON", _) => {
                let parsed = apo_filter::parse(token, rest, self.options)?;
                builder.add_bands([parsed.band], channel);
                if parsed.is_ambiguous {
                    builder.has_ambiguous_shelves = true;
                    builder.note(if self.options.centre_shelves {
                        "The frequency of LS or HS with a Q was read as the shelf's centre. Equalizer APO takes it for the corner."
                    } else {
                        "The frequency of LS or HS with a Q was read as the shelf's corner, as Equalizer APO does. \
                         Old AutoEq files and squig.link mean the centre."
                    });
                }
                Ok(parsed.surprise)
            }
            _ => Err("a filter starts with ON, in capitals, and its type".into()),
        }
    }

    fn selection(&self, words: &str) -> Option<Channel> {
        match words.trim() {
            "MID" if self.state.has_mid_side => Some(Channel::Mid),
            "SIDE" if self.state.has_mid_side => Some(Channel::Side),
            _ => stereo_selection(words),
        }
    }

    fn include(&mut self, name: &str, parent: &Path, channel: Option<Channel>) -> Result<(), Fault> {
        let fatal = |cause: String| Err(Fault::Fatal(FormatError::new(cause)));
        if self.state.open_files.is_empty() {
            return Err("only a file on disk can include another".into());
        }
        let (path, real) = apo_include::locate(name, parent)?;
        self.state.includes += 1;
        self.state.included_bytes += real.metadata().map_or(0, |metadata| metadata.len());
        if self.state.open_files.contains(&real) {
            return fatal(format!("{} includes itself, directly or through other files", excerpt(name)));
        } else if self.state.includes > MAX_INCLUDES || self.state.included_bytes > MAX_FILE_BYTES {
            return fatal(format!(
                "more than {MAX_INCLUDES} files, or more than {} MB, are included",
                MAX_FILE_BYTES / 1_000_000
            ));
        }
        let text = read_text(&path).map_err(|error| error.cause)?;
        self.state.open_files.push(real);
        self.read_file(&plain_digits(&text), &path, channel).map_err(Fault::Fatal)?;
        self.state.open_files.pop();
        Ok(())
    }
}

/// Which of left and right a list of APO's channel names selects.
pub(super) fn stereo_selection(words: &str) -> Option<Channel> {
    let has = |names: &[&str]| {
        words.split(' ').any(|word| names.iter().any(|name| word.eq_ignore_ascii_case(name)))
    };
    channel_of(has(&["L", "1", "all"]), has(&["R", "2", "all"]))
}

/// "Order 2 Coefficients b0 b1 b2 a0 a1 a2", or the same for order 1.
fn iir_coefficients(text: &str) -> Result<[[f64; 3]; 2], &'static str> {
    const FORM: &str = "FitEQ reads IIR filters of order 1 and 2, with 4 or 6 coefficients";
    let words: Vec<&str> = text.split_whitespace().take(10).collect();
    let ["Order", order, "Coefficients", ref numbers @ ..] = words[..] else { return Err(FORM) };
    let numbers: Vec<f64> = numbers.iter().map_while(|word| word.parse().ok()).collect();
    match (order, &numbers[..]) {
        ("1", &[b0, b1, a0, a1]) => Ok([[b0, b1, 0.0], [a0, a1, 0.0]]),
        ("2", &[b0, b1, b2, a0, a1, a2]) => Ok([[b0, b1, b2], [a0, a1, a2]]),
        _ => Err(FORM),
    }
}
