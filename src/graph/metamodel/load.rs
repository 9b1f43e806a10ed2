//! Loads the built-in metamodels, and those that a mapping brings or adds to.

use std::sync::{Mutex, OnceLock};

use super::{Language, Metamodel, check::check, file::MetamodelFile};
use crate::{
    data::{Folder, built_in_text, parse_ron},
    diagnostic::{Code, Result},
    graph::{changes, express, uml},
    source::{Problems, Sources},
    system::threads::lock,
};

fn file_of(name: &str) -> String {
    format!("metamodels/{name}.ron")
}

impl Metamodel {
    pub fn express() -> &'static Self {
        static LOADED: OnceLock<Metamodel> = OnceLock::new();
        LOADED.get_or_init(|| Self::load_built_in("express", express::FIELD_NAMES))
    }

    pub fn uml() -> &'static Self {
        static LOADED: OnceLock<Metamodel> = OnceLock::new();
        LOADED.get_or_init(|| Self::load_built_in("uml", uml::FIELD_NAMES))
    }

    /// That of a comparison of two editions, which is written but never read.
    pub fn changes() -> &'static Self {
        static LOADED: OnceLock<Metamodel> = OnceLock::new();
        LOADED.get_or_init(|| Self::load_built_in("changes", changes::FIELD_NAMES))
    }

    pub fn built_in(language: Language) -> Option<&'static Self> {
        match language {
            Language::Express => Some(Self::express()),
            Language::Uml => Some(Self::uml()),
            Language::Other => None,
        }
    }

    fn load_built_in(name: &str, field_names: &[&'static str]) -> Self {
        let file = parse_ron(built_in_text(&file_of(name)), 0, Code::BadManifest);
        Self::new(name, file.expect("built-in metamodels are valid"), field_names)
    }

    /// The metamodel `name`, with what each of `folders` adds to it. None if nothing describes it.
    pub fn in_folders(name: &str, folders: &[Folder]) -> Result<Option<&'static Self>> {
        /// A metamodel is never freed, so `--watch` must not make a new one for the same texts.
        static LOADED: Mutex<Vec<(Vec<String>, &'static Metamodel)>> = Mutex::new(Vec::new());
        let (file, language) = (file_of(name), Language::named(name));
        if !folders.iter().any(|folder| folder.has(&file)) {
            return Ok(language.and_then(Self::built_in));
        }
        let mut sources = Sources::default();
        language.map(|_| sources.add(&file, built_in_text(&file).to_owned())).transpose()?;
        for folder in folders.iter().filter(|folder| folder.has(&file)) {
            sources.add(folder.shown(&file), folder.read(&file)?)?;
        }
        let texts = sources.files().iter().map(|one| one.text.clone());
        let key: Vec<_> = texts.chain([name.to_owned()]).collect();
        if let Some((_, known)) = lock(&LOADED).iter().find(|(known, _)| *known == key) {
            return Ok(Some(known));
        }
        let mut whole =
            MetamodelFile { doc: String::new(), focus: None, kinds: Default::default() };
        for one in sources.files() {
            let part = parse_ron(&one.text, one.base, Code::BadManifest);
            whole.extend(part.map_err(|problem| problem.located(&sources))?);
        }
        let mut problems = Problems::default();
        check(&whole, &mut problems);
        problems.finish(&sources)?;
        let fixed = match language {
            Some(Language::Express) => express::FIELD_NAMES,
            Some(Language::Uml) => uml::FIELD_NAMES,
            _ => &[],
        };
        let metamodel = Box::leak(Box::new(Self::new(name, whole, fixed)));
        lock(&LOADED).push((key, metamodel));
        Ok(Some(metamodel))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_metamodels_pass_the_checks_of_any_other() {
        for name in Language::ALL.map(Language::name).into_iter().chain(["changes"]) {
            let (mut sources, mut problems) = (Sources::default(), Problems::default());
            let span = sources.add(name, built_in_text(&file_of(name)).to_owned()).unwrap();
            check(
                &parse_ron(sources.text(span), span.start, Code::BadManifest).unwrap(),
                &mut problems,
            );
            assert!(problems.finish(&sources).unwrap().is_empty());
        }
    }

    #[test]
    fn the_constants_hold_for_a_metamodel_that_is_added_to() {
        let parse = |text| parse_ron::<MetamodelFile>(text, 0, Code::BadManifest).unwrap();
        let mut whole = parse(built_in_text(&file_of("uml")));
        whole.extend(parse(
            r#"Metamodel(kinds: {
                "Element": Kind(fields: { "early": Flag(doc: "") }),
                "Block": Kind(is: ["Class"]),
            })"#,
        ));
        let metamodel = Metamodel::new("uml", whole, uml::FIELD_NAMES);
        assert_eq!(metamodel.field_id("supplier"), Some(uml::SUPPLIER.id));
        assert_eq!(metamodel.kind_id("Realization"), Some(uml::Realization));
        assert!(metamodel.kind(uml::Class).family.contains(metamodel.kind_id("Block").unwrap()));
    }
}
