//! A link for each name in the text of a declaration, an interface or a remark.

use std::collections::BTreeMap;

use super::Outlines;
use crate::{
    express::model::{Subject, Tags, code::Meaning},
    graph::{NodeId, express as ex},
    source::Span,
};

#[derive(Clone, Copy)]
enum Target {
    Item(NodeId),
    InCode(NodeId),
    /// Without a label, it starts in the same place as a name.
    Rule(NodeId),
    /// Where in the sources the name is declared.
    Local(u32),
}

/// The rules and the interfaces, by where they start.
type Starts = BTreeMap<u32, NodeId>;

impl Outlines<'_, '_> {
    pub(super) fn add_links(&mut self) {
        let (model, graph) = (self.build.model, self.build.graph.graph());
        let all_of =
            |kinds| (0..graph.len()).map(NodeId::new).filter(move |&it| graph.is(it, kinds));
        let starts: Starts = all_of(graph.family([ex::WhereRule, ex::UniqueRule, ex::Interface]))
            .map(|it| (graph.span(it).start, it))
            .collect();
        let remarks: Vec<_> = all_of(graph.family(ex::Remark)).collect();
        for id in 0..model.globals {
            let span = model.declaration(id).span;
            let rules = starts.range(span.start..span.end);
            let mut all: Vec<_> = rules.map(|(&at, &it)| (at, Target::Rule(it))).collect();
            let targets: [fn(_) -> _; 2] = [Target::InCode, Target::Item];
            for (names, item) in model.written_names(id).iter().zip(targets) {
                all.extend(
                    names.iter().filter_map(|(at, it)| Some((at.start, self.target(it, item)?))),
                );
            }
            self.link_source(self.build.nodes.declarations[id], all);
        }
        for interface in model.schemas.iter().flat_map(|it| &it.interfaces) {
            let (foreign, nodes) = (model.foreign(interface), &self.build.nodes);
            let mut names =
                vec![(interface.schema.span.start, Target::Item(nodes.schemas[foreign]))];
            for item in &interface.items {
                let Some(id) = model.exported(foreign, item.name.symbol) else { continue };
                let target = Target::Item(nodes.declarations[id]);
                names.extend([item.name, item.local_name()].map(|it| (it.span.start, target)));
            }
            starts.get(&interface.span.start).inspect(|&&it| self.link_source(it, names));
        }
        let tags = Tags::new(model);
        remarks.into_iter().for_each(|remark| self.link_remark(remark, &tags, &starts));
    }

    fn target(&self, meaning: &Meaning, global: fn(NodeId) -> Target) -> Option<Target> {
        let (model, nodes) = (self.build.model, &self.build.nodes);
        let local = match *meaning {
            Meaning::Schema(index) => return Some(global(nodes.schemas[index])),
            Meaning::Declaration(id) if id < model.globals => {
                return Some(global(nodes.declarations[id]));
            }
            Meaning::Item(item) if item.enumeration < model.globals => {
                return Some(global(nodes.item(item)));
            }
            Meaning::Attributes(ref all) if all.first()?.entity < model.globals => {
                return Some(global(nodes.attribute(all[0])));
            }
            Meaning::Declaration(id) => model.declaration(id).name,
            Meaning::Item(item) => model.item(item),
            Meaning::Attributes(ref all) => model.attribute(all[0]).name,
            Meaning::Variable(id, at) => model.declaration(id).tree.variables[at as usize].name,
            Meaning::Nothing | Meaning::OutsideSchema | Meaning::OutsideDeclaration => return None,
        };
        Some(Target::Local(local.span.start))
    }

    /// `names` has where each is in the sources.
    fn link_source(&mut self, item: NodeId, mut names: Vec<(u32, Target)>) {
        let (sources, span) = (&self.build.model.sources, self.build.graph.graph().span(item));
        names.retain(|name| (span.start..span.end).contains(&name.0));
        names.sort_by_key(|name| name.0);
        names.dedup_by_key(|name| (name.0, matches!(name.1, Target::Rule(_))));
        let indent = sources.indented_text(span).len().saturating_sub(sources.text(span).len());
        let offsets = names.iter().scan((span.start, indent), |(start, offset), &(end, _)| {
            *offset += sources.text(Span { start: *start, end }).chars().count();
            *start = end;
            Some(*offset as i64)
        });
        let offsets: Vec<_> = offsets.collect();
        for (&(_, target), &offset) in names.iter().zip(&offsets) {
            let link = self.add_link(item, offset);
            self.build.graph.set(link, ex::IN_CODE, matches!(target, Target::InCode(_)));
            match target {
                Target::Item(it) | Target::InCode(it) | Target::Rule(it) => {
                    self.build.graph.set(link, ex::TARGET, it)
                }
                Target::Local(start) => {
                    let declarer = names.binary_search_by_key(&start, |name| name.0).ok();
                    self.build.graph.set(link, ex::DECLARED_AT, declarer.map(|at| offsets[at]));
                }
            }
        }
    }

    /// Annotated schemas refer to things as `<<express:schema.entity,words>>`.
    fn link_remark(&mut self, remark: NodeId, tags: &Tags, starts: &Starts) {
        const OPENING: &str = "<<express:";
        let text = self.build.graph.graph().text(remark, ex::TEXT).unwrap_or_default().to_owned();
        let (mut pieces, mut offset) = (text.split(OPENING), 0);
        offset += pieces.next().map_or(0, |it| it.chars().count());
        for piece in pieces {
            let path = piece.split([',', '>']).next().unwrap_or(piece);
            let nodes = &self.build.nodes;
            let target = tags.referenced(path).and_then(|subject| match subject {
                Subject::Schema(index) => Some(nodes.schemas[index]),
                Subject::Declaration(id) => Some(nodes.declarations[id]),
                Subject::Attribute(id) => Some(nodes.attribute(id)),
                Subject::Item(item) => Some(nodes.item(item)),
                Subject::Rule(.., rule) => starts.get(&rule.start).copied(),
            });
            if let Some(target) = target {
                let link = self.add_link(remark, offset as i64);
                self.build.graph.set(link, ex::TARGET, target);
            }
            offset += OPENING.len() + piece.chars().count();
        }
    }

    fn add_link(&mut self, item: NodeId, offset: i64) -> NodeId {
        let (outline, link) = (self.of(item), self.add(ex::Link));
        self.build.graph.set(outline, ex::LINKS, link);
        self.build.graph.set(link, ex::OFFSET, offset);
        link
    }
}
