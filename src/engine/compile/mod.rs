//! Checks a rule set against its metamodels and turns it into a program.
//! After a fault it goes on with a harmless stand-in, so that one run shows them all.

mod answers;
mod calls;
mod definitions;
mod emissions;
mod expression;
mod formulas;
mod hints;
mod overlays;
mod patterns;
mod precedence;
mod probes;
mod terms;
mod types;

use std::{ops::Range, sync::Arc};

use rustc_hash::FxHashSet;

use self::types::Type;
use super::{
    description::Description,
    inspection::Inspection,
    load::{DefinitionName, FiledRule, RuleSet, name_in},
    origin::Role,
    program::{Definition, Expression, Formula, Probe, Program, Rule, RuleLabel, Slot, Start},
    syntax,
};
use crate::{
    data::Text,
    diagnostic::{Code, did_you_mean},
    graph::{FieldId, KindId, KindSet, Metamodel},
    source::{Problem, Problems, Sources, Span},
};

pub(super) fn compile(
    set: &RuleSet,
    description: &Description,
    sources: &Sources,
    inspection: Option<&Inspection>,
    problems: &mut Problems,
) -> Program {
    let mut compiler = Compiler {
        set,
        description,
        sources,
        written: set.definitions.iter().collect(),
        source: description.source,
        target: description.target,
        problems,
        roles: std::iter::once(String::new()).chain(set.roles.iter().cloned()).collect(),
        definitions: set.definitions.keys().map(|_| Progress::Waiting).collect(),
        scope: Scope::default(),
        nesting: 0,
        made: Vec::new(),
        linked: Vec::new(),
        used: FxHashSet::default(),
        vocabulary: Default::default(),
        is_probing: inspection.is_some(),
        trial: inspection.and_then(|it| it.expression.as_ref()),
    };
    (0..set.definitions.len()).for_each(|index| _ = compiler.definition(index));
    set.patterns
        .values()
        .for_each(|(signature, patterns)| compiler.check_named_pattern(signature, patterns));
    let mut rules: Vec<_> = set.rules.values().map(|rule| compiler.rule(rule)).collect();
    compiler.resolve_precedence(&mut rules);
    compiler.check_links();
    compiler.answer_in_general();
    compiler.check_overlays(&rules);
    let trial = compiler.trial.map(|expression| compiler.trial(expression));
    let finished = |progress| match progress {
        Progress::Done(definition, _) => Some(*definition),
        _ => None,
    };
    Program {
        rules,
        trial,
        definitions: compiler.definitions.into_iter().filter_map(finished).collect(),
        roles: compiler.roles,
        vocabulary: compiler.vocabulary,
    }
}

enum Progress {
    Waiting,
    Started,
    Done(Box<Definition>, Type),
}

/// The variables of the rule or definition being compiled.
#[derive(Default)]
struct Scope {
    variables: Vec<(String, Slot, Type)>,
    /// The value of each variable that is a local name, by its slot.
    locals: Vec<(Slot, Arc<Expression>)>,
    slots: usize,
    /// How many times a variable has been read.
    reads: usize,
    /// The definitions that it names.
    calls: Vec<usize>,
    probes: Vec<Probe>,
}

impl Scope {
    fn new_slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    fn declare(&mut self, name: &str, of_type: Type) -> Slot {
        let slot = self.new_slot();
        self.variables.push((name.to_owned(), slot, of_type));
        slot
    }

    fn find(&self, name: &str) -> Option<(Slot, Type)> {
        let found = self.variables.iter().rev().find(|(known, ..)| known == name && name != "_");
        found.map(|(_, slot, of_type)| (*slot, of_type.clone()))
    }
}

/// One `name` or `name: Kind` of a signature.
struct Parameter<'t> {
    name: &'t str,
    kind: Option<&'t str>,
}

fn parameters(signature: &str) -> Vec<Parameter<'_>> {
    let list =
        signature.split_once('(').map_or("", |(_, list)| list.trim_end().trim_end_matches(')'));
    let parameter = |text| match str::split_once(text, ':') {
        Some((name, kind)) => Parameter { name: name.trim(), kind: Some(kind.trim()) },
        None => Parameter { name: text.trim(), kind: None },
    };
    list.split(',').filter(|text| !text.trim().is_empty()).map(parameter).collect()
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|one| one.is_ascii_alphanumeric() || one == '_')
}

