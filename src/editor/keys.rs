//! Which keys the editor needs. All others belong to the DAW, above all its space bar.

use egui::{Key, Modifiers};

/// Undo, redo and paste.
const SHORTCUTS: [Key; 3] = [Key::Z, Key::Y, Key::V];
const NAVIGATION: [Key; 7] =
    [Key::Escape, Key::Enter, Key::Tab, Key::ArrowLeft, Key::ArrowRight, Key::ArrowUp, Key::ArrowDown];
const TEXT_SHORTCUTS: [Key; 9] = [
    Key::A,
    Key::C,
    Key::X,
    Key::ArrowLeft,
    Key::ArrowRight,
    Key::Home,
    Key::End,
    Key::Backspace,
    Key::Delete,
];

/// Each includes the one before it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum KeyNeeds {
    #[default]
    Shortcuts,
    /// A dialog or a menu is open, or a control has the focus.
    Navigation,
    /// A text field has the focus.
    Typing,
}

impl KeyNeeds {
    pub fn of(ctx: &egui::Context, has_dialog: bool) -> Self {
        if ctx.text_edit_focused() {
            Self::Typing
        } else if has_dialog
            || egui::Popup::is_any_open(ctx)
            || ctx.memory(|memory| memory.focused().is_some())
        {
            Self::Navigation
        } else {
            Self::Shortcuts
        }
    }

    /// Ctrl with Alt is how Windows spells AltGr, which types a character.
    pub fn is_shortcut(modifiers: Modifiers) -> bool {
        modifiers.command && !modifiers.alt
    }

    /// `key` is nothing for one that egui has no name for, such as a letter with an accent.
    pub fn includes(self, key: Option<Key>, modifiers: Modifiers) -> bool {
        let is_among = |keys: &[Key]| key.is_some_and(|key| keys.contains(&key));
        if Self::is_shortcut(modifiers) {
            return is_among(&SHORTCUTS) || (self == Self::Typing && is_among(&TEXT_SHORTCUTS));
        }
        match self {
            Self::Shortcuts => false,
            Self::Navigation => is_among(&NAVIGATION),
            Self::Typing => !key.is_some_and(|key| (Key::F1..=Key::F35).contains(&key)),
        }
    }
}
