//! Resolves the names of a template and of the macros that it imports.

use std::rc::Rc;

use minijinja::{
    Environment, Value,
    machinery::{
        ast::{BinOpKind, CallArg, Expr, ForLoop, Macro, Stmt, UnaryOpKind},
        parse,
    },
    value::ValueKind,
};
use rustc_hash::FxHashMap;

use super::{Body, Datum, Filter, Shortcut, Statement, Term};
use crate::render::view::Side;

/// `variables` are what the template is given; the first stands for the slice.
pub(in crate::render) fn compile(
    template: &str,
    variables: &[(&str, Value)],
    side: &Side,
    environment: &Environment,
) -> Option<Shortcut> {
    let mut compiler = Compiler {
        environment,
        side,
        variables,
        macros: Vec::new(),
        modules: FxHashMap::default(),
        scope: Vec::new(),
        slots: 1,
        depth: 0,
    };
    let source = compiler.source(template)?;
    compiler.scope.push((variables.first()?.0.to_owned(), Meaning::Slot(0)));
    let statements = compiler.top_level(&source, None)?;
    Some(Shortcut { main: Body { statements, slots: compiler.slots }, macros: compiler.macros })
}

#[derive(Clone)]
enum Meaning {
    Slot(usize),
    Loop(usize),
    /// Its index, and how many arguments it takes.
    Macro(usize, usize),
    Constant(Value),
    /// Its value depends on the path taken, or is out of reach.
    Unknown,
}

type Scope = Vec<(String, Meaning)>;

struct Compiler<'a> {
    environment: &'a Environment<'a>,
    side: &'a Side,
    variables: &'a [(&'a str, Value)],
    macros: Vec<Body>,
    /// What each imported template exports; none while it is being compiled.
    modules: FxHashMap<String, Option<Rc<Scope>>>,
    scope: Scope,
    slots: usize,
    depth: usize,
}

const DEEPEST: usize = 100;

fn name_of<'t>(target: &Expr<'t>) -> Option<&'t str> {
    if let Expr::Var(variable) = target { Some(variable.id) } else { None }
}

fn literal<'t>(tree: &'t Expr) -> Option<&'t str> {
    if let Expr::Const(constant) = tree { constant.value.as_str() } else { None }
}

impl<'a> Compiler<'a> {
    fn source(&self, name: &str) -> Option<String> {
        Some(self.environment.get_template(name).ok()?.source().to_owned())
    }

    /// `module` names the template if it is imported, and so only defines things.
    fn top_level(&mut self, source: &str, module: Option<&str>) -> Option<Vec<Statement>> {
        let Stmt::Template(tree) = parse(source, "", self.environment.syntax().clone()).ok()?
        else {
            return None;
        };
        let (mut statements, mut defined) = (Vec::new(), Vec::new());
        for child in &tree.children {
            match (child, module) {
                (Stmt::FromImport(import), _) => {
                    let exports = self.module(literal(&import.expr)?)?;
                    for (name, alias) in &import.names {
                        let meaning = exports
                            .iter()
                            .rfind(|(known, _)| Some(&**known) == name_of(name))?
                            .1
                            .clone();
                        self.scope
                            .push((name_of(alias.as_ref().unwrap_or(name))?.to_owned(), meaning));
                    }
                }
                (Stmt::Macro(definition), _) => {
                    self.scope.push((
                        definition.name.to_owned(),
                        Meaning::Macro(self.macros.len(), definition.args.len()),
                    ));
                    defined.push((self.macros.len(), &**definition, self.scope.clone()));
                    self.macros.push(Body::default());
                }
                (Stmt::Set(set), Some(module)) => {
                    let (name, evaluated) = (
                        name_of(&set.target)?,
                        self.environment.get_template(module).ok()?.render_captured(()).ok()?,
                    );
                    self.scope.push((
                        name.to_owned(),
                        Meaning::Constant(evaluated.state().lookup(name)?),
                    ));
                }
                (Stmt::EmitRaw(_), Some(_)) => {}
                (_, Some(_)) => return None,
                (_, None) => statements.push(self.statement(child)?),
            }
        }
        // A macro sees later changes to the names around it, so each must be given only once.
        let mut names: Vec<_> = self.scope.iter().map(|(name, _)| name).collect();
        names.sort_unstable();
        (defined.is_empty() || names.windows(2).all(|pair| pair[0] != pair[1])).then_some(())?;
        for (index, definition, scope) in defined {
            let later = self.scope[scope.len()..]
                .iter()
                .map(|(name, _)| (name.clone(), Meaning::Unknown))
                .collect();
            self.macros[index] = self.macro_body(definition, [scope, later].concat());
        }
        Some(statements)
    }

