//! Reads a file as the editor has it, with the schemas round it.

use std::{path::PathBuf, sync::Arc};

use rustc_hash::FxHashMap;

use crate::{
    api::reading::{Purpose, Reading, of_schemas},
    cli::lsp::workspace::Site,
    diagnostic::Result,
    express::{
        Context, Library, Listed, Loaded, Origin,
        model::{DeclarationId, Model, Occurrence},
        schema_names,
        syntax::{
            ast::Name,
            lexer::{Token, tokens_with_gaps},
        },
    },
    source::{Decoded, Problems, Sources, Span},
};

/// A site, perhaps with other texts for some files, to see what an edit would come to.
pub(super) struct Draft<'a> {
    site: &'a Site<'a>,
    pub edited: FxHashMap<PathBuf, String>,
}

/// A model that may have errors, and the names in the file that it was made for.
pub(super) struct Analysis {
    pub model: Model,
    /// The whole text of that file.
    pub file: Span,
    pub names: Vec<Occurrence>,
}

impl<'a> Draft<'a> {
    pub fn of(site: &'a Site) -> Self {
        Self { site, edited: FxHashMap::default() }
    }

    pub fn with_text(site: &'a Site, text: &str) -> Self {
        Self { site, edited: [(site.path.clone(), text.to_owned())].into_iter().collect() }
    }

    fn load(&self, context: Context) -> (Option<Loaded>, Arc<Sources>, Problems) {
        let Self { site, edited } = self;
        let (mut sources, mut problems) = (Sources::default(), Problems::uncapped());
        let mut library = Library::new(&mut sources, &mut problems, Vec::new());
        let own = edited.get(&site.path).unwrap_or(&site.document.text);
        library.add(Decoded::of(&site.name(), own.clone()), Origin::Named, true);
        for file in site.surroundings.files.iter().filter(|it| it.path != site.path) {
            let (path, origin) = (&*file.path, file.origin);
            let edited = edited.get(path).map(|text| (text, schema_names(".exp", text)));
            let (text, schemas) = match (&edited, site.documents.get(path)) {
                (Some((text, schemas)), _) => (Some(text.as_str()), schemas),
                (_, Some(open)) => (Some(open.text.as_str()), &open.schemas),
                _ => (None, &file.schemas),
            };
            library.add_listed(Listed { path, origin, schemas, text });
        }
        (library.load(context), Arc::new(sources), problems)
    }

    /// As the commands read it, which stop at errors.
    pub fn read(&self, context: Context, purpose: Purpose) -> Result<Reading> {
        let (loaded, sources, problems) = self.load(context);
        of_schemas(loaded, sources, problems, purpose)
    }

    pub fn analyse(&self, context: Context) -> Analysis {
        let (loaded, sources, problems) = self.load(context);
        let model =
            loaded.unwrap_or_default().into_flawed_model(&sources, problems.places_of_errors());
        let own = sources.files().first();
        let file = own.map_or(Span::default(), |it| Span::at(it.base, 0..it.text.len()));
        let names = model.occurrences(|it| file.contains(model.schemas[it].name.span));
        Analysis { model, file, names }
    }
}

impl Analysis {
    /// The offset in the sources of one in the file.
    pub fn in_sources(&self, offset: usize) -> u32 {
        self.file.start + offset as u32
    }

    pub fn declaration_at(&self, offset: usize) -> Option<DeclarationId> {
        self.model.declaration_at(self.in_sources(offset))
    }

    /// The cursor may be just after the name.
    pub fn name_at(&self, offset: usize) -> Option<&Occurrence> {
        let offset = self.in_sources(offset);
        let before = &self.names[..self.names.partition_point(|it| it.span.start <= offset)];
        before.last().filter(|it| offset <= it.span.end)
    }

    /// Where what is meant at `offset` got its name. That stands for the thing in all its uses.
    pub fn given_name_at(&self, offset: usize) -> Option<Name> {
        self.model.given_names(&self.name_at(offset)?.meaning).first().copied()
    }

    pub fn may_mean(&self, occurrence: &Occurrence, given: Name) -> bool {
        self.model.given_names(&occurrence.meaning).iter().any(|it| it.span == given.span)
    }

    /// The tokens of the file that begin before `offset`, with remarks, each cut off there.
    pub fn tokens_before(&self, offset: usize) -> Vec<(Token, Span)> {
        let (cursor, mut all) = (self.in_sources(offset), Vec::new());
        let schema = self.model.schema_at(cursor).map(|it| &self.model.schemas[it]);
        let room = schema.map(|it| it.room_at(cursor).map_or(it.span, |(_, room)| room));
        let mut end = room.unwrap_or(self.file).start;
        let text = self.model.sources.text(Span { start: end, end: cursor });
        for (token, text, gap) in tokens_with_gaps(text) {
            let start = end + gap.len() as u32;
            end = start + text.len() as u32;
            all.push((token, Span { start, end }));
        }
        all
    }

    /// What there is so far of the string that is open at `offset`.
    pub fn string_before(&self, offset: usize) -> Option<&str> {
        let (_, span) = self.tokens_before(offset).pop().filter(|it| it.0 == Token::Invalid)?;
        self.model.sources.text(span).strip_prefix('\'')
    }

    pub fn is_in_string(&self, offset: usize) -> bool {
        self.string_before(offset).is_some()
    }
}
