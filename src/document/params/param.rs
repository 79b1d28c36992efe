//! One parameter. Its value is an atomic, so any thread may read or set it without waiting.

use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::scale::Scale;
use crate::document::signals::{Flag, Signals};
use crate::filter::rounded;

/// What a host may do with a parameter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Automatable,
    /// The host's own bypass button works it.
    Bypass,
    ByHandOnly,
    Hidden,
}

impl Access {
    pub fn is_automatable(self) -> bool {
        matches!(self, Self::Automatable | Self::Bypass)
    }
}

/// What a host must be told when the editor sets a parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Edit {
    Begin,
    /// On the scale from 0 to 1.
    Set(f32),
    End,
}

/// The facts about a parameter, which never change.
pub struct Description {
    /// Its key in a saved state.
    pub id: String,
    pub name: String,
    /// The tone band that it belongs to, counted from 1.
    pub band: Option<usize>,
    pub scale: Scale,
    pub default: f32,
    pub access: Access,
}

pub struct Param {
    pub about: Description,
    /// Its place among all the parameters.
    pub index: usize,
    /// Its ID in CLAP and VST3.
    pub host_id: u32,
    /// The bits of the plain value.
    value: AtomicU32,
    /// The bits of the offset that a CLAP host's modulation adds, on the scale from 0 to 1.
    modulation: AtomicU32,
    /// The editor is in a gesture on it.
    is_held: Flag,
    /// The editor has set a value that the host has not been told.
    is_edited: Flag,
    /// The host has been told of a gesture's beginning, and not yet of its end.
    has_begun: Flag,
    signals: Arc<Signals>,
}

impl Param {
    pub(super) fn new(about: Description, index: usize, signals: Arc<Signals>) -> Self {
        // Projects hold automation under this hash. VST3 keeps the top bit for the host.
        let hash = about.id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        Self {
            index,
            host_id: hash & 0x7fff_ffff,
            value: about.default.to_bits().into(),
            modulation: 0_f32.to_bits().into(),
            is_held: Flag::default(),
            is_edited: Flag::default(),
            has_begun: Flag::default(),
            about,
            signals,
        }
    }

    /// The value that is shown and saved.
    pub fn plain(&self) -> f32 {
        f32::from_bits(self.value.load(Relaxed))
    }

    pub fn normalised(&self) -> f32 {
        self.about.scale.to_normalised(self.plain())
    }

    /// The value that is heard.
    fn modulated(&self) -> f32 {
        match f32::from_bits(self.modulation.load(Relaxed)) {
            0.0 => self.plain(),
            offset => self.about.scale.to_plain(self.normalised() + offset),
        }
    }

    /// Keeps to the range, which a damaged project need not have done. Returns whether the value changed.
    pub fn set_plain(&self, plain: f32) -> bool {
        !plain.is_nan() && self.replace(&self.value, self.about.scale.clamp(plain))
    }

    fn replace(&self, place: &AtomicU32, value: f32) -> bool {
        let has_changed = f32::from_bits(place.swap(value.to_bits(), Relaxed)) != value;
        if has_changed {
            if let Some(band) = self.about.band {
                self.signals.note_changed_band(band - 1);
            }
            self.signals.new_controls.raise();
            self.signals.repaint.raise();
        }
        has_changed
    }

    /// Hosts send the editor's own values back, late and rounded. Those must not disturb a drag, or
    /// change a number that was typed.
    pub fn set_from_host(&self, normalised: f32) {
        if !self.is_held.is_raised() && !normalised.is_nan() && normalised != self.normalised() {
            self.set_plain(self.about.scale.to_plain(normalised));
        }
    }

    pub fn modulate(&self, offset: f32) {
        if offset.is_finite() {
            self.replace(&self.modulation, offset);
        }
    }

    /// Sets a value from our side, in a gesture that lasts until [`Self::let_go`]. It is heard at
    /// once, and the host is told when its main thread is next woken. Returns whether the value changed.
    pub fn edit(&self, plain: f32) -> bool {
        if plain.is_nan() || self.about.scale.clamp(plain) == self.plain() {
            return false;
        }
        self.is_held.raise();
        self.set_plain(plain);
        self.is_edited.raise();
        self.signals.new_edits.raise();
        self.signals.new_sound.raise();
        true
    }

    pub fn let_go(&self) {
        if self.is_held.take() {
            self.signals.new_edits.raise();
        }
    }

    /// However late this is called, every value comes between a beginning and an end.
    pub(super) fn take_edits(&self, mut tell: impl FnMut(Edit)) {
        // Read first, so that a gesture's last value cannot come after its end.
        let is_held = self.is_held.is_raised();
        if self.is_edited.take() {
            let value = self.normalised();
            if !self.has_begun.is_raised() {
                self.has_begun.raise();
                tell(Edit::Begin);
            }
            tell(Edit::Set(value));
        }
        if !is_held && self.has_begun.take() {
            tell(Edit::End);
        }
    }
}

/// What a parameter's plain value stands for.
pub trait Value: Copy {
    fn from_plain(plain: f32) -> Self;
    fn to_plain(self) -> f32;
}

impl Value for bool {
    fn from_plain(plain: f32) -> Self {
        plain > 0.5
    }

    fn to_plain(self) -> f32 {
        self.into()
    }
}

impl Value for f32 {
    fn from_plain(plain: f32) -> Self {
        plain
    }

    fn to_plain(self) -> f32 {
        self
    }
}

/// A parameter with the type of its values.
pub struct Typed<T>(pub(super) Arc<Param>, pub(super) PhantomData<T>);

impl<T: Value> Typed<T> {
    /// The value that is shown and saved.
    pub fn value(&self) -> T {
        T::from_plain(self.plain())
    }

    /// The value with the host's modulation.
    pub fn heard(&self) -> T {
        T::from_plain(self.modulated())
    }

    pub fn to(&self, value: T) -> Setting {
        Setting { index: self.index, plain: value.to_plain() }
    }
}

/// A value for one parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setting {
    pub index: usize,
    pub plain: f32,
}

impl Typed<f32> {
    /// The value as the editor shows it.
    pub fn number(&self) -> f64 {
        tidy(self.value())
    }

    /// The value with the host's modulation, rounded to what survives the host's 0 to 1 scale, so that 0 dB is
    /// exactly 0 dB.
    pub(super) fn heard_number(&self) -> f64 {
        rounded(self.heard().into(), 4)
    }

    pub fn range(&self) -> RangeInclusive<f64> {
        tidy(self.about.scale.to_plain(0.0))..=tidy(self.about.scale.to_plain(1.0))
    }
}

/// Rounds away what the trip through a normalised f32 has added, so that 0.1 is 0.1 again.
fn tidy(value: f32) -> f64 {
    rounded(value.into(), if value.abs() < 100.0 { 4 } else { 1 })
}

impl<T> std::ops::Deref for Typed<T> {
    type Target = Param;

    fn deref(&self) -> &Param {
        &self.0
    }
}