    fn module(&mut self, name: &str) -> Option<Rc<Scope>> {
        if !self.modules.contains_key(name) {
            self.modules.insert(name.to_owned(), None);
            // An imported template may see the names of the one that imports it.
            let hidden = self
                .scope
                .iter()
                .filter(|(_, meaning)| matches!(meaning, Meaning::Slot(_)))
                .map(|(name, _)| (name.clone(), Meaning::Unknown))
                .collect();
            let (outer, source) = (std::mem::replace(&mut self.scope, hidden), self.source(name)?);
            self.top_level(&source, Some(name))?;
            let exports = std::mem::replace(&mut self.scope, outer);
            self.modules.insert(name.to_owned(), Some(Rc::new(exports)));
        }
        self.modules[name].clone()
    }

    fn macro_body(&mut self, definition: &Macro, mut scope: Scope) -> Body {
        scope
            .iter_mut()
            .filter(|(_, meaning)| matches!(meaning, Meaning::Slot(_)))
            .for_each(|(_, meaning)| *meaning = Meaning::Unknown);
        let arguments = definition.args.iter().zip(0..).map(|(name, slot)| {
            (name_of(name).unwrap_or_default().to_owned(), Meaning::Slot(slot))
        });
        scope.extend(arguments);
        let outer = (
            std::mem::replace(&mut self.scope, scope),
            std::mem::replace(&mut self.slots, definition.args.len()),
        );
        let body = Body { statements: self.block(&definition.body), slots: self.slots };
        (self.scope, self.slots) = outer;
        body
    }

    /// A block with anything unsupported in it gives up when it is entered.
    fn block(&mut self, children: &[Stmt]) -> Vec<Statement> {
        self.depth += 1;
        let statements = children
            .iter()
            .map(|child| (self.depth < DEEPEST).then(|| self.statement(child))?)
            .collect::<Option<_>>();
        self.depth -= 1;
        statements.unwrap_or_else(|| vec![Statement::Print(Term::Unsupported)])
    }

    /// What a branch sets is still set after it, but only if it was taken.
    fn branch(&mut self, children: &[Stmt]) -> Vec<Statement> {
        let outer = self.scope.len();
        let statements = self.block(children);
        self.scope[outer..].iter_mut().for_each(|(_, meaning)| *meaning = Meaning::Unknown);
        statements
    }

    fn declare(&mut self, name: &str, slots: usize) -> usize {
        self.scope.push((name.to_owned(), Meaning::Slot(self.slots)));
        self.slots += slots;
        self.slots - slots
    }

    fn statement(&mut self, tree: &Stmt) -> Option<Statement> {
        Some(match tree {
            Stmt::EmitRaw(raw) => Statement::Raw(raw.raw.into()),
            Stmt::EmitExpr(emit) => Statement::Print(self.term(&emit.expr)),
            Stmt::IfCond(choice) => Statement::If(
                self.term(&choice.expr),
                self.branch(&choice.true_body),
                self.branch(&choice.false_body),
            ),
            Stmt::Set(set) => {
                let value = self.term(&set.expr);
                Statement::Set(self.declare(name_of(&set.target)?, 1), value)
            }
            Stmt::ForLoop(each) if !each.recursive => self.for_loop(each)?,
            _ => return None,
        })
    }

