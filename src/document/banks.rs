//! What the banks A and B hold. It is a value that is cheap to copy, so the history keeps whole copies.

use std::ops::{Index, IndexMut};
use std::sync::{Arc, LazyLock};

use super::{draft, system_draft};
use crate::fit::{Mode, Recipe, SystemRecipe};
use crate::profile::banks::Bank;
use crate::profile::{Profile, Tuner};
use crate::system::FittedSystem;

#[derive(Clone, Default)]
pub(super) struct BankContents {
    pub profile: Arc<Profile>,
    /// The draft that the profile was fitted from. The profile's own recipe has its dense curves thinned,
    /// so it cannot be compared with a draft.
    pub fitted_from: Option<Arc<Recipe>>,
    /// What the next fit will be made from. A bank that has none shows the other's.
    pub draft: Option<Arc<Recipe>>,
    /// The same for the mode that is not showing: speakers while the draft is for headphones, and the reverse.
    pub other_draft: Option<Arc<Recipe>>,
    /// There while the profile has been changed by nothing but tuning since this was made.
    pub tuner: Option<Arc<Tuner>>,
    pub origin: Origin,
    /// While there is one, it plays in place of the profile.
    pub system: Option<Arc<FittedSystem>>,
    /// What the next fit of a system will be made from. A bank that has none shows the other's.
    pub system_draft: Option<Arc<SystemRecipe>>,
}

/// How a bank came by its profile.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Origin {
    /// It has never been given one.
    #[default]
    Unused,
    FittedOrOpened,
    EditedByHand,
}

impl BankContents {
    pub fn set_profile(&mut self, profile: Arc<Profile>, origin: Origin) {
        (self.profile, self.origin, self.tuner) = (profile, origin, None);
    }

    pub fn set_system(&mut self, fitted: Arc<FittedSystem>) {
        self.system = Some(fitted);
        if self.origin == Origin::Unused {
            self.origin = Origin::FittedOrOpened;
        }
    }

    pub fn has_system_of(&self, other: &Self) -> bool {
        self.system.as_ref().map(Arc::as_ptr) == other.system.as_ref().map(Arc::as_ptr)
    }

    /// A draft for the other mode puts the last one aside.
    pub fn set_draft(&mut self, new: Arc<Recipe>) {
        let mode = new.settings.mode;
        if let Some(last) = self.draft.replace(new).filter(|last| last.settings.mode != mode) {
            self.other_draft = (*last != draft::blank(last.settings.mode)).then_some(last);
        }
    }

    /// Takes a profile that was made elsewhere. Its recipe, if it has one, becomes the draft.
    pub fn adopt(&mut self, profile: Arc<Profile>) {
        self.fitted_from = profile.recipe.clone().map(Arc::new);
        if let Some(recipe) = self.fitted_from.clone() {
            self.set_draft(recipe);
        }
        self.set_profile(profile, Origin::FittedOrOpened);
    }
}

#[derive(Clone, Default)]
pub(super) struct Banks([BankContents; 2]);

impl Banks {
    pub fn profiles(&self) -> [Arc<Profile>; 2] {
        Bank::BOTH.map(|bank| self[bank].profile.clone())
    }

    /// The draft that a bank shows.
    pub fn draft(&self, bank: Bank) -> &Arc<Recipe> {
        static BLANK: LazyLock<Arc<Recipe>> = LazyLock::new(|| Arc::new(draft::blank(Mode::Headphone)));
        self[bank].draft.as_ref().or(self[bank.other()].draft.as_ref()).unwrap_or(&BLANK)
    }

    pub fn system_draft(&self, bank: Bank) -> &Arc<SystemRecipe> {
        static BLANK: LazyLock<Arc<SystemRecipe>> = LazyLock::new(|| Arc::new(system_draft::blank()));
        self[bank].system_draft.as_ref().or(self[bank.other()].system_draft.as_ref()).unwrap_or(&BLANK)
    }

    /// Gives a bank the drafts that it shows as its own. From then on, changes to the other's are not its own.
    pub fn own_drafts(&mut self, bank: Bank) {
        if self[bank].draft.is_none() {
            self[bank].draft = Some(self.draft(bank).clone());
            self[bank].other_draft = self[bank.other()].other_draft.clone();
        }
    }

    /// A bank that has never had a profile starts as a copy of the other. Returns whether it did.
    pub fn fill_if_unused(&mut self, bank: Bank) -> bool {
        let (own, other) = (self[bank].clone(), self[bank.other()].clone());
        let is_filled =
            own.origin == Origin::Unused && (!other.profile.bands.is_empty() || other.system.is_some());
        let other = BankContents { system_draft: own.system_draft.or(other.system_draft), ..other };
        if is_filled && own.draft.is_some() {
            self[bank] =
                BankContents { draft: own.draft, other_draft: own.other_draft, tuner: None, ..other };
        } else if is_filled {
            self[bank] = other;
        }
        is_filled
    }

    pub fn copy_profile(&mut self, from: Bank) {
        let (source, to) = (self[from].clone(), &mut self[from.other()]);
        let profile = source.profile;
        if source.system.is_some() {
            to.system_draft = source.system_draft;
        }
        to.system = source.system;
        // Unfitted work on the same recipe is not lost to a copy.
        if profile.recipe == to.profile.recipe {
            to.set_profile(profile, source.origin);
        } else {
            to.adopt(profile);
            to.origin = source.origin;
        }
    }

    /// Whether the user would see no difference.
    pub fn looks_like(&self, other: &Self) -> bool {
        let is_alike = |bank| {
            let has_same_system =
                self[bank].has_system_of(&other[bank]) || self[bank].system == other[bank].system;
            is_same(&self[bank].profile, &other[bank].profile)
                && is_same(self.draft(bank), other.draft(bank))
                && has_same_system
                && is_same(self.system_draft(bank), other.system_draft(bank))
        };
        Bank::BOTH.into_iter().all(is_alike)
    }
}

pub(super) fn is_same<T: PartialEq>(a: &Arc<T>, b: &Arc<T>) -> bool {
    Arc::ptr_eq(a, b) || a == b
}

impl Index<Bank> for Banks {
    type Output = BankContents;

    fn index(&self, bank: Bank) -> &BankContents {
        &self.0[bank.index()]
    }
}

impl IndexMut<Bank> for Banks {
    fn index_mut(&mut self, bank: Bank) -> &mut BankContents {
        &mut self.0[bank.index()]
    }
}
