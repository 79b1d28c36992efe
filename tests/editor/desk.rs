//! The editor on a desk: a plugin, a host, a mouse, and a home folder of its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2, ViewportId, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use fiteq::document::{Bank, Command, Document, Folders, Params};
use fiteq::editor::{DEFAULT_SIZE, Editor};
use fiteq::profile::Profile;
use tempfile::TempDir;

use crate::daw::Daw;
use crate::raster::{self, Textures};
use crate::sound::Player;

const FRAME_S: f64 = 1.0 / 60.0;
const PATIENCE: Duration = Duration::from_secs(120);
/// Frames that a menu or a dialog may take to find its size and place.
const LAYOUT_FRAMES: usize = 4;

pub struct Desk {
    pub ui: Harness<'static, Editor>,
    pub document: Arc<Document>,
    pub params: Arc<Params>,
    pub daw: Arc<Daw>,
    pub player: Player,
    pub home: Arc<TempDir>,
    textures: Textures,
    now_s: f64,
}

impl Desk {
    pub fn new() -> Self {
        Self::sized(DEFAULT_SIZE, 1.0)
    }

    pub fn sized(size: Vec2, scale: f32) -> Self {
        Self::at_home(Arc::new(TempDir::with_prefix("home").unwrap()), size, scale)
    }

    /// Another instance on the same computer.
    pub fn neighbour(&self) -> Self {
        Self::at_home(self.home.clone(), DEFAULT_SIZE, 1.0)
    }

    pub fn fitted() -> Self {
        let mut desk = Self::new();
        desk.clicks(&["Try an example", "Fit to target"]);
        desk
    }

    /// Has fitted both ears of the synthetic example.
    pub fn with_pair(size: Vec2) -> Self {
        let mut desk = Self::sized(size, 1.0);
        desk.fit_pair();
        desk
    }

    pub fn fit_pair(&mut self) {
        self.write("Model L.txt", example("over-ear L.txt"));
        self.write("Model R.txt", example("over-ear R.txt"));
        self.pick("Open measurement", "Model L.txt");
        self.clicks(&["Use the pair of files", "Fit to target"]);
    }

    fn at_home(home: Arc<TempDir>, size: Vec2, scale: f32) -> Self {
        let document = Arc::new(Document::new(Folders::inside(home.path())));
        Self::open(Editor::new(document.clone()), (Player::new(&document), document), home, size, scale)
    }

    fn open(
        editor: Editor,
        (player, document): (Player, Arc<Document>),
        home: Arc<TempDir>,
        size: Vec2,
        scale: f32,
    ) -> Self {
        let params = document.params.clone();
        let (daw, textures) = (Arc::new(Daw::new(params.clone())), Textures::default());
        let mut is_attached = false;
        let frame =
            move |ui: &mut egui::Ui, editor: &mut Editor| match std::mem::replace(&mut is_attached, true) {
                false => editor.attach(ui.ctx()),
                true => editor.frame(ui),
            };
        let builder =
            Harness::builder().with_size(size).with_pixels_per_point(scale).with_step_dt(FRAME_S as f32);
        let ui = builder.renderer(textures.clone()).build_ui_state(frame, editor);
        let mut desk = Self { ui, document, params, daw, player, home, textures, now_s: 1.0 };
        desk.settle();
        desk
    }

    /// Closes the window, does something while it is closed, and opens it again.
    pub fn reopen(self, meanwhile: impl FnOnce(&Daw, &Document)) -> Self {
        let Self { ui, document, daw, player, home, .. } = self;
        let mut editor = ui.into_state();
        editor.detach();
        daw.listen();
        meanwhile(&daw, &document);
        Self::open(editor, (player, document), home, DEFAULT_SIZE, 1.0)
    }

    pub fn step(&mut self) {
        self.now_s += FRAME_S;
        self.ui.input_mut().time = Some(self.now_s);
        self.ui.step();
        self.daw.listen();
    }

    /// Lets time pass with no frames, as between two actions of a person.
    pub fn pause(&mut self, seconds: f64) {
        self.now_s += seconds;
        self.step();
    }

