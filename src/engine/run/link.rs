//! Resolves the images that drafts link to, and drafts those that are made on demand.

use super::{
    Attempt, Run, Unlinked,
    assemble::Expectation,
    clashes::Rival,
    draft::{Addition, Drafter, Giving, Image, Link, checked, each_image},
};
use crate::{
    engine::{
        fault::{Fault, Outcome},
        origin::TargetName,
        program::{Assignment, Effect, Start},
        trace::{Provenance, RuleId},
        value::Value,
    },
    graph::{Field, NodeId, Shape},
    source::Span,
};

/// How long a chain of images that ask for one another may be.
const DEEPEST_DEMAND: u32 = 1000;

/// What an `Add` or a `Change` gives to one field of another rule's target.
pub(super) struct Gift<'a> {
    pub by: Provenance,
    pub target: NodeId,
    pub assignment: &'a Assignment,
    pub value: Value<'a>,
    pub links: Vec<NodeId>,
    pub replaces: bool,
}

/// Who asks for an image, and where.
#[derive(Clone, Copy)]
struct Asker {
    by: Provenance,
    span: Span,
    depth: u32,
}

impl Asker {
    fn blame(&self, fault: Fault) -> (Provenance, Fault) {
        (self.by, fault.at(self.span))
    }
}

impl<'a> Run<'a> {
    /// Lets a `Wanted` rule be asked for any role that it makes.
    pub(super) fn offer(&mut self, id: RuleId) {
        let rule = &self.program.rules[id];
        for emission in &rule.emissions {
            if let Effect::New(new) = &emission.effect {
                let (makers, maker) =
                    (&mut self.on_demand[usize::from(new.role)], (id, rule.start));
                makers.extend((!makers.contains(&maker)).then_some(maker));
            }
        }
    }

    /// Links can ask for more targets, whose own links join the end of the queue.
    pub(super) fn link_all(&mut self, drafter: &mut Drafter<'a>) -> Attempt<()> {
        while let Some(Unlinked { links, additions, depth }) = self.unlinked.pop_front() {
            for own in links.chunk_by(|one, other| one.owner == other.owner) {
                self.link(own, depth, drafter)?;
            }
            additions.into_iter().try_for_each(|addition| self.add(addition, depth, drafter))?;
        }
        Ok(())
    }

    /// `links` are all those of one target.
    fn link(&mut self, links: &[Link], depth: u32, drafter: &mut Drafter<'a>) -> Attempt<()> {
        let (owner, first) = (links[0].owner as usize, self.links.len());
        let (new, by) = (self.targets[owner].new, self.trace.provenances[owner]);
        let kind = self.graph.graph().metamodel.kind(new.kind);
        for link in links {
            let assignment = &new.fields[usize::from(link.assignment)];
            let asker = Asker { by, span: assignment.value.span, depth };
            if let (Some(far), Some((_, field))) =
                (self.resolve(link.image, asker, drafter)?, kind.field(assignment.field))
            {
                let is_further =
                    self.links[first..].last().is_some_and(|(before, _)| *before == field.id);
                self.check_link(field, far, is_further).map_err(|fault| asker.blame(fault))?;
                self.links.push((field.id, far));
            }
        }
        self.targets[owner].links = first as u32..self.links.len() as u32;
        Ok(())
    }

