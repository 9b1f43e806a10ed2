//! Finds the schemas of a job: those in the inputs, and those that they need from the -I folders.

use std::path::PathBuf;

use petgraph::{algo::kosaraju_scc, graph::DiGraph};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{
    ast::{Name, Schema},
    lexer::{Token, tokens},
    names::{Names, Symbol},
    parser::parse,
    xml,
};
use crate::{
    diagnostic::{Code, did_you_mean, one_of, quoted_list},
    source::{Decoded, Problem, Problems, Sources, Span, read_file, xml::is_xml},
};

/// Which schemas to load.
#[derive(Clone, Copy)]
pub(crate) enum Context<'a> {
    /// The first input's one root, and what it interfaces.
    Root,
    /// This schema, and what it interfaces.
    Named(&'a str),
    /// All that the inputs hold, and what they interface.
    All,
}

/// The outcome of loading.
pub(crate) struct Loaded {
    /// The context first, then breadth first along the interfaces.
    pub schemas: Vec<Schema>,
    /// For each of `schemas`, whether it came from an -I folder.
    pub included: Vec<bool>,
    /// The other schemas in the files that were named.
    pub unreached: Vec<Schema>,
    pub names: Names,
}

/// Where a file came from. An earlier origin hides a later one's schema of the same name.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Origin {
    Named,
    InputFolder,
    Included,
}

struct ParsedFile {
    origin: Origin,
    is_first_input: bool,
    /// Reported only if the file turns out to be needed.
    problems: Problems,
}

struct Entry {
    schema: Schema,
    file: usize,
}

pub(crate) struct Library<'a> {
    sources: &'a mut Sources,
    problems: &'a mut Problems,
    names: Names,
    files: Vec<ParsedFile>,
    entries: Vec<Entry>,
    by_name: FxHashMap<Symbol, Vec<usize>>,
    /// Files under -I that have not been looked into.
    unscanned: Vec<PathBuf>,
    /// Files under -I that have not been parsed, by the names of their schemas in lower case.
    scanned: FxHashMap<String, Vec<usize>>,
    unparsed: Vec<Option<Decoded>>,
}

impl<'a> Library<'a> {
    pub fn new(
        sources: &'a mut Sources,
        problems: &'a mut Problems,
        searched: Vec<PathBuf>,
    ) -> Self {
        Self {
            sources,
            problems,
            names: Names::default(),
            files: Vec::new(),
            entries: Vec::new(),
            by_name: FxHashMap::default(),
            unscanned: searched,
            scanned: FxHashMap::default(),
            unparsed: Vec::new(),
        }
    }

    /// Parses the file whose whole text, EXPRESS or an XML form, is at `span`.
    pub fn add(&mut self, span: Span, origin: Origin, is_first_input: bool) {
        let mut problems = Problems::default();
        let text = if is_xml(self.sources.text(span)) {
            xml::translate(self.sources, span)
                .map_err(|problem| problems.push(problem))
                .unwrap_or_default()
        } else {
            span
        };
        let file = self.files.len();
        let schemas = parse(self.sources.text(text), text.start, &mut self.names, &mut problems);
        if schemas.is_empty() && !problems.has_errors() {
            problems.push(Problem::error(
                Code::WrongInput,
                span,
                "this file has no SCHEMA, only remarks",
            ));
        }
        if schemas.is_empty() && origin == Origin::Named {
            self.problems.append(std::mem::take(&mut problems));
        }
        for schema in schemas {
            self.by_name.entry(schema.name.symbol).or_default().push(self.entries.len());
            self.entries.push(Entry { schema, file });
        }
        self.files.push(ParsedFile { origin, is_first_input, problems });
    }