    pub fn until(&mut self, what: &str, mut is_done: impl FnMut(&Self) -> bool) {
        let started = Instant::now();
        while !is_done(self) {
            assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(2));
            self.step();
        }
    }

    /// Runs frames until the worker has nothing left to do and the layout is at rest.
    pub fn settle(&mut self) {
        let mut quiet = 0;
        self.until("the worker", |desk| {
            quiet = if desk.document.is_idle() { quiet + 1 } else { 0 };
            quiet > LAYOUT_FRAMES
        });
    }

    /// How long the editor would sleep if nothing happened.
    pub fn repaint_delay(&self) -> Duration {
        self.ui.output().viewport_output[&ViewportId::ROOT].repaint_delay
    }

    /// The topmost control of that name. A heading may have the same words, and comes second.
    pub fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        let found = self
            .ui
            .query_all_by_label(label)
            .max_by_key(|node| node.accesskit_node().role() != egui::Role::Label);
        found.unwrap_or_else(|| panic!("no {label:?} among {:?}", self.labels()))
    }

    pub fn labels(&self) -> Vec<String> {
        let text = |node: Node| node.accesskit_node().label().or(node.value());
        self.ui.root().children_recursive().filter_map(text).collect()
    }

    pub fn has(&self, label: &str) -> bool {
        self.ui.query_all_by_label(label).next().is_some()
    }

    pub fn mentions(&self, part: &str) -> bool {
        self.labels().iter().any(|label| label.contains(part))
    }

    /// The words on the screen that contain `part`.
    #[track_caller]
    pub fn says(&self, part: &str) -> String {
        let labels = self.labels();
        labels
            .iter()
            .find(|label| label.contains(part))
            .unwrap_or_else(|| panic!("no {part:?} in {labels:?}"))
            .clone()
    }

    pub fn value(&self, label: &str) -> String {
        self.node(label).value().unwrap()
    }

    /// Whether a switch is on, or a choice or a handle is selected.
    pub fn is_on(&self, label: &str) -> bool {
        self.node(label).accesskit_node().toggled() == Some(egui::accesskit::Toggled::True)
    }

    pub fn rect(&self, label: &str) -> Rect {
        self.node(label).rect()
    }

    /// Scrolls a control into view, and gives its centre.
    pub fn reach(&mut self, label: &str) -> Pos2 {
        self.node(label).scroll_to_me();
        (0..LAYOUT_FRAMES).for_each(|_| self.pause(0.5));
        self.rect(label).center()
    }

    pub fn send(&mut self, event: Event) {
        self.ui.event(event);
        self.step();
    }

    pub fn hover(&mut self, pos: Pos2) {
        self.send(Event::PointerMoved(pos));
    }

    pub fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = self.ui.ctx.input(|input| input.modifiers);
        self.send(Event::PointerButton { pos, button, pressed, modifiers });
    }

    /// One click, without waiting for what it starts.
    pub fn tap(&mut self, pos: Pos2, button: PointerButton) {
        self.hover(pos);
        self.button(pos, button, true);
        self.button(pos, button, false);
    }

    pub fn start(&mut self, label: &str) {
        let pos = self.reach(label);
        self.tap(pos, PointerButton::Primary);
    }

    pub fn click(&mut self, label: &str) {
        self.start(label);
        self.settle();
    }

    pub fn clicks(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.click(label));
    }

    pub fn right_click(&mut self, label: &str) {
        let pos = self.reach(label);
        self.tap(pos, PointerButton::Secondary);
        self.settle();
    }

    pub fn double_click(&mut self, pos: Pos2) {
        self.pause(1.0);
        self.tap(pos, PointerButton::Primary);
        self.tap(pos, PointerButton::Primary);
        self.settle();
    }

    /// Presses and moves, and keeps the button down.
    pub fn pull(&mut self, from: Pos2, to: Pos2) {
        self.pause(1.0);
        self.hover(from);
        self.button(from, PointerButton::Primary, true);
        (1..=8).for_each(|step| self.hover(from.lerp(to, step as f32 / 8.0)));
    }

    pub fn release(&mut self) {
        let pos = self.ui.ctx.pointer_latest_pos().unwrap();
        self.button(pos, PointerButton::Primary, false);
        self.settle();
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.pull(from, to);
        self.release();
    }

    /// The track of a slider, which has the same name as its field.
    pub fn slider(&mut self, label: &str) -> Pos2 {
        self.reach(label);
        self.ui.get_by_role_and_label(egui::Role::Slider, label).rect().center()
    }

    pub fn scroll(&mut self, pos: Pos2, notches: f32) {
        self.scroll_with(Modifiers::NONE, pos, notches);
    }

    pub fn scroll_with(&mut self, modifiers: Modifiers, pos: Pos2, notches: f32) {
        self.hover(pos);
        let (unit, phase, source) =
            (egui::MouseWheelUnit::Line, egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
        self.send(Event::MouseWheel { unit, delta: vec2(0.0, notches), modifiers, phase, source });
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.settle();
    }

    pub fn type_into(&mut self, label: &str, text: &str) {
        self.click(label);
        self.send(Event::Text(text.into()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Where a frequency and a level are, on a graph of the range that is shown.
    pub fn on_graph(&self, freq_hz: f32, level_db: f32) -> Pos2 {
        let (plot, range_db) =
            (self.rect("Graph"), self.value("Graph range").trim_start_matches('±').parse::<f32>().unwrap());
        let up = (plot.height() / 2.0 - 12.0) * level_db / range_db;
        egui::pos2(plot.left() + plot.width() * (freq_hz / 20.0).log10() / 3.0, plot.center().y - up)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Clicks a button that opens the file browser, and picks a file of the home folder.
    pub fn pick(&mut self, button: &str, name: &str) {
        self.clicks(&[button, name, "Open"]);
    }

    pub fn profile(&self) -> Arc<Profile> {
        self.document.profile(Bank::A)
    }

    /// Puts a profile in place behind the editor's back.
    pub fn put(&self, profile: Profile) {
        self.document.send(Command::Play(profile.into()));
    }

    /// Plays a signal through the plugin with the editor watching, and returns the left output.
    pub fn play(&mut self, input: &[f32], sidechain: &[f32]) -> Vec<f32> {
        const BLOCK: usize = 4096;
        let mut output = Vec::new();
        for (index, block) in input.chunks(BLOCK).enumerate() {
            output.extend(self.player.process(block, sidechain.get(index * BLOCK..).unwrap_or_default()));
            self.step();
        }
        output
    }

    pub fn picture(&self) -> tiny_skia::Pixmap {
        raster::render(&self.ui.ctx, self.ui.output(), &self.textures)
    }
}

/// A synthetic measurement as the text of a file, with no heading.
pub fn curve_text(level_db: impl Fn(f64) -> f64) -> String {
    fiteq::curve::standard_grid_hz().iter().map(|&hz| format!("{hz:.2} {:.3}\n", level_db(hz))).collect()
}

/// One of the synthetic measurements that ship with FitEQ.
pub fn example(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/examples").join(name)).unwrap()
}

#[track_caller]
pub fn assert_near(value: impl Into<f64>, wanted: f64, within: f64) {
    crate::support::assert_near(value.into(), wanted, within);
}
