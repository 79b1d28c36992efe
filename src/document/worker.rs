//! The threads that read, fit, adapt, export, search and download, so that neither the audio nor the
//! editor ever waits. Each starts with its first job, and hands over each result the moment that it has it.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::guard::{caught, guarded};
use crate::fit::Progress;

/// Jobs of one lane run in order, and never hold up another lane's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Fit,
    /// Adapting profiles to the host's rate.
    Adapt,
    /// Figures and curves that follow what is on the screen.
    Report,
    /// The same for a system of speakers.
    SystemReport,
    /// Folder listings and export previews.
    Browse,
    /// Reads and writes that the user asked for. Every one runs, even after the plugin is destroyed.
    Files,
    /// Folder scans and downloads.
    Search,
    /// Takes, which mostly wait for the audio thread.
    Measure,
}

impl Lane {
    /// How long removing the plugin waits for the lane. Work that only computes soon ends, but a name
    /// lookup, a connection or a network drive cannot be interrupted.
    fn patience(self) -> Option<Duration> {
        match self {
            Self::Fit | Self::Adapt | Self::Report | Self::SystemReport | Self::Measure => None,
            // The host may be about to quit, and a file should still get written.
            Self::Files => Some(Duration::from_millis(500)),
            Self::Browse | Self::Search => Some(Duration::from_millis(50)),
        }
    }
}

type Job = Box<dyn FnOnce() + Send>;

/// Stands for one job, from when it is queued until its result has been claimed.
#[derive(Clone)]
pub(super) struct Ticket {
    pub lane: Lane,
    progress: Arc<Progress>,
}

struct Thread {
    lane: Lane,
    jobs: Sender<Job>,
    /// Disconnects when the last job is done.
    end: Receiver<()>,
    handle: JoinHandle<()>,
}

impl Thread {
    fn spawn(lane: Lane) -> std::io::Result<Self> {
        let ((jobs, queue), (is_running, end)) = (channel::<Job>(), channel());
        let serve = move || {
            for job in queue {
                guarded((), job);
            }
            drop(is_running);
        };
        let handle =
            std::thread::Builder::new().name(format!("fiteq-{lane:?}").to_lowercase()).spawn(serve)?;
        Ok(Self { lane, jobs, end, handle })
    }
}

#[derive(Default)]
pub(super) struct Worker {
    threads: Vec<Thread>,
    open_tickets: Vec<Ticket>,
}

impl Worker {
    /// Queues a job. In every lane but [`Lane::Files`] the newest wins, and older ones are cancelled.
    /// `deliver` gets the job's result, or the text of its panic, on the lane's thread.
    pub fn submit<T>(
        &mut self,
        lane: Lane,
        job: impl FnOnce(&Progress) -> Result<T, String> + Send + 'static,
        deliver: impl FnOnce(&Ticket, Result<T, String>) + Send + 'static,
    ) -> std::io::Result<()> {
        self.cancel(lane);
        let ticket = Ticket { lane, progress: Arc::default() };
        let own = ticket.clone();
        let run = move || {
            if !own.progress.is_cancelled() {
                deliver(&own, caught(|| job(&own.progress)).flatten());
            }
        };
        self.queue(lane, Box::new(run))?;
        self.open_tickets.push(ticket);
        Ok(())
    }

    fn queue(&mut self, lane: Lane, job: Job) -> std::io::Result<()> {
        if !self.threads.iter().any(|thread| thread.lane == lane) {
            self.threads.push(Thread::spawn(lane)?);
        }
        let thread = self.threads.iter().find(|thread| thread.lane == lane);
        thread
            .and_then(|thread| thread.jobs.send(job).ok())
            .ok_or_else(|| std::io::Error::other("it has stopped"))
    }

    /// Ends a job, and says whether its result still counts. That of a cancelled job does not.
    pub fn claim(&mut self, ticket: &Ticket) -> bool {
        self.open_tickets.extract_if(.., |open| Arc::ptr_eq(&open.progress, &ticket.progress)).count() > 0
    }

    pub fn cancel(&mut self, lane: Lane) {
        for ticket in self.open_tickets.extract_if(.., |ticket| ticket.lane == lane && lane != Lane::Files) {
            ticket.progress.cancel();
        }
    }

    /// How far the lane's job is, from 0 to 1, if it has one.
    pub fn progress(&self, lane: Lane) -> Option<f32> {
        self.open_tickets.iter().find(|ticket| ticket.lane == lane).map(|ticket| ticket.progress.fraction())
    }

