//! The threads that read, fit, export, search and download, so that neither the audio nor the
//! editor ever waits. Each starts with its first job, and all are cancelled on drop. Those that
//! may be waiting for a network are then left to end by themselves; see [`super::keep_loaded`].

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use crate::fit::Progress;

/// Jobs of one lane run in order, and never hold up another lane's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Fit,
    /// Figures and previews that follow what is on the screen.
    Report,
    /// Folder listings and export previews.
    Browse,
    /// Reads and writes that the user asked for. Every one runs, even after the plugin is destroyed.
    Files,
    /// Folder scans and downloads.
    Library,
}

impl Lane {
    const COUNT: usize = Self::Library as usize + 1;

    /// How long removing the plugin waits for the lane. Work that only computes soon sees that it is
    /// cancelled, but a name lookup, a connection or a network drive cannot be interrupted.
    fn patience(self) -> Option<Duration> {
        match self {
            Self::Fit | Self::Report => None,
            // The host may be about to quit, and a file should still get written.
            Self::Files => Some(Duration::from_millis(500)),
            Self::Browse | Self::Library => Some(Duration::from_millis(50)),
        }
    }
}

type Job = Box<dyn FnOnce() + Send>;

struct Thread {
    lane: Lane,
    jobs: Sender<Job>,
    /// Disconnects when the last job is done.
    end: Receiver<()>,
    handle: JoinHandle<()>,
}

/// A job whose reply has not been collected.
struct Pending<Reply> {
    lane: Lane,
    progress: Arc<Progress>,
    reply: Receiver<Reply>,
}

pub struct Worker<Reply> {
    threads: [Option<Thread>; Lane::COUNT],
    pending: Vec<Pending<Reply>>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl<Reply: Send + 'static> Worker<Reply> {
    /// `wake` is called, on a worker thread, whenever a reply is ready.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self { threads: Default::default(), pending: Vec::new(), wake: Arc::new(wake) }
    }

    /// Queues a job. In every lane but [`Lane::Files`] the newest wins and older ones are cancelled.
    /// `finish` turns the job's outcome, or the text of its panic, into the reply.
    pub fn submit<T>(
        &mut self,
        lane: Lane,
        job: impl FnOnce(&Progress) -> Result<T, String> + Send + 'static,
        finish: impl FnOnce(Result<T, String>) -> Reply + Send + 'static,
    ) -> std::io::Result<()> {
        self.cancel(lane);
        let progress = Arc::new(Progress::new());
        let (sender, reply) = crossbeam::channel::bounded(1);
        let (watched, wake) = (progress.clone(), self.wake.clone());
        let run = move || {
            if !watched.is_cancelled() {
                let outcome = catch_unwind(AssertUnwindSafe(|| job(&watched)));
                // Nobody listens for the reply of a cancelled job.
                sender.send(finish(outcome.unwrap_or_else(|panic| Err(panic_text(&*panic))))).ok();
                wake();
            }
        };
        let stopped = |_| std::io::Error::other("the worker thread has stopped");
        self.thread(lane)?.jobs.send(Box::new(run)).map_err(stopped)?;
        self.pending.push(Pending { lane, progress, reply });
        Ok(())
    }

    /// The oldest reply that is ready. Cancelled jobs give none.
    pub fn next_reply(&mut self) -> Option<Reply> {
        let ready = self.pending.iter().position(|job| !job.reply.is_empty())?;
        self.pending.remove(ready).reply.try_recv().ok()
    }

    fn thread(&mut self, lane: Lane) -> std::io::Result<&Thread> {
        let slot = &mut self.threads[lane as usize];
        let thread = match slot.take() {
            Some(thread) => thread,
            None => {
                let (jobs, queue) = unbounded::<Job>();
                let builder = std::thread::Builder::new().name(format!("fiteq-{lane:?}").to_lowercase());
                let (is_running, end) = unbounded();
                let serve = move || {
                    queue.iter().for_each(|job| job());
                    drop(is_running);
                };
                Thread { lane, jobs, end, handle: builder.spawn(serve)? }
            }
        };
        Ok(slot.insert(thread))
    }
}

impl<Reply> Worker<Reply> {
    pub fn cancel(&mut self, lane: Lane) {
        let dropped = self.pending.extract_if(.., |job| job.lane == lane && lane != Lane::Files);
        dropped.for_each(|job| job.progress.cancel());
    }

