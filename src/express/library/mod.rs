//! Finds the schemas of a job: those in the inputs, and those that they need from the -I folders.

mod copies;
mod files;
mod loaded;
mod root;
mod scan;

use std::{
    collections::VecDeque,
    path::PathBuf,
    sync::{Arc, PoisonError},
};

use rustc_hash::{FxHashMap, FxHashSet};

use self::{copies::Rank, files::Files};
use super::syntax::{ast::Schema, names::Symbol};
use crate::{
    diagnostic::{Code, did_you_mean, one_of},
    source::{Decoded, Problem, Problems, Sources, Span},
};

pub(crate) use copies::{Origin, say_the_same, spells};
pub(crate) use files::Listed;
pub(crate) use loaded::{Loaded, Stopped};
pub(crate) use scan::{is_named_as_schema, schema_names};

/// Scopes keep a bit for each pair of schemas.
const MOST_SCHEMAS: usize = 25_000;

/// Which schemas to load.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context<'a> {
    /// The first input's one root, and what it interfaces.
    Root,
    /// This schema, and what it interfaces.
    Named(&'a str),
    /// All that the inputs hold, and what they interface.
    All,
    /// The same, under an empty schema of this name, but for long forms of the others.
    Library(&'a str),
    /// The inputs and all that is listed, but for long forms of the others.
    Listed,
}

pub(crate) struct Library<'a> {
    files: Files<'a>,
    problems: &'a mut Problems,
    /// How many of the files come from the first input, and how many from any.
    first_input: usize,
    inputs: usize,
    /// How many a library is without.
    long_forms: usize,
    /// The files that schemas are taken from.
    needed: Vec<usize>,
}

impl<'a> Library<'a> {
    /// `searched` has the files of each -I folder.
    pub fn new(
        sources: &'a mut Sources,
        problems: &'a mut Problems,
        searched: Vec<Vec<PathBuf>>,
    ) -> Self {
        Self {
            files: Files::new(sources, searched),
            problems,
            first_input: 0,
            inputs: 0,
            long_forms: 0,
            needed: Vec::new(),
        }
    }

    pub fn add(&mut self, file: Decoded, origin: Origin, is_first_input: bool) {
        self.files.add(file, origin);
        self.first_input += usize::from(is_first_input);
        self.inputs += 1;
    }

    /// It comes after all the inputs.
    pub fn add_listed(&mut self, file: Listed) {
        self.files.add_listed(file);
    }

    /// None if there is no context. The schemas may have gaps, and may interface missing ones.
    pub fn load(mut self, context: Context) -> Option<Loaded> {
        let takes_all = matches!(context, Context::All | Context::Library(_) | Context::Listed);
        let is_named = |&file: &usize| self.files.copies.origin(file) == Origin::Named;
        let is_empty = |&file: &usize| self.files.copies.schemas_in(file).is_empty();
        let named: Vec<_> = (0..self.inputs).filter(is_named).collect();
        self.needed =
            (0..self.inputs).filter(|it| is_empty(it) && (takes_all || is_named(it))).collect();
        let is_hopeless = !takes_all && !self.needed.is_empty();
        self.files.parse(&self.needed);
        let Some(roots) = (!is_hopeless).then(|| self.roots(context)).flatten() else {
            named.iter().for_each(|&it| {
                self.problems.append(std::mem::take(&mut self.files.all[it].problems))
            });
            return None;
        };
        let schemas = self.reach(roots);
        if let Some(schema) = schemas.get(MOST_SCHEMAS) {
            let message = format!("there are more schemas than the limit of {MOST_SCHEMAS}");
            self.problems.push(Problem::error(Code::Limit, schema.name.span, message));
            return None;
        }
        self.report_syntax();
        let mut seen: FxHashSet<_> = schemas.iter().map(|schema| schema.name.symbol).collect();
        let outside = if takes_all { FxHashMap::default() } else { self.outside(&schemas) };
        let rest = named.iter().flat_map(|&it| std::mem::take(&mut self.files.all[it].schemas));
        let unreached = rest.flatten().filter(|schema| seen.insert(schema.name.symbol)).collect();
        let names = Arc::new(self.files.names.into_inner().unwrap_or_else(PoisonError::into_inner));
        let is_library = matches!(context, Context::Library(_));
        Some(Loaded { schemas, unreached, outside, names, is_library, long_forms: self.long_forms })
    }

