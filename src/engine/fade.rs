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
        let t = elapsed.max(0) as f64 * self.per_frame;
        t * t * t * (10.0 + t * (6.0 * t - 15.0))
    }
}