    /// How far the lane's job is, from 0 to 1, until its reply has been collected.
    pub fn progress(&self, lane: Lane) -> Option<f32> {
        self.pending.iter().find(|job| job.lane == lane).map(|job| job.progress.fraction())
    }

    pub fn is_idle(&self) -> bool {
        self.pending.is_empty()
    }
}

impl<Reply> Drop for Worker<Reply> {
    fn drop(&mut self) {
        self.pending.iter().filter(|job| job.lane != Lane::Files).for_each(|job| job.progress.cancel());
        let started = Instant::now();
        for Thread { lane, jobs, end, handle } in self.threads.iter_mut().filter_map(Option::take) {
            drop(jobs);
            let wait = |patience| end.recv_deadline(started + patience);
            if lane.patience().map(wait) != Some(Err(RecvTimeoutError::Timeout)) {
                // Jobs catch their own panics, so there is nothing to learn from the result.
                handle.join().ok();
            }
        }
    }
}

/// What to tell the user about a caught panic.
pub fn panic_text(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    format!("FitEQ hit a fault of its own ({}); your EQ is unchanged", text.unwrap_or("no details"))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    type Outcome = Result<u32, String>;

    fn replies(worker: &mut Worker<Outcome>) -> Vec<Outcome> {
        let mut replies = Vec::new();
        while !worker.is_idle() {
            replies.extend(worker.next_reply());
            std::thread::yield_now();
        }
        replies
    }

    /// Returns once a job is running that ends only when it is cancelled, and counts that it did.
    fn start_endless(worker: &mut Worker<Outcome>, lane: Lane) -> Arc<AtomicUsize> {
        let ended = Arc::new(AtomicUsize::new(0));
        let (count, (started, running)) = (ended.clone(), unbounded());
        let job = move |progress: &Progress| {
            started.send(()).unwrap();
            while !progress.is_cancelled() {
                std::thread::yield_now();
            }
            count.fetch_add(1, SeqCst);
            Ok(0)
        };
        worker.submit(lane, job, |outcome| outcome).unwrap();
        running.recv().unwrap();
        ended
    }

    #[test]
    fn the_newest_fit_wins() {
        let mut worker = Worker::new(|| ());
        let ended = start_endless(&mut worker, Lane::Fit);
        for number in 1..=5 {
            worker.submit(Lane::Fit, move |_| Ok(number), |outcome| outcome).unwrap();
        }
        assert_eq!(replies(&mut worker), [Ok(5)]);
        assert_eq!(ended.load(SeqCst), 1);
    }

    #[test]
    fn a_panic_becomes_a_message_and_the_lane_goes_on() {
        let mut worker = Worker::new(|| ());
        worker.submit(Lane::Files, |_| panic!("out of cheese"), |outcome| outcome).unwrap();
        worker.submit(Lane::Files, |_| Ok(7), |outcome| outcome).unwrap();
        let replies = replies(&mut worker);
        assert!(replies[0].as_ref().unwrap_err().contains("out of cheese"));
        assert_eq!(replies[1], Ok(7));
    }

    #[test]
    fn dropping_cancels_and_joins_a_fit() {
        let mut worker = Worker::new(|| ());
        let ended = start_endless(&mut worker, Lane::Fit);
        drop(worker);
        assert_eq!(ended.load(SeqCst), 1);
    }

    /// The jobs are let go only after the drop, so one that waited for them would never return.
    #[test]
    fn dropping_leaves_what_waits_for_a_network_and_every_file_is_still_written() {
        let mut worker = Worker::<Outcome>::new(|| ());
        let ((answer, network), (report, reports)) = (unbounded::<()>(), unbounded());
        for lane in [Lane::Browse, Lane::Library, Lane::Files] {
            let (network, report) = (network.clone(), report.clone());
            let job = move |_: &Progress| {
                report.send(0).unwrap();
                Ok(network.recv().map_or(0, |()| 1))
            };
            worker.submit(lane, job, |outcome| outcome).unwrap();
            reports.recv().unwrap();
        }
        for number in 1..=3 {
            let report = report.clone();
            worker
                .submit(Lane::Files, move |_| Ok(report.send(number).map_or(0, |()| 1)), |outcome| outcome)
                .unwrap();
        }
        drop((worker, report));
        assert!(reports.is_empty());
        drop(answer);
        assert_eq!(Vec::from_iter(reports), [1, 2, 3]);
    }
}