    /// `None` if the schemas are too incomplete for their names to be checked.
    pub fn load(mut self, context: Context) -> Option<Loaded> {
        if self.problems.has_errors() {
            self.report_syntax(|file| file.origin == Origin::Named);
            return None;
        }
        let roots = match context {
            Context::Root => self.root().map(|root| vec![root]),
            Context::Named(name) => self.named(name).map(|root| vec![root]),
            Context::All => Some((0..self.entries.len()).collect()),
        };
        let Some(mut order) = roots else {
            self.report_syntax(|file| file.origin == Origin::Named);
            return None;
        };
        if matches!(context, Context::All) {
            self.report_syntax(|_| true);
        }
        let is_complete = self.reach(&mut order);
        for &entry in &order {
            self.problems
                .append(std::mem::take(&mut self.files[self.entries[entry].file].problems));
        }
        let origins: Vec<_> =
            self.entries.iter().map(|entry| self.files[entry.file].origin).collect();
        let mut all: Vec<_> = self.entries.into_iter().map(|entry| Some(entry.schema)).collect();
        let schemas: Vec<_> = order.iter().filter_map(|&entry| all[entry].take()).collect();
        let included = order.iter().map(|&entry| origins[entry] == Origin::Included).collect();
        let mut seen: FxHashSet<_> = schemas.iter().map(|schema| schema.name.symbol).collect();
        let named = all.into_iter().zip(origins).filter(|(_, origin)| *origin == Origin::Named);
        let unreached =
            named.filter_map(|(schema, _)| schema).filter(|schema| seen.insert(schema.name.symbol));
        let is_whole = is_complete && schemas.iter().all(|schema| !schema.has_gaps);
        is_whole.then(|| Loaded {
            unreached: unreached.collect(),
            schemas,
            included,
            names: self.names,
        })
    }

    fn report_syntax(&mut self, of: impl Fn(&ParsedFile) -> bool) {
        for file in self.files.iter_mut().filter(|file| of(file)) {
            self.problems.append(std::mem::take(&mut file.problems));
        }
    }

    /// Extends `order` by all that its schemas interface. Returns whether each was found, once.
    fn reach(&mut self, order: &mut Vec<usize>) -> bool {
        let names: Vec<_> = order.drain(..).map(|entry| self.entries[entry].schema.name).collect();
        let (mut wanted, mut seen, mut is_complete) =
            (std::collections::VecDeque::from(names), FxHashSet::default(), true);
        while let Some(name) = wanted.pop_front() {
            if !seen.insert(name.symbol) {
                continue;
            }
            match self.find(name) {
                Some(entry) => {
                    order.push(entry);
                    wanted.extend(
                        self.entries[entry]
                            .schema
                            .interfaces
                            .iter()
                            .map(|interface| interface.schema),
                    );
                }
                None => is_complete = false,
            }
        }
        is_complete
    }

    /// The one schema of that name. Reports none, or two.
    fn find(&mut self, name: Name) -> Option<usize> {
        let text = self.sources.text(name.span).to_owned();
        let candidates = self.candidates(&text);
        let place = |entry: usize| self.entries[entry].schema.name.span;
        let problem = match candidates[..] {
            [entry] => return Some(entry),
            [] => {
                let problem = Problem::error(
                    Code::MissingSchema,
                    name.span,
                    format!("cannot find the schema `{text}`"),
                );
                let known = known_names(self.sources, &self.entries, &self.scanned);
                self.problems.push_with_help(problem, || {
                    let way_out = "give the file that declares it as another input, or its folder with -I DIR";
                    Some(did_you_mean(&text, known).map_or(way_out.into(), |nearest| format!("{nearest} Otherwise {way_out}")))
                });
                return None;
            }
            [first, ref others @ ..] => others.iter().take(10).fold(
                Problem::error(
                    Code::DuplicateSchema,
                    place(first),
                    format!("the schema `{text}` is declared more than once"),
                ),
                |problem, &other| problem.also(place(other), "also declared here"),
            ),
        };
        let way_out = "remove one; or give only the file that you mean as an input, which hides those in folders and under -I";
        self.problems.push(problem.help(way_out.to_owned()));
        None
    }

    /// The schemas called `name` from the earliest origin that has any.
    fn candidates(&mut self, name: &str) -> Vec<usize> {
        let symbol = self.names.intern(name);
        let origin =
            |library: &Self, entry: usize| library.files[library.entries[entry].file].origin;
        if self.by_name.get(&symbol).is_none_or(|all| origin(self, all[0]) == Origin::Included) {
            self.include(name);
        }
        let all = self.by_name.get(&symbol).map_or(&[][..], Vec::as_slice);
        let is_hidden =
            |&entry: &usize| all.iter().any(|&other| origin(self, other) < origin(self, entry));
        all.iter().take(100).copied().filter(|entry| !is_hidden(entry)).collect()
    }

