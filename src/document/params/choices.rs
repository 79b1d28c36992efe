//! The parameters that choose from a list. Projects store the IDs and automation stores the
//! positions, so neither may ever change.

use super::param::Value;
use super::scale::Item;
use crate::engine::{DriveCurve, LinearLength, Oversampling, Phase, StereoCheck};
use crate::filter::{BandKind, Channel, Crossfeed, Slope};
use crate::profile::banks::Bank;

pub trait Choice: Value {
    const ITEMS: &[Item];
}

/// A list parameter, and the conversions to and from the value that it stands for. A released list
/// never grows, so a newer value may have to be given as its nearest.
macro_rules! choice {
    ($choice:ident for $value:ident { $($variant:ident: $id:literal, $name:literal;)+ } $(with $other:ident as $nearest:ident)?) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $choice {
            $($variant,)+
        }

        impl Choice for $choice {
            const ITEMS: &[Item] = &[$(Item { id: $id, name: $name },)+];
        }

        impl Value for $choice {
            fn from_plain(plain: f32) -> Self {
                let all = [$(Self::$variant,)+];
                all[(plain as usize).min(all.len() - 1)]
            }

            fn to_plain(self) -> f32 {
                (self as u8).into()
            }
        }

        impl From<$choice> for $value {
            fn from(choice: $choice) -> Self {
                match choice {
                    $($choice::$variant => Self::$variant,)+
                }
            }
        }

        impl From<$value> for $choice {
            fn from(value: $value) -> Self {
                match value {
                    $($value::$variant => Self::$variant,)+
                    $($value::$other => Self::$nearest,)?
                }
            }
        }
    };
}

choice!(KindChoice for BandKind {
    Bell: "bell", "Bell";
    LowShelf: "low-shelf", "Low Shelf";
    HighShelf: "high-shelf", "High Shelf";
    LowPass: "low-pass", "Low Pass";
    HighPass: "high-pass", "High Pass";
    BandPass: "band-pass", "Band Pass";
    Notch: "notch", "Notch";
    AllPass: "all-pass", "All Pass";
});

choice!(SlopeChoice for Slope {
    Db12: "12", "12 dB/oct";
    Db24: "24", "24 dB/oct";
    Db36: "36", "36 dB/oct";
    Db48: "48", "48 dB/oct";
} with Db6 as Db12);

choice!(ChannelChoice for Channel {
    All: "all", "Both";
    Left: "left", "Left";
    Right: "right", "Right";
    Mid: "mid", "Mid";
    Side: "side", "Side";
});

choice!(PhaseChoice for Phase {
    Minimum: "minimum", "Minimum";
    Natural: "natural", "Natural";
    Linear: "linear", "Linear";
});

choice!(BankChoice for Bank {
    A: "a", "A";
    B: "b", "B";
});

choice!(LengthChoice for LinearLength {
    Longest: "longest", "From 20 Hz";
    Long: "long", "From 40 Hz";
    Medium: "medium", "From 80 Hz";
    Short: "short", "From 160 Hz";
    Shortest: "shortest", "From 320 Hz";
});

choice!(OversamplingChoice for Oversampling {
    Off: "off", "Off";
    Twice: "2", "2x";
    FourTimes: "4", "4x";
    EightTimes: "8", "8x";
});

choice!(CrossfeedChoice for Crossfeed {
    Off: "off", "Off";
    Light: "650-9.5", "650 Hz, 9.5 dB";
    Medium: "700-6", "700 Hz, 6 dB";
    Strong: "700-4.5", "700 Hz, 4.5 dB";
});

choice!(CheckChoice for StereoCheck {
    Stereo: "stereo", "Stereo";
    Mono: "mono", "Mono";
    Side: "side", "Side";
    Swap: "swap", "Swap";
});

choice!(CurveChoice for DriveCurve {
    Tanh: "tanh", "Tanh";
    Tube: "tube", "Tube";
    Tape: "tape", "Tape";
    Transistor: "transistor", "Transistor";
});
