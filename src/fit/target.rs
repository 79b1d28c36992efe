//! What a measurement is corrected towards.

use serde::{Deserialize, Serialize};

use super::{Measurement, Mode};

/// What a measurement is corrected towards.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Target {
    BuiltIn(BuiltInTarget),
    /// A target file, a house curve or another headphone's measurement.
    Curve(Measurement),
}

impl Target {
    /// The name that users read.
    pub fn label(&self) -> &str {
        match self {
            Self::BuiltIn(target) => target.label(),
            Self::Curve(curve) => &curve.name,
        }
    }
}

/// A target that needs no file. The headphone targets are models of published curves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BuiltInTarget {
    #[serde(rename = "harman-over-ear-2018")]
    HarmanOverEar2018,
    #[serde(rename = "harman-in-ear-2019")]
    HarmanInEar2019,
    #[serde(rename = "autoeq-in-ear")]
    AutoEqInEar,
    #[serde(rename = "diffuse-field-gras")]
    DiffuseFieldGras,
    #[serde(rename = "diffuse-field-5128")]
    DiffuseField5128,
    #[serde(rename = "flat")]
    Flat,
    #[serde(rename = "harman-in-room")]
    HarmanInRoom,
    /// The speaker's own broadly smoothed response: fixes the room and keeps the speaker.
    #[serde(rename = "own-response")]
    OwnResponse,
    #[serde(rename = "harman-over-ear-2013")]
    HarmanOverEar2013,
    /// For in-ears on the Brüel & Kjær 5128, with Harman's bass and treble shelves.
    #[serde(rename = "jm-1")]
    Jm1,
    #[serde(rename = "diffuse-field-5128-tilted")]
    TiltedDiffuseField5128,
}

impl BuiltInTarget {
    /// Every built-in target.
    pub const ALL: &[Self] = &[
        Self::HarmanOverEar2018,
        Self::HarmanInEar2019,
        Self::AutoEqInEar,
        Self::DiffuseFieldGras,
        Self::DiffuseField5128,
        Self::Flat,
        Self::HarmanInRoom,
        Self::OwnResponse,
        Self::HarmanOverEar2013,
        Self::Jm1,
        Self::TiltedDiffuseField5128,
    ];

    /// The target to start from. For headphones it is never flat.
    pub fn default_for(mode: Mode) -> Self {
        match mode {
            Mode::Headphone => Self::HarmanOverEar2018,
            Mode::Room => Self::HarmanInRoom,
        }
    }

    /// Finds a target by [`Self::name`] or [`Self::label`], whatever the case and punctuation.
    pub fn named(name: &str) -> Option<Self> {
        let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let wanted = letters(name);
        Self::ALL
            .iter()
            .copied()
            .find(|target| [target.name(), target.label()].map(letters).contains(&wanted))
    }

    /// Whether the target makes sense in a mode.
    pub fn suits(self, mode: Mode) -> bool {
        self == Self::Flat || matches!(self, Self::HarmanInRoom | Self::OwnResponse) == (mode == Mode::Room)
    }

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        self.texts()[0]
    }

    /// The name that users read.
    pub fn label(self) -> &'static str {
        self.texts()[1]
    }

    /// Whose curve it is, and the rig that it is for.
    pub fn description(self) -> &'static str {
        self.texts()[2]
    }

    fn texts(self) -> [&'static str; 3] {
        match self {
            Self::HarmanOverEar2018 => [
                "harman-over-ear-2018",
                "Harman over-ear 2018",
                "A model of the curve from Harman's research, for GRAS 43AG and 45CA rigs",
            ],
            Self::HarmanInEar2019 => [
                "harman-in-ear-2019",
                "Harman in-ear 2019",
                "A model of the curve from Harman's research, for IEC 60318-4 (711) couplers",
            ],
            Self::AutoEqInEar => [
                "autoeq-in-ear",
                "AutoEq in-ear",
                "A model of Jaakko Pasanen's AutoEq curve, for IEC 60318-4 (711) couplers",
            ],
            Self::DiffuseFieldGras => [
                "diffuse-field-gras",
                "Diffuse field (GRAS)",
                "A model of the diffuse-field curve that AutoEq publishes, for GRAS KEMAR rigs",
            ],
            Self::DiffuseField5128 => [
                "diffuse-field-5128",
                "Diffuse field (5128)",
                "A model of the diffuse-field curve that AutoEq publishes, for the Brüel & Kjær 5128",
            ],
            Self::HarmanOverEar2013 => [
                "harman-over-ear-2013",
                "Harman over-ear 2013",
                "A model of Harman's earlier curve, with less bass, for GRAS 43AG and 45CA rigs",
            ],
            Self::Jm1 => [
                "jm-1",
                "JM-1",
                "A model of Joel Merrifield's in-ear curve with Harman's shelves, for the Brüel & Kjær 5128",
            ],
            Self::TiltedDiffuseField5128 => [
                "diffuse-field-5128-tilted",
                "Tilted diffuse field (5128)",
                "The diffuse field falling 1 dB an octave, for over-ears on the Brüel & Kjær 5128",
            ],
            Self::Flat => {
                ["flat", "Flat", "For speakers, or headphone measurements that are already compensated"]
            }
            Self::HarmanInRoom => [
                "harman-in-room",
                "Harman in-room",
                "Falls 0.8 dB an octave, after Harman's listening research",
            ],
            Self::OwnResponse => [
                "own-response",
                "Speaker's own response",
                "Keeps the speaker's broad balance and corrects the room",
            ],
        }
    }
}
