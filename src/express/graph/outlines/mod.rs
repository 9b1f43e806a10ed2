//! The model's answers about each item, for a dialect that shows a schema to a reader.

mod links;
mod listings;

use rustc_hash::FxHashMap;

use super::Build;
use crate::{
    express::{
        model::{DeclarationId, Domain, How, Part},
        syntax::ast::Body,
    },
    graph::{KindId, NodeId, express as ex},
};

pub(super) fn add(build: &mut Build) {
    let model = build.model;
    let mut outlines = Outlines { build, made: FxHashMap::default(), count: 0 };
    outlines.add_links();
    outlines.add_heritages();
    outlines.add_values();
    for id in 0..model.globals {
        let node = outlines.build.nodes.declarations[id];
        model.underlying(id).into_iter().for_each(|it| outlines.spell(node, it));
        for (own, _) in model.attributes(id) {
            outlines.spell(outlines.build.nodes.attribute(own), model.domain(own));
        }
        let outline = outlines.of(node);
        outlines.build.graph.set(outline, ex::OUTLINE_ABSTRACT, model.is_abstract(id));
        outlines.add_needs(outline, id);
    }
    if model.is_library {
        outlines.add_library();
    }
}

struct Outlines<'b, 'a> {
    build: &'b mut Build<'a>,
    made: FxHashMap<NodeId, NodeId>,
    /// How many links and listings there are. A page holds their ids, so those are short.
    count: usize,
}

impl Outlines<'_, '_> {
    /// The outline of an item or a remark.
    fn of(&mut self, item: NodeId) -> NodeId {
        *self.made.entry(item).or_insert_with(|| {
            let graph = &mut self.build.graph;
            let (id, span) = ([graph.graph().id(item), "-outline"], graph.graph().span(item));
            let outline = graph.add(ex::Outline, &id.concat(), span);
            graph.set(item, ex::OUTLINE, outline);
            outline
        })
    }

    fn add(&mut self, kind: KindId) -> NodeId {
        self.count += 1;
        let id = &mut self.build.id;
        id.clear();
        id.extend(["_-", itoa::Buffer::new().format(self.count)]);
        self.build.graph.add(kind, id, Default::default())
    }

    fn spell(&mut self, item: NodeId, domain: Domain) {
        let outline = self.of(item);
        let base = domain.named_base().map(|it| self.build.nodes.declarations[it]);
        self.build.graph.set(outline, ex::SPELLING, &*domain.spelling());
        self.build.graph.set(outline, ex::BASE, base);
    }

    fn add_needs(&mut self, outline: NodeId, id: DeclarationId) {
        let model = self.build.model;
        let parts = model.parts(id).chain([Part::Declaration(id)]);
        let edges = parts.flat_map(|part| model.uses(part).edges);
        let mut needs: Vec<_> = (edges.filter(|&(how, _)| how == How::Needs))
            .map(|(_, used)| used.owner())
            .filter(|&it| matches!(model.body(it), Body::Algorithm { .. } | Body::Constant(..)))
            .collect();
        needs.sort_unstable();
        needs.dedup();
        self.build.link_all(outline, ex::NEEDS, needs);
    }

    fn add_library(&mut self) {
        let outline = self.of(self.build.nodes.schemas[0]);
        self.build.graph.set(outline, ex::LIBRARY, true);
        for (name, why) in &self.build.model.left_out {
            let omission = self.add(ex::Omission);
            self.build.graph.set(omission, ex::NAME, &**name);
            self.build.graph.set(omission, ex::TEXT, &**why);
            self.build.graph.set(outline, ex::OMISSIONS, omission);
        }
    }
}
