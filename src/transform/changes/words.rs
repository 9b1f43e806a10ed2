//! Code as a list of words. Layout, remarks, letter case, brackets, the names of variables and the
//! schema's own name in strings leave no trace in it.

use std::sync::Arc;

use compact_str::{CompactString, ToCompactString, format_compact};
use rustc_hash::{FxHashMap, FxHashSet};

use super::edition::Edition;
use crate::express::{
    model::{AttributeId, DeclarationId, Part, code::Meaning, types::Shape},
    syntax::{
        ast::{
            Action, Body, ExpressionId, Form, Formula, Name, Role, Statement, Type, VariableIndex,
        },
        lexer::{Token, spelling, string_value},
        names::Symbol,
    },
};

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Word {
    /// In lower case. It may be a part of a string such as `'SCHEMA.ENTITY.ATTRIBUTE'`.
    Name(CompactString),
    Other(CompactString),
}

/// A name that reads an attribute.
pub(super) struct Read {
    pub name: Name,
    /// Those that it can mean.
    pub all: Arc<[AttributeId]>,
    /// Whether every instance that it is read of has the one attribute.
    pub is_sure: bool,
}

/// Code with the same words has its targets and its strings in the same places.
#[derive(Default)]
pub(super) struct Wording {
    pub words: Vec<Word>,
    /// What each name and each string means.
    pub targets: Vec<Option<Part>>,
    /// The type or the role that each string or sum names, and the declaration in that name.
    pub strings: Vec<Option<(Part, DeclarationId)>>,
    pub reads: Vec<Read>,
}

impl Edition<'_> {
    /// The expression of a part, or the body of an algorithm or of a global rule.
    pub fn wording(&self, part: Part) -> Wording {
        let mut reader = Reader::new(self, part.owner());
        match part {
            Part::Declaration(_) => reader.definition(),
            _ => reader.formulas(self.formula_of(part)),
        }
        reader.wording
    }

    pub fn wording_of(&self, within: DeclarationId, formula: Option<Formula>) -> Wording {
        let mut reader = Reader::new(self, within);
        reader.formulas(formula);
        reader.wording
    }
}

struct Reader<'e> {
    edition: &'e Edition<'e>,
    /// The declaration whose tree is being read.
    id: DeclarationId,
    variables: FxHashMap<(DeclarationId, VariableIndex), usize>,
    labels: FxHashMap<Symbol, usize>,
    /// The strings that USEDIN is given, in which letter case does not count.
    roles: FxHashSet<ExpressionId>,
    wording: Wording,
}

impl<'e> Reader<'e> {
    fn new(edition: &'e Edition, id: DeclarationId) -> Self {
        let (variables, labels, roles, wording) = Default::default();
        Self { edition, id, variables, labels, roles, wording }
    }

    fn name(&mut self, text: &str) {
        self.wording.words.push(Word::Name(CompactString::new(text).to_ascii_lowercase()));
    }

    fn word(&mut self, text: impl Into<CompactString>) {
        self.wording.words.push(Word::Other(text.into()));
    }

    fn definition(&mut self) {
        let (edition, id) = (self.edition, self.id);
        let declaration = edition.declaration(id);
        self.formulas(edition.formula_of(id.into()));
        let Some(block) = declaration.block() else { return };
        for (index, variable) in (0..).zip(&declaration.tree.variables) {
            let Some(domain) = &variable.domain else { continue };
            self.word(format_compact!("variable {}", variable.role as u8));
            self.variable(id, index);
            self.domain(domain);
            self.formulas(variable.initial);
        }
        for local in edition.locals_of(id) {
            self.id = local;
            self.local();
        }
        self.id = id;
        block.result.iter().for_each(|it| self.domain(it));
        self.statements(&block.statements);
    }

