//! A document's running jobs, and the events that are waiting to be taken.

use std::sync::Arc;

use super::adapting::Ready;
use super::delivery::Delivery;
use super::errand::Errand;
use super::event::{Event, Topic};
use super::storage::Folders;
use super::worker::{Lane, Ticket, Worker};
use crate::fit::{FitError, Progress, Report};
use crate::profile::Profile;
use crate::system::{FittedSystem, SystemReport};

/// What a job gives when it works.
pub(super) enum Outcome {
    Fitted(Box<Profile>),
    SystemFitted(Box<(FittedSystem, SystemReport)>),
    SystemReported(Option<Box<SystemReport>>),
    Adapted(Box<Ready>),
    Reported(Report),
    Delivered(Box<Delivery>),
}

/// A job that has ended.
pub(super) struct Finished {
    ticket: Ticket,
    topic: Topic,
    result: Result<Outcome, String>,
}

pub(super) struct Jobs {
    worker: Worker,
    /// Called on the worker's thread.
    on_finished: Arc<dyn Fn(Finished) + Send + Sync>,
    folders: Folders,
    events: Vec<Event>,
    /// The lanes whose jobs have ended since the events were last taken.
    lanes_with_news: Vec<Lane>,
    /// Whether the latest job of [`Lane::Search`] is the download of an entry.
    is_fetching: bool,
}

impl Jobs {
    pub fn new(folders: Folders, on_finished: impl Fn(Finished) + Send + Sync + 'static) -> Self {
        let on_finished = Arc::new(on_finished);
        Self {
            worker: Worker::default(),
            on_finished,
            folders,
            events: Vec::new(),
            lanes_with_news: Vec::new(),
            is_fetching: false,
        }
    }

    /// Returns whether the job could be started. A failure, now or later, is told as one of the topic.
    pub fn run(
        &mut self,
        lane: Lane,
        topic: Topic,
        job: impl FnOnce(&Progress) -> Result<Outcome, String> + Send + 'static,
    ) -> bool {
        let on_finished = self.on_finished.clone();
        let deliver =
            move |ticket: &Ticket, result| on_finished(Finished { ticket: ticket.clone(), topic, result });
        let started = self.worker.submit(lane, job, deliver);
        if let Err(error) = &started {
            self.tell(Event::Failed(topic, format!("FitEQ could not start its worker thread: {error}")));
        }
        started.is_ok()
    }

    pub fn run_fit(
        &mut self,
        topic: Topic,
        fit: impl FnOnce(&Progress) -> Result<Profile, FitError> + Send + 'static,
    ) -> bool {
        self.run(Lane::Fit, topic, |progress| {
            let profile = fit(progress).map_err(|error| error.to_string())?;
            profile.check().map_err(|error| error.to_string())?;
            Ok(Outcome::Fitted(profile.into()))
        })
    }

    pub fn run_errand(&mut self, errand: Errand, rate_hz: f64) {
        let ((lane, topic), folders) = (errand.lane_and_topic(), self.folders.clone());
        if lane == Lane::Search {
            self.is_fetching = matches!(errand, Errand::Fetch(..));
        }
        self.run(lane, topic, move |progress| {
            Ok(Outcome::Delivered(errand.run(&folders, rate_hz, progress)?.into()))
        });
    }

    /// Changes the user's folder, and then reads it again.
    pub fn change_stored(
        &mut self,
        confirmation: String,
        change: impl FnOnce(&Folders) -> Result<(), String> + Send + 'static,
    ) {
        let folders = self.folders.clone();
        self.run(Lane::Files, Topic::General, move |_| {
            change(&folders)?;
            Ok(Outcome::Delivered(Delivery::of_stored(&folders, Some(confirmation)).into()))
        });
    }

    /// Tells how a job has ended, and gives its lane and its outcome, if it has one. A job that was
    /// cancelled gives nothing at all.
    pub fn claim(&mut self, Finished { ticket, topic, result }: Finished) -> Option<(Lane, Option<Outcome>)> {
        if !self.worker.claim(&ticket) {
            return None;
        }
        if !self.lanes_with_news.contains(&ticket.lane) {
            self.lanes_with_news.push(ticket.lane);
        }
        match &result {
            Ok(_) if topic == Topic::General => {}
            Ok(_) => self.resolve(topic),
            Err(cause) => self.tell(Event::Failed(topic, cause.clone())),
        }
        Some((ticket.lane, result.ok()))
    }

    pub fn cancel(&mut self, lane: Lane) {
        self.worker.cancel(lane);
    }

    pub fn cancel_fetch(&mut self) {
        if self.is_fetching {
            self.cancel(Lane::Search);
        }
    }

    pub fn progress(&self, lane: Lane) -> Option<f32> {
        self.worker.progress(lane)
    }

    pub fn is_running(&self) -> bool {
        self.worker.busy_lanes().next().is_some()
    }

    pub fn busy_lanes(&self) -> Vec<Lane> {
        self.worker.busy_lanes().chain(self.lanes_with_news.iter().copied()).collect()
    }

    /// Gives up the threads, to be dropped once the lock is free. No result counts after this.
    pub fn stop(&mut self) -> Worker {
        std::mem::take(&mut self.worker)
    }

    pub fn tell(&mut self, event: Event) {
        self.events.push(event);
    }

    /// Says that what was said about a topic no longer holds. With no window to take events, a host may
    /// cause this any number of times, so only the last is kept.
    pub fn resolve(&mut self, topic: Topic) {
        self.take_back(|event| matches!(event, Event::Resolved(earlier) if *earlier == topic));
        self.tell(Event::Resolved(topic));
    }

    /// Forgets events that nobody has taken, and that are out of date.
    pub fn take_back(&mut self, is_outdated: impl Fn(&Event) -> bool) {
        self.events.retain(|event| !is_outdated(event));
    }

    pub fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        self.lanes_with_news.clear();
        std::mem::take(&mut self.events)
    }
}