    /// The lower-case names to start from.
    fn roots(&mut self, context: Context) -> Option<Vec<String>> {
        let in_files = |files: &Files, count| {
            Vec::from_iter((0..count).flat_map(|file| files.copies.schemas_in(file)).cloned())
        };
        let outcome = match context {
            Context::All => Ok(in_files(&self.files, self.inputs)),
            Context::Listed => {
                let mut listed = in_files(&self.files, self.files.all.len());
                let all = FxHashSet::from_iter(listed.clone());
                listed.retain(|name| !repeats_one_of(name, &all));
                Ok([in_files(&self.files, self.inputs), listed].concat())
            }
            Context::Library(name) => self.library(name, in_files(&self.files, self.inputs)),
            Context::Named(name) if self.files.ranked(&name.to_ascii_lowercase()).is_empty() => {
                let message = format!("--schema names `{name}`, but there is no such schema");
                let help = one_of(name, self.known_names());
                Err(Problem::error(Code::MissingSchema, Span::default(), message).help(help))
            }
            Context::Named(name) => Ok(vec![name.to_ascii_lowercase()]),
            Context::Root => {
                self.files.parse(&Vec::from_iter(0..self.first_input));
                let own = self.files.all[..self.first_input].iter().flat_map(|it| &it.schemas);
                let root = root::root(&Vec::from_iter(own.flatten()), self.files.sources);
                root.map(|root| vec![self.files.sources.text(root.span).to_ascii_lowercase()])
            }
        };
        outcome.map_err(|problem| self.problems.push(problem)).ok()
    }

    /// A long form that is found beside its short form only repeats what the library has.
    fn library(&mut self, name: &str, mut members: Vec<String>) -> Result<Vec<String>, Problem> {
        let key = name.to_ascii_lowercase();
        if !self.files.ranked(&key).is_empty() {
            let message =
                format!("the library cannot be called `{name}`, as one of its schemas is");
            let help = "give it another name with --schema-name".to_owned();
            return Err(Problem::error(Code::Usage, Span::default(), message).help(help));
        }
        let all = FxHashSet::from_iter(members.clone());
        let count = members.len();
        members.retain(|member| {
            !repeats_one_of(member, &all) || self.files.ranked(member)[0].0.origin == Origin::Named
        });
        self.long_forms = count - members.len();
        self.files
            .add(Decoded::of("<library>", format!("SCHEMA {name}; END_SCHEMA;")), Origin::Named);
        Ok([vec![key], members].concat())
    }

    /// `roots`, and all that they interface, as far as each is found.
    fn reach(&mut self, roots: Vec<String>) -> Vec<Schema> {
        let mut wanted = VecDeque::from_iter(roots.into_iter().map(|name| (name, Span::default())));
        let (mut seen, mut schemas) = (FxHashSet::default(), Vec::new());
        while !wanted.is_empty() {
            // Those that are wanted so far are parsed together, on all cores.
            let round: Vec<_> =
                wanted.drain(..).filter(|(name, _)| seen.insert(name.clone())).collect();
            let rivals: Vec<_> = round.iter().map(|(name, _)| self.rivals(name)).collect();
            self.files.parse(&Vec::from_iter(rivals.iter().flatten().map(|&(_, file)| file)));
            for ((name, place), rivals) in round.iter().zip(rivals) {
                let Some(schema) = self.take(name, *place, &rivals) else { continue };
                let foreign = schema.interfaces.iter().map(|interface| interface.schema.span);
                wanted.extend(
                    foreign.map(|it| (self.files.sources.text(it).to_ascii_lowercase(), it)),
                );
                schemas.push(schema);
            }
        }
        schemas
    }

    /// The best files for a schema, and those that only their paths set behind them.
    fn rivals(&mut self, name: &str) -> Vec<(Rank, usize)> {
        let mut ranked = self.files.ranked(name);
        let best = ranked.first().map(|&(rank, _)| Rank { is_astray: true, ..rank });
        ranked.retain(|&(rank, _)| Some(rank) <= best);
        ranked
    }