    /// Parses the files under -I that declare `name`.
    fn include(&mut self, name: &str) {
        for path in std::mem::take(&mut self.unscanned) {
            // What cannot be read as text is not a schema.
            let Ok(file) = read_file(&path) else { continue };
            let declared = schema_names(&file.text);
            if !declared.is_empty() {
                declared.into_iter().for_each(|name| {
                    self.scanned.entry(name).or_default().push(self.unparsed.len())
                });
                self.unparsed.push(Some(file));
            }
        }
        for index in self.scanned.remove(&name.to_ascii_lowercase()).unwrap_or_default() {
            if let Some(file) = self.unparsed[index].take() {
                self.add_included(file);
            }
        }
    }

    fn add_included(&mut self, file: Decoded) {
        match self.sources.add_decoded(file, self.problems) {
            Ok(span) => self.add(span, Origin::Included, false),
            Err(error) => self.problems.push(Problem::error(
                Code::Limit,
                Span::default(),
                error.diagnostics()[0].message(),
            )),
        }
    }

    fn named(&mut self, name: &str) -> Option<usize> {
        let found = self.candidates(name).first().copied();
        if found.is_none() {
            let message = format!("--schema names `{name}`, but there is no such schema");
            let help = one_of(name, known_names(self.sources, &self.entries, &self.scanned));
            self.problems
                .push(Problem::error(Code::MissingSchema, Span::default(), message).help(help));
        }
        found
    }

    /// The schema of the first input that no other schema there interfaces.
    fn root(&mut self) -> Option<usize> {
        let mut uses = DiGraph::<usize, ()>::new();
        let mut nodes = FxHashMap::default();
        let own = || {
            self.entries
                .iter()
                .enumerate()
                .filter(|(_, entry)| self.files[entry.file].is_first_input)
        };
        for (index, entry) in own() {
            nodes.entry(entry.schema.name.symbol).or_insert_with(|| uses.add_node(index));
        }
        for (_, Entry { schema, .. }) in own() {
            for used in
                schema.interfaces.iter().filter_map(|interface| nodes.get(&interface.schema.symbol))
            {
                uses.add_edge(nodes[&schema.name.symbol], *used, ());
            }
        }
        // Schemas that interface each other are roots together, if nothing else interfaces them.
        let mut roots: Vec<_> = (kosaraju_scc(&uses).into_iter())
            .filter(|group| {
                let members: FxHashSet<_> = group.iter().collect();
                group
                    .iter()
                    .flat_map(|&node| uses.neighbors_directed(node, petgraph::Incoming))
                    .all(|user| members.contains(&user))
            })
            .flatten()
            .map(|node| uses[node])
            .collect();
        roots.sort_unstable();
        let spans: Vec<_> =
            roots.iter().map(|&entry| self.entries[entry].schema.name.span).collect();
        let problem = match spans[..] {
            [_] => return Some(roots[0]),
            [] => {
                Problem::error(Code::WrongInput, Span::default(), "the first input holds no schema")
            }
            [first, ..] => {
                let names: Vec<_> = spans.iter().map(|&span| self.sources.text(span)).collect();
                let message =
                    format!("the context is ambiguous: it could be any of {}", quoted_list(&names));
                Problem::error(Code::AmbiguousContext, first, message)
                    .help(format!("choose one, as in --schema {}", names[0]))
            }
        };
        self.problems.push(problem);
        None
    }
}

fn known_names<'a>(
    sources: &'a Sources,
    entries: &'a [Entry],
    scanned: &'a FxHashMap<String, Vec<usize>>,
) -> impl Iterator<Item = &'a str> {
    let parsed = entries.iter().map(|entry| sources.text(entry.schema.name.span));
    parsed.chain(scanned.keys().map(String::as_str))
}

/// The names, in lower case, of the schemas that `text` declares. Prose and programs that merely
/// quote a schema do not begin with one, and so declare none.
pub(crate) fn schema_names(text: &str) -> Vec<String> {
    let heads = is_xml(text).then(|| xml::heads(text));
    let mut words =
        tokens(heads.as_deref().unwrap_or(text)).filter(|(token, _)| !token.is_remark()).peekable();
    let mut names = Vec::new();
    if words.peek().is_some_and(|(token, _)| *token == Token::Schema) {
        while words.any(|(token, _)| token == Token::Schema) {
            names.extend(
                words
                    .next_if(|(token, _)| token.is_name())
                    .map(|(_, name)| name.to_ascii_lowercase()),
            );
        }
    }
    names
}
