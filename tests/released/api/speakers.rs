//! What corrects speakers beyond their magnitude, as released.

use std::fmt::Debug;
use std::io;
use std::path::{Path, PathBuf};

use fiteq::curve::Curve;
use fiteq::engine::Player;
use fiteq::filter::{Band, FirCorrection};
use fiteq::fit::{
    BeforeAfter, ChannelReport, ChannelTiming, Extras, FirstStage, FitError, FitSettings, Perception,
    Perceptual, PhaseCorrection, Progress, Recipe, Report, Speaker, SpeakerAim, SpeakerSettings, Spinorama,
    SystemRecipe, TimeReport,
};
use fiteq::formats::{Export, FormatError};
use fiteq::measure::{self, ReadSpinorama};
use fiteq::plot;
use fiteq::profile::Profile;
use fiteq::system::{CrossoverReport, FittedSystem, InputReport, SystemReport};

const _: fn(&[PathBuf]) -> Result<ReadSpinorama, FormatError> = measure::read_spinorama;
fields!(ReadSpinorama { spinorama: Spinorama, notes: Vec<String>, files: Vec<PathBuf> });

implements!(Spinorama: Debug, Clone, PartialEq);
const _: fn(&str, &[Curve; 36], &[Curve; 36]) -> Result<Spinorama, FitError> = Spinorama::from_angles;
const _: fn(&Spinorama) -> &str = Spinorama::name;
const _: fn(&Spinorama) -> &[f64] = Spinorama::freqs_hz;
const _: fn(&Spinorama) -> [(&'static str, &[f64]); 5] = Spinorama::curves_db;
const _: fn(&Spinorama, &[Band], f64) -> Spinorama = Spinorama::through;
const _: fn(&Spinorama) -> f64 = Spinorama::score;

implements!(SpeakerSettings: Debug, Clone, Copy, Default, PartialEq);
fields!(SpeakerSettings { aim: SpeakerAim, bands: usize, max_boost_db: f64, sample_rate_hz: f64 });
variants!(SpeakerAim { Score: 0, Flat: 1 });
const _: fn(&SpeakerSettings) -> Result<(), FitError> = SpeakerSettings::check;
const _: fn(&Spinorama, &SpeakerSettings, &Progress) -> Result<(Profile, Report), FitError> =
    Profile::fit_speaker;
fields!(Report { speaker_score: Option<BeforeAfter> });
const _: fn(&Spinorama, &Profile, &str) -> String = plot::speaker_svg;
const _: fn(&Spinorama, &Profile, &str) -> io::Result<Vec<u8>> = plot::speaker_png;

implements!(FirstStage: Debug, Clone, PartialEq);
const _: fn(&Profile) -> FirstStage = Profile::to_first_stage;
fields!(Recipe { first_stage: Option<FirstStage> });
fields!(Speaker { first_stage: Option<FirstStage> });

const _: fn(&mut SystemRecipe, f64) = SystemRecipe::set_lowest_crossover;
fields!(SystemReport { crossovers: Vec<CrossoverReport> });
fields!(CrossoverReport { freq_hz: f64, largest_miss_db: BeforeAfter });

implements!(Extras: Debug, Clone, Copy, Default, PartialEq);
fields!(Extras {
    phase: PhaseCorrection,
    window_cycles: f64,
    pre_ringing_db: f64,
    split: bool,
    cancel_reflection: bool,
    perceptual: Perceptual,
});
variants!(PhaseCorrection { Minimum: 0, Linear: 1, Mixed: 2, AllPass: 3 });
variants!(Perceptual { Off: 0, Report: 1, Loss: 2 });
const _: fn(FitSettings) -> Extras = |settings| settings.room.extras;
const _: fn(&mut SystemRecipe) -> &mut Extras = SystemRecipe::extras_mut;

implements!(FirCorrection: Debug, Clone, PartialEq);
fields!(Profile { fir: Option<FirCorrection> });
const _: fn(&FirCorrection) -> f64 = FirCorrection::latency_ms;
const _: fn(&Player) -> usize = Player::latency_frames;
fields!(Export { companions: Vec<(String, Vec<u8>)> });
const _: fn(&Export, &Path) -> Result<(), FormatError> = Export::save;

const _: fn(&Profile, &Recipe) -> Result<TimeReport, FitError> = Profile::time_report;
const _: fn(&FittedSystem, &SystemRecipe) -> Result<TimeReport, FitError> = FittedSystem::time_report;
fields!(TimeReport { channels: Vec<ChannelTiming> });
fields!(ChannelTiming {
    name: String,
    group_delay_ms: BeforeAfter,
    pre_ringing_db: BeforeAfter,
    reflection: Option<(f64, f64)>,
    modes_hz: Vec<f64>,
});
const _: fn(&TimeReport, &str) -> String = plot::time_svg;
const _: fn(&TimeReport, &str) -> io::Result<Vec<u8>> = plot::time_png;

fields!(ChannelReport { perception: Option<Perception> });
fields!(InputReport { perception: Option<Perception> });
fields!(Perception {
    score: BeforeAfter,
    loudness_sone: BeforeAfter,
    sharpness_acum: BeforeAfter,
    roughness_asper: BeforeAfter,
    flatness_db: BeforeAfter,
    target_loudness_sone: f64,
    target_sharpness_acum: f64,
    target_roughness_asper: f64,
});