    /// The one schema of that name, which is wanted at `place`. Reports none, or two that differ.
    fn take(&mut self, name: &str, place: Span, rivals: &[(Rank, usize)]) -> Option<Schema> {
        let (sources, all) = (&*self.files.sources, &self.files.all);
        let mut copies = rivals.iter().flat_map(|&(rank, file)| {
            let positions = all[file].positions.get(name).into_iter().flatten();
            positions
                .filter_map(move |&at| Some((rank, (file, at), all[file].schemas[at].as_ref()?)))
        });
        let Some((rank, (file, at), first)) = copies.next() else {
            self.needed.extend(rivals.iter().map(|&(_, file)| file));
            self.report_missing(place);
            return None;
        };
        let differs =
            |copy: &Schema| !say_the_same(sources.text(first.span), sources.text(copy.span));
        let others: Vec<_> = copies.filter(|(.., copy)| differs(copy)).take(10).collect();
        if let Some(&(next, ..)) = others.first() {
            let message = format!(
                "the schema `{}` is declared more than once, and the copies differ",
                sources.text(first.name.span)
            );
            let problem = Problem::error(Code::DuplicateSchema, first.name.span, message);
            let problem = others
                .iter()
                .fold(problem, |it, (.., copy)| it.also(copy.name.span, "also declared here"));
            self.problems.push(match next == rank {
                true => problem.help("remove one; or give only the file that you mean as an input, which hides those in folders and under -I".to_owned()),
                false => problem.into_warning().help("the first is taken, since its folder and file are named after the schema".to_owned()),
            });
        }
        let is_in_doubt = others.first().is_some_and(|&(next, ..)| next == rank);
        self.needed.extend(rivals.iter().filter(|it| it.0 == rank).map(|&(_, file)| file));
        let schema = self.files.all[file].schemas[at].take()?;
        let is_included = matches!(rank.origin, Origin::Included(_));
        Some(Schema { is_included, has_gaps: schema.has_gaps || is_in_doubt, ..schema })
    }

    fn report_missing(&mut self, place: Span) {
        if place == Span::default() {
            return;
        }
        let text = self.files.sources.text(place);
        let way_out = "give the file that declares it as another input, or its folder with -I DIR";
        let help = did_you_mean(text, self.known_names())
            .map_or(way_out.into(), |nearest| format!("{nearest} Otherwise {way_out}"));
        let message = format!("cannot find the schema `{text}`");
        self.problems.push(Problem::error(Code::MissingSchema, place, message).help(help));
    }

    /// As they are written, where their files have been parsed.
    fn known_names(&self) -> impl Iterator<Item = &str> {
        let parsed = self.files.all.iter().flat_map(|file| &file.schemas).flatten();
        let written: FxHashMap<_, _> = parsed
            .map(|it| self.files.sources.text(it.name.span))
            .map(|it| (it.to_ascii_lowercase(), it))
            .collect();
        self.files.copies.names().map(move |name| written.get(name).copied().unwrap_or(name))
    }

    /// A mistake inside a schema that is not needed stops nothing, and is told only in a named file.
    fn report_syntax(&mut self) {
        for &index in &self.needed {
            let (file, origin) = (&mut self.files.all[index], self.files.copies.origin(index));
            for problem in std::mem::take(&mut file.problems) {
                match file.schemas.iter().flatten().any(|it| it.span.contains(problem.span())) {
                    true if origin == Origin::Named => self.problems.push(problem.into_warning()),
                    true => {}
                    false => self.problems.push(problem),
                }
            }
        }
    }

    /// What is declared by each schema that only strings in `schemas` name.
    fn outside(&mut self, schemas: &[Schema]) -> FxHashMap<String, FxHashSet<Symbol>> {
        if schemas.len() < 2 {
            return FxHashMap::default();
        }
        let sources = &*self.files.sources;
        let prefixes = schemas.iter().flat_map(|it| loaded::quoted_prefixes(it, sources));
        let mut names: std::collections::BTreeSet<_> =
            prefixes.map(str::to_ascii_lowercase).collect();
        schemas
            .iter()
            .for_each(|it| _ = names.remove(&sources.text(it.name.span).to_ascii_lowercase()));
        let declared = names.into_iter().filter_map(|name| {
            let &(_, file) = self.files.ranked(&name).first()?;
            self.files.parse(&[file]);
            let file = &self.files.all[file];
            let schema = file.schemas[*file.positions.get(&name)?.first()?].as_ref()?;
            Some((name, schema.declarations.iter().map(|it| it.name.symbol).collect()))
        });
        declared.collect()
    }
}

/// Whether `name` is that of the long form of one of `others`.
fn repeats_one_of(name: &str, others: &FxHashSet<String>) -> bool {
    name.strip_suffix("_lf").is_some_and(|short| others.contains(short))
}
