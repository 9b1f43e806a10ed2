//! Renders one slice. Every `None` here means "leave it to minijinja".

use super::{Datum, Filter, Shortcut, Statement, Term};
use crate::{
    data::jinja,
    graph::{FieldId, Graph, NodeId, Value},
    render::{escape::Escaper, view::Side},
};

/// Past these, minijinja's own limits decide whether the template is running away.
const DEEPEST_CALL: usize = 20;
const MOST_STEPS: usize = 20_000_000;
const MOST_BYTES: usize = 1 << 28;

impl Shortcut {
    /// Appends the text for `items` to `out`.
    pub fn render(
        &self,
        items: &[NodeId],
        side: &Side,
        escaper: &Escaper,
        out: &mut String,
    ) -> Option<()> {
        let mut run = Run {
            shortcut: self,
            side,
            graph: &side.graph,
            escaper,
            are_ids_plain: side.has_graph_ids() && escaper.spares_ids(),
            out,
            slots: vec![Datum::None; self.main.slots],
            frame: 0,
            depth: 0,
            steps: 0,
            texts: String::new(),
            lists: Vec::new(),
        };
        run.slots[0] = Datum::Nodes(items);
        run.block(&self.main.statements)
    }
}

struct Run<'a> {
    shortcut: &'a Shortcut,
    side: &'a Side,
    graph: &'a Graph,
    escaper: &'a Escaper,
    /// Whether ids are the graph's own, and hold nothing that this dialect escapes.
    are_ids_plain: bool,
    out: &'a mut String,
    slots: Vec<Datum<'a>>,
    frame: usize,
    depth: usize,
    steps: usize,
    texts: String,
    lists: Vec<NodeId>,
}

