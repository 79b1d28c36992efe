//! Aids for checking by ear, and the switch through which the editor asks the audio thread for one.
//! They are no parameters, so no host stores or automates them.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// A sine or a noise is never louder than this, in dBFS.
pub const LOUDEST_AID_DB: f32 = -12.0;
const OFF: u64 = 0;
/// The second number is packed in sixteenths of a thousandth, which is exact enough for a level or a Q.
const STEPS: f32 = 16_000.0;

/// What a solo lets through.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Part {
    Below,
    Around,
    Above,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aid {
    /// In place of the input. The level is the peak's.
    Sine { freq_hz: f32, level_db: f32 },
    /// Pink, in place of the input, with the power of a sine of this level.
    Noise { level_db: f32 },
    /// Only a part of the input.
    Solo { part: Part, freq_hz: f32, q: f32 },
}

impl Aid {
    /// Two aids of one kind glide into each other.
    pub(super) fn kind(self) -> u8 {
        match self {
            Self::Sine { .. } => 1,
            Self::Noise { .. } => 2,
            Self::Solo { part, .. } => 3 + part as u8,
        }
    }

    /// The kind in 8 bits, a level or a Q in 24, and the frequency in 32.
    fn pack(self) -> u64 {
        let (size, freq_hz) = match self {
            Self::Sine { freq_hz, level_db } => (-level_db.min(LOUDEST_AID_DB), freq_hz),
            Self::Noise { level_db } => (-level_db.min(LOUDEST_AID_DB), 0.0),
            Self::Solo { freq_hz, q, .. } => (q, freq_hz),
        };
        let size = (size.clamp(0.0, 1000.0) * STEPS).round() as u64;
        u64::from(self.kind()) << 56 | size << 32 | u64::from(freq_hz.to_bits())
    }

    fn unpack(bits: u64) -> Option<Self> {
        let (size, freq_hz) = ((bits >> 32 & 0xFF_FFFF) as f32 / STEPS, f32::from_bits(bits as u32));
        let solo = |part| Some(Self::Solo { part, freq_hz, q: size });
        match bits >> 56 {
            1 => Some(Self::Sine { freq_hz, level_db: -size }),
            2 => Some(Self::Noise { level_db: -size }),
            3 => solo(Part::Below),
            4 => solo(Part::Around),
            5 => solo(Part::Above),
            _ => None,
        }
    }
}

/// Turned on by the editor, and off by the editor or the audio thread. An aid travels as one word, so
/// that it arrives whole.
#[derive(Default)]
pub struct AidSwitch(AtomicU64);

impl AidSwitch {
    pub fn get(&self) -> Option<Aid> {
        Aid::unpack(self.0.load(Relaxed))
    }

    pub fn set(&self, aid: Option<Aid>) {
        self.0.store(aid.map_or(OFF, Aid::pack), Relaxed);
    }

    /// Changes the aid, unless it has been turned off in the meantime.
    pub fn adjust(&self, aid: Aid) {
        self.0.fetch_update(Relaxed, Relaxed, |bits| (bits != OFF).then(|| aid.pack())).ok();
    }
}
