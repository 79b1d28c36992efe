//! The destinations, and what they are called.

/// Where an export is going.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Equalizer APO text, which many other programs read as well.
    #[default]
    Apo,
    /// One GraphicEQ line at Wavelet's 127 frequencies.
    Wavelet,
    /// Filters and a pipeline for CamillaDSP 3 and 4.
    CamillaDsp,
    /// The same for CamillaDSP 2.
    CamillaDsp2,
    /// A filter-chain sink.
    PipeWire,
    EasyEffects,
    /// Ten biquads.
    MiniDsp,
    /// A minimum-phase impulse response.
    Wav,
    /// A linear-phase impulse response.
    WavLinear,
    /// Minimum-phase impulse responses at eight rates, in a ZIP.
    Roon,
    /// Linear-phase impulse responses at eight rates, in a ZIP.
    RoonLinear,
    /// A table to type from.
    Table,
    /// The bands and the fit's report.
    Json,
    /// The fit's curves under AutoEq's column names.
    Csv,
    /// The whole profile, with what it was fitted from.
    Profile,
    /// A preset for FitEQ's VST3 plugin.
    VstPreset,
    /// For SoundSource's Headphone EQ.
    SoundSource,
    /// Ten bands, on Rockbox's steps.
    Rockbox,
    /// Six bands a channel, for the EQ of a bus.
    Voicemeeter,
}

impl ExportFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Apo,
        Self::Wavelet,
        Self::CamillaDsp,
        Self::CamillaDsp2,
        Self::PipeWire,
        Self::EasyEffects,
        Self::MiniDsp,
        Self::Wav,
        Self::WavLinear,
        Self::Roon,
        Self::RoonLinear,
        Self::Table,
        Self::Json,
        Self::Csv,
        Self::Profile,
        Self::VstPreset,
        Self::SoundSource,
        Self::Rockbox,
        Self::Voicemeeter,
    ];

    fn names(self) -> [&'static str; 3] {
        match self {
            Self::Apo => ["apo", "Equalizer APO", "txt"],
            Self::Wavelet => ["wavelet", "Wavelet GraphicEQ", "txt"],
            Self::CamillaDsp => ["camilladsp", "CamillaDSP 3 and 4", "yml"],
            Self::CamillaDsp2 => ["camilladsp2", "CamillaDSP 2", "yml"],
            Self::PipeWire => ["pipewire", "PipeWire filter-chain", "conf"],
            Self::EasyEffects => ["easyeffects", "EasyEffects", "json"],
            Self::MiniDsp => ["minidsp", "miniDSP biquads", "txt"],
            Self::Wav => ["wav", "Minimum-phase WAV", "wav"],
            Self::WavLinear => ["wav-linear", "Linear-phase WAV", "wav"],
            Self::Roon => ["roon", "Roon ZIP, minimum phase", "zip"],
            Self::RoonLinear => ["roon-linear", "Roon ZIP, linear phase", "zip"],
            Self::Table => ["table", "Table to type from", "txt"],
            Self::Json => ["json", "JSON", "json"],
            Self::Csv => ["csv", "CSV of the curves", "csv"],
            Self::Profile => ["fiteq", "FitEQ profile", "fiteq"],
            Self::VstPreset => ["vstpreset", "VST3 preset", "vstpreset"],
            Self::SoundSource => ["soundsource", "SoundSource", "txt"],
            Self::Rockbox => ["rockbox", "Rockbox", "cfg"],
            Self::Voicemeeter => ["voicemeeter", "Voicemeeter", "xml"],
        }
    }

    /// The value of `--format`.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// The name that users read.
    pub fn label(self) -> &'static str {
        self.names()[1]
    }

    /// The usual end of a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        self.names()[2]
    }

    pub fn is_text(self) -> bool {
        !matches!(self, Self::Wav | Self::WavLinear | Self::Roon | Self::RoonLinear | Self::VstPreset)
    }

    /// The same two for a system, of which a miniDSP takes several files.
    #[doc(hidden)]
    pub fn extension_for_system(self) -> &'static str {
        if self == Self::MiniDsp { "zip" } else { self.extension() }
    }

    #[doc(hidden)]
    pub fn is_text_for_system(self) -> bool {
        self.is_text() && self != Self::MiniDsp
    }

    /// The format with this [`Self::name`].
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }
}
