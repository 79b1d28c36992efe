//! What a job brings back for the document to take up.

use super::draft::{DraftEdit, FormBasis};
use super::event::Event;
use super::reading::Reading;
use super::storage::{Folders, Stored};
use super::system_draft::SystemEdit;
use super::tone_set::ToneSet;
use crate::fit::Target;
use crate::profile::Profile;
use crate::system::FittedSystem;

/// The document takes up each part, in this order.
#[derive(Default)]
pub(super) struct Delivery {
    pub stored: Option<Stored>,
    pub edits: Vec<DraftEdit>,
    /// The opened measurement with its other side and reseatings, to offer to the user.
    pub companions: Option<Reading>,
    pub form_basis: Option<FormBasis>,
    /// The target that came in the measurement's file.
    pub own_target: Option<Target>,
    pub to_play: Option<Profile>,
    pub system_edits: Vec<SystemEdit>,
    pub system_to_play: Option<FittedSystem>,
    pub tone_to_play: Option<ToneSet>,
    pub events: Vec<Event>,
}

impl From<Event> for Delivery {
    fn from(event: Event) -> Self {
        Self { events: vec![event], ..Self::default() }
    }
}

impl Delivery {
    pub fn of_edit(edit: DraftEdit, event: Option<Event>) -> Self {
        Self { edits: vec![edit], events: Vec::from_iter(event), ..Self::default() }
    }

    /// After a change to the user's folder, all that is now in it.
    pub fn of_stored(folders: &Folders, confirmation: Option<String>) -> Self {
        Self {
            stored: Some(folders.read()),
            events: Vec::from_iter(confirmation.map(Event::Confirmed)),
            ..Self::default()
        }
    }
}