struct Compiler<'c> {
    set: &'c RuleSet,
    description: &'c Description,
    sources: &'c Sources,
    /// The definitions, in order of their names.
    written: Vec<(&'c DefinitionName, &'c (Text, syntax::Formula))>,
    source: &'static Metamodel,
    target: &'static Metamodel,
    problems: &'c mut Problems,
    roles: Vec<String>,
    definitions: Vec<Progress>,
    scope: Scope,
    /// How deep expressions, definitions and named patterns are being expanded.
    nesting: usize,
    /// What each `New` makes: from which kinds, in which role, of which kind.
    made: Vec<(KindSet, Role, KindId)>,
    /// Each image that is linked, and the kinds that the edge takes.
    linked: Vec<(KindSet, Role, KindSet, Span)>,
    used: FxHashSet<usize>,
    vocabulary: (KindSet, FxHashSet<FieldId>),
    /// Whether to keep the parts of expressions, for `explain`.
    is_probing: bool,
    /// An expression to compile beside the rules. It stands after all their files.
    trial: Option<&'c Text>,
}

/// The limit of [`Compiler::nesting`], which keeps the compiler within a small stack.
const DEEPEST: usize = 200;

impl Compiler<'_> {
    fn fault(&mut self, span: Span, message: impl Into<String>, help: Option<String>) {
        self.problems.push(Problem::error(Code::BadRule, span, message).help(help));
    }

    /// The source kinds that `names`, such as `A | B`, stands for.
    fn kinds(&mut self, names: &str, span: Span) -> KindSet {
        let kinds = names.split('|').map(str::trim).fold(KindSet::default(), |all, name| {
            self.asked_for_kind(name, span, self.source);
            all.or(self.source.family(name).unwrap_or_else(|| {
                let message = format!("the {} metamodel has no kind `{name}`", self.source.name);
                self.fault(span, message, did_you_mean(name, self.source.kind_names()));
                KindSet::ALL
            }))
        });
        self.vocabulary.0 = self.vocabulary.0.or(kinds);
        kinds
    }

    /// What a parameter says that it is: a term, or else a node of some kinds.
    fn declared_type(&mut self, name: &str, span: Span) -> Type {
        let term =
            self.source.family(name).is_none().then(|| self.term_named(name, span)).flatten();
        term.map_or_else(|| Type::Node(self.kinds(name, span)), |term| Type::Term(vec![term]))
    }

    /// Starts a scope that holds the parameters of `signature`, and returns the one before.
    fn enter(&mut self, signature: &Text) -> Scope {
        let outer = std::mem::take(&mut self.scope);
        let parameters = parameters(signature);
        let is_closed = !signature.contains('(') || signature.trim_end().ends_with(')');
        if !is_closed
            || !is_identifier(name_in(signature))
            || !parameters.iter().all(|one| is_identifier(one.name))
        {
            let help = "write `name`, `name(a, b)` or `name(a: Kind)`".to_owned();
            self.fault(signature.span, format!("`{signature}` is not a signature"), Some(help));
        }
        for Parameter { name, kind } in parameters {
            let of_type =
                kind.map_or(Type::Unknown, |kind| self.declared_type(kind, signature.span));
            self.scope.declare(name, of_type);
        }
        outer
    }

    fn rule(&mut self, FiledRule { rule, clause, title }: &FiledRule) -> Rule {
        self.scope = Scope::default();
        let (start, mut steps) = self.match_list(&rule.patterns);
        let mut guards = Vec::new();
        for (condition, reads_variables) in rule.when.iter().flat_map(|when| self.conditions(when))
        {
            if reads_variables { steps.push(condition.into()) } else { guards.push(condition) }
        }
        if rule.emit.is_empty() && rule.covers.is_empty() {
            self.fault(rule.name.span, format!("the rule `{}` emits nothing", rule.name), None);
        }
        let subject = (start != Start::Once).then(|| self.scope.variables[0].2.clone());
        let key = rule.key.as_ref().map(|key| self.formula(key).0);
        let covers = rule.covers.iter().map(|nodes| self.nodes_formula(nodes)).collect();
        let emissions = rule
            .emit
            .iter()
            .map(|emission| self.emission(emission, start, subject.as_ref()))
            .collect();
        let label = RuleLabel {
            name: rule.name.value.clone(),
            doc: rule.doc.clone(),
            clause: clause.clone(),
            title: title.clone(),
            span: rule.name.span,
        };
        Rule {
            label,
            slots: self.scope.slots,
            guards,
            start,
            gives_way_to: Vec::new(),
            steps,
            key,
            covers,
            emissions,
            calls: std::mem::take(&mut self.scope.calls),
            probes: std::mem::take(&mut self.scope.probes),
        }
    }

    /// A formula that must give source nodes.
    fn nodes_formula(&mut self, text: &syntax::Formula) -> Formula {
        let (formula, of_type) = self.formula(text);
        if of_type.kinds().is_empty() {
            self.fault(text.span, format!("this is {}, not a source node", of_type.sort()), None);
        }
        formula
    }
}

/// A compiled expression and its type.
type Typed = (Expression, Type);

/// What stands in for an expression that has a fault.
const FAULTY: Typed = (Expression::None, Type::Unknown);

fn range_of(span: minijinja::machinery::Span) -> Range<usize> {
    span.start_offset as usize..span.end_offset as usize
}
