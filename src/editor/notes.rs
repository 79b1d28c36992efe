//! Frequencies as notes of the equal-tempered scale, with A4 at 440 Hz and middle C as C4.

const A4_HZ: f64 = 440.0;
const A4: i32 = 69;
const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// A key of the piano, by its MIDI number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Note(pub i32);

impl Note {
    /// The nearest note, and how many cents the frequency lies above it.
    pub fn nearest(freq_hz: f64) -> (Self, i32) {
        let semitones = 12.0 * (freq_hz / A4_HZ).log2();
        (Self(A4 + semitones.round() as i32), (100.0 * (semitones - semitones.round())).round() as i32)
    }

    /// The frequency that lies some semitones above the note.
    pub fn freq_hz(self, semitones: f64) -> f64 {
        A4_HZ * ((f64::from(self.0 - A4) + semitones) / 12.0).exp2()
    }

    pub fn letter(self) -> &'static str {
        NAMES[self.0.rem_euclid(12) as usize]
    }

    pub fn is_black(self) -> bool {
        self.letter().ends_with('#')
    }

    pub fn name(self) -> String {
        format!("{}{}", self.letter(), self.0.div_euclid(12) - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frequency_is_named_after_the_nearest_note() {
        let cases =
            [(440.0, "A4", 0), (261.63, "C4", 0), (246.94, "B3", 0), (1000.0, "B5", 21), (60.0, "B1", -49)];
        for (freq_hz, name, cents) in cases {
            let (note, above) = Note::nearest(freq_hz);
            assert_eq!((&*note.name(), above), (name, cents));
            assert!((note.freq_hz(f64::from(cents) / 100.0) / freq_hz - 1.0).abs() < 3e-4);
        }
    }
}
