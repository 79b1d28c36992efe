//! The programs and devices that users know by name.

use super::ExportFormat as F;
use super::destination::Destination;
use super::device::Device;
use crate::filter::BandKind::Bell;

const MOONDROP: Device = Device {
    kinds: &[(Bell, 9)],
    freq_hz: (40.0, 20_000.0),
    gain_db: (-12.0, 3.0),
    ..Device::like("MOONDROP_FREE_DSP", 9, (0.5, 6.0), 12.0)
};

/// Equalizer APO is the default, and the rest go by the alphabet.
const PROGRAMS: &[Destination] = &[
    Destination::new("equalizer-apo", "Equalizer APO", F::Apo, "Save it in Equalizer APO's config folder, and add an Include line for it to config.txt."),
    Destination::new("camilladsp", "CamillaDSP 3 and 4", F::CamillaDsp, "Import it in CamillaGUI, or add it to your configuration."),
    Destination::new("camilladsp2", "CamillaDSP 2", F::CamillaDsp2, "Import it in CamillaGUI, or add it to your configuration."),
    Destination::new("easyeffects", "EasyEffects", F::EasyEffects, "Import it under Presets, or save it in ~/.local/share/easyeffects/output."),
    Destination::new("eqmac", "eqMac", F::Apo, "Copy it, and paste it into the text editor of the Expert equalizer.").limited_to(&Device::PLAIN),
    Destination::new("pro-q", "FabFilter Pro-Q", F::Table, "Type the bands in, with each Q multiplied by 1.41, and the preamp as the output level."),
    Destination::new("jamesdsp", "JamesDSP", F::Wavelet, "Copy it, and paste it as the magnitude response of the arbitrary response equalizer."),
    Destination::new("minidsp-2x4hd", "miniDSP 2x4 HD, Flex, SHD", F::MiniDsp, "Import it into the PEQ of a channel.").with_layout("MINIDSP_2X4HD"),
    Destination::new("minidsp", "Other miniDSP", F::MiniDsp, "Check that the sample rate is the device's, and import the file into the PEQ of a channel."),
    Destination::new("moondrop", "Moondrop Free DSP", F::Table, "Type the bands into Moondrop's app, and turn the volume down by the preamp.").limited_to(&MOONDROP),
    Destination::new("neutron", "Neutron", F::Table, "Type the bands and the preamp into an EQ preset.").limited_to(&Device::like("NEUTRON_MUSIC_PLAYER", 10, (0.1, 5.0), 12.0)),
    Destination::new("peace", "Peace", F::Apo, "In Peace, click Import and choose the file."),
    Destination::new("pipewire", "PipeWire", F::PipeWire, "Save it in ~/.config/pipewire/pipewire.conf.d, restart PipeWire, and choose the new output."),
    Destination::new("poweramp", "Poweramp", F::Apo, "Copy it to the phone, and import it among the equalizer's presets. That needs build 911 or later.").limited_to(&Device::like("POWERAMP_EQUALIZER", 10, (0.1, 12.0), 15.0)),
    Destination::new("qudelix", "Qudelix 5K", F::Apo, "Enter the bands in the Qudelix app's PEQ, and the preamp as its pre-gain. Import the file if your version can.").limited_to(&Device::like("QUDELIX_5K", 10, (0.1, 7.0), 12.0)),
    Destination::new("rme", "RME TotalMix Room EQ", F::Table, "Type the bands into Room EQ. A low shelf goes in band 1, and a high shelf in band 8 or 9.").limited_to(&Device::RME_ROOM_EQ),
    Destination::new("rockbox", "Rockbox", F::Rockbox, "Save it in .rockbox/eqs on the player, and choose it among the equalizer's presets."),
    Destination::new("roon", "Roon", F::Roon, "Add a Convolution filter in Roon's DSP settings, and choose the ZIP as it is."),
    Destination::new("roon-linear", "Roon, linear phase", F::RoonLinear, "Add a Convolution filter in Roon's DSP settings, and choose the ZIP as it is."),
    Destination::new("soundsource", "SoundSource", F::SoundSource, "In the Headphone EQ effect, choose Add Other Profile."),
    Destination::new("spotify", "Spotify", F::Table, "Set its sliders to these gains. One that is not listed stays at 0 dB.").limited_to(&Device::graphic("SPOTIFY")),
    Destination::new("squig-link", "squig.link", F::Apo, "On the Equalizer tab, click Import.").limited_to(&Device::PLAIN),
    Destination::new("usb-audio-player-pro", "USB Audio Player PRO", F::Table, "Type the bands and the preamp into its parametric EQ.").limited_to(&Device::like("USB_AUDIO_PLAYER_PRO", 10, (0.1, 10.0), 20.0)),
    Destination::new("voicemeeter", "Voicemeeter", F::Voicemeeter, "Open the EQ of a bus, right-click its top bar, and choose Load EQ Settings."),
    Destination::new("wavelet", "Wavelet", F::Wavelet, "Copy it to the phone. In Wavelet, open AutoEq, tap the headphone's name, and then Import."),
    Destination::new("graphic-10", "10-band graphic EQ", F::Table, "Set its sliders to these gains. One that is not listed stays at 0 dB.").limited_to(&Device::graphic("10_BAND_GRAPHIC_EQ")),
    Destination::new("graphic-31", "31-band graphic EQ", F::Table, "Set its sliders to these gains. One that is not listed stays at 0 dB.").limited_to(&Device::graphic("31_BAND_GRAPHIC_EQ")),
];

const FILES: &[Destination] = &[
    Destination::new(
        "wav",
        "Minimum-phase WAV",
        F::Wav,
        "Load it in a convolver that runs at this sample rate.",
    ),
    Destination::new(
        "wav-linear",
        "Linear-phase WAV",
        F::WavLinear,
        "Load it in a convolver that runs at this sample rate.",
    ),
    Destination::new("table", "Table to type from", F::Table, "For any equalizer that imports nothing."),
    Destination::new("json", "JSON", F::Json, "For your own scripts."),
    Destination::new("csv", "CSV of the curves", F::Csv, "For a spreadsheet or a plot."),
    Destination::new(
        "fiteq",
        "FitEQ profile",
        F::Profile,
        "Open it in FitEQ, with its measurement and settings.",
    ),
    Destination::new("vstpreset", "VST3 preset", F::VstPreset, "Load it as a preset of FitEQ in your host."),
];

impl Destination {
    /// Programs and devices.
    pub const PROGRAMS: &[Self] = PROGRAMS;
    /// Files for no program in particular.
    pub const FILES: &[Self] = FILES;

    pub fn all() -> impl Iterator<Item = &'static Self> {
        PROGRAMS.iter().chain(FILES)
    }

    /// The one with this [`Self::name`].
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|destination| destination.name.eq_ignore_ascii_case(name))
    }

    /// The one that has no limits but the format's own.
    pub fn of_format(format: F) -> &'static Self {
        Self::named(format.name()).unwrap_or(&PROGRAMS[0])
    }
}
