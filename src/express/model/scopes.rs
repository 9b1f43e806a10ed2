//! The names that each schema can use: its own, and those that USE and REFERENCE bring in.
//!
//! Copying names along whole-schema interfaces would take quadratic space in a module library.
//! So a schema binds only what it declares or lists, and a bit set says whose bindings it sees.

use fixedbitset::FixedBitSet;
use petgraph::{algo::kosaraju_scc, graph::DiGraph};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{DeclarationId, Model};
use crate::{
    diagnostic::{Code, did_you_mean},
    express::syntax::{
        ast::{Body, Interface, Name},
        names::Symbol,
    },
    source::{Problem, Problems, Span},
};

#[derive(Default)]
pub(crate) struct Scopes {
    schema_ids: FxHashMap<Symbol, usize>,
    bindings: FxHashMap<(u32, Symbol), Binding>,
    /// The schemas that bind a name and pass it on.
    exporters: FxHashMap<Symbol, Vec<usize>>,
    /// The names that AS gives a declaration, each after the schema that gives it.
    aliases: FxHashMap<DeclarationId, Vec<(usize, Name)>>,
    /// For each schema, those that it reaches by whole-schema USEs.
    used: Vec<FixedBitSet>,
    /// The same, but the first step may be a REFERENCE.
    seen: Vec<FixedBitSet>,
}

#[derive(Clone, Copy)]
struct Binding {
    /// `None` for an interfaced name that is in error, so that its uses raise no more.
    declaration: Option<DeclarationId>,
    /// What is only REFERENCEd cannot be interfaced onwards.
    is_exported: bool,
    span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lookup {
    Found(DeclarationId),
    Ambiguous(DeclarationId, DeclarationId),
    Undefined,
    AlreadyReported,
}

/// One name by which a schema knows a declaration.
pub(crate) struct Naming {
    pub name: Name,
    pub declaration: DeclarationId,
    /// Whether it is declared there, or has come by USE all the way.
    pub is_used: bool,
}

impl Binding {
    fn lookup(&self) -> Lookup {
        self.declaration.map_or(Lookup::AlreadyReported, Lookup::Found)
    }
}

impl Model {
    pub(super) fn build_scopes(&mut self, problems: &mut Problems, local_faults: &mut Problems) {
        self.scopes.schema_ids =
            self.schemas.iter().zip(0..).map(|(schema, at)| (schema.name.symbol, at)).collect();
        self.scopes.bindings.reserve(self.count());
        for id in self.ids() {
            let (name, is_global) = (self.declaration(id).name, id < self.globals);
            let problems = if is_global { &mut *problems } else { &mut *local_faults };
            self.bind(self.scope_of(id), name, Some(id), is_global, problems);
        }
        let foreign_first = self.close_whole_interfaces();
        let mut pending = Vec::new();
        for schema in foreign_first {
            for interface in &self.schemas[schema].interfaces {
                let (foreign, is_use) = (self.foreign(interface), interface.is_use);
                pending.extend(interface.items.iter().map(|&item| (schema, foreign, is_use, item)));
            }
        }
        // One pass binds everything, unless schemas interface each other.
        loop {
            let before = pending.len();
            pending.retain(|&(schema, foreign, is_use, item)| {
                let Some(id) = self.exported(foreign, item.name.symbol) else { return true };
                let name = match (item.alias, self.names.referent(item.name.symbol)) {
                    (None, Some(_)) => self.name_in(foreign, id),
                    _ => Some(item.local_name()),
                };
                let Some(name) = name else { return true };
                self.bind(schema, name, Some(id), is_use, problems);
                if item.alias.is_some() {
                    self.scopes.aliases.entry(id).or_default().push((schema, name));
                }
                false
            });
            if pending.len() == before {
                break;
            }
        }
        for (schema, foreign, is_use, item) in pending {
            self.report_missing_item(foreign, item.name, problems);
            self.bind(schema, item.local_name(), None, is_use, problems);
        }
    }

