//! The nodes of statements.

use super::CodeBuild;
use crate::{
    express::syntax::ast::{Action, Formula, Repeat, Statement, VariableIndex},
    graph::NodeId,
};

impl CodeBuild<'_, '_, '_> {
    pub(super) fn add_statements(&mut self, parent: NodeId, field: &str, statements: &[Statement]) {
        for statement in statements {
            let kind = match statement.action {
                Action::Nothing => continue,
                Action::Assign { .. } => "Assignment",
                Action::Call(_) => "CallStatement",
                Action::Alias { .. } => "AliasStatement",
                Action::Compound(_) => "CompoundStatement",
                Action::Case { .. } => "CaseStatement",
                Action::If { .. } => "IfStatement",
                Action::Repeat(_) => "RepeatStatement",
                Action::Return(_) => "ReturnStatement",
                Action::Escape => "EscapeStatement",
                Action::Skip => "SkipStatement",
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
                self.add_formula(node, "left", *target);
                self.add_formula(node, "right", *value);
            }
            Action::Call(call) => self.add_formula(node, "call", *call),
            Action::Alias { variable, source, body } => {
                self.add_formula(node, "source", *source);
                self.add_implicit(node, *variable);
                self.add_statements(node, "body", body);
            }
            Action::Compound(body) => self.add_statements(node, "body", body),
            Action::Case { selector, branches } => {
                self.add_formula(node, "selector", *selector);
                for branch in branches {
                    let part = self.add("CaseBranch", branch.span);
                    self.contain(node, "branches", Some(part));
                    branch.labels.iter().for_each(|&label| self.add_formula(part, "labels", label));
                    self.add_statements(part, "body", std::slice::from_ref(&branch.statement));
                }
            }
            Action::If { condition, then, otherwise } => {
                self.add_formula(node, "condition", *condition);
                self.add_statements(node, "body", then);
                self.add_statements(node, "else_body", otherwise);
            }
            Action::Repeat(repeat) => self.fill_repeat(node, repeat),
            Action::Return(value) => self.add_optional(node, "result", *value),
        }
    }

    fn fill_repeat(&mut self, node: NodeId, repeat: &Repeat) {
        if let Some((counter, first, last)) = repeat.counter {
            self.add_formula(node, "start", first);
            self.add_formula(node, "stop", last);
            self.add_implicit(node, counter);
        }
        self.add_optional(node, "step", repeat.step);
        self.add_optional(node, "while_condition", repeat.while_condition);
        self.add_optional(node, "until_condition", repeat.until_condition);
        self.add_statements(node, "body", &repeat.body);
    }

    fn add_optional(&mut self, node: NodeId, field: &str, formula: Option<Formula>) {
        formula.into_iter().for_each(|formula| self.add_formula(node, field, formula));
    }

    fn add_implicit(&mut self, node: NodeId, variable: VariableIndex) {
        let variable = self.add_variable(variable);
        self.contain(node, "variable", Some(variable));
    }
}
