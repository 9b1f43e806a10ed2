//! What only `explain` and `eval` need: the parts of expressions, and one that is tried out.

use minijinja::machinery::ast::{CallArg, Expr};

use super::{Compiler, Scope, Type};
use crate::{
    data::Text,
    engine::program::{Definition, Formula, Probe},
    source::Span,
};

impl Compiler<'_> {
    pub(super) fn trial(&mut self, text: &Text) -> Definition {
        self.scope = Scope::default();
        self.scope.declare("node", Type::Unknown);
        self.is_probing = false;
        let body = Formula { expression: self.written_expression(text).0, span: text.span };
        let Scope { slots, calls, probes, .. } = std::mem::take(&mut self.scope);
        Definition {
            name: "the expression".into(),
            span: text.span,
            replaces: None,
            slots,
            body,
            calls,
            probes,
        }
    }

    /// Keeps each operand of `tree` that has a short spelling. `span` is that of the whole.
    pub(super) fn probe(&mut self, tree: &Expr, text: &Text, span: Span) {
        if !self.is_probing || self.nesting > super::DEEPEST / 2 {
            return;
        }
        if let Some(spelling) = spelt(tree).filter(|_| !matches!(tree, Expr::Const(_))) {
            let reads = self.scope.reads;
            let formula = Formula { expression: self.expression(tree, text).0, span };
            self.scope.reads = reads;
            self.scope.probes.push(Probe { spelling, formula });
        }
        let operands: Vec<&Expr> = match tree {
            Expr::UnaryOp(it) => vec![&it.expr],
            Expr::BinOp(it) => vec![&it.left, &it.right],
            Expr::Compare(it) => {
                [&it.expr].into_iter().chain(it.ops.iter().map(|link| &link.expr)).collect()
            }
            Expr::IfExpr(it) => vec![&it.test_expr],
            Expr::Test(it) => [&it.expr].into_iter().chain(positional(&it.args)).collect(),
            Expr::Filter(it) => it.expr.iter().collect(),
            Expr::Call(it) => positional(&it.args).collect(),
            _ => Vec::new(),
        };
        self.nesting += 1;
        operands.into_iter().for_each(|operand| self.probe(operand, text, span));
        self.nesting -= 1;
    }
}

fn positional<'e, 't>(arguments: &'e [CallArg<'t>]) -> impl Iterator<Item = &'e Expr<'t>> {
    arguments.iter().filter_map(|it| if let CallArg::Pos(value) = it { Some(value) } else { None })
}

/// minijinja's places cover only a part of most nodes, so the text is made again.
fn spelt(tree: &Expr) -> Option<String> {
    let list = |arguments: &[CallArg]| {
        let all = positional(arguments).map(spelt).collect::<Option<Vec<_>>>()?;
        let text = if all.is_empty() { String::new() } else { format!("({})", all.join(", ")) };
        (all.len() == arguments.len()).then_some(text)
    };
    Some(match tree {
        Expr::Var(it) => it.id.to_owned(),
        Expr::Const(it) => {
            it.value.as_str().map_or(it.value.to_string(), |text| format!("'{text}'"))
        }
        Expr::GetAttr(it) => {
            format!("{}.{}", spelt(&it.expr).filter(|of| !of.contains(" | "))?, it.name)
        }
        Expr::Call(it) => spelt(&it.expr)? + &list(&it.args)?,
        Expr::Filter(it) => {
            format!("{} | {}{}", spelt(it.expr.as_ref()?)?, it.name, list(&it.args)?)
        }
        _ => return None,
    })
}
