//! The schemas of one job, parsed.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    express::syntax::{
        ast::{Body, Form, Schema},
        lexer::Token,
        names::{Names, Symbol},
    },
    source::Sources,
};

#[derive(Default)]
pub(crate) struct Loaded {
    /// The context first, then breadth first along the interfaces.
    pub schemas: Vec<Schema>,
    /// The other schemas in the files that were named.
    pub unreached: Vec<Schema>,
    /// By lower-case name, what each schema declares that only strings name.
    pub outside: FxHashMap<String, FxHashSet<Symbol>>,
    pub names: Arc<Names>,
    /// Whether the context is only a name for all the others.
    pub is_library: bool,
    /// How many long forms that library has, which only repeat it and are not loaded.
    pub long_forms: usize,
}

/// A schema that cannot be used.
pub(crate) struct Stopped {
    pub schema: Schema,
    /// The name of the faulty or missing schema that it needs. None if the fault is its own.
    pub needs: Option<String>,
}

impl Loaded {
    /// How many schemas, entities and other declarations there are.
    pub fn census(&self) -> [usize; 3] {
        let declarations = || self.schemas.iter().flat_map(|schema| &schema.declarations);
        let entities = declarations().filter(|it| matches!(it.body, Body::Entity(_))).count();
        [self.schemas.len(), entities, declarations().count() - entities]
    }

    fn positions(&self) -> FxHashMap<Symbol, usize> {
        self.schemas.iter().zip(0..).map(|(schema, at)| (schema.name.symbol, at)).collect()
    }

    /// Takes out the faulty schemas, those that interface a missing one, and all that need either.
    pub fn take_stopped(
        &mut self,
        sources: &Sources,
        is_faulty: impl Fn(&Schema) -> bool,
    ) -> Vec<Stopped> {
        let (positions, count) = (self.positions(), self.schemas.len());
        let (mut users, mut causes, mut pending) =
            (vec![Vec::new(); count], vec![None; count], Vec::new());
        for (at, schema) in self.schemas.iter().enumerate() {
            causes[at] = is_faulty(schema).then_some(schema.name);
            for interface in &schema.interfaces {
                match positions.get(&interface.schema.symbol) {
                    Some(&foreign) => users[foreign].push(at),
                    None => _ = causes[at].get_or_insert(interface.schema),
                }
            }
            pending.extend(causes[at].map(|_| at));
        }
        while let Some(at) = pending.pop() {
            for &user in &users[at] {
                if causes[user].is_none() {
                    causes[user] = causes[at];
                    pending.push(user);
                }
            }
        }
        let mut stopped = Vec::new();
        for (schema, cause) in std::mem::take(&mut self.schemas).into_iter().zip(causes) {
            let Some(cause) = cause else {
                self.schemas.push(schema);
                continue;
            };
            let needs =
                (cause.span != schema.name.span).then(|| sources.text(cause.span).to_owned());
            stopped.push(Stopped { schema, needs });
        }
        stopped
    }

    /// The groups of schemas that neither interface nor name one another.
    pub fn into_groups(self, sources: &Sources) -> Vec<Loaded> {
        if self.schemas.len() < 2 {
            return vec![self];
        }
        let (positions, mut sets) = (self.positions(), UnionFind::new(self.schemas.len()));
        for (at, schema) in self.schemas.iter().enumerate() {
            let quoted =
                quoted_prefixes(schema, sources).into_iter().filter_map(|it| self.names.get(it));
            for named in schema.interfaces.iter().map(|it| it.schema.symbol).chain(quoted) {
                positions.get(&named).inspect(|&&other| _ = sets.union(at, other));
            }
        }
        let (mut groups, mut numbers) = (Vec::new(), FxHashMap::default());
        for (schema, label) in self.schemas.into_iter().zip(sets.into_labeling()) {
            let number = *numbers.entry(label).or_insert(groups.len());
            if number == groups.len() {
                groups.push(Loaded { names: self.names.clone(), ..Loaded::default() });
            }
            groups[number].schemas.push(schema);
        }
        groups
    }
}

/// What each string in a schema has before any dot, and so may be the name of another schema.
pub(super) fn quoted_prefixes<'s>(schema: &Schema, sources: &'s Sources) -> FxHashSet<&'s str> {
    let mut all = FxHashSet::default();
    for outer in &schema.declarations {
        outer.walk(&mut |declaration| {
            for part in &declaration.tree.expressions {
                if let Form::Literal(Token::StringLiteral, span) = part.form {
                    all.extend(sources.text(span)[1..].split(['.', '\'']).next());
                }
            }
        });
    }
    all
}