    fn local(&mut self) {
        let declaration = self.edition.declaration(self.id);
        self.word(declaration.body.noun());
        self.name(self.edition.name_of(self.id));
        match &declaration.body {
            Body::Constant(domain, _) => self.domain(domain),
            Body::Algorithm { .. } => {}
            _ => {
                let text = self.edition.sources.text(declaration.span).to_ascii_lowercase();
                self.word(text.split_whitespace().collect::<String>());
            }
        }
        self.definition();
        self.word("end");
    }

    fn variable(&mut self, owner: DeclarationId, index: VariableIndex) {
        let declaration = self.edition.declaration(owner);
        let variable = &declaration.tree.variables[index as usize];
        // The WHERE rules of a global rule are compared apart, and know its variables by name.
        if variable.role == Role::Local && matches!(declaration.body, Body::GlobalRule { .. }) {
            return self.word(self.edition.text(variable.name).to_ascii_lowercase());
        }
        let count = self.variables.len();
        let number = *self.variables.entry((owner, index)).or_insert(count);
        self.word(format_compact!("#{number}"));
    }

    fn domain(&mut self, written: &Type) {
        for level in written.levels() {
            self.word(format_compact!("{} {}", level.keyword(), level.formulas().count()));
            let marks = match level {
                Type::Aggregate(it) => [it.unique, it.optional],
                other => [matches!(other, Type::Simple { fixed: true, .. }), false],
            };
            let count = self.labels.len();
            let label = level.label().map(|it| *self.labels.entry(it.symbol).or_insert(count));
            self.word(format_compact!("{marks:?} {label:?}"));
        }
        if let Some(name) = written.named_base() {
            let named = self.edition.find(self.edition.scope_inside(self.id), name);
            self.name(named.map_or(self.edition.text(name), |it| self.edition.name_of(it)));
            self.wording.targets.push(named.map(Part::from));
        }
        self.formulas(written.formulas());
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match &statement.action {
                Action::Nothing => {}
                Action::Compound(body) => self.statements(body),
                Action::Escape => self.word("escape"),
                Action::Skip => self.word("skip"),
                Action::Assign { target, value } => self.clause(":=", [*target, *value], &[]),
                Action::Call(call) => self.clause("call", [*call], &[]),
                Action::Return(value) => self.clause("return", *value, &[]),
                Action::Alias { variable, source, body } => {
                    self.variable(self.id, *variable);
                    self.clause("alias", [*source], body);
                }
                Action::If { condition, then, otherwise } => {
                    self.clause("if", [*condition], then);
                    self.clause("else", [], otherwise);
                }
                Action::Case { selector, branches } => {
                    self.clause("case", [*selector], &[]);
                    for it in branches {
                        let body = std::slice::from_ref(&it.statement);
                        self.clause("when", it.labels.iter().copied(), body);
                    }
                }
                Action::Repeat(repeat) => {
                    if let Some((counter, first, last)) = repeat.counter {
                        self.variable(self.id, counter);
                        self.clause("from", [first, last].into_iter().chain(repeat.step), &[]);
                    }
                    self.clause("while", repeat.while_condition, &[]);
                    self.clause("until", repeat.until_condition, &repeat.body);
                }
            }
        }
    }

    fn clause(&mut self, word: &str, head: impl IntoIterator<Item = Formula>, body: &[Statement]) {
        self.word(word);
        self.formulas(head);
        self.statements(body);
        self.word("end");
    }

    /// A walk with a stack of its own, since a chain of operators can be of any length.
    fn formulas(&mut self, formulas: impl IntoIterator<Item = Formula>) {
        let tree = &self.edition.declaration(self.id).tree;
        for formula in formulas {
            // For a string or a sum of such, where its first literal is: `'a' + 'b'` is `'ab'`.
            let mut starts: Vec<Option<ExpressionId>> = Vec::new();
            let at = |id| (id - formula.first) as usize;
            for id in formula.ids() {
                starts.push(match tree.at(id).form {
                    Form::Literal(Token::StringLiteral | Token::EncodedStringLiteral, _) => {
                        Some(id)
                    }
                    Form::Binary(Token::Plus, left, right) => {
                        starts[at(right)].and(starts[at(left)])
                    }
                    _ => None,
                });
            }
            let mut pending = vec![formula.root];
            while let Some(id) = pending.pop() {
                if let Some(first) = starts[at(id)] {
                    self.string(first, id);
                } else {
                    let operands = self.expression(id);
                    self.word(operands.len().to_compact_string());
                    pending.extend(operands.into_iter().rev());
                }
            }
        }
    }

    /// Adds the words of the expression itself, and gives its operands.
    fn expression(&mut self, id: ExpressionId) -> Vec<ExpressionId> {
        let tree = &self.edition.declaration(self.id).tree;
        let (word, operands) = match tree.at(id).form {
            Form::Literal(token, span) => {
                let text = self.edition.sources.text(span);
                // `1.0` is `1`.
                let real = text.parse::<f64>().ok().filter(|_| token == Token::RealLiteral);
                self.word(real.map_or_else(|| text.to_ascii_lowercase(), |it| it.to_string()));
                ("literal", vec![])
            }
            Form::SelfValue => ("self", vec![]),
            Form::Name(name) => (self.reference(id, name), vec![]),
            Form::Call(name, arguments) => {
                if name.symbol.built_in() == Some("usedin") {
                    self.roles.extend(tree.list(arguments).last());
                }
                (self.reference(id, name), tree.list(arguments).to_vec())
            }
            Form::Dot(subject, name) => (self.reference(id, name), self.subject(id, subject)),
            Form::Group(subject, name) => {
                let entity = self.meaning(id).parts().next();
                self.name(entity.map_or(self.edition.text(name), |it| self.edition.called(it)));
                self.wording.targets.push(entity);
                ("\\", vec![subject])
            }
            Form::Index(subject, index, last) => {
                ("[]", [subject, index].into_iter().chain(last).collect())
            }
            Form::Unary(operator, operand) => (spelling(operator), vec![operand]),
            Form::Binary(operator @ (Token::And | Token::Or | Token::Xor), ..) => {
                (spelling(operator), self.chain(id, operator))
            }
            Form::Binary(operator, left, right) => {
                if operator == Token::Plus {
                    self.denotation(id);
                }
                (spelling(operator), vec![left, right])
            }
            Form::Initializer(elements) => ("[,]", tree.list(elements).to_vec()),
            Form::Repetition(element, count) => (":", vec![element, count]),
            Form::Interval(operands, operators) => {
                operators.into_iter().for_each(|it| self.word(spelling(it)));
                ("{}", operands.to_vec())
            }
            Form::Draw(variable, source) => {
                self.variable(self.id, variable);
                ("<*", vec![source])
            }
            Form::Query(draw, condition) => ("query", vec![draw, condition]),
        };
        self.word(word);
        operands
    }

    fn meaning(&self, id: ExpressionId) -> &'e Meaning {
        &self.edition.code().facts[self.id].expressions[id as usize].meaning
    }

    /// Adds a name as it was declared, and gives a word for what it is.
    fn reference(&mut self, id: ExpressionId, name: Name) -> &'static str {
        let (edition, meaning) = (self.edition, self.meaning(id));
        if let Meaning::Variable(owner, index) = *meaning {
            self.variable(owner, index);
            return "variable";
        }
        let form = edition.declaration(self.id).tree.at(id).form;
        let target = match meaning {
            Meaning::Item(item) => Some(edition.home_of_items(item.enumeration).into()),
            _ => meaning.parts().next().map(|it| edition.original_part(it)),
        };
        let is_sure = match form {
            Form::Dot(subject, _) => {
                let of_type = edition.code().facts[self.id].expressions[subject as usize].of_type;
                let has_it = |it| edition.find_attribute(it, name.symbol).is_some();
                matches!(edition.code().shapes.get(of_type), Shape::Named(it) if has_it(it))
            }
            _ => true,
        };
        match (meaning, form) {
            (Meaning::Attributes(all), _) => {
                self.wording.reads.push(Read { name, all: all.clone(), is_sure })
            }
            (Meaning::Nothing, Form::Dot(..)) => {
                self.wording.reads.push(Read { name, all: Arc::default(), is_sure })
            }
            _ => {}
        }
        match meaning {
            // An item is never taken to be renamed, as a namesake of it may be.
            Meaning::Item(_) => self.word(edition.text(name).to_ascii_lowercase()),
            _ => self.name(target.map_or(edition.text(name), |it| edition.called(it))),
        }
        self.wording.targets.push(target);
        match (meaning, form) {
            (Meaning::Declaration(id), _) => edition.body(*id).noun(),
            (Meaning::Item(_), _) => "an item",
            (Meaning::Attributes(_), _) | (_, Form::Dot(..)) => "an attribute",
            (_, Form::Call(..)) => "a function",
            _ => "a name",
        }
    }

    /// What is before a dot, unless the name after it says as much alone.
    fn subject(&mut self, dot: ExpressionId, subject: ExpressionId) -> Vec<ExpressionId> {
        let (edition, entity) = (self.edition, self.id);
        let form = |id| edition.declaration(entity).tree.at(id).form;
        let is_inherited = |it| it == entity || edition.is_subtype(entity, it);
        let is_implied = match (form(subject), self.meaning(subject), self.meaning(dot)) {
            (Form::SelfValue, ..) | (.., Meaning::Item(_)) => true,
            (Form::Group(of, _), &Meaning::Declaration(group), Meaning::Attributes(all)) => {
                matches!(form(of), Form::SelfValue)
                    && is_inherited(group)
                    && all.first().is_some_and(|&it| is_inherited(edition.owner(it)))
            }
            _ => false,
        };
        if let (true, Some(Part::Attribute(it))) = (is_implied, self.meaning(dot).parts().next())
            && edition.is_ambiguous(entity, it)
        {
            self.name(edition.name_of(edition.owner(it)));
        }
        if is_implied { vec![] } else { vec![subject] }
    }

    /// `a AND (b AND c)` is `a AND b AND c`.
    fn chain(&self, root: ExpressionId, operator: Token) -> Vec<ExpressionId> {
        let (mut pending, mut operands) = (vec![root], Vec::new());
        while let Some(id) = pending.pop() {
            match self.edition.declaration(self.id).tree.at(id).form {
                Form::Binary(it, left, right) if it == operator => pending.extend([right, left]),
                _ => operands.push(id),
            }
        }
        operands
    }

    fn string(&mut self, first: ExpressionId, root: ExpressionId) {
        let edition = self.edition;
        let value = |id| match edition.declaration(self.id).tree.at(id).form {
            Form::Literal(_, span) => Some(string_value(edition.sources.text(span))),
            _ => None,
        };
        let text = String::from_iter((first..=root).filter_map(value));
        let has_small_letters = text.contains(char::is_lowercase) && !self.roles.contains(&root);
        let facts = &edition.code().facts[self.id];
        let is_role = matches!(facts.denotations.get(&root), Some((_, Some(_))));
        let is_name =
            facts.expressions[root as usize].is_name().unwrap_or(!has_small_letters || is_role);
        match text.split_once('.').filter(|it| is_name && edition.schema_named(it.0).is_some()) {
            Some((_, rest)) => {
                // TYPEOF and ROLESOF give capitals.
                self.word(if has_small_letters { "small letters" } else { "schema" });
                rest.split('.').for_each(|it| self.name(it));
                self.word("'");
            }
            None => self.word(format_compact!("'{text}'")),
        }
        self.denotation(root);
    }

    fn denotation(&mut self, id: ExpressionId) {
        let found = self.edition.code().facts[self.id].denotations.get(&id);
        let named = found.and_then(|(meaning, entity)| {
            meaning.parts().next().map(|it| (it, entity.unwrap_or(it.owner())))
        });
        self.wording.targets.push(named.map(|it| it.0));
        self.wording.strings.push(named);
    }
}
