//! What an editor asks of rules, which may have errors: what could the word at this place name?
//! The compiler answers as it passes the word, since only it knows the types there.

use std::{
    cell::RefCell,
    path::{Path, PathBuf},
};

use super::{Description, compile::compile, describe, load::RuleSet};
use crate::{
    data::Folder,
    diagnostic::Result,
    graph::{Field, Kind, Metamodel},
    source::{Problems, Sources, Span, identity},
    system::threads::with_large_stack,
};

pub(crate) struct Question<'a> {
    /// As `identity` gives it.
    pub file: &'a Path,
    pub offset: usize,
    pub word: &'a str,
}

pub(super) struct Inquiry {
    /// In the sources.
    pub offset: u32,
    pub word: String,
    /// Each with the piece of the rule in which the word was sought. A guess has none.
    pub entries: RefCell<Vec<(Option<Span>, Entry)>>,
}

/// Something that could be named at the place.
pub(crate) struct Entry {
    pub name: String,
    pub origin: Origin,
}

pub(crate) enum Origin {
    Kind(&'static Metamodel, &'static Kind),
    Field(&'static Metamodel, &'static Field),
    /// Its signature or its name, and all of it.
    Written {
        sort: Sort,
        head: Span,
        whole: Span,
    },
    /// A variable or an option, in words.
    Told(String),
}

#[derive(Clone, Copy)]
pub(crate) enum Sort {
    Definition,
    Pattern,
    Rule,
}

pub(crate) struct Answer {
    pub description: Description,
    pub sources: Sources,
    /// Of two of one name, the first is what is meant.
    pub entries: Vec<Entry>,
    /// Whether the compiler never came to the word, so that these are all that the rules can name.
    pub is_guess: bool,
    /// Whether every file could be parsed.
    pub is_complete: bool,
}

impl Question<'_> {
    pub fn put(
        &self,
        base: Folder,
        overlays: &[PathBuf],
        chosen: &[(&str, &str)],
    ) -> Result<Answer> {
        let (mut sources, mut problems) = (Sources::default(), Problems::uncapped());
        let description = describe(base, overlays, &mut sources)?;
        let subfolders = description.subfolders(chosen);
        let mut set = RuleSet::load(&description, &subfolders, &mut sources, &mut problems)?;
        let file = sources
            .files()
            .iter()
            .rfind(|it| it.path().is_absolute() && identity(it.path()) == self.file);
        let offset = file.map_or(0, |it| it.base + self.offset.min(it.text.len()) as u32);
        set.inquiry =
            Some(Inquiry { offset, word: self.word.to_owned(), entries: RefCell::default() });
        with_large_stack(|| compile(&set, &description, &sources, None, &mut problems));
        let mut entries = set.inquiry.map(|it| it.entries.into_inner()).unwrap_or_default();
        // A call holds its arguments, so the shortest piece is the word's own.
        let length = |piece: Option<Span>| piece.map_or(u32::MAX, |it| it.end - it.start);
        let shortest = entries.iter().map(|it| length(it.0)).min().unwrap_or(u32::MAX);
        entries.retain(|it| length(it.0) == shortest);
        let entries = entries.into_iter().map(|(_, entry)| entry).collect();
        Ok(Answer {
            description,
            sources,
            entries,
            is_guess: shortest == u32::MAX,
            is_complete: set.is_complete,
        })
    }
}
