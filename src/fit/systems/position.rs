//! Where a speaker stands, as its name says.

/// Speakers that share a crossover.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Front,
    Surround,
    Back,
    Height,
}

impl Group {
    pub const ALL: [Self; 4] = [Self::Front, Self::Surround, Self::Back, Self::Height];

    /// Its place in an array that has something for each.
    pub fn index(self) -> usize {
        self as usize
    }

    /// In a system file.
    pub fn name(self) -> &'static str {
        ["front", "surround", "back", "height"][self.index()]
    }
}

/// A channel of a recording, and the place of its speaker. They sort in the order of a WAV file's channels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(usize);

struct About {
    /// In the channel masks of WAV, VST3 and CLAP, which agree as far as each goes.
    bit: u32,
    group: Group,
    /// Our own name comes first. Then come those of Audyssey, REW and the DAWs.
    names: &'static [&'static str],
    /// Other places for this speaker in a layout that lacks its own, best first.
    stand_ins: &'static [&'static str],
}

const fn about(
    bit: u32,
    group: Group,
    names: &'static [&'static str],
    stand_ins: &'static [&'static str],
) -> About {
    About { bit, group, names, stand_ins }
}

const ALL: [About; 20] = [
    about(0, Group::Front, &["L", "FL", "Left", "FrontLeft"], &[]),
    about(1, Group::Front, &["R", "FR", "Right", "FrontRight"], &[]),
    about(2, Group::Front, &["C", "FC", "Centre", "Center"], &[]),
    about(3, Group::Front, &["LFE"], &[]),
    about(4, Group::Back, &["BL", "RL", "SBL", "Lrs", "Lb", "BackLeft", "RearLeft"], &["SL"]),
    about(5, Group::Back, &["BR", "RR", "SBR", "Rrs", "Rb", "BackRight", "RearRight"], &["SR"]),
    about(6, Group::Front, &["WL", "FWL", "Lw", "FLC"], &[]),
    about(7, Group::Front, &["WR", "FWR", "Rw", "FRC"], &[]),
    about(8, Group::Back, &["BC", "RC", "SB", "Cs"], &[]),
    about(9, Group::Surround, &["SL", "SLA", "Ls", "Lss", "SurroundLeft", "SideLeft"], &["BL"]),
    about(10, Group::Surround, &["SR", "SRA", "Rs", "Rss", "SurroundRight", "SideRight"], &["BR"]),
    about(11, Group::Height, &["TC", "TS"], &[]),
    about(12, Group::Height, &["TFL", "FHL", "FDL", "Ltf"], &["TML"]),
    about(13, Group::Height, &["TFC", "CH"], &[]),
    about(14, Group::Height, &["TFR", "FHR", "FDR", "Rtf"], &["TMR"]),
    about(15, Group::Height, &["TBL", "TRL", "RHL", "SHL", "SDL", "BDL", "Ltr"], &["TML"]),
    about(16, Group::Height, &["TBC"], &[]),
    about(17, Group::Height, &["TBR", "TRR", "RHR", "SHR", "SDR", "BDR", "Rtr"], &["TMR"]),
    about(24, Group::Height, &["TML", "TSL", "Ltm"], &["TFL", "TBL"]),
    about(25, Group::Height, &["TMR", "TSR", "Rtm"], &["TFR", "TBR"]),
];

impl Position {
    pub const LEFT: Self = Self(0);
    pub const RIGHT: Self = Self(1);
    pub const LFE: Self = Self(3);

    pub fn named(name: &str) -> Option<Self> {
        let letters = name.replace([' ', '-', '_'], "");
        ALL.iter()
            .position(|about| about.names.iter().any(|own| own.eq_ignore_ascii_case(&letters)))
            .map(Self)
    }

    pub fn of_bit(bit: u32) -> Option<Self> {
        ALL.iter().position(|about| about.bit == bit).map(Self)
    }

    pub fn name(self) -> &'static str {
        ALL[self.0].names[0]
    }

    pub fn bit(self) -> u32 {
        ALL[self.0].bit
    }

    pub fn group(self) -> Group {
        ALL[self.0].group
    }

    /// Whether it is the same place, or its mirror image.
    pub(super) fn pairs_with(self, other: Self) -> bool {
        let place = |position: Self| position.name().strip_suffix(['L', 'R']);
        self == other || (place(self).is_some() && place(self) == place(other))
    }

    pub fn stand_ins(self) -> impl Iterator<Item = Self> {
        ALL[self.0].stand_ins.iter().filter_map(|name| Self::named(name))
    }
}

/// Whether a name is SW, Sub, Subwoofer or LFE, with or without a number.
pub fn is_subwoofer(name: &str) -> bool {
    let word = name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches([' ', '-', '_']);
    ["SW", "Sub", "Subwoofer", "LFE"].iter().any(|own| own.eq_ignore_ascii_case(word))
}
