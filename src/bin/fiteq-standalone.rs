//! FitEQ as a program of its own, between an audio input and an output. nice-plug supplies the flags
//! and the audio devices, and is given an instance to play. The flag `--microphone` is our own.

use std::error::Error;
use std::ffi::OsString;
use std::process::{Command, ExitCode};
use std::sync::Arc;

use fiteq::editor::{DEFAULT_SIZE, EditorWindow, NAME};
use fiteq::plugin::Instance;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, SpawnedEditor};
use nice_plug::prelude::*;

const MICROPHONE_HELP: &str = "To measure speakers, add --microphone <NAME>, with an input device or a JACK port. \
    That input is then never played. For a device with only one channel, add --audio-layout 4.\n";
/// The layouts whose input is a microphone, and the number by which nice-plug knows the first of them.
const MICROPHONES: [&str; 2] = ["Microphone", "Mono microphone"];
const MICROPHONE_LAYOUT: &str = "--audio-layout=3";
/// The frames of the microphone that are set aside at a time.
const PIECE: usize = 256;

#[derive(Clone)]
struct Standalone {
    instance: Arc<Instance>,
    has_microphone: bool,
}

impl Default for Standalone {
    fn default() -> Self {
        let instance = Instance::for_user();
        instance.document.params.signals.has_no_host.raise();
        Self { instance: Arc::new(instance), has_microphone: false }
    }
}

/// With no host, only the editor needs the parameters.
#[derive(Params)]
struct NoParams {}