    fn for_loop(&mut self, each: &ForLoop) -> Option<Statement> {
        let (list, outer) = (self.term(&each.iter), self.scope.len());
        let slot = self.declare(name_of(&each.target)?, 3);
        self.scope.push(("loop".into(), Meaning::Unknown));
        let filter = each.filter_expr.as_ref().map(|filter| self.term(filter));
        self.scope.push(("loop".into(), Meaning::Loop(slot)));
        let body = self.block(&each.body);
        self.scope.truncate(outer);
        Some(Statement::For { slot, list, filter, body, otherwise: self.branch(&each.else_body) })
    }

    fn meaning(&self, name: &str) -> Meaning {
        let given = || {
            self.variables.iter().find(|(known, _)| *known == name).map(|(_, value)| value.clone())
        };
        let global =
            || self.environment.globals().find(|(known, _)| *known == name).map(|(_, value)| value);
        let local =
            self.scope.iter().rfind(|(known, _)| known == name).map(|(_, meaning)| meaning.clone());
        local.or_else(|| given().or_else(global).map(Meaning::Constant)).unwrap_or(Meaning::Unknown)
    }

    /// The value of `tree` if it is the same for every item, as that of `vars.x` is.
    fn constant(&self, tree: &Expr) -> Option<Value> {
        match tree {
            Expr::Const(constant) => Some(constant.value.clone()),
            Expr::Var(variable) if let Meaning::Constant(value) = self.meaning(variable.id) => {
                Some(value)
            }
            Expr::GetAttr(access) if name_of(&access.expr).is_some() => {
                self.constant(&access.expr)?.get_attr(access.name).ok()
            }
            _ => None,
        }
    }

    fn term(&mut self, tree: &Expr) -> Term {
        self.depth += 1;
        let term = (self.depth < DEEPEST).then(|| self.supported_term(tree)).flatten();
        self.depth -= 1;
        term.unwrap_or(Term::Unsupported)
    }

    fn boxed(&mut self, tree: &Expr) -> Box<Term> {
        Box::new(self.term(tree))
    }

    fn supported_term(&mut self, tree: &Expr) -> Option<Term> {
        if let Some(value) = self.constant(tree) {
            return match value.kind() {
                ValueKind::None => Some(Term::Constant(Datum::None)),
                ValueKind::Bool => Some(Term::Constant(Datum::Flag(value.is_true()))),
                ValueKind::Number if value.is_integer() => {
                    Some(Term::Constant(Datum::Integer(value.as_i64()?)))
                }
                ValueKind::String if !value.is_safe() => Some(Term::Text(value.as_str()?.into())),
                _ => Some(Term::Constant(Datum::Node(self.side.own_node(&value)?))),
            };
        }
        let metamodel = self.side.graph.metamodel;
        Some(match tree {
            Expr::Var(variable) if let Meaning::Slot(slot) = self.meaning(variable.id) => {
                Term::Variable(slot)
            }
            Expr::List(list) if list.items.is_empty() => Term::Constant(Datum::Nodes(&[])),
            Expr::GetAttr(access) => {
                match (name_of(&access.expr).map(|name| self.meaning(name)), access.name) {
                    (Some(Meaning::Loop(slot)), name) => loop_term(slot, name)?,
                    (_, "id") => Term::Id(self.boxed(&access.expr)),
                    (_, "kind") => Term::Kind(self.boxed(&access.expr)),
                    (_, name) => Term::Field(self.boxed(&access.expr), metamodel.field_id(name)?),
                }
            }
            Expr::GetItem(access) if let Expr::Map(map) = &access.expr => {
                let entries = map
                    .keys
                    .iter()
                    .zip(&map.values)
                    .map(|(key, value)| Some((literal(key)?.into(), self.term(value))));
                Term::Lookup(entries.collect::<Option<_>>()?, self.boxed(&access.subscript_expr))
            }
            Expr::GetItem(access) => {
                Term::Item(Box::new([self.term(&access.expr), self.term(&access.subscript_expr)]))
            }
            Expr::UnaryOp(unary) if matches!(unary.op, UnaryOpKind::Not) => {
                Term::Not(self.boxed(&unary.expr))
            }
            Expr::UnaryOp(unary) => {
                Term::Minus(Box::new([Term::Constant(Datum::Integer(0)), self.term(&unary.expr)]))
            }
            Expr::BinOp(binary) => {
                binary_term(&binary.op, [self.term(&binary.left), self.term(&binary.right)])?
            }
            Expr::IfExpr(choice) => {
                let no = choice
                    .false_expr
                    .as_ref()
                    .map_or(Term::Constant(Datum::Blank), |no| self.term(no));
                Term::Choice(Box::new([
                    self.term(&choice.test_expr),
                    self.term(&choice.true_expr),
                    no,
                ]))
            }
            Expr::Test(test) if test.args.is_empty() => match test.name {
                "none" => {
                    Term::Equal(Box::new([self.term(&test.expr), Term::Constant(Datum::None)]))
                }
                kind => Term::Is(self.boxed(&test.expr), metamodel.family(kind)?),
            },
            Expr::Filter(filter) => Term::Filter(
                self.boxed(filter.expr.as_ref()?),
                self.filter(filter.name, &filter.args)?,
            ),
            Expr::Call(call) => {
                let Meaning::Macro(index, arity) = self.meaning(name_of(&call.expr)?) else {
                    return None;
                };
                let argument = |argument: &CallArg| {
                    if let CallArg::Pos(value) = argument { Some(self.term(value)) } else { None }
                };
                Term::Call(
                    index,
                    call.args
                        .iter()
                        .map(argument)
                        .collect::<Option<Vec<_>>>()
                        .filter(|all| all.len() == arity)?,
                )
            }
            _ => return None,
        })
    }