    fn bind(
        &mut self,
        schema: usize,
        name: Name,
        declaration: Option<DeclarationId>,
        is_exported: bool,
        problems: &mut Problems,
    ) {
        let fresh = Binding { declaration, is_exported: false, span: name.span };
        let binding = self.scopes.bindings.entry((schema as u32, name.symbol)).or_insert(fresh);
        let first = *binding;
        binding.is_exported |= is_exported;
        if is_exported && !first.is_exported && self.schemas.len() > 1 {
            self.scopes.exporters.entry(name.symbol).or_default().push(schema);
        }
        if first.declaration != declaration && declaration.is_some() {
            let (first, second) = (first.span.min(name.span), first.span.max(name.span));
            problems.push(self.duplicate(
                Name { span: second, ..name },
                first,
                if schema < self.schemas.len() {
                    "declared twice in this schema"
                } else {
                    "declared twice in this algorithm"
                },
            ));
        }
    }

    /// Fills `used` and `seen`. Returns the schemas, each after those that it interfaces.
    fn close_whole_interfaces(&mut self) -> Vec<usize> {
        let count = self.schemas.len();
        let groups = |follows: fn(&Interface) -> bool| {
            let mut graph = DiGraph::<(), (), usize>::with_capacity(count, 0);
            (0..count).for_each(|_| _ = graph.add_node(()));
            for (index, schema) in self.schemas.iter().enumerate() {
                let followed = schema.interfaces.iter().filter(|interface| follows(interface));
                graph.extend_with_edges(followed.map(|interface| (index, self.foreign(interface))));
            }
            kosaraju_scc(&graph)
        };
        let mut used = vec![FixedBitSet::new(); count];
        let reach = |used: &[FixedBitSet], members: &[usize], only_use: bool| {
            let interfaces = members.iter().flat_map(|&member| &self.schemas[member].interfaces);
            let whole = interfaces
                .filter(|interface| interface.items.is_empty() && (interface.is_use || !only_use));
            whole.map(|interface| self.foreign(interface)).fold(
                FixedBitSet::new(),
                |mut all, foreign| {
                    all.grow_and_insert(foreign);
                    all.union_with(&used[foreign]);
                    all
                },
            )
        };
        for group in groups(|interface| interface.is_use && interface.items.is_empty()) {
            let members: Vec<_> = group.iter().map(|member| member.index()).collect();
            let all = reach(&used, &members, true);
            members.iter().for_each(|&member| used[member] = all.clone());
        }
        let seen = (0..count).map(|schema| reach(&used, &[schema], false)).collect();
        let order = groups(|_| true).into_iter().flatten().map(|schema| schema.index()).collect();
        (self.scopes.used, self.scopes.seen) = (used, seen);
        order
    }

    /// The index of the schema that `interface` names.
    pub fn foreign(&self, interface: &Interface) -> usize {
        self.scopes.schema_ids[&interface.schema.symbol]
    }

    pub fn schema_named(&self, name: &str) -> Option<usize> {
        self.scopes.schema_ids.get(&self.names.get(name)?).copied()
    }

    /// The declarations of that name in any schema, if there are several schemas.
    pub fn declared_anywhere(&self, symbol: Symbol) -> impl Iterator<Item = DeclarationId> {
        self.exports(symbol).map(|(_, id)| id)
    }

    /// What a name in the list of an interface to `foreign` stands for.
    pub fn exported(&self, foreign: usize, symbol: Symbol) -> Option<DeclarationId> {
        match self.lookup_export(foreign, symbol) {
            Lookup::Found(id) | Lookup::Ambiguous(id, _) => Some(id),
            _ => None,
        }
    }

    pub(super) fn lookup_export(&self, foreign: usize, symbol: Symbol) -> Lookup {
        if let Some(id) = self.names.referent(symbol) {
            return Lookup::Found(id);
        }
        match self.binding(foreign, symbol).filter(|binding| binding.is_exported) {
            Some(binding) => binding.lookup(),
            None => self.nearest(self.exported_types(&self.scopes.used[foreign], symbol).collect()),
        }
    }

