//! The fixed parts of the window, around the graph.

pub mod band_menu;
mod band_table;
mod check_menu;
mod controls;
pub mod drawer;
mod extras;
mod figures;
mod fit_bar;
mod fit_settings;
mod measurements;
mod messages;
mod open_menu;
pub mod output_bar;
mod room;
pub mod sidebar;
mod studio;
pub mod system;
mod target;
mod tone_bar;
mod tone_controls;
pub mod top_bar;
pub mod welcome;
