//! The one curve by which everything in the engine comes and goes.

const FADE_S: f64 = 0.02;

#[derive(Debug, Clone, Copy)]
pub(super) struct Fade {
    pub frames: i64,
    per_frame: f64,
}

impl Fade {
    pub fn new(rate_hz: f64) -> Self {
        let frames = (FADE_S * rate_hz).ceil();
        Self { frames: frames as i64, per_frame: 1.0 / frames }
    }

    /// 0 until the fade starts, 1 once it is over. Its slope and its bend are zero at both ends,
    /// so it spreads a tone over only a few hundred hertz.
    #[inline]
    pub fn at(&self, elapsed: i64) -> f64 {
        if elapsed >= self.frames {
            return 1.0;
        }
        curve(elapsed.max(0) as f64 * self.per_frame)
    }

    /// The same for several moments at once, in a way that runs on vectors.
    #[inline(always)]
    pub fn at_each<const COUNT: usize>(&self, elapsed: [i64; COUNT]) -> [f64; COUNT] {
        let mut shares = [0.0; COUNT];
        for (share, elapsed) in shares.iter_mut().zip(elapsed) {
            *share = self.at_fraction(elapsed as f64);
        }
        shares
    }

    /// And for some frames in a row.
    #[inline(always)]
    pub fn run_from<const COUNT: usize>(&self, elapsed: i64) -> [f64; COUNT] {
        let mut shares = [0.0; COUNT];
        for (index, share) in (0_i32..).zip(&mut shares) {
            *share = self.at_fraction(elapsed as f64 + f64::from(index));
        }
        shares
    }

    #[inline(always)]
    fn at_fraction(&self, elapsed: f64) -> f64 {
        curve((elapsed * self.per_frame).clamp(0.0, 1.0))
    }
}

#[inline(always)]
fn curve(t: f64) -> f64 {
    t * t * t * (10.0 + t * (6.0 * t - 15.0))
}