const fn layout(channels: &'static [NonZeroU32; 1], name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(channels[0]),
        main_output_channels: Some(channels[0]),
        aux_input_ports: channels,
        names: PortNames { layout: Some(name), aux_inputs: &["Sidechain"], ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Standalone {
    const NAME: &'static str = NAME;
    const VENDOR: &'static str = NAME;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        layout(&[new_nonzero_u32(2)], "Stereo"),
        layout(&[new_nonzero_u32(1)], "Mono"),
        layout(&[new_nonzero_u32(2)], MICROPHONES[0]),
        AudioIOLayout {
            main_input_channels: NonZeroU32::new(1),
            ..layout(&[new_nonzero_u32(2)], MICROPHONES[1])
        },
    ];

    type Editor = Self;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(NoParams {})
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self> {
        Some(self.clone())
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.has_microphone = layout.names.layout.is_some_and(|name| MICROPHONES.contains(&name));
        let is_playable = self.instance.processor.set_rate(config.sample_rate.into());
        if is_playable {
            let channels = layout.main_output_channels.map_or(2, NonZeroU32::get);
            self.instance.processor.activate(fiteq::system::Bus::unlabelled(channels as usize));
        }
        is_playable
    }

    fn deactivate(&mut self) {
        self.instance.processor.deactivate();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if self.has_microphone {
            self.process_microphone(buffer.as_slice());
            return ProcessStatus::Normal;
        }
        let channels = aux.inputs.first().map_or(&[][..], Buffer::as_slice_immutable);
        let sidechain =
            [channels.first(), channels.last()].map(|channel| channel.map_or(&[][..], |channel| channel));
        self.instance.processor.process(buffer.as_slice(), &sidechain);
        ProcessStatus::Normal
    }
}

impl Standalone {
    /// A sound card has no sidechain, so its input is moved there, and silence takes its place.
    fn process_microphone(&self, channels: &mut [&mut [f32]]) {
        let frames = channels.first().map_or(0, |channel| channel.len());
        for start in (0..frames).step_by(PIECE) {
            let length = PIECE.min(frames - start);
            let (mut microphone, mut outputs) = ([[0.0; PIECE]; 2], <[&mut [f32]; 2]>::default());
            let count = channels.len().min(2);
            for (ear, channel) in channels.iter_mut().take(count).enumerate() {
                outputs[ear] = &mut channel[start..start + length];
                outputs[ear].swap_with_slice(&mut microphone[ear][..length]);
            }
            self.instance
                .processor
                .process(&mut outputs[..count], &microphone.each_ref().map(|heard| &heard[..length]));
        }
    }
}

impl Editor for Standalone {
    type Handle = Self;

    fn spawn(
        &self,
        _: Option<ParentWindowHandle>,
        _: bool,
        _: Option<f64>,
        _: GuiContext,
        _: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self>, Box<dyn Error>> {
        Ok(SpawnedEditor { handle: self.clone(), window: self.instance.window() })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize { width: DEFAULT_SIZE.x as u32, height: DEFAULT_SIZE.y as u32 }
    }
}

/// Only the first of these is called without a host.
impl EditorHandle for Standalone {
    type Window = EditorWindow;
    type Error = std::io::Error;

    fn run_until_closed(window: EditorWindow) -> std::io::Result<()> {
        window.run_alone().map_err(std::io::Error::other)
    }

    fn set_parent(&self, _: ParentWindowHandle, _: &EditorWindow) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }

    fn show(&self, _: &EditorWindow) -> std::io::Result<()> {
        Ok(())
    }

    fn hide(&self, _: &EditorWindow) -> std::io::Result<()> {
        Ok(())
    }

    fn set_size(&self, _: NativeSize<u32>, _: &EditorWindow) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }

    fn host_main_thread_callback(&self, _: &EditorWindow) {}

    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

/// The command line with `--microphone` put in nice-plug's terms, if it has that flag.
fn translated(mut words: Vec<OsString>) -> Result<Option<Vec<OsString>>, String> {
    let is_flag = |word: &OsString, flag: &str| word.to_string_lossy().split('=').next() == Some(flag);
    let Some(place) = words.iter().position(|word| is_flag(word, "--microphone")) else { return Ok(None) };
    let name = match words.remove(place).to_string_lossy().split_once('=') {
        Some((_, name)) => name.into(),
        None if place < words.len() => words.remove(place),
        None => return Err("--microphone takes the name of an input device or of a JACK port".into()),
    };
    // Any other layout would play the microphone, and howl.
    let layout = words
        .iter()
        .position(|word| is_flag(word, "--audio-layout") || word.to_string_lossy().starts_with("-l"));
    let number_in =
        |word: &OsString| word.to_string_lossy().trim_start_matches(|c: char| !c.is_ascii_digit()).to_owned();
    match layout.map(|place| words[place..].iter().map(number_in).find(|number| !number.is_empty())) {
        None => words.push(MICROPHONE_LAYOUT.into()),
        Some(Some(number)) if number == "3" || number == "4" => {}
        Some(_) => return Err("--microphone goes with --audio-layout 3 or 4".into()),
    }
    // Each backend reads one of these.
    for flag in ["--input-device", "--connect-jack-inputs"] {
        words.extend([flag.into(), name.clone()]);
    }
    Ok(Some(words))
}

/// Returns whether all went well. nice-plug reads the process's own command line, so other words need another process.
fn run(words: Vec<OsString>) -> Result<bool, String> {
    if words.iter().any(|word| word == "--help" || word == "-h") {
        println!("{MICROPHONE_HELP}");
    }
    let Some(words) = translated(words)? else {
        return Ok(nice_plug::nice_export_standalone::<Standalone>());
    };
    let status = std::env::current_exe().and_then(|program| start_again(Command::new(program).args(words)));
    status.map_err(|error| format!("FitEQ could not start itself with the microphone: {error}"))
}

/// In place of this process, so that whoever ends it ends the sound.
#[cfg(unix)]
fn start_again(command: &mut Command) -> std::io::Result<bool> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn start_again(command: &mut Command) -> std::io::Result<bool> {
    Ok(command.status()?.success())
}

fn main() -> ExitCode {
    let outcome = run(std::env::args_os().skip(1).collect()).inspect_err(|cause| eprintln!("error: {cause}"));
    if outcome == Ok(true) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
