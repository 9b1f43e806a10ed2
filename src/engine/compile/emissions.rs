//! Compiles what a rule emits, and checks it against the target metamodel.

use super::{Compiler, Type, types::describe_kinds};
use crate::{
    data::{Entries, Text},
    diagnostic::{did_you_mean, one_of},
    engine::{
        origin::Role,
        program::{Assignment, Effect, Emission, Expression, Formula, New, Start, TellApart},
        syntax,
    },
    graph::{Field, KindId, KindSet, Shape},
    source::Span,
};

impl Compiler<'_> {
    /// `subject` is the type of the rule's first variable, which emissions are about by default.
    pub(super) fn emission(
        &mut self,
        emission: &syntax::Emission,
        start: Start,
        subject: Option<&Type>,
    ) -> Emission {
        let (when, effect, span) = match emission {
            syntax::Emission::New { kind, from, role, per, when, position, set, link } => {
                let (from_formula, from_type) =
                    self.about(from.as_ref(), subject, "from", kind.span);
                if matches!(start, Start::WantedNode(_) | Start::WantedText)
                    && !matches!(from_formula.expression, Expression::Variable(0))
                {
                    self.fault(
                        from_formula.span,
                        "a rule with `Wanted` can only make images of what is wanted",
                        None,
                    );
                }
                let (made, role) = (
                    self.target_kind(kind),
                    role.as_ref().map_or(0, |role| self.role(role, role.span)),
                );
                self.made.extend(made.map(|made| (from_type.kinds(), role, made)));
                made.inspect(|&made| self.check_required(made, kind.span, set, link));
                let new = New {
                    span: kind.span,
                    kind: made.unwrap_or(KindId(0)),
                    from: from_formula,
                    role,
                    per: per.as_ref().map(|per| self.formula(per).0),
                    position: position.as_ref().map(|position| self.formula(position).0),
                    fields: self.assignments(made.map_or(KindSet::ALL, KindSet::only), set, link),
                };
                (when, Effect::New(new), kind.span)
            }
            syntax::Emission::Add { to, when, set, link }
            | syntax::Emission::Change { of: to, when, set, link } => {
                let fields = self.assignments(KindSet::ALL, set, link);
                let has_all = |kind| {
                    fields
                        .iter()
                        .all(|assignment| self.target.kind(kind).field(assignment.field).is_some())
                };
                let suited = self.target.kinds_where(has_all);
                let replaces = matches!(emission, syntax::Emission::Change { .. });
                (when, Effect::Add { to: self.images(to, suited), fields, replaces }, to.span)
            }
            syntax::Emission::Expect { of, when, set, message } => {
                let fields = self.assignments(KindSet::ALL, set, &Entries::default());
                let (of_formula, message) =
                    (self.images(of, KindSet::ALL), self.formula(message).0);
                (when, Effect::Expect { of: of_formula, fields, message }, of.span)
            }
            syntax::Emission::TellApart { of, when, field, within, by, ignore_case } => {
                let name = Text { value: "name".into(), span: of.span, literal: of.span };
                let name = field.as_ref().unwrap_or(&name);
                let Some(field) =
                    self.target_fields(KindSet::ALL, name, false).first().map(|field| field.id)
                else {
                    return Emission {
                        when: None,
                        effect: Effect::Add {
                            to: self.formula(of).0,
                            fields: Vec::new(),
                            replaces: false,
                        },
                        span: of.span,
                    };
                };
                let suited =
                    self.target.kinds_where(|kind| self.target.kind(kind).field(field).is_some());
                let tell_apart = TellApart {
                    of: self.images(of, suited),
                    field,
                    within: within.as_ref().map(|within| self.formula(within).0),
                    by: by.iter().map(|other| self.property(name, other, &Type::TEXT)).collect(),
                    ignores_case: *ignore_case,
                };
                (when, Effect::TellApart(tell_apart), of.span)
            }
            syntax::Emission::SetAside { what, when, reason } => {
                let what = self.about(what.as_ref(), subject, "what", reason.span).0;
                (when, Effect::SetAside { what, reason: reason.value.as_str().into() }, reason.span)
            }
            syntax::Emission::Note { on, when, message, warn } => {
                let on = self.about(on.as_ref(), subject, "on", message.span).0;
                (
                    when,
                    Effect::Note { on, message: self.formula(message).0, warn: *warn },
                    message.span,
                )
            }
        };
        Emission { when: when.as_ref().map(|when| self.formula(when).0), effect, span }
    }

    fn about(
        &mut self,
        given: Option<&syntax::Formula>,
        subject: Option<&Type>,
        field: &str,
        span: Span,
    ) -> (Formula, Type) {
        if let Some(text) = given {
            return self.formula(text);
        }
        if subject.is_none() {
            self.fault(
                span,
                format!(
                    "`{field}` is needed, since the rule does not begin with a `Node` or a `Wanted`"
                ),
                None,
            );
        }
        (
            Formula { expression: Expression::Variable(0), span },
            subject.cloned().unwrap_or(Type::Unknown),
        )
    }

    fn target_kind(&mut self, name: &Text) -> Option<KindId> {
        self.asked_for_kind(name, name.span, self.target);
        let target = self.target;
        let concrete =
            |kinds| target.kinds_in(kinds).filter(|kind| !kind.is_abstract).map(|kind| &*kind.name);
        let (message, help) = match target.kind_id(name) {
            Some(id) if !target.kind(id).is_abstract => return Some(id),
            Some(id) => {
                (format!("`{name}` is abstract"), one_of("", concrete(target.kind(id).family)))
            }
            None => (
                format!("the {} metamodel has no kind `{name}`", target.name),
                did_you_mean(name, concrete(KindSet::ALL)),
            ),
        };
        self.fault(name.span, message, help);
        None
    }

    pub(super) fn role(&mut self, name: &str, span: Span) -> Role {
        let position = self
            .roles
            .iter()
            .position(|known| known == name)
            .and_then(|at| Role::try_from(at).ok());
        position.unwrap_or_else(|| {
            let help = one_of(name, self.roles[1..].iter().map(String::as_str));
            self.fault(span, format!("no rule makes an image in the role `{name}`"), help);
            0
        })
    }

    fn check_required(
        &mut self,
        kind: KindId,
        span: Span,
        set: &Entries<syntax::Formula>,
        link: &Entries<syntax::Formula>,
    ) {
        let added =
            self.set.rules.values().flat_map(|filed| &filed.rule.emit).flat_map(|emission| {
                match emission {
                    syntax::Emission::Add { set, link, .. }
                    | syntax::Emission::Change { set, link, .. } => [&set[..], &link[..]],
                    _ => [&[][..], &[][..]],
                }
            });
        let kind = self.target.kind(kind);
        let given: Vec<_> = [&set[..], &link[..]]
            .into_iter()
            .chain(added)
            .flatten()
            .map(|(name, _)| &*name.value)
            .collect();
        let is_misspelt = |name: &str| {
            did_you_mean(name, set.iter().chain(link.iter()).map(|(name, _)| &*name.value))
                .is_some()
        };
        for field in kind.fields.iter().filter(|field| {
            field.required && !given.contains(&field.name) && !is_misspelt(field.name)
        }) {
            self.fault(
                span,
                format!("every {} needs `{}`", kind.name, field.name),
                Some(field.doc.to_owned()),
            );
        }
    }

    fn assignments(
        &mut self,
        kinds: KindSet,
        set: &Entries<syntax::Formula>,
        link: &Entries<syntax::Formula>,
    ) -> Vec<Assignment> {
        let entries =
            set.iter().map(|entry| (entry, false)).chain(link.iter().map(|entry| (entry, true)));
        let mut assignments: Vec<Assignment> = Vec::new();
        for ((name, value), is_link) in entries {
            let fields = self.target_fields(kinds, name, is_link);
            let Some(first) = fields.first() else {
                self.formula(value);
                continue;
            };
            if assignments.iter().any(|earlier| earlier.field == first.id) {
                self.fault(name.span, format!("`{name}` is given twice"), None);
            }
            let expected = fields
                .iter()
                .map(|field| Type::of_field(field, self.target))
                .fold(Type::Nothing, Type::or);
            let value = if is_link {
                self.images(value, expected.kinds())
            } else {
                self.property(name, value, &expected)
            };
            assignments.push(Assignment { field: first.id, value });
        }
        assignments
    }

    /// The fields called `name` in `kinds` that can be assigned in this way.
    fn target_fields(&mut self, kinds: KindSet, name: &Text, is_link: bool) -> Vec<&'static Field> {
        let (target, id) = (self.target, self.target.field_id(name));
        let all: Vec<_> =
            target.kinds_in(kinds).filter_map(|kind| Some(kind.field(id?)?.1)).collect();
        let is_suited = |field: &&Field| match field.shape {
            Shape::Edge(edge) => is_link && !edge.is_reverse,
            _ => !is_link,
        };
        self.asked_for_field(name, name.span, target, kinds, |it| is_suited(&it));
        let suited: Vec<_> = all.iter().copied().filter(is_suited).collect();
        let (message, help) = match all.first().map(|field| field.shape) {
            _ if !suited.is_empty() => return suited,
            None => (
                format!("there is no field `{name}` in {}", describe_kinds(kinds, target)),
                one_of(name, target.field_names(kinds)),
            ),
            Some(Shape::Edge(edge)) if edge.is_reverse => {
                let far = target.kind(edge.to);
                let forward =
                    edge.opposite.and_then(|id| far.field(id)).map_or("", |(_, field)| field.name);
                (
                    format!("`{name}` can only be read"),
                    Some(format!("link `{forward}` of the {} instead", far.name)),
                )
            }
            Some(Shape::Edge(_)) => {
                (format!("`{name}` is an edge"), Some("put it under `link`".into()))
            }
            Some(_) => (format!("`{name}` is a property"), Some("put it under `set`".into())),
        };
        self.fault(name.span, message, help);
        suited
    }

    fn property(&mut self, name: &str, value: &syntax::Formula, expected: &Type) -> Formula {
        let (formula, found) = self.formula(value);
        match (expected, &found) {
            (Type::Text(allowed), Type::Text(_)) => {
                self.check_values(allowed, &formula.expression, value.span)
            }
            (_, Type::Unknown | Type::Nothing)
            | (Type::Unknown | Type::Flag, Type::Flag | Type::Node(_)) => {}
            // Whether a field has a text is a fair flag, but `'false'` would be true.
            (Type::Flag, Type::Text(_)) if !matches!(formula.expression, Expression::Text(_)) => {}
            (Type::Unknown, _)
            | (Type::Integer, Type::Integer)
            | (Type::Text(_), Type::Integer | Type::Flag | Type::Term(_))
            | (Type::Flag, Type::Term(_)) => {}
            _ => self.fault(
                value.span,
                format!("`{name}` takes {}, but this is {}", expected.sort(), found.sort()),
                None,
            ),
        }
        formula
    }

    /// A formula that must give images of `kinds`.
    fn images(&mut self, text: &syntax::Formula, kinds: KindSet) -> Formula {
        let (formula, found) = self.formula(text);
        match found {
            Type::Image(images) => self
                .linked
                .extend(images.into_iter().map(|(from, role)| (from, role, kinds, text.span))),
            Type::Unknown | Type::Nothing => {}
            _ => self.fault(
                text.span,
                format!("this is {}, not an image", found.sort()),
                Some(format!("write `image({})`", self.sources.text(formula.span).trim())),
            ),
        }
        formula
    }

    /// Runs last, when it is known what every rule makes.
    pub(super) fn check_links(&mut self) {
        for (from, role, expected, span) in std::mem::take(&mut self.linked) {
            let is_maker = |&&(source, made_role, _): &&(KindSet, Role, KindId)| {
                made_role == role && !source.and(from).is_empty()
            };
            let made = self
                .made
                .iter()
                .filter(is_maker)
                .fold(KindSet::default(), |all, &(.., kind)| all.or(KindSet::only(kind)));
            if !made.is_empty()
                && !expected.is_empty()
                && made.and(expected).is_empty()
                && !self.problems.has_errors()
            {
                let [made, expected] =
                    [made, expected].map(|kinds| describe_kinds(kinds, self.target));
                self.fault(
                    span,
                    format!("this image is always {made}, but {expected} is needed"),
                    None,
                );
            }
        }
    }
}
