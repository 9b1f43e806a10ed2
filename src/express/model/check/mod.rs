//! Checks that schemas make sense, one file per construct. The graph is built only if they do.

mod conformance;
mod doubtful;
mod entities;
mod types;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{DeclarationId, Lookup, Model};
use crate::{
    diagnostic::Code,
    express::syntax::{
        ast::{Body, Name},
        names::Symbol,
    },
    source::{Problem, Problems, Span},
};

/// Checks the declarations, and gives the places of the misfits.
pub(super) fn check(
    model: &Model,
    problems: &mut Problems,
    local_faults: &mut Problems,
) -> FxHashSet<Span> {
    let mut checker = Checker::new(model, problems);
    checker.interfaces();
    checker.declarations(0..model.globals);
    if model.globals < model.count() {
        checker.problems = local_faults;
        checker.declarations(model.globals..model.count());
    }
    checker.misfits
}

struct Checker<'a> {
    model: &'a Model,
    problems: &'a mut Problems,
    /// The schema whose names are in scope.
    schema: usize,
    /// Scratch space for finding duplicates.
    seen: FxHashMap<Symbol, Span>,
    misfits: FxHashSet<Span>,
}

impl<'a> Checker<'a> {
    fn new(model: &'a Model, problems: &'a mut Problems) -> Self {
        Self { model, problems, schema: 0, seen: Default::default(), misfits: Default::default() }
    }

    fn declarations(&mut self, all: Range<DeclarationId>) {
        for &id in self.model.top_down().iter().filter(|id| all.contains(id)) {
            self.schema = self.model.scope_of(id);
            self.declaration(id);
        }
        self.type_cycles(all);
    }

    fn interfaces(&mut self) {
        let model = self.model;
        for interface in model.schemas.iter().flat_map(|schema| &schema.interfaces) {
            for item in &interface.items {
                let Some(id) = model.exported(model.foreign(interface), item.name.symbol) else {
                    continue;
                };
                if let Lookup::Ambiguous(one, other) =
                    model.lookup_export(model.foreign(interface), item.name.symbol)
                {
                    self.ambiguous(
                        item.name,
                        [one, other],
                        "take the one that you mean from the schema that declares it",
                    );
                }
                let body = &model.declaration(id).body;
                if interface.is_use && !body.is_named_type() {
                    let message = format!(
                        "`{}` is {}; USE takes only entities and types",
                        model.text(item.name),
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
        let declaration = self.model.declaration(id);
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
                self.problems.push(grade(self.model.duplicate(name, first, what)));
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
        let (model, schema) = (self.model, self.schema);
        let place = |id| model.declaration(id).name.span;
        let error = |code, fault: &str| {
            Problem::error(code, name.span, format!("`{}` {fault}", model.text(name)))
        };
        match model.lookup(schema, name.symbol) {
            Lookup::Found(id) => match &model.declaration(id).body {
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
            Lookup::Ambiguous(one, other) => self.ambiguous(
                name,
                [one, other],
                "interface the one that you mean by name; rename the other with AS",
            ),
            Lookup::Undefined => {
                let problem =
                    error(Code::UndefinedName, &format!("is not defined; {wanted} is needed here"));
                self.problems.push_with_help(problem, || model.help_for_undefined(schema, name));
            }
            Lookup::AlreadyReported => {}
        }
        None
    }

    fn ambiguous(&mut self, name: Name, rivals: [DeclarationId; 2], help: &str) {
        let [one, other] = rivals.map(|id| self.model.declaration(id).name.span);
        let message =
            format!("`{}` is ambiguous: two interfaced schemas have it", self.model.text(name));
        let problem = Problem::error(Code::AmbiguousName, name.span, message).help(help.to_owned());
        self.problems.push(problem.also(one, "one is here").also(other, "the other is here"));
    }

    fn entity_named(&mut self, name: Name) -> Option<DeclarationId> {
        self.named(name, "an entity", |body| matches!(body, Body::Entity(_)))
    }

    fn type_named(&mut self, name: Name) -> Option<DeclarationId> {
        self.named(name, "an entity or a type", Body::is_named_type)
    }
}
