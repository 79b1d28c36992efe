//! The words that a format's reader and its writer must agree on.

use crate::filter::BandKind;

/// The two `Copy` lines that our export puts around its mid and side filters.
pub(super) const APO_TO_MID_SIDE: &str = "MID=0.5*L+0.5*R SIDE=0.5*L+-0.5*R";
pub(super) const APO_FROM_MID_SIDE: &str = "L=MID+SIDE R=MID+-1.0*SIDE";
/// The same around its crossfeed, which runs on four channels of its own.
pub(super) const APO_TO_CROSSFEED: &str = "DIRECTL=L DIRECTR=R ACROSSL=L ACROSSR=R";
pub(super) const APO_FROM_CROSSFEED: &str = "L=DIRECTL+ACROSSR R=DIRECTR+ACROSSL";

/// APO's name for a shape. Its shelves are by centre frequency and Q.
pub(super) fn apo_token(kind: BandKind) -> &'static str {
    match kind {
        BandKind::Bell => "PK",
        BandKind::LowShelf => "LSC",
        BandKind::HighShelf => "HSC",
        BandKind::LowPass => "LPQ",
        BandKind::HighPass => "HPQ",
        BandKind::BandPass => "BP",
        BandKind::Notch => "NO",
        BandKind::AllPass => "AP",
    }
}

pub(super) const CAMILLA_TYPES: [(BandKind, &str); 8] = [
    (BandKind::Bell, "Peaking"),
    (BandKind::LowShelf, "Lowshelf"),
    (BandKind::HighShelf, "Highshelf"),
    (BandKind::LowPass, "Lowpass"),
    (BandKind::HighPass, "Highpass"),
    (BandKind::BandPass, "Bandpass"),
    (BandKind::Notch, "Notch"),
    (BandKind::AllPass, "Allpass"),
];
/// The two mixers that our export puts around its mid and side filters.
pub(super) const CAMILLA_TO_MID_SIDE: &str = "fiteq_to_mid_side";
pub(super) const CAMILLA_FROM_MID_SIDE: &str = "fiteq_from_mid_side";
/// The same around its crossfeed.
pub(super) const CAMILLA_TO_CROSSFEED: &str = "fiteq_to_crossfeed";
pub(super) const CAMILLA_FROM_CROSSFEED: &str = "fiteq_from_crossfeed";

pub(super) const VOICEMEETER_ROOT: &str = "VBAudioVoicemeeterBUSEQConfig";
pub(super) const VOICEMEETER_TYPES: [(BandKind, u8); 6] = [
    (BandKind::Bell, 0),
    (BandKind::Notch, 1),
    (BandKind::LowPass, 3),
    (BandKind::HighPass, 4),
    (BandKind::LowShelf, 5),
    (BandKind::HighShelf, 6),
];

/// The licence asks for this wherever one of OPRA's presets is shown.
pub const OPRA_CREDIT: &str =
    "It comes from OPRA (github.com/opra-project/OPRA), under the licence CC BY-SA 4.0.";
