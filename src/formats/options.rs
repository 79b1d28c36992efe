//! What a user can say about how to read a file, and the questions that a file can raise.

use super::FormatError;

/// What separates a number's whole part from its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// How to read a file. The default works everything out from the file itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of levels: its heading, or its number from 1.
    pub column: Option<String>,
    /// Which of several curves below one another, from 1. With 0, all the rows are one curve.
    pub block: Option<usize>,
    pub decimal_mark: Option<DecimalMark>,
    /// Reads the frequency of `LS … Q` and `HS … Q` as the centre, where Equalizer APO takes the corner.
    pub centre_shelves: bool,
    /// Which `Device` section of an Equalizer APO file: any part of its name.
    pub device: Option<String>,
    /// Which speaker of a file with several, by name or by number from 1; or a left and a right, as in "FL,FR".
    #[doc(hidden)]
    pub speaker: Option<String>,
    /// The rate at which bandwidths in octaves become Q and curves are fitted; 48 kHz when absent.
    pub sample_rate_hz: Option<f64>,
    /// The rate that raw coefficients were designed for, which their files do not say.
    pub biquad_rate_hz: Option<f64>,
}

impl ReadOptions {
    pub(super) fn rate_hz(&self) -> f64 {
        self.sample_rate_hz.unwrap_or(48_000.0)
    }

    /// An answer that is these options with one change.
    pub(super) fn answer(&self, label: impl Into<String>, change: impl FnOnce(&mut Self)) -> Answer {
        let mut options = self.clone();
        change(&mut options);
        Answer { label: label.into(), options }
    }
}

/// A file that can be read in more than one way. Open it again with the chosen answer's options.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    pub cause: String,
    pub answers: Vec<Answer>,
}

/// One way to read a file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    pub label: String,
    pub options: ReadOptions,
}

impl Choice {
    /// Only so many answers are offered. The options reach the rest.
    const MAX_ANSWERS: usize = 100;

    pub(super) fn new(cause: impl Into<String>, answers: impl IntoIterator<Item = Answer>) -> Self {
        Self { cause: cause.into(), answers: answers.into_iter().take(Self::MAX_ANSWERS).collect() }
    }
}

/// Why a reader stopped short of a result.
pub(super) enum Stop {
    Error(FormatError),
    Choice(Choice),
}

impl From<FormatError> for Stop {
    fn from(error: FormatError) -> Self {
        Self::Error(error)
    }
}

impl From<Choice> for Stop {
    fn from(choice: Choice) -> Self {
        Self::Choice(choice)
    }
}
