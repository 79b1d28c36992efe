//! A long session: instances are added, automated, opened, closed and removed in a seeded order, while
//! an audio thread plays them all. Each instance checks the threads of its calls and what it leaves.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;

use super::on_a_display;
use crate::screen::Screen;
use crate::strict::{Call, Format, Instance, Param, RunLoopIn, Sidechain, Track, become_audio_thread};
use crate::support::signal::white;

const ROUNDS: usize = if cfg!(windows) { 8 } else { 2000 };
const MOST_ALIVE: usize = 4;
/// Drawing without a graphics card takes most of a round's time, so most windows close sooner.
const ROUNDS_PER_DRAWN: usize = 10;

/// An instance, as the audio thread has it.
struct Automated {
    track: Track,
    params: Vec<Param>,
    blocks: AtomicUsize,
}

/// What the audio thread plays. It holds the lock for a whole cycle, as a DAW's engine does.
#[derive(Default)]
struct Mixer {
    tracks: Mutex<Vec<Arc<Automated>>>,
    is_stopping: AtomicBool,
}

impl Mixer {
    fn run(&self) {
        become_audio_thread();
        let (mut random, noise) = (Rng::with_seed(2), white(1, 64));
        while !self.is_stopping.load(SeqCst) {
            for Automated { track, params, blocks } in self.tracks.lock().unwrap().iter().map(Arc::as_ref) {
                for param in [&params[0], random.choice(params).unwrap()] {
                    track.automate(param.id, param.at(random.f64()));
                }
                let mut channels = [noise.clone(), noise.clone()];
                track.play(&mut channels, Sidechain::Level(0.1));
                assert!(channels.iter().flatten().all(|sample| sample.is_finite()));
                blocks.fetch_add(1, SeqCst);
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    fn connect(&self, instance: &Instance) -> Arc<Automated> {
        // The first one changes in every block.
        let mut params = instance.params.clone();
        params.sort_by_key(|param| param.name != "Output Gain");
        let automated = Arc::new(Automated { track: instance.track(), params, blocks: AtomicUsize::new(0) });
        self.tracks.lock().unwrap().push(automated.clone());
        automated
    }

    fn disconnect(&self, automated: Arc<Automated>) {
        self.tracks.lock().unwrap().retain(|each| !Arc::ptr_eq(each, &automated));
    }
}

struct Insert {
    instance: Instance,
    automated: Arc<Automated>,
    screen: Option<Screen>,
}

struct Session {
    format: Format,
    mixer: Arc<Mixer>,
    inserts: Vec<Insert>,
    project: Vec<u8>,
    random: Rng,
}

impl Session {
    fn add(&mut self) {
        let mut instance = match self.format {
            Format::Vst3 if self.random.bool() => Instance::vst3(RunLoopIn::FrameAlone),
            format => Instance::new(format),
        };
        if self.random.bool() {
            assert!(instance.load(&self.project));
        }
        instance.start();
        if self.random.usize(..8) == 0 {
            instance.set("Phase", self.random.choice(["Natural", "Linear"]).unwrap());
        }
        let automated = self.mixer.connect(&instance);
        self.inserts.push(Insert { instance, automated, screen: None });
    }

    fn remove(&mut self, index: usize) {
        let Insert { instance, automated, screen } = self.inserts.remove(index);
        self.mixer.disconnect(automated);
        // The host's frame outlives the editor in it.
        drop(instance);
        drop(screen);
    }

    fn open(&mut self, index: usize, waits_for_drawing: bool) {
        self.close(index);
        let Insert { instance, screen, .. } = &mut self.inserts[index];
        let opened = screen.insert(Screen::open_without_waiting(instance, None));
        if waits_for_drawing {
            opened.frame.wait_until_drawn(instance);
        }
    }

    fn close(&mut self, index: usize) {
        let Insert { instance, screen, .. } = &mut self.inserts[index];
        if let Some(screen) = screen.take() {
            screen.close(instance);
        }
    }

    /// Returns once every instance has been automated again and has had its turn on the main thread.
    fn serve(&mut self) {
        for mut insert in std::mem::take(&mut self.inserts) {
            let (blocks, seen) = (&insert.automated.blocks, insert.automated.blocks.load(SeqCst));
            insert.instance.idle_until("a block", |_| blocks.load(SeqCst) > seen);
            insert.instance.idle();
            if insert.instance.calls.take(Call::Restart) {
                self.mixer.disconnect(insert.automated);
                insert.instance.start();
                insert.automated = self.mixer.connect(&insert.instance);
            }
            self.inserts.push(insert);
        }
    }

    fn any(&mut self) -> usize {
        self.random.usize(..self.inserts.len())
    }

    fn round(&mut self, number: usize) {
        self.add();
        let (opened, reloaded, removed) = (self.any(), self.any(), self.any());
        self.open(opened, number.is_multiple_of(ROUNDS_PER_DRAWN));
        self.serve();
        if self.random.usize(..8) == 0 {
            let instance = &mut self.inserts[reloaded].instance;
            let state = instance.save();
            assert!(instance.load(&state));
        }
        // Now and then a window stays, to be open beside the next one or to go with its instance.
        if self.random.usize(..16) != 0 {
            self.close(opened);
        } else if self.inserts.len() > 1 && self.random.bool() {
            self.remove(opened);
        }
        if self.inserts.len() == MOST_ALIVE {
            self.remove(removed);
        }
    }
}

fn play_session(format: Format, rounds: usize) {
    let profile = crate::support::fit(&fiteq::examples::in_ear()).0.to_document();
    let (project, mixer) = (format.state_with([profile.as_str(); 2]), Arc::new(Mixer::default()));
    let mut session =
        Session { format, mixer: mixer.clone(), inserts: Vec::new(), project, random: Rng::with_seed(1) };
    let audio_thread = std::thread::spawn(move || mixer.run());
    (0..rounds).for_each(|number| session.round(number));
    while !session.inserts.is_empty() {
        session.remove(0);
    }
    session.mixer.is_stopping.store(true, SeqCst);
    audio_thread.join().unwrap();
}

on_a_display!(instances_and_windows_come_and_go_under_automation);
fn instances_and_windows_come_and_go_under_automation(format: Format) {
    let rounds = std::env::var("FITEQ_ROUNDS").map_or(ROUNDS, |rounds| rounds.parse().unwrap());
    // The first window starts the graphics driver's own threads, which stay.
    play_session(format, 1);
    #[cfg(target_os = "linux")]
    let before = crate::process::settled_threads();
    play_session(format, rounds);
    #[cfg(target_os = "linux")]
    {
        assert!(!before.iter().any(|name| name.starts_with("fiteq")), "{before:?}");
        crate::process::assert_threads_return_to(&before);
    }
}
