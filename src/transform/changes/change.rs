//! One difference, and the declaration that has some.

use crate::graph::NodeId;

/// Why data that was valid may stop being so; none if it stays valid.
pub(super) type Harm = Option<String>;

pub(super) fn harm_if(is_harmful: bool, reason: &str) -> Harm {
    is_harmful.then(|| reason.to_owned())
}

/// The fields are those of the metamodel's `Change`.
#[derive(Default)]
pub(super) struct Change {
    pub aspect: &'static str,
    pub action: &'static str,
    pub name: Option<String>,
    pub before: Option<String>,
    pub after: Option<String>,
    pub harm: Harm,
    /// Declarations of the new edition. None stands for all the subtypes that both editions have.
    pub reaches: Option<Vec<NodeId>>,
}

impl Change {
    pub fn new(aspect: &'static str, action: &'static str) -> Self {
        Self { aspect, action, ..Self::default() }
    }

    pub fn named<'n>(self, name: impl Into<Option<&'n str>>) -> Self {
        Self { name: name.into().map(str::to_owned), ..self }
    }

    pub fn before(self, text: impl Into<String>) -> Self {
        Self { before: Some(text.into()), ..self }
    }

    pub fn after(self, text: impl Into<String>) -> Self {
        Self { after: Some(text.into()), ..self }
    }

    pub fn harm(self, harm: Harm) -> Self {
        Self { harm, ..self }
    }

    pub fn reaching(self, declarations: Vec<NodeId>) -> Self {
        Self { reaches: Some(declarations), ..self }
    }

    /// For a change that no subtype inherits.
    pub fn local(self) -> Self {
        self.reaching(Vec::new())
    }
}

/// A declaration of either edition, or of both.
pub(super) struct Entry {
    pub name: String,
    pub category: &'static str,
    pub status: &'static str,
    pub new: Option<NodeId>,
    pub changes: Vec<Change>,
}

impl Entry {
    pub fn is_breaking(&self) -> bool {
        self.changes.iter().any(|change| change.harm.is_some())
    }
}
