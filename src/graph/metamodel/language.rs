//! The languages of models.

/// The language of a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// EXPRESS schemas.
    Express,
    /// UML models of any version, and SysML models.
    Uml,
    /// One whose metamodel a mapping brings along.
    Other,
}

impl Language {
    /// Those that are built in, and can be read.
    pub(crate) const ALL: [Language; 2] = [Language::Express, Language::Uml];

    /// The name that manifests use, `express` or `uml`; or else `other`.
    pub fn name(self) -> &'static str {
        match self {
            Language::Express => "express",
            Language::Uml => "uml",
            Language::Other => "other",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| language.name() == name)
    }
}

/// What messages call the metamodel of this name.
pub(crate) fn title_of(name: &str) -> &str {
    match Language::named(name) {
        Some(Language::Express) => "EXPRESS",
        Some(Language::Uml) => "UML",
        _ => name,
    }
}
