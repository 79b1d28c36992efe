//! Over-ear or in-ear, and the rig. A curve does not show either, so they come from names or from the user.

use super::{BuiltInTarget, Recipe, Target};

const IN_EAR_WORDS: [&str; 10] =
    ["inear", "inears", "ie", "iem", "iems", "iemgraphtool", "earbud", "earbuds", "earphone", "earphones"];
const OVER_EAR_WORDS: [&str; 6] = ["overear", "overears", "onear", "onears", "aroundear", "oe"];

/// "In-ear microphone" and "on ear simulator" say nothing of the headphone.
const RIG_WORDS: [&str; 5] = ["mic", "canal", "sim", "coupler", "drum"];

/// How a headphone is worn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    OverEar,
    InEar,
}

/// What a headphone was measured on. A target holds only for its own rig.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rig {
    Gras,
    Coupler711,
    Bk5128,
}

/// A text's words in lower case, and each "ear" run together with the word before it, so that "in-ear" counts as one.
fn terms(text: &str) -> Vec<String> {
    let text = text.to_lowercase();
    let words: Vec<&str> =
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_of_the_rig =
        |at: usize| words.get(at).is_some_and(|word| RIG_WORDS.iter().any(|rig| word.starts_with(rig)));
    let ears = (1..words.len()).filter(|&at| words[at].starts_with("ear") && !is_of_the_rig(at + 1));
    let pairs = ears.map(|at| words[at - 1..=at].concat());
    words.iter().map(|word| word.to_string()).chain(pairs).collect()
}

impl Form {
    /// What a name or a heading says. One that mentions both says nothing.
    pub fn named_in(text: &str) -> Option<Self> {
        let terms = terms(text);
        let has = |known: &[&str]| terms.iter().any(|term| known.contains(&term.as_str()));
        match (has(&OVER_EAR_WORDS), has(&IN_EAR_WORDS)) {
            (true, false) => Some(Self::OverEar),
            (false, true) => Some(Self::InEar),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::InEar { "in-ear" } else { "over-ear" }
    }

    /// The target to start from. With no rig known, that is Harman's.
    pub fn usual_target(self, rig: Option<Rig>) -> BuiltInTarget {
        match (self, rig) {
            (Self::OverEar, Some(Rig::Bk5128)) => BuiltInTarget::TiltedDiffuseField5128,
            (Self::InEar, Some(Rig::Bk5128)) => BuiltInTarget::Jm1,
            (Self::OverEar, _) => BuiltInTarget::HarmanOverEar2018,
            (Self::InEar, _) => BuiltInTarget::HarmanInEar2019,
        }
    }
}

impl Rig {
    pub const ALL: [Self; 3] = [Self::Gras, Self::Coupler711, Self::Bk5128];

    pub fn named_in(text: &str) -> Option<Self> {
        terms(text).iter().find_map(|term| match term.as_str() {
            // The 4620 is the 5128's ear simulator alone.
            "5128" | "4620" => Some(Self::Bk5128),
            "711" => Some(Self::Coupler711),
            "gras" | "kemar" => Some(Self::Gras),
            _ => None,
        })
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Gras => "GRAS rigs",
            Self::Coupler711 => "711 couplers",
            Self::Bk5128 => "the B&K 5128",
        }
    }
}

impl BuiltInTarget {
    /// Nothing for a target that needs no particular rig.
    #[doc(hidden)]
    pub fn rig(self) -> Option<Rig> {
        match self {
            Self::HarmanOverEar2018 | Self::HarmanOverEar2013 | Self::DiffuseFieldGras => Some(Rig::Gras),
            Self::HarmanInEar2019 | Self::AutoEqInEar => Some(Rig::Coupler711),
            Self::Jm1 | Self::DiffuseField5128 | Self::TiltedDiffuseField5128 => Some(Rig::Bk5128),
            Self::Flat | Self::HarmanInRoom | Self::OwnResponse => None,
        }
    }
}

impl Target {
    /// Nothing for a target that serves both.
    fn form(&self) -> Option<Form> {
        use BuiltInTarget::*;
        match self {
            Self::BuiltIn(HarmanOverEar2018 | HarmanOverEar2013 | TiltedDiffuseField5128) => {
                Some(Form::OverEar)
            }
            Self::BuiltIn(HarmanInEar2019 | AutoEqInEar | Jm1) => Some(Form::InEar),
            Self::BuiltIn(_) => None,
            Self::Curve(curve) => Form::named_in(&curve.name),
        }
    }

    fn rig(&self) -> Option<Rig> {
        match self {
            Self::BuiltIn(target) => target.rig(),
            Self::Curve(curve) => Rig::named_in(&curve.name),
        }
    }
}

#[doc(hidden)]
impl Recipe {
    /// What the target says, or else what the recipe has been told.
    pub fn form(&self) -> Form {
        self.target.form().unwrap_or(if self.is_in_ear { Form::InEar } else { Form::OverEar })
    }

    /// A target that serves both forms leaves the form as it is.
    pub fn set_target(&mut self, target: Target) {
        self.is_in_ear = self.form() == Form::InEar && target.form().is_none();
        self.target = target;
    }

    /// A target for the other form or for another rig gives way to the usual one.
    pub fn set_form(&mut self, form: Form, rig: Option<Rig>) {
        let is_other_form = self.form() != form && (self.target.form().is_some() || self.has_own_target());
        // GRAS rigs have a 711 coupler inside, so those two share their targets.
        let is_other_rig = match (&self.target, rig.zip(self.target.rig())) {
            (Target::BuiltIn(_), Some((new, old))) => (new == Rig::Bk5128) != (old == Rig::Bk5128),
            _ => false,
        };
        if is_other_form || is_other_rig {
            self.target = Target::BuiltIn(form.usual_target(rig.or(self.target.rig())));
        }
        self.is_in_ear = form == Form::InEar && self.target.form().is_none();
    }

    /// Whether the target came in one file with a measurement, which its name tells.
    fn has_own_target(&self) -> bool {
        let file = self.target.label().strip_suffix(" target");
        file.is_some_and(|file| self.measurements.iter().any(|each| each.name.starts_with(file)))
    }
}
