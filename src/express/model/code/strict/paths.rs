//! Whether a function returns on every path: ISO 10303-11, 9.5.1.

use rustc_hash::FxHashSet;

use crate::{
    diagnostic::Code,
    express::{
        model::{
            code::{Meaning, Reader},
            types::{Sorts, TypeId},
        },
        syntax::{
            ast::{Action, Block, Branch, Form, Formula, Statement},
            lexer::Token,
        },
    },
};

/// How many expressions before a CASE are searched for a test of its selector, and how many
/// enumerations for its items.
const FARTHEST: usize = 256;

/// How statements can be left, other than by a RETURN.
#[derive(Clone, Copy, Default)]
struct Exits {
    at_end: bool,
    by_escape: bool,
    by_skip: bool,
}

impl Exits {
    const AT_END: Self = Self { at_end: true, by_escape: false, by_skip: false };

    fn or(self, other: Self) -> Self {
        Self {
            at_end: self.at_end || other.at_end,
            by_escape: self.by_escape || other.by_escape,
            by_skip: self.by_skip || other.by_skip,
        }
    }
}

impl Reader<'_, '_> {
    pub(super) fn returns_on_every_path(&mut self, block: &Block) {
        if block.result.is_some() && self.has_returned && self.exits(&block.statements).at_end {
            let name = self.model.declaration(self.id).name;
            let message =
                format!("the function `{}` has a path with no RETURN", self.model.text(name));
            let hint = "end it with RETURN (?); if it has no value there";
            self.warn(Code::MissingReturn, name.span, message, hint);
        }
    }

    fn exits(&mut self, statements: &[Statement]) -> Exits {
        let mut exits = Exits::AT_END;
        for statement in statements {
            if exits.at_end {
                exits = Exits { at_end: false, ..exits }.or(self.exits_of(&statement.action));
            }
        }
        exits
    }

    fn exits_of(&mut self, action: &Action) -> Exits {
        match action {
            Action::Return(_) => Exits::default(),
            Action::Escape => Exits { by_escape: true, ..Exits::default() },
            Action::Skip => Exits { by_skip: true, ..Exits::default() },
            Action::Alias { body, .. } | Action::Compound(body) => self.exits(body),
            Action::If { then, otherwise, .. } => self.exits(then).or(self.exits(otherwise)),
            Action::Case { selector, branches } => {
                let missed =
                    Exits { at_end: !self.covers(*selector, branches), ..Exits::default() };
                branches.iter().fold(missed, |all, it| all.or(self.exits_of(&it.statement.action)))
            }
            Action::Repeat(repeat) => {
                let body = self.exits(&repeat.body);
                let is = |condition: Option<Formula>, value| {
                    condition.is_none_or(|it| {
                        matches!(self.tree.at(it.root).form, Form::Literal(token, _) if token == value)
                    })
                };
                let may_not_run =
                    repeat.counter.is_some() || !is(repeat.while_condition, Token::True);
                let may_stop =
                    (body.at_end || body.by_skip) && !is(repeat.until_condition, Token::False);
                Exits { at_end: may_not_run || may_stop || body.by_escape, ..Exits::default() }
            }
            Action::Nothing | Action::Assign { .. } | Action::Call(_) => Exits::AT_END,
        }
    }

    /// Whether an interval shortly before it tests the variable, and so may rule out other values.
    fn is_kept_in_range(&self, selector: Formula) -> bool {
        let meaning = &self.fact(selector.root).meaning;
        let tests_it = |id| matches!(self.tree.at(id).form, Form::Interval([_, item, _], _) if self.fact(item).meaning == *meaning);
        *meaning != Meaning::Nothing && (0..selector.first).rev().take(FARTHEST).any(tests_it)
    }

    /// Whether a CASE has a branch for each value of its selector.
    fn covers(&mut self, selector: Formula, branches: &[Branch]) -> bool {
        if branches.iter().any(|it| it.labels.is_empty()) {
            return true;
        }
        let (model, values) = (self.model, self.types.values(self.type_of(selector.root)));
        let labels = || branches.iter().flat_map(|it| &it.labels).map(|it| it.root);
        if values.sorts == Sorts::NUMBER {
            return self.is_kept_in_range(selector);
        } else if values.sorts == Sorts::LOGICAL {
            let has = |value| {
                labels().any(
                    |it| matches!(self.tree.at(it).form, Form::Literal(token, _) if token == value),
                )
            };
            let is_boolean = values.simple.iter().all(|&it| it == TypeId::BOOLEAN);
            return has(Token::True) && has(Token::False) && (is_boolean || has(Token::Unknown));
        }
        let named: FxHashSet<_> = labels()
            .filter_map(|it| match self.fact(it).meaning {
                Meaning::Item(item) => Some(model.item(item).symbol),
                _ => None,
            })
            .collect();
        // Extensions are left out: the function may be older than they are.
        let lists =
            values.enumerations.iter().flat_map(|&it| [it].into_iter().chain(model.bases(it)));
        values.sorts == Sorts::ITEM
            && lists
                .take(FARTHEST)
                .flat_map(|it| model.listed(it))
                .all(|it| named.contains(&it.symbol))
    }
}
