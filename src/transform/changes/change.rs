//! One difference, and the declaration that has some.

use crate::express::model::DeclarationId;

/// Why data that was valid may stop being so; none if it stays valid.
pub(super) type Harm = Option<String>;

pub(super) fn harm_if(is_harmful: bool, reason: &str) -> Harm {
    is_harmful.then(|| reason.to_owned())
}

/// What cannot be decided is breaking.
pub(super) fn undecided(question: &str) -> Harm {
    Some(format!("it cannot be decided whether {question}"))
}

macro_rules! worded {
    ($(#[$doc:meta] $name:ident { $($variant:ident: $word:literal,)* })*) => {$(
        #[$doc]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $word, "`")] $variant,)*
        }

        impl $name {
            /// As reports spell it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }
    )*};
}

worded! {
    /// What a change concerns.
    Aspect {
        Declaration: "declaration", Interface: "interface", Supertypes: "supertypes",
        Abstract: "abstract", SubtypeConstraint: "subtype constraint",
        ExchangeOrder: "exchange order", Attribute: "attribute",
        DerivedAttribute: "derived attribute", InverseAttribute: "inverse attribute",
        UniqueRule: "unique rule", WhereRule: "where rule",
        Definition: "definition", Item: "item", Member: "member",
    }
    /// What was done.
    Action {
        Added: "added", Removed: "removed", Renamed: "renamed", Moved: "moved", Changed: "changed",
    }
}

/// One difference between two editions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    /// The latest name of the declaration, after that of its schema if that is not the context.
    pub declaration: String,
    /// What it concerns.
    pub aspect: Aspect,
    /// What was done.
    pub action: Action,
    /// The latest name of the attribute, rule, item or member.
    pub name: Option<String>,
    /// What it was: EXPRESS, or for a rename or a move, a name.
    pub before: Option<String>,
    /// What it is, likewise.
    pub after: Option<String>,
    /// Why it is breaking, if it is.
    pub reason: Option<String>,
    /// Declarations of the new edition. None stands for all the subtypes that both editions have.
    pub(super) reaches: Option<Vec<DeclarationId>>,
    pub(super) key: String,
    pub(super) is_accepted: bool,
}

impl Change {
    /// Whether an exchange file that was valid may stop being so.
    pub fn is_breaking(&self) -> bool {
        self.reason.is_some()
    }

    /// The name by which a file of decisions accepts it, such as `bell: attribute mass changed`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Whether it is breaking, and a file of decisions accepts that.
    pub fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    pub(super) fn new(aspect: Aspect, action: Action) -> Self {
        let ([declaration, key], [name, before, after, reason], reaches, is_accepted) =
            Default::default();
        Self { declaration, aspect, action, name, before, after, reason, reaches, key, is_accepted }
    }

    pub(super) fn named<'n>(self, name: impl Into<Option<&'n str>>) -> Self {
        Self { name: name.into().map(str::to_owned), ..self }
    }

    pub(super) fn before(self, text: impl Into<String>) -> Self {
        Self { before: Some(text.into()), ..self }
    }

    pub(super) fn after(self, text: impl Into<String>) -> Self {
        Self { after: Some(text.into()), ..self }
    }

    pub(super) fn harm(self, reason: Harm) -> Self {
        Self { reason, ..self }
    }

    pub(super) fn reaching(self, declarations: Vec<DeclarationId>) -> Self {
        Self { reaches: Some(declarations), ..self }
    }

    /// For a change that no subtype inherits.
    pub(super) fn local(self) -> Self {
        self.reaching(Vec::new())
    }
}

/// A declaration of either edition, or of both.
pub(super) struct Entry {
    pub name: String,
    pub category: &'static str,
    pub status: Action,
    pub new: Option<DeclarationId>,
    pub changes: Vec<Change>,
}

impl Entry {
    pub fn is_breaking(&self) -> bool {
        self.changes.iter().any(Change::is_breaking)
    }
}
