//! One FitEQ in a host, whatever the format. Nothing here calls the host: the entry points ask what
//! it should be told, each on the threads that its format allows.

use std::sync::{Arc, Mutex};

use super::guard::keep_loaded;
use super::params::FitEqParams;
use super::processor::Processor;
use super::state;
use crate::editor::{Editor, EditorWindow, Folders};

pub struct Instance {
    pub params: Arc<FitEqParams>,
    pub processor: Processor,
    /// It lives as long as the instance, so work in progress outlasts the window.
    editor: Arc<Mutex<Editor>>,
}

impl Instance {
    /// Starts with what the user has chosen for new instances.
    pub fn for_user() -> Self {
        keep_loaded();
        let params = Arc::new(FitEqParams::default());
        let editor = Arc::new(Mutex::new(Editor::new(params.clone(), Folders::for_user())));
        Self { processor: Processor::new(params.clone()), params, editor }
    }

    /// A window for the editor, not yet open.
    pub fn window(&self) -> EditorWindow {
        EditorWindow::new(self.editor.clone(), self.params.clone())
    }

    pub(super) fn save(&self) -> serde_json::Result<Vec<u8>> {
        self.with_idle_editor(Editor::catch_up);
        state::save(&self.params)
    }

    /// Returns whether the bytes were a state.
    pub(super) fn load(&self, bytes: &[u8]) -> bool {
        let is_loaded = state::load(&self.params, bytes);
        if is_loaded {
            self.processor.prepare();
        }
        is_loaded
    }

    /// The main thread's chores. Returns whether the host should now mark the project as changed.
    pub(super) fn take_project_change(&self) -> bool {
        let (signals, revision) = (&self.params.signals, &self.params.revision);
        if signals.new_replies.take() {
            self.with_idle_editor(|editor| {
                if !editor.is_shown() {
                    editor.catch_up();
                }
            });
        }
        let has_changed = signals.take_project_change();
        if has_changed {
            revision.edit(f32::from(!revision.value()));
            revision.let_go();
        }
        has_changed
    }

    /// An editor that is busy is drawing a frame, and so catches up by itself.
    fn with_idle_editor(&self, work: impl FnOnce(&mut Editor)) {
        if let Ok(mut editor) = self.editor.try_lock() {
            work(&mut editor);
        }
    }
}
