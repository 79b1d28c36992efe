//! Runs the editor in a window: on the host's main thread, or under X11 on the window's own.
//! It never calls the host, and no panic leaves it.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use baseview::dpi::{LogicalSize, NativeSize};
use baseview::{
    Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle, WindowContext, WindowEvent,
    WindowHandler, WindowSize,
};
use egui::{CursorIcon, FullOutput, OutputCommand, Pos2, Rect, Vec2, ViewportCommand, ViewportId};

use super::canvas::Canvas;
use super::input::Input;
use crate::document::guard::{guarded, log};
use crate::document::{Document, Flag};
use crate::editor::Editor;
use crate::editor::file_dialog::{FileDialog, SystemFileDialog};
use crate::editor::keys::KeyNeeds;
use crate::editor::size::{self, WindowKind};

/// How often the window looks for a reason to draw.
const TICK: Duration = Duration::from_millis(15);
/// On macOS the host's sizes are in points, and elsewhere in pixels.
pub const USES_POINTS: bool = NativeSize::<u32>::IS_LOGICAL;

/// What the main thread and the window both use.
pub struct Shared {
    pub editor: Arc<Mutex<Editor>>,
    pub document: Arc<Document>,
    /// Raised by the window.
    pub has_drawn: Flag,
    /// The bits of the host's units in a point. Written by the main thread.
    scale: AtomicU32,
}

impl Shared {
    pub fn new(editor: Arc<Mutex<Editor>>, document: Arc<Document>) -> Self {
        Self { editor, document, has_drawn: Flag::default(), scale: 1_f32.to_bits().into() }
    }

    /// The host's units in a point, with the user's interface scale.
    pub fn scale(&self) -> f32 {
        f32::from_bits(self.scale.load(Relaxed)) * self.document.interface_scale()
    }

    pub fn set_scale(&self, scale: f32) {
        self.scale.store(scale.to_bits(), Relaxed);
        self.document.params.signals.repaint.raise();
    }

    pub fn editor(&self) -> MutexGuard<'_, Editor> {
        self.editor.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The system can call in again from inside a call to the window, so no borrow is held across one.
pub struct Handler {
    #[cfg(windows)]
    key_router: Option<super::windows_keys::KeyRouter>,
    /// The editor uses it for as long as it is kept here.
    _file_dialog: Arc<dyn FileDialog>,
    window: WindowContext,
    /// Under X11 a timer is only heard for as long as its handle is kept.
    _tick: TimerHandle,
    shared: Arc<Shared>,
    is_embedded: bool,
    ctx: egui::Context,
    canvas: RefCell<Canvas>,
    input: RefCell<Input>,
    key_needs: Rc<Cell<KeyNeeds>>,
    cursor: Cell<MouseCursor>,
    opened: Instant,
    /// The user's, as the window's size last allowed for it.
    interface_scale: Cell<f32>,
    /// When the next frame is due, if one is.
    next_frame: Cell<Option<Instant>>,
}

impl Handler {
    pub fn new(window: WindowContext, shared: Arc<Shared>, is_embedded: bool) -> Result<Self, HandlerError> {
        let build = || {
            let (canvas, ctx, key_needs) = (Canvas::new(&window)?, egui::Context::default(), Rc::default());
            let tick = window.create_timer(TICK)?;
            // The host sets the scale, and its own zoom keys stay its own.
            ctx.options_mut(|options| options.zoom_with_keyboard = false);
            shared.editor().attach(&ctx);
            let file_dialog: Arc<dyn FileDialog> =
                Arc::new(SystemFileDialog { parent: window.platform_handle() });
            shared.editor().offer_file_dialog(&file_dialog);
            Ok(Self {
                #[cfg(windows)]
                key_router: super::windows_keys::KeyRouter::new(&window, Rc::clone(&key_needs)),
                _file_dialog: file_dialog,
                window,
                _tick: tick,
                interface_scale: shared.document.interface_scale().into(),
                shared,
                is_embedded,
                ctx,
                canvas: canvas.into(),
                input: RefCell::default(),
                key_needs,
                cursor: Cell::default(),
                opened: Instant::now(),
                next_frame: Cell::default(),
            })
        };
        guarded(Err("a fault of its own".into()), build).map_err(HandlerError::from_boxed)
    }

    fn pixels(&self) -> [u32; 2] {
        self.window.size().physical.into()
    }

    /// The pixels in a point. In a frame that is too small, the editor shrinks and is never cropped.
    fn scale(&self) -> f32 {
        let is_hosts = self.is_embedded && !USES_POINTS;
        let scale = if is_hosts {
            self.shared.scale()
        } else {
            self.window.scale_factor() as f32 * self.shared.document.interface_scale()
        };
        let smallest = WindowKind::of(&self.shared.document).smallest();
        let fitting = (size::unscaled(self.pixels(), 1.0) / smallest).min_elem();
        scale.min(fitting).max(0.25)
    }

    fn frame(&self) -> Result<(), Box<dyn Error>> {
        let (pixels, scale, signals) = (self.pixels(), self.scale(), &self.shared.document.params.signals);
        let Ok(mut canvas) = self.canvas.try_borrow_mut() else { return Ok(()) };
        self.next_frame.take();
        signals.repaint.set(false);
        let mut input = self.input.borrow_mut().raw.take();
        input.time = Some(self.opened.elapsed().as_secs_f64());
        input.screen_rect = Some(Rect::from_min_size(Pos2::ZERO, size::unscaled(pixels, scale)));
        input.max_texture_side = Some(canvas.largest_texture());
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);