    fn binding(&self, schema: usize, symbol: Symbol) -> Option<&Binding> {
        self.scopes.bindings.get(&(schema as u32, symbol))
    }

    /// Each schema that passes on `symbol`, and what it means there.
    fn exports(&self, symbol: Symbol) -> impl Iterator<Item = (usize, DeclarationId)> {
        let exporters = self.scopes.exporters.get(&symbol).into_iter().flatten();
        exporters
            .filter_map(move |&schema| Some((schema, self.binding(schema, symbol)?.declaration?)))
    }

    fn exported_types(
        &self,
        schemas: &FixedBitSet,
        symbol: Symbol,
    ) -> impl Iterator<Item = (usize, DeclarationId)> {
        self.exports(symbol).filter(|&(schema, id)| {
            schemas.contains(schema) && self.declaration(id).body.is_named_type()
        })
    }

    pub fn lookup(&self, scope: usize, symbol: Symbol) -> Lookup {
        if let Some(id) = self.names.referent(symbol) {
            return Lookup::Found(id);
        }
        if let Some(binding) = self.outwards(scope).find_map(|scope| self.binding(scope, symbol)) {
            return binding.lookup();
        }
        let schema = self.schema_around(scope);
        let whole = || {
            self.schemas[schema].interfaces.iter().filter(|interface| interface.items.is_empty())
        };
        let referenced = self.exports(symbol).filter(|&(exporter, id)| {
            matches!(self.declaration(id).body, Body::Constant(..) | Body::Algorithm { .. })
                && whole().any(|interface| !interface.is_use && self.foreign(interface) == exporter)
        });
        self.nearest(
            self.exported_types(&self.scopes.seen[schema], symbol).chain(referenced).collect(),
        )
    }

    /// A schema's own name hides one of the same spelling that the schema takes in whole.
    fn nearest(&self, mut found: Vec<(usize, DeclarationId)>) -> Lookup {
        if found.len() > 1 {
            let (all, used) = (found.clone(), &self.scopes.used);
            found.retain(|&(far, _)| {
                !all.iter().any(|&(near, _)| used[near].contains(far) && !used[far].contains(near))
            });
        }
        let Some(&(_, first)) = found.first() else { return Lookup::Undefined };
        found
            .iter()
            .find(|(_, id)| *id != first)
            .map_or(Lookup::Found(first), |&(_, other)| Lookup::Ambiguous(first, other))
    }

    /// Another declaration of its name, which its schema takes in by a whole-schema interface.
    pub fn hidden_by(&self, id: DeclarationId) -> Option<DeclarationId> {
        let seen = self.scopes.seen.get(self.scope_of(id)).filter(|it| !it.is_empty())?;
        let mut namesakes = self.exported_types(seen, self.declaration(id).name.symbol);
        namesakes.find(|&(_, other)| other != id).map(|(_, other)| other)
    }

    /// What `name` means in `schema`, if it means one thing.
    pub fn find(&self, schema: usize, name: Name) -> Option<DeclarationId> {
        match self.lookup(schema, name.symbol) {
            Lookup::Found(id) => Some(id),
            _ => None,
        }
    }

    /// What `names`, written in the declaration `within`, mean, each once.
    pub fn find_all(&self, within: DeclarationId, names: &[Name]) -> Vec<DeclarationId> {
        let scope = self.scope_of(within);
        let mut all: Vec<_> = names.iter().filter_map(|&name| self.find(scope, name)).collect();
        if all.len() > 1 {
            let mut seen = FxHashSet::with_capacity_and_hasher(all.len(), Default::default());
            all.retain(|&id| seen.insert(id));
        }
        all
    }

    /// What a name that someone has typed means in `schema`.
    pub fn lookup_text(&self, schema: usize, name: &str) -> Lookup {
        self.names.get(name).map_or(Lookup::Undefined, |symbol| self.lookup(schema, symbol))
    }

