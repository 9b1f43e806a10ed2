//! Checks that schemas make sense, one file per construct. The graph is built only if they do.

mod conformance;
mod doubtful;
mod entities;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{DeclarationId, Lookup, Resolved};
use crate::{
    diagnostic::Code,
    express::syntax::{
        ast::{Body, Name},
        names::Symbol,
    },
    source::{Problem, Problems, Span},
};

/// Schemas without an error. Only [`check`] makes one, so no later phase can meet others.
pub(crate) struct Valid<'a> {
    resolved: Resolved<'a>,
    /// The redeclarations and inverses whose types have been warned of.
    pub misfits: FxHashSet<Span>,
}

impl<'a> std::ops::Deref for Valid<'a> {
    type Target = Resolved<'a>;

    fn deref(&self) -> &Self::Target {
        &self.resolved
    }
}

/// Valid schemas whose local declarations are in scope too, as reading their code needs.
pub(crate) struct Scoped<'a>(Valid<'a>);

impl<'a> Scoped<'a> {
    pub fn valid(&self) -> &Valid<'a> {
        &self.0
    }
}

/// Checks the declarations. Names in code are skimmed, unless the schemas are valid and
/// `types_follow` says that the code will be read in full.
pub(crate) fn check<'a>(
    resolved: Resolved<'a>,
    problems: &mut Problems,
    types_follow: bool,
) -> Option<Valid<'a>> {
    let mut checker = Checker::new(&resolved, problems);
    checker.interfaces();
    checker.declarations(0);
    if !types_follow || checker.problems.has_errors() {
        checker.doubtful_names();
    }
    let misfits = checker.misfits;
    (!problems.has_errors()).then_some(Valid { resolved, misfits })
}

impl<'a> Valid<'a> {
    /// Brings the declarations inside algorithms into scope. No mapping needs them to be sound,
    /// so their faults are warnings.
    pub fn with_locals(mut self, problems: &mut Problems) -> Scoped<'a> {
        let mut found = Problems::uncapped();
        if self.resolved.add_locals(&mut found) {
            let mut checker = Checker::new(&self.resolved, &mut found);
            checker.declarations(self.resolved.globals);
            self.misfits.extend(checker.misfits);
        }
        found.into_iter().for_each(|problem| problems.push(problem.into_warning()));
        Scoped(self)
    }
}

struct Checker<'a> {
    resolved: &'a Resolved<'a>,
    problems: &'a mut Problems,
    /// The schema whose names are in scope.
    schema: usize,
    /// Scratch space for finding duplicates.
    seen: FxHashMap<Symbol, Span>,
    misfits: FxHashSet<Span>,
}

impl<'a> Checker<'a> {
    fn new(resolved: &'a Resolved<'a>, problems: &'a mut Problems) -> Self {
        Self {
            resolved,
            problems,
            schema: 0,
            seen: Default::default(),
            misfits: Default::default(),
        }
    }

    /// Checks the declarations from `first` on.
    fn declarations(&mut self, first: DeclarationId) {
        for &id in self.resolved.top_down().iter().filter(|&&id| id >= first) {
            self.schema = self.resolved.schema_of(id);
            self.declaration(id);
        }
        self.type_cycles(first);
    }

    fn interfaces(&mut self) {
        let resolved = self.resolved;
        for interface in resolved.schemas.iter().flat_map(|schema| &schema.interfaces) {
            for item in &interface.items {
                let Some(id) = resolved.interfaced(interface, item) else { continue };
                let body = &resolved.declaration(id).body;
                if interface.is_use && !body.is_named_type() {
                    let message = format!(
                        "`{}` is {}; USE takes only entities and types",
                        resolved.text(item.name),
                        body.noun()
                    );
                    let help = "interface it with REFERENCE FROM".to_owned();
                    self.problems.push(
                        Problem::warning(Code::WrongKind, item.name.span, message).help(help),
                    );
                }
            }
        }
    }

    fn declaration(&mut self, id: DeclarationId) {
        let declaration = self.resolved.declaration(id);
        let mut labels: Vec<_> =
            declaration.where_rules.iter().filter_map(|rule| rule.label).collect();
        match &declaration.body {
            Body::Entity(entity) => {
                labels.extend(entity.unique_rules.iter().filter_map(|rule| rule.label));
                labels.sort_by_key(|label| label.span);
                self.entity(id, entity);
            }
            Body::Alias(underlying) => self.alias(id, underlying),
            Body::Constant(domain, _) => self.domain(id, domain),
            Body::Constructed(constructed) => self.constructed(constructed),
            Body::GlobalRule { entities, .. } => {
                entities.iter().for_each(|&name| _ = self.entity_named(name))
            }
            Body::SubtypeConstraint(constraint) => self.subtype_constraint(constraint),
            Body::Algorithm { .. } | Body::Broken => {}
        }
        // Published schemas repeat labels, and nothing refers to one.
        self.distinct(labels, "the label of two rules", Problem::into_warning);
    }

    /// Reports repeats among `names`. `what` completes "`name` is …".
    fn distinct(
        &mut self,
        names: impl IntoIterator<Item = Name>,
        what: &str,
        grade: fn(Problem) -> Problem,
    ) {
        let names: Vec<_> = names.into_iter().collect();
        if names.len() < 2 {
            return;
        }
        for &name in &names {
            let first = *self.seen.entry(name.symbol).or_insert(name.span);
            if first != name.span {
                self.problems.push(grade(self.resolved.duplicate(name, first, what)));
            }
        }
        // Clearing would take as long as the longest list so far.
        names.iter().for_each(|name| _ = self.seen.remove(&name.symbol));
    }

    /// What `name` means, if it is what `is_wanted` accepts. `wanted` is how a message calls that.
    fn named(
        &mut self,
        name: Name,
        wanted: &str,
        is_wanted: fn(&Body) -> bool,
    ) -> Option<DeclarationId> {
        let (resolved, schema) = (self.resolved, self.schema);
        let place = |id| resolved.declaration(id).name.span;
        let error = |code, fault: &str| {
            Problem::error(code, name.span, format!("`{}` {fault}", resolved.text(name)))
        };
        match resolved.lookup(schema, name.symbol) {
            Lookup::Found(id) => match &resolved.declaration(id).body {
                Body::Broken => {}
                body if is_wanted(body) => return Some(id),
                body => {
                    let problem = error(
                        Code::WrongKind,
                        &format!("is {}, but {wanted} is needed here", body.noun()),
                    );
                    self.problems.push(problem.also(place(id), "declared here"));
                }
            },
            Lookup::Ambiguous(one, other) => self.problems.push(
                error(Code::AmbiguousName, "is ambiguous: two interfaced schemas have it")
                    .also(place(one), "one is here")
                    .also(place(other), "the other is here")
                    .help(
                        "interface the one that you mean by name; rename the other with AS"
                            .to_owned(),
                    ),
            ),
            Lookup::Undefined => {
                let problem =
                    error(Code::UndefinedName, &format!("is not defined; {wanted} is needed here"));
                self.problems.push_with_help(problem, || resolved.help_for_undefined(schema, name));
            }
            Lookup::AlreadyReported => {}
        }
        None
    }

    fn entity_named(&mut self, name: Name) -> Option<DeclarationId> {
        self.named(name, "an entity", |body| matches!(body, Body::Entity(_)))
    }

    fn type_named(&mut self, name: Name) -> Option<DeclarationId> {
        self.named(name, "an entity or a type", Body::is_named_type)
    }
}
