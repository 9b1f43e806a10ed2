//! The nodes of statements.

use super::CodeBuild;
use crate::{
    express::syntax::ast::{Action, Formula, Repeat, Statement, VariableIndex},
    graph::{NodeId, express as ex, typed::Takes},
};

impl CodeBuild<'_, '_> {
    pub(super) fn add_statements(
        &mut self,
        parent: NodeId,
        field: impl Takes<NodeId>,
        statements: &[Statement],
    ) {
        for statement in statements {
            let kind = match statement.action {
                Action::Nothing => continue,
                Action::Assign { .. } => ex::Assignment,
                Action::Call(_) => ex::CallStatement,
                Action::Alias { .. } => ex::AliasStatement,
                Action::Compound(_) => ex::CompoundStatement,
                Action::Case { .. } => ex::CaseStatement,
                Action::If { .. } => ex::IfStatement,
                Action::Repeat(_) => ex::RepeatStatement,
                Action::Return(_) => ex::ReturnStatement,
                Action::Escape => ex::EscapeStatement,
                Action::Skip => ex::SkipStatement,
            };
            let node = self.add(kind, statement.span);
            self.contain(parent, field, Some(node));
            self.fill_statement(node, &statement.action);
        }
    }

    fn fill_statement(&mut self, node: NodeId, action: &Action) {
        match action {
            Action::Nothing | Action::Escape | Action::Skip => {}
            Action::Assign { target, value } => {
                self.add_formula(node, ex::LEFT, *target);
                self.add_formula(node, ex::RIGHT, *value);
            }
            Action::Call(call) => self.add_formula(node, ex::CALL, *call),
            Action::Alias { variable, source, body } => {
                self.add_formula(node, ex::SOURCE, *source);
                self.add_implicit(node, *variable);
                self.add_statements(node, ex::BODY, body);
            }
            Action::Compound(body) => self.add_statements(node, ex::BODY, body),
            Action::Case { selector, branches } => {
                self.add_formula(node, ex::SELECTOR, *selector);
                for branch in branches {
                    let part = self.add(ex::CaseBranch, branch.span);
                    self.contain(node, ex::BRANCHES, Some(part));
                    branch
                        .labels
                        .iter()
                        .for_each(|&label| self.add_formula(part, ex::LABELS, label));
                    self.add_statements(part, ex::BODY, std::slice::from_ref(&branch.statement));
                }
            }
            Action::If { condition, then, otherwise } => {
                self.add_formula(node, ex::CONDITION, *condition);
                self.add_statements(node, ex::BODY, then);
                self.add_statements(node, ex::ELSE_BODY, otherwise);
            }
            Action::Repeat(repeat) => self.fill_repeat(node, repeat),
            Action::Return(value) => self.add_optional(node, ex::RESULT, *value),
        }
    }

    fn fill_repeat(&mut self, node: NodeId, repeat: &Repeat) {
        if let Some((counter, first, last)) = repeat.counter {
            self.add_formula(node, ex::START, first);
            self.add_formula(node, ex::STOP, last);
            self.add_implicit(node, counter);
        }
        self.add_optional(node, ex::STEP, repeat.step);
        self.add_optional(node, ex::WHILE_CONDITION, repeat.while_condition);
        self.add_optional(node, ex::UNTIL_CONDITION, repeat.until_condition);
        self.add_statements(node, ex::BODY, &repeat.body);
    }

    fn add_optional(&mut self, node: NodeId, field: impl Takes<NodeId>, formula: Option<Formula>) {
        formula.into_iter().for_each(|formula| self.add_formula(node, field, formula));
    }

    fn add_implicit(&mut self, node: NodeId, variable: VariableIndex) {
        let variable = self.add_variable(variable);
        self.contain(node, ex::VARIABLE, Some(variable));
    }
}