impl<'a> Run<'a> {
    fn block(&mut self, statements: &'a [Statement]) -> Option<()> {
        for statement in statements {
            match statement {
                Statement::Raw(text) => self.out.push_str(text),
                Statement::Print(term) => self.print(term)?,
                Statement::If(condition, yes, no) => {
                    let branch = if self.holds(condition)? { yes } else { no };
                    if !branch.is_empty() {
                        self.block(branch)?;
                    }
                }
                Statement::Set(slot, term) => self.slots[self.frame + slot] = self.value(term)?,
                Statement::For { slot, list, filter, body, otherwise } => {
                    let (slot, mut list) = (self.frame + slot, self.value(list)?);
                    if let Some(filter) = filter {
                        list = self.filtered(list, |run, node| {
                            run.slots[slot] = Datum::Node(node);
                            run.holds(filter)
                        })?;
                    }
                    let length = self.nodes(list)?.len();
                    self.spend(length)?;
                    self.slots[slot + 2] = Datum::Integer(length as i64);
                    for index in 0..length {
                        (self.slots[slot], self.slots[slot + 1]) =
                            (Datum::Node(self.nodes(list)?[index]), Datum::Integer(index as i64));
                        self.block(body)?;
                    }
                    self.block(if length == 0 { otherwise } else { &[] })?;
                }
            }
        }
        Some(())
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps < MOST_STEPS
            && self.out.len() + self.texts.len() + self.lists.len() < MOST_BYTES)
            .then_some(())
    }

    fn print(&mut self, term: &'a Term) -> Option<()> {
        match term {
            Term::Choice(parts) => {
                let branch = if self.holds(&parts[0])? { 1 } else { 2 };
                return self.print(&parts[branch]);
            }
            Term::Call(index, arguments) => return self.call(*index, arguments),
            Term::Id(of) if self.are_ids_plain => {
                let id = self.graph.id(self.node(of)?);
                self.out.push_str(id);
                return Some(());
            }
            _ => {}
        }
        match self.value(term)? {
            Datum::None | Datum::Blank => {}
            Datum::Flag(flag) => self.out.push_str(if flag { "true" } else { "false" }),
            Datum::Integer(integer) => self.out.push_str(itoa::Buffer::new().format(integer)),
            Datum::Text(text) => self.escaper.write(text, self.out).ok()?,
            Datum::Made { start, end, is_safe: true } => {
                self.out.push_str(&self.texts[start as usize..end as usize])
            }
            Datum::Made { start, end, .. } => {
                self.escaper.write(&self.texts[start as usize..end as usize], self.out).ok()?
            }
            Datum::Node(_) | Datum::Nodes(_) | Datum::List { .. } => return None,
        }
        Some(())
    }

    fn call(&mut self, index: usize, arguments: &'a [Term]) -> Option<()> {
        let (body, frame) = (&self.shortcut.macros[index], self.slots.len());
        self.spend(1).filter(|()| self.depth < DEEPEST_CALL)?;
        self.slots.resize(frame + body.slots, Datum::None);
        for (slot, argument) in (frame..).zip(arguments) {
            self.slots[slot] = self.value(argument)?;
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        self.depth += 1;
        self.block(&body.statements)?;
        self.depth -= 1;
        self.frame = outer;
        self.slots.truncate(frame);
        Some(())
    }

    fn text<'s>(&'s self, datum: Datum<'s>) -> Option<&'s str> {
        match datum {
            Datum::Text(text) => Some(text),
            Datum::Made { start, end, .. } => Some(&self.texts[start as usize..end as usize]),
            _ => None,
        }
    }

    fn nodes<'s>(&'s self, datum: Datum<'s>) -> Option<&'s [NodeId]> {
        match datum {
            Datum::Nodes(nodes) => Some(nodes),
            Datum::List { start, end } => Some(&self.lists[start as usize..end as usize]),
            _ => None,
        }
    }

    fn made(&mut self, text: &str, is_safe: bool) -> Option<Datum<'a>> {
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        self.spend(1).map(|()| Datum::Made { start, end: self.texts.len() as u32, is_safe })
    }

    fn listed(&mut self, nodes: &[NodeId]) -> Option<Datum<'a>> {
        let start = self.lists.len() as u32;
        self.lists.extend(nodes);
        self.spend(nodes.len()).map(|()| Datum::List { start, end: self.lists.len() as u32 })
    }

    fn filtered(
        &mut self,
        list: Datum<'a>,
        mut keeps: impl FnMut(&mut Self, NodeId) -> Option<bool>,
    ) -> Option<Datum<'a>> {
        let mut kept = Vec::new();
        for index in 0..self.nodes(list)?.len() {
            let node = self.nodes(list)?[index];
            kept.extend(keeps(self, node)?.then_some(node));
        }
        self.listed(&kept)
    }

    fn is_true(&self, datum: Datum) -> Option<bool> {
        Some(match datum {
            Datum::None => false,
            Datum::Blank => return None,
            Datum::Flag(flag) => flag,
            Datum::Integer(integer) => integer != 0,
            Datum::Text(text) => !text.is_empty(),
            Datum::Node(_) => true,
            Datum::Nodes(nodes) => !nodes.is_empty(),
            Datum::Made { start, end, .. } | Datum::List { start, end } => start < end,
        })
    }

    fn holds(&mut self, term: &'a Term) -> Option<bool> {
        match term {
            Term::Not(term) => Some(!self.holds(term)?),
            Term::And(both) => Some(self.holds(&both[0])? && self.holds(&both[1])?),
            Term::Or(both) => Some(self.holds(&both[0])? || self.holds(&both[1])?),
            _ => {
                let value = self.value(term)?;
                self.is_true(value)
            }
        }
    }

    #[inline(always)]
    fn node(&mut self, term: &'a Term) -> Option<NodeId> {
        let datum = match term {
            Term::Variable(slot) => self.slots[self.frame + slot],
            Term::Field(of, field) => return self.far_end(of, *field),
            _ => self.compound_value(term)?,
        };
        if let Datum::Node(node) = datum { Some(node) } else { None }
    }

    fn far_end(&mut self, of: &'a Term, field: FieldId) -> Option<NodeId> {
        self.graph.follow_one(self.node(of)?, field)
    }

    /// The commonest cases are here, so that they cost no call.
    #[inline(always)]
    fn value(&mut self, term: &'a Term) -> Option<Datum<'a>> {
        Some(match term {
            Term::Constant(datum) => *datum,
            Term::Text(text) => Datum::Text(text),
            Term::Variable(slot) => self.slots[self.frame + slot],
            Term::Field(of, field) => match self.graph.get(self.node(of)?, *field)? {
                Value::None => Datum::None,
                Value::Flag(flag) => Datum::Flag(flag),
                Value::Integer(integer) => Datum::Integer(integer),
                Value::Text(text) => Datum::Text(text),
                Value::Node(node) => Datum::Node(node),
                Value::Nodes(nodes) => Datum::Nodes(nodes),
            },
            _ => return self.compound_value(term),
        })
    }

    #[inline(never)]
    fn compound_value(&mut self, term: &'a Term) -> Option<Datum<'a>> {
        Some(match term {
            Term::Constant(_) | Term::Text(_) | Term::Variable(_) | Term::Field(..) => {
                return self.value(term);
            }
            Term::Id(of) => Datum::Text(self.side.id(self.node(of)?)),
            Term::Is(of, kinds) => Datum::Flag(
                matches!(self.value(of)?, Datum::Node(node) if self.graph.is(node, *kinds)),
            ),
            Term::Not(term) => Datum::Flag(!self.holds(term)?),
            Term::And(both) | Term::Or(both) => {
                let left = self.value(&both[0])?;
                if self.is_true(left)? == matches!(term, Term::Or(_)) {
                    left
                } else {
                    return self.value(&both[1]);
                }
            }
            Term::Choice(parts) => {
                let branch = if self.holds(&parts[0])? { 1 } else { 2 };
                return self.value(&parts[branch]);
            }
            _ => return self.rarer_value(term),
        })
    }

    #[inline(never)]
    fn rarer_value(&mut self, term: &'a Term) -> Option<Datum<'a>> {
        match term {
            Term::Kind(of) => Some(Datum::Text(&self.graph.kind(self.node(of)?).name)),
            Term::Equal(both)
            | Term::Less(both)
            | Term::Minus(both)
            | Term::Concatenate(both)
            | Term::Item(both) => {
                let (left, right) = (self.value(&both[0])?, self.value(&both[1])?);
                self.binary(term, left, right)
            }
            Term::Lookup(entries, key) => {
                let key = self.value(key)?;
                let (_, value) =
                    entries.iter().rfind(|(known, _)| Some(&**known) == self.text(key))?;
                self.value(value)
            }
            Term::Filter(of, filter) => {
                let value = self.value(of)?;
                self.filter(filter, value)
            }
            Term::Call(index, arguments) => {
                let start = self.out.len();
                self.call(*index, arguments)?;
                let text = self.out.split_off(start);
                self.made(&text, true)
            }
            _ => None,
        }
    }

    /// minijinja has its own ways with text that is marked safe, unless nothing is escaped at all.
    fn plain_text<'s>(&'s self, datum: Datum<'s>) -> Option<&'s str> {
        self.text(datum).filter(|_| {
            self.escaper.is_idle() || !matches!(datum, Datum::Made { is_safe: true, .. })
        })
    }

    fn binary(&mut self, operator: &Term, left: Datum<'a>, right: Datum<'a>) -> Option<Datum<'a>> {
        Some(match (operator, left, right) {
            (_, Datum::Blank, _) | (_, _, Datum::Blank) => return None,
            (Term::Equal(_), Datum::None, other) | (Term::Equal(_), other, Datum::None) => {
                Datum::Flag(matches!(other, Datum::None))
            }
            (Term::Equal(_), Datum::Integer(a), Datum::Integer(b)) => Datum::Flag(a == b),
            (Term::Equal(_), Datum::Node(a), Datum::Node(b)) => Datum::Flag(a == b),
            (Term::Equal(_), ..) => Datum::Flag(self.text(left)? == self.text(right)?),
            (Term::Less(_), Datum::Integer(a), Datum::Integer(b)) => Datum::Flag(a < b),
            (Term::Minus(_), Datum::Integer(a), Datum::Integer(b)) => {
                Datum::Integer(a.checked_sub(b)?)
            }
            (Term::Item(_), _, Datum::Integer(index)) => {
                Datum::Node(*self.nodes(left)?.get(usize::try_from(index).ok()?)?)
            }
            (Term::Concatenate(_), ..) => {
                return self
                    .made(&[self.plain_text(left)?, self.plain_text(right)?].concat(), false);
            }
            _ => return None,
        })
    }

    fn filter(&mut self, filter: &'a Filter, value: Datum<'a>) -> Option<Datum<'a>> {
        match (filter, value) {
            (Filter::Length, _) => Some(Datum::Integer(self.nodes(value)?.len() as i64)),
            (Filter::Lower, _) => self.made(&self.plain_text(value)?.to_lowercase(), false),
            (Filter::Upper, _) => self.made(&self.plain_text(value)?.to_uppercase(), false),
            (Filter::Uuid, _) => self.made(&jinja::uuid(self.text(value)?), false),
            (Filter::Multiline, Datum::None) => self.made("", true),
            (Filter::Multiline, _) => {
                self.made(&self.escaper.keeping_lines(self.text(value)?), true)
            }
            (Filter::Follow(paths), Datum::Node(node)) => {
                self.listed(&self.graph.follow_paths(&[node], paths))
            }
            (Filter::Follow(paths), _) => {
                self.listed(&self.graph.follow_paths(self.nodes(value)?, paths))
            }
            (Filter::Select(kinds, is_kept), _) => {
                self.filtered(value, |run, node| Some(run.graph.is(node, *kinds) == *is_kept))
            }
        }
    }
}