    fn add(
        &mut self,
        Addition { by, to, gives, .. }: Addition<'a>,
        depth: u32,
        drafter: &mut Drafter<'a>,
    ) -> Attempt<()> {
        let targets = self.resolve_all(&to.1, Asker { by, span: to.0.span, depth }, drafter)?;
        let (values, replaces) = match gives {
            Giving::Fields { values, replaces } => (values, replaces),
            Giving::Expectation { values, text } => {
                for (&target, (field, value)) in
                    targets.iter().flat_map(|it| values.iter().map(move |one| (it, one)))
                {
                    let (field, value, text) = (field.field, value.clone(), text.clone());
                    self.expectations.push(Expectation { by, target, field, value, text });
                }
                return Ok(());
            }
            Giving::OtherNames { emission, within, names } => {
                let rival = |target| Rival {
                    rule: by.rule,
                    target,
                    emission,
                    within: within.clone(),
                    names: names.clone(),
                };
                self.rivals.extend(targets.into_iter().map(rival));
                return Ok(());
            }
        };
        for target in targets {
            for &(assignment, ref given) in &values {
                let (asker, kind) = (
                    Asker { by, span: assignment.value.span, depth },
                    self.graph.graph().kind(target),
                );
                let absent =
                    || asker.blame(Fault::new(format!("a {} has no such field", kind.name)));
                let (_, field) = kind.field(assignment.field).ok_or_else(absent)?;
                let (mut value, mut links) = (Value::None, Vec::new());
                match field.shape {
                    Shape::Edge(_) => links = self.resolve_all(given, asker, drafter)?,
                    _ => {
                        value = checked(field, given.clone(), self.source)
                            .map_err(|fault| asker.blame(fault))?
                    }
                }
                for (index, &far) in links.iter().enumerate() {
                    self.check_link(field, far, index > 0).map_err(|fault| asker.blame(fault))?;
                }
                self.additions.push(Gift { by, target, assignment, value, links, replaces });
            }
        }
        Ok(())
    }

    /// `is_further` says that the field has a link already.
    #[inline]
    fn check_link(&self, field: &Field, far: NodeId, is_further: bool) -> Outcome<()> {
        let graph = self.graph.graph();
        let message = match field.shape {
            Shape::Edge(edge) if edge.is_reverse => "can only be read".to_owned(),
            Shape::Edge(edge) if is_further && !edge.many => "takes only one image".to_owned(),
            Shape::Edge(edge) if !graph.is(far, graph.metamodel.kind(edge.to).family) => {
                format!(
                    "takes a {}, but this is {}",
                    graph.metamodel.kind(edge.to).name,
                    graph.describe(far)
                )
            }
            _ => return Ok(()),
        };
        Err(Fault::new(format!("`{}` {message}", field.name)))
    }

    fn resolve_all(
        &mut self,
        value: &Value,
        asker: Asker,
        drafter: &mut Drafter<'a>,
    ) -> Attempt<Vec<NodeId>> {
        let mut images = Vec::new();
        each_image(value, &mut |image| images.push(image)).map_err(|fault| asker.blame(fault))?;
        images
            .into_iter()
            .filter_map(|image| self.resolve(image, asker, drafter).transpose())
            .collect()
    }

    #[inline]
    fn resolve(
        &mut self,
        Image { name, optional }: Image,
        asker: Asker,
        drafter: &mut Drafter<'a>,
    ) -> Attempt<Option<NodeId>> {
        // Even if the image exists: a second rule that makes it is a conflict.
        for index in 0..self.on_demand[usize::from(name.role)].len() {
            let (rule, start) = self.on_demand[usize::from(name.role)][index];
            let applies = match (start, name.from.node()) {
                (Start::WantedNode(kinds), Some(node)) => self.source.is(node, kinds),
                (_, node) => start == Start::WantedText && node.is_none(),
            };
            if applies && self.demanded.insert((rule as u32, name.from)) {
                self.demand(rule, name, asker, drafter)?;
            }
        }
        match self.names.get(&name) {
            None if !optional => {
                Err(asker.blame(Fault::new(format!("no rule makes {}", self.describe(name)))))
            }
            found => Ok(found.copied()),
        }
    }

    fn demand(
        &mut self,
        rule: RuleId,
        name: TargetName,
        asker: Asker,
        drafter: &mut Drafter<'a>,
    ) -> Attempt<()> {
        if asker.depth >= DEEPEST_DEMAND {
            return Err(asker
                .blame(Fault::runaway("each node that it makes asks for another, without end")));
        }
        let subject = name
            .from
            .node()
            .map(Value::Node)
            .or_else(|| self.texts.text(name.from).map(Value::Text));
        self.create(drafter.draft(rule, subject.into_iter())?, asker.depth + 1)
    }
}