        let mut output = self.ctx.run_ui(input, |ui| self.shared.editor().show(ui));
        self.key_needs.set(self.shared.editor().key_needs(&self.ctx));
        let primitives = self.ctx.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        let painted = canvas.paint(pixels, output.pixels_per_point, &primitives, &mut output.textures_delta);
        output.textures_delta.clear();
        drop(canvas);
        painted?;

        if !self.shared.has_drawn.is_raised() {
            self.shared.has_drawn.raise();
            signals.wake_main_thread();
        }
        self.obey(output);
        self.follow_interface_scale();
        Ok(())
    }

    /// Does what the editor asked for in a frame.
    fn obey(&self, mut output: FullOutput) {
        for command in std::mem::take(&mut output.platform_output.commands) {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
        let cursor = cursor_for(output.platform_output.cursor_icon);
        if self.cursor.replace(cursor) != cursor {
            // The cursor's shape is only a hint.
            self.window.set_mouse_cursor(cursor).ok();
        }
        let Some(viewport) = output.viewport_output.get(&ViewportId::ROOT) else { return };
        self.plan_frame(viewport.repaint_delay);
        // Under X11 the next tick asks. One frame straight after another could keep the window's thread
        // from ever hearing that the host wants to close or resize it.
        if !cfg!(target_os = "linux") {
            self.draw_if_due();
        }
        for command in &viewport.commands {
            match command {
                ViewportCommand::InnerSize(size) => self.resize(*size),
                ViewportCommand::RequestPaste => {
                    self.input.borrow_mut().paste();
                    self.plan_frame(Duration::ZERO);
                }
                _ => {}
            }
        }
    }

    /// The window keeps its size in points, so it grows with all that is in it.
    fn follow_interface_scale(&self) {
        let document = &self.shared.document;
        let before = self.interface_scale.replace(document.interface_scale());
        if before == self.interface_scale.get() {
            return;
        }
        if self.is_embedded {
            document.params.signals.wake_main_thread();
        } else {
            let size = size::unscaled(self.pixels(), self.window.scale_factor() as f32 * before);
            self.resize(WindowKind::of(document).allowed(size));
        }
    }

    fn resize(&self, size: Vec2) {
        if self.is_embedded {
            size::store(&self.shared.document, size);
            self.shared.document.params.signals.wake_main_thread();
        } else if let Err(error) = self.window.resize(logical(size * self.interface_scale.get())) {
            log(&format!("The window could not be resized: {error}"));
        }
    }

    fn plan_frame(&self, delay: Duration) {
        let times = [self.next_frame.get(), Instant::now().checked_add(delay)];
        self.next_frame.set(times.into_iter().flatten().min());
    }

    fn draw_soon(&self) {
        self.plan_frame(Duration::ZERO);
        self.draw_if_due();
    }

    /// The first frame comes by itself. Under X11, asking for one before it would leave the window blank.
    fn draw_if_due(&self) {
        if self.shared.has_drawn.is_raised() && self.next_frame.get().is_some_and(|due| due <= Instant::now())
        {
            self.window.request_redraw();
        }
    }

    fn take(&self, event: Event) -> EventStatus {
        // An embedded window gets no keys until it takes the focus.
        if matches!(event, Event::Mouse(MouseEvent::ButtonPressed { .. })) && !self.window.has_focus() {
            #[cfg(windows)]
            if let Some(router) = &self.key_router {
                router.note_hosts_focus();
            }
            self.window.focus().ok();
        }
        let scale = self.scale();
        let mut input = self.input.borrow_mut();
        let status = match event {
            Event::Mouse(event) => input.take_mouse(event, scale),
            Event::Keyboard(event) => input.take_key(&event, self.key_needs.get()),
            Event::Window(event @ (WindowEvent::Focused | WindowEvent::Unfocused)) => {
                let is_focused = matches!(event, WindowEvent::Focused);
                // Windows gives the release to whoever has taken over, so the gesture would never end.
                // X11 always delivers it, and reports a loss of focus at the start of the first drag.
                if cfg!(windows) && !is_focused {
                    input.release_buttons();
                }
                input.set_focused(is_focused);
                EventStatus::Captured
            }
            _ => return EventStatus::Ignored,
        };
        drop(input);
        self.draw_soon();
        status
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        guarded(Err("a fault of its own".into()), || self.frame()).map_err(|error| {
            log(&format!("The window could not be drawn and has closed, and the EQ plays on: {error}"));
            HandlerError::from_boxed(error)
        })
    }

    fn resized(&self, _: WindowSize) -> Result<(), HandlerError> {
        self.draw_soon();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        guarded(EventStatus::Ignored, || self.take(event))
    }

    fn on_timer(&self, _: &TimerHandle) {
        if self.shared.document.params.signals.repaint.take() {
            self.plan_frame(Duration::ZERO);
        }
        self.draw_if_due();
    }
}

pub fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

fn cursor_for(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::PointingHand | CursorIcon::Grab => MouseCursor::Hand,
        CursorIcon::Grabbing => MouseCursor::HandGrabbing,
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::Crosshair => MouseCursor::Crosshair,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeVertical => MouseCursor::NsResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}
