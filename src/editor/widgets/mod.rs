//! The editor's own controls. Each is painted here and carries a name for screen readers.

mod button;
mod chart;
mod icon;
mod layout;
mod menu;
mod notice;
mod number;
mod text;
mod text_field;

pub use button::{Button, fold, segmented, switch};
pub use chart::chart;
pub use icon::Icon;
pub use layout::{divider, downwards, leftwards, region, rightwards, rule};
pub use menu::{MenuItem, dropdown, long_list, menu, menu_caption, popup};
pub use notice::Notice;
pub use number::Number;
pub use text::{caption, elided, heading, hint, line, progress_bar, row};
pub use text_field::text_field;
