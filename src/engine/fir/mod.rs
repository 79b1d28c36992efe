//! Convolution: the natural and linear phase modes, in which the static EQ is one long kernel, and the kernels of a
//! correction.

mod block;
mod convolver;
mod design;
mod design_thread;
mod front;
mod geometry;
mod stage;
mod stages;

pub(super) use design::Request;
pub(super) use front::Front;
pub(super) use geometry::kernel_tail_frames;
pub use stages::{BankKernels, StageReceiver, StageSender, Stages, stage_channel};

use self::convolver::Convolver;
use self::design::Designer;
use self::design_thread::DesignThread;
use self::geometry::Plans;
use super::frames::Frame;
use super::{Phase, Timing};

pub(super) struct Fir {
    convolver: Convolver,
    /// In an offline render, a kernel must not depend on how long it took, so the thread is not used.
    pub is_offline: bool,
    thread: Option<DesignThread>,
    /// What the thread was last asked for, until it has answered.
    asked: Option<Request>,
    designer: Designer,
}

impl Fir {
    pub fn new(rate_hz: f64, is_offline: bool) -> Self {
        let plans = Plans::shared(rate_hz);
        Self {
            convolver: Convolver::new(plans.clone(), Phase::Linear),
            is_offline,
            // Without a thread, kernels still get designed.
            thread: (!is_offline).then(|| DesignThread::spawn(plans.clone()).ok()).flatten(),
            asked: None,
            designer: Designer::new(plans),
        }
    }

    /// What the kernel that is playing, or about to, was made for.
    fn newest(&self) -> &Request {
        &self.convolver.newest().request
    }

    /// Takes a step towards playing `wanted`, and returns whether it has come in. One that was asked
    /// for earlier may come in first, since under automation the wanted one is never there yet.
    pub fn follow(&mut self, wanted: &Request) -> bool {
        if !self.newest().has_same_kernel(wanted) {
            self.bring_in(wanted);
        }
        let has_kernel = self.newest().has_same_kernel(wanted);
        if has_kernel {
            self.give_up();
        }
        has_kernel
    }

    /// Whether a kernel has come in and is about to play.
    pub fn has_arrival(&self) -> bool {
        self.convolver.is_swap_due
    }

    /// Whatever the thread still delivers is stale.
    pub fn give_up(&mut self) {
        self.asked = None;
    }

    /// Forgets the input, and designs the kernel on the calling thread.
    pub fn design_now(&mut self, wanted: &Request) {
        self.convolver.reset();
        if !self.newest().has_same_kernel(wanted)
            && let Some(spare) = self.convolver.spare()
        {
            self.designer.design(wanted, spare);
            self.convolver.swap();
        }
    }

    /// Plays nothing until the thread delivers, since an older kernel could be much louder.
    /// The input is taken in meanwhile, so the latency of linear phase hides the wait.
    pub fn wait_in_silence(&mut self, timing: Timing) {
        self.design_now(&Request::silence(timing));
    }

    fn bring_in(&mut self, wanted: &Request) {
        let Some(spare) = self.convolver.spare() else { return };
        let is_for_thread = !self.is_offline && wanted.needs_design();
        let Some(thread) = self.thread.as_mut().filter(|_| is_for_thread) else {
            self.designer.design(wanted, spare);
            return self.convolver.swap();
        };
        let is_expected = self.asked.is_some();
        if let Some(kernel) =
            thread.finished().filter(|kernel| is_expected && kernel.request.timing == wanted.timing)
        {
            std::mem::swap(kernel, spare);
            self.convolver.swap();
        }
        let is_asked = self.asked.as_ref().is_some_and(|asked| asked.has_same_kernel(wanted));
        if !is_asked {
            thread.ask(wanted);
            self.asked = Some(wanted.clone());
        }
    }

    pub fn reset(&mut self) {
        self.convolver.reset();
    }

    pub fn tail_frames(&self) -> usize {
        self.convolver.tail_frames()
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        self.convolver.process(frames);
    }
}