    /// A name that means the declaration in `schema`: its own, or else one that this schema gives
    /// it, or else one that another does.
    pub fn name_in(&self, schema: usize, id: DeclarationId) -> Option<Name> {
        let aliases = self.scopes.aliases.get(&id).map_or(&[][..], |all| all);
        let aliases = aliases.iter().filter(|(giver, _)| *giver == schema).chain(aliases);
        let mut names = [self.declaration(id).name].into_iter().chain(aliases.map(|&(_, it)| it));
        names.find(|&name| self.find(schema, name) == Some(id))
    }

    /// What `schema` declares or interfaces explicitly, under each name that it has there: its own
    /// first, and the others in the order of their places.
    pub fn names_in(&self, schema: usize) -> Vec<Naming> {
        let mut referenced = FixedBitSet::new();
        let whole = self.schemas[schema].interfaces.iter().filter(|it| it.items.is_empty());
        whole.filter(|it| !it.is_use).for_each(|it| referenced.grow_and_insert(self.foreign(it)));
        let named = self.scopes.bindings.iter().filter_map(|(&(owner, symbol), binding)| {
            let (owner, declaration) = (owner as usize, binding.declaration?);
            let (is_taken, is_used) = match self.body(declaration) {
                _ if owner == schema => (true, binding.is_exported),
                _ if !binding.is_exported => return None,
                Body::Constant(..) | Body::Algorithm { .. } => (referenced.contains(owner), false),
                body if body.is_named_type() => (
                    self.scopes.seen[schema].contains(owner),
                    self.scopes.used[schema].contains(owner),
                ),
                _ => return None,
            };
            let naming = Naming { name: Name { symbol, span: binding.span }, declaration, is_used };
            is_taken.then_some((owner != schema, naming))
        });
        let mut all: Vec<_> = named.collect();
        all.sort_unstable_by_key(|(is_foreign, naming)| (*is_foreign, naming.name.span));
        all.into_iter().map(|(_, naming)| naming).collect()
    }

    /// The spellings of the names that `schema` can use, for suggestions.
    pub fn names_in_scope(&self, scope: usize) -> impl Iterator<Item = &str> {
        let schema = self.schema_around(scope);
        let in_scope = move |owner: usize| {
            owner == scope || owner == schema || self.scopes.seen[schema].contains(owner)
        };
        let bindings =
            self.scopes.bindings.iter().filter(move |((owner, _), _)| in_scope(*owner as usize));
        bindings.map(|(_, binding)| self.sources.text(binding.span))
    }

    /// The names of the entities and types that `schema` declares or takes in whole.
    pub fn types_in_scope(&self, schema: usize) -> impl Iterator<Item = &str> {
        let is_seen = move |owner| owner == schema || self.scopes.seen[schema].contains(owner);
        let types = (0..self.globals)
            .filter(move |&id| is_seen(self.scope_of(id)) && self.body(id).is_named_type());
        types.map(|id| self.name_of(id))
    }

    /// Help for a name that `schema` cannot use: where it is declared, or else a near miss.
    pub fn help_for_undefined(&self, schema: usize, name: Name) -> Option<String> {
        let text = self.text(name);
        match self.exports(name.symbol).next() {
            Some((exporter, _)) => {
                let foreign = self.text(self.schemas[exporter].name);
                Some(format!(
                    "`{foreign}` has it; interface it with REFERENCE FROM {foreign} ({text});"
                ))
            }
            None => did_you_mean(text, self.names_in_scope(schema)),
        }
    }

    fn report_missing_item(&self, foreign: usize, name: Name, problems: &mut Problems) {
        let (schema, text) = (self.schema_name(foreign), self.text(name));
        let problem = Problem::error(
            Code::UndefinedName,
            name.span,
            format!("`{schema}` has no `{text}` to interface"),
        );
        match self.lookup(foreign, name.symbol) {
            Lookup::AlreadyReported => {}
            Lookup::Undefined => problems
                .push_with_help(problem, || did_you_mean(text, self.names_in_scope(foreign))),
            _ => problems.push(problem.help(format!(
                "`{schema}` only REFERENCEs it; take it from the schema that declares it"
            ))),
        }
    }
}