    pub fn busy_lanes(&self) -> impl Iterator<Item = Lane> {
        self.open_tickets.iter().map(|ticket| ticket.lane)
    }
}

/// Cancels the jobs and joins the threads, so no lock that `deliver` takes may be held. Those that may be
/// waiting for a network are left to end by themselves, which is why the plugin pins itself in memory.
impl Drop for Worker {
    fn drop(&mut self) {
        for ticket in self.open_tickets.iter().filter(|ticket| ticket.lane != Lane::Files) {
            ticket.progress.cancel();
        }
        let started = Instant::now();
        for Thread { lane, jobs, end, handle } in self.threads.drain(..) {
            drop(jobs);
            let wait = |patience: Duration| end.recv_timeout(patience.saturating_sub(started.elapsed()));
            if lane.patience().map(wait) != Some(Err(RecvTimeoutError::Timeout)) {
                // Jobs catch their own panics, so there is nothing to learn from the result.
                handle.join().ok();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    type Delivered = (Ticket, Result<u32, String>);

    fn submit(
        worker: &mut Worker,
        lane: Lane,
        results: &Sender<Delivered>,
        job: impl FnOnce(&Progress) -> Result<u32, String> + Send + 'static,
    ) {
        let results = results.clone();
        worker
            .submit(lane, job, move |ticket, result| results.send((ticket.clone(), result)).unwrap())
            .unwrap();
    }

    /// The results that count, up to the last job's.
    fn claimed(worker: &mut Worker, delivered: &Receiver<Delivered>) -> Vec<Result<u32, String>> {
        let mut results = Vec::new();
        while worker.busy_lanes().count() > 0 {
            let (ticket, result) = delivered.recv().unwrap();
            if worker.claim(&ticket) {
                results.push(result);
            }
        }
        results
    }

    /// Returns once a job is running that ends only when it is cancelled, and counts that it did.
    fn start_endless(worker: &mut Worker, results: &Sender<Delivered>) -> Arc<AtomicUsize> {
        let ended = Arc::new(AtomicUsize::new(0));
        let (count, (started, running)) = (ended.clone(), channel());
        submit(worker, Lane::Fit, results, move |progress| {
            started.send(()).unwrap();
            while !progress.is_cancelled() {
                std::thread::yield_now();
            }
            count.fetch_add(1, SeqCst);
            Ok(0)
        });
        running.recv().unwrap();
        ended
    }

    #[test]
    fn the_newest_fit_wins() {
        let (mut worker, (results, delivered)) = (Worker::default(), channel());
        let ended = start_endless(&mut worker, &results);
        for number in 1..=5 {
            submit(&mut worker, Lane::Fit, &results, move |_| Ok(number));
        }
        assert_eq!(claimed(&mut worker, &delivered), [Ok(5)]);
        assert_eq!(ended.load(SeqCst), 1);
    }

    #[test]
    fn a_panic_becomes_a_message_and_the_lane_goes_on() {
        let (mut worker, (results, delivered)) = (Worker::default(), channel());
        submit(&mut worker, Lane::Files, &results, |_| panic!("out of cheese"));
        submit(&mut worker, Lane::Files, &results, |_| Ok(7));
        let results = claimed(&mut worker, &delivered);
        assert!(results[0].as_ref().unwrap_err().contains("out of cheese"));
        assert_eq!(results[1], Ok(7));
    }

    #[test]
    fn dropping_cancels_and_joins_a_fit() {
        let (mut worker, (results, _delivered)) = (Worker::default(), channel());
        let ended = start_endless(&mut worker, &results);
        drop(worker);
        assert_eq!(ended.load(SeqCst), 1);
    }

    /// The jobs are let go only after the drop, so one that waited for them would never return.
    #[test]
    fn dropping_leaves_what_waits_for_a_network_and_every_file_is_still_written() {
        let (mut worker, (results, delivered)) = (Worker::default(), channel());
        let mut servers = Vec::new();
        for lane in [Lane::Browse, Lane::Search, Lane::Files] {
            let ((server, network), (started, running)) = (channel::<()>(), channel());
            submit(&mut worker, lane, &results, move |_| {
                started.send(()).unwrap();
                network.recv().map(|()| 0).map_err(|_| "no answer".into())
            });
            running.recv().unwrap();
            servers.push(server);
        }
        for number in 1..=3 {
            submit(&mut worker, Lane::Files, &results, move |_| Ok(number));
        }
        drop((worker, results));
        assert!(delivered.try_recv().is_err());
        drop(servers);
        assert_eq!(Vec::from_iter(delivered.iter().filter_map(|(_, result)| result.ok())), [1, 2, 3]);
    }
}
