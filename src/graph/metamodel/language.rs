//! The languages, and the built-in metamodel of each.

use std::sync::OnceLock;

use super::Metamodel;
use crate::{
    data::{built_in_text, parse_ron},
    diagnostic::Code,
};

/// The language of a model, which is the name of its metamodel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// EXPRESS schemas.
    Express,
    /// UML models of any version, and SysML models.
    Uml,
}

impl Language {
    pub(crate) const ALL: [Language; 2] = [Language::Express, Language::Uml];

    /// The name that manifests use: `express` or `uml`.
    pub fn name(self) -> &'static str {
        match self {
            Language::Express => "express",
            Language::Uml => "uml",
        }
    }

    /// The name that messages use.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Language::Express => "EXPRESS",
            Language::Uml => "UML",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| language.name() == name)
    }

    pub(crate) fn metamodel(self) -> &'static Metamodel {
        static LOADED: [OnceLock<Metamodel>; 2] = [OnceLock::new(), OnceLock::new()];
        LOADED[self as usize].get_or_init(|| {
            let text = built_in_text(&format!("metamodels/{}.ron", self.name()));
            let file =
                parse_ron(text, 0, Code::BadManifest).expect("built-in metamodels are valid");
            Metamodel::new(self, file)
        })
    }
}