    fn filter(&self, name: &str, arguments: &[CallArg]) -> Option<Filter> {
        let graph = &self.side.graph;
        Some(match (name, arguments) {
            ("length", []) => Filter::Length,
            ("lower", []) => Filter::Lower,
            ("upper", []) => Filter::Upper,
            ("uuid", []) => Filter::Uuid,
            ("multiline", []) => Filter::Multiline,
            ("follow", [CallArg::Pos(paths)]) => Filter::Follow(
                literal(paths)?
                    .split('|')
                    .map(|path| graph.path(path.trim()))
                    .collect::<Option<_>>()?,
            ),
            ("select" | "reject", [CallArg::Pos(kind)]) => {
                Filter::Select(graph.metamodel.family(literal(kind)?)?, name == "select")
            }
            _ => return None,
        })
    }
}

fn loop_term(slot: usize, name: &str) -> Option<Term> {
    let (index, length, number) = (Term::Variable(slot + 1), Term::Variable(slot + 2), |number| {
        Term::Constant(Datum::Integer(number))
    });
    let minus = |a, b| Term::Minus(Box::new([a, b]));
    Some(match name {
        "length" => length,
        "index0" => index,
        "index" => minus(index, number(-1)),
        "first" => Term::Not(Box::new(index)),
        "revindex0" => minus(minus(length, index), number(1)),
        "last" => Term::Not(Box::new(loop_term(slot, "revindex0")?)),
        _ => return None,
    })
}

fn binary_term(operator: &BinOpKind, [left, right]: [Term; 2]) -> Option<Term> {
    Some(match operator {
        BinOpKind::ScAnd => Term::And(Box::new([left, right])),
        BinOpKind::ScOr => Term::Or(Box::new([left, right])),
        BinOpKind::Eq => Term::Equal(Box::new([left, right])),
        BinOpKind::Ne => Term::Not(Box::new(Term::Equal(Box::new([left, right])))),
        BinOpKind::Lt => Term::Less(Box::new([left, right])),
        BinOpKind::Gt => Term::Less(Box::new([right, left])),
        BinOpKind::Concat => Term::Concatenate(Box::new([left, right])),
        _ => return None,
    })
}
