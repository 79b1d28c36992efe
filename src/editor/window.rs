//! The editor as the host sees it: a resizable window whose size is kept with the project.

use std::cell::{Ref, RefCell};
use std::error::Error;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{CursorIcon, Rect, Sense, Ui, Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{self as framework, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditor, EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp};

use super::{DEFAULT_SIZE, Editor, Folders, SMALLEST_SIZE, theme};
use crate::plugin::FitEqParams;

const LARGEST_SIZE: Vec2 = vec2(3840.0, 2400.0);
const RESIZE_HINT: ResizeHint =
    ResizeHint::resizable().with_min_logical_size(LogicalSize::new(SMALLEST_SIZE.x, SMALLEST_SIZE.y));

#[derive(Clone)]
struct App {
    editor: Arc<Mutex<Editor>>,
    params: Arc<FitEqParams>,
}

impl App {
    fn editor(&self) -> MutexGuard<'_, Editor> {
        self.editor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn window(&self) -> Option<Window> {
        let size = stored_size(&self.params);
        let state = EguiEditorState::from_size(LogicalSize::new(size.x, size.y), 1.0);
        let settings = EguiNiceSettings::new().with_tile("FitEQ").with_resize_hint(RESIZE_HINT);
        let egui = nice_plug_egui::create_egui_editor(
            state.clone(),
            self.params.repaint.clone(),
            settings,
            self.clone(),
        )?;
        Some(Window { state, egui })
    }
}

impl NiceEguiApp for App {
    fn build(&mut self, ctx: egui::Context, gui: GuiContext, _frame: &mut Frame) -> Result<(), HandlerError> {
        #[cfg(target_os = "linux")]
        if let Err(error) = super::x11::start_listening(_frame.baseview_window()) {
            nice_plug::nice_warn!("The editor may stay blank: {error}");
        }
        self.editor().attach(&ctx, gui);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        self.editor().show(ui);
    }

    fn resized(&mut self, size: WindowSize) {
        let size = (size.logical.width as f32, size.logical.height as f32);
        *self.params.window_size.lock().unwrap_or_else(PoisonError::into_inner) = Some(size);
    }
}

struct Window {
    state: Arc<EguiEditorState>,
    egui: EguiEditor<App>,
}

/// The framework asks for the editor before any project is loaded and fixes its size then, so the
/// window is described anew whenever the project has another size.
pub struct PluginEditor {
    app: App,
    window: RefCell<Window>,
}

impl PluginEditor {
    /// Also puts the user's profile for new instances in place.
    pub fn new(params: Arc<FitEqParams>) -> Option<Self> {
        let app =
            App { editor: Arc::new(Mutex::new(Editor::new(params.clone(), Folders::for_user()))), params };
        Some(Self { window: RefCell::new(app.window()?), app })
    }

    fn egui(&self) -> Ref<'_, EguiEditor<App>> {
        // A host may ask for the size from inside `spawn`, and then the window is right already.
        if let Ok(mut window) = self.window.try_borrow_mut() {
            let size = window.state.logical_size();
            let is_other = (vec2(size.width, size.height) - stored_size(&self.app.params)).length() >= 1.0;
            if let Some(resized) = (is_other && !window.state.is_open()).then(|| self.app.window()).flatten()
            {
                *window = resized;
            }
        }
        Ref::map(self.window.borrow(), |window| &window.egui)
    }
}

impl framework::Editor for PluginEditor {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        self.egui().spawn(parent, wait_for_parent, fallback_scale_factor, gui, host)
    }

    fn size(&self) -> NativeSize<u32> {
        self.egui().size()
    }

    fn resize_hint(&self) -> ResizeHint {
        RESIZE_HINT
    }

    #[allow(unsafe_code)]
    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller's promise is the one that this needs.
        unsafe { self.egui().assume_standalone_in_process() }
    }
}

fn stored_size(params: &FitEqParams) -> Vec2 {
    let stored = *params.window_size.lock().unwrap_or_else(PoisonError::into_inner);
    stored
        .map(Vec2::from)
        .filter(|size| size.is_finite())
        .map_or(DEFAULT_SIZE, |size| size.clamp(SMALLEST_SIZE, LARGEST_SIZE))
}

/// A grip for hosts whose plugin windows have no frame to drag.
pub(super) fn resize_corner(ui: &mut Ui, window: Rect) {
    let corner = Rect::from_min_max(window.max - vec2(16.0, 16.0), window.max);
    let response = ui.interact(corner, ui.make_persistent_id("resize"), Sense::DRAG);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, "Resize the window"));
    let ink = if response.hovered() || response.dragged() { theme::TEXT } else { theme::RAISED };
    for reach in [8.0, 13.0] {
        ui.painter().line_segment([window.max - vec2(reach, 3.0), window.max - vec2(3.0, reach)], (1.2, ink));
    }
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(response.id, window.size()));
    }
    if let (Some(start), Some(moved)) =
        (ui.data(|data| data.get_temp::<Vec2>(response.id)), response.total_drag_delta())
    {
        let size = (start + moved).round().clamp(SMALLEST_SIZE, LARGEST_SIZE);
        if response.dragged() && size != window.size().round() {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
}
