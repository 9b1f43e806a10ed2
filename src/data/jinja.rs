//! The minijinja environment that rules and templates share.

use std::{cell::RefCell, rc::Rc};

use minijinja::{Environment, Error, ErrorKind, UndefinedBehavior};
use regex_lite::Regex;
use rustc_hash::FxHashMap;
use uuid::Uuid;

/// For suggestions only: minijinja cannot list its filters.
pub(crate) const FILTERS: &[&str] = &[
    "abs",
    "batch",
    "capitalize",
    "default",
    "first",
    "flatten",
    "follow",
    "indent",
    "int",
    "join",
    "last",
    "length",
    "lines",
    "list",
    "lower",
    "map",
    "max",
    "min",
    "multiline",
    "reachable",
    "reject",
    "rejectattr",
    "replace",
    "reverse",
    "safe",
    "select",
    "selectattr",
    "sort",
    "split",
    "string",
    "substitute",
    "sum",
    "title",
    "tojson",
    "trim",
    "unique",
    "upper",
    "uuid",
    "without",
    "words",
    "position",
];

pub(crate) fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.add_filter("substitute", |text: &str, pattern: &str, replacement: &str| {
        regex(pattern).map(|regex| regex.replace_all(text, replacement).into_owned())
    });
    environment.add_test("matching", |text: &str, pattern: &str| {
        regex(pattern).map(|regex| regex.is_match(text))
    });
    environment.add_filter("words", |text: &str| {
        let words = text.split(|character: char| !character.is_alphanumeric() && character != '_');
        words.filter(|word| !word.is_empty()).map(minijinja::Value::from).collect::<Vec<_>>()
    });
    environment.add_filter("uuid", uuid);
    environment
}

/// The same text always gives the same UUID.
pub(crate) fn uuid(text: &str) -> String {
    Uuid::new_v5(&Uuid::NAMESPACE_URL, text.as_bytes())
        .as_hyphenated()
        .encode_lower(&mut Uuid::encode_buffer())
        .to_owned()
}

fn regex(pattern: &str) -> Result<Rc<Regex>, Error> {
    thread_local! {
        static COMPILED: RefCell<FxHashMap<String, Rc<Regex>>> = RefCell::default();
    }
    const MOST_KEPT: usize = 256;
    COMPILED.with_borrow_mut(|compiled| {
        if let Some(regex) = compiled.get(pattern) {
            return Ok(regex.clone());
        }
        let fault = |cause| {
            Error::new(
                ErrorKind::InvalidOperation,
                format!("`{pattern}` is no regular expression: {cause}"),
            )
        };
        let regex = Rc::new(Regex::new(pattern).map_err(fault)?);
        if compiled.len() < MOST_KEPT {
            compiled.insert(pattern.to_owned(), regex.clone());
        }
        Ok(regex)
    })
}

/// What went wrong, without minijinja's own note of the place.
pub(crate) fn reason(error: &Error) -> String {
    match error.detail() {
        Some(detail) if error.kind() == ErrorKind::InvalidOperation => detail.to_owned(),
        Some(detail) => format!("{}: {detail}", error.kind()),
        None => error.kind().to_string(),
    }
}
