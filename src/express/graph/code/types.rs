//! The nodes of static types.

use super::CodeBuild;
use crate::{
    express::{
        model::types::{Shape, TypeId},
        syntax::ast::Type,
    },
    graph::{KindId, NodeId, express as ex, typed::Takes},
    source::Span,
};

impl CodeBuild<'_, '_> {
    pub(super) fn set_written_type(
        &mut self,
        node: NodeId,
        field: impl Takes<NodeId>,
        written: &Type,
    ) {
        self.set_type(node, field, self.typed.written[&written.span()]);
    }

    pub(super) fn set_type(&mut self, node: NodeId, field: impl Takes<NodeId>, of_type: TypeId) {
        let far = self.type_node(of_type);
        self.build.graph.set(node, field, far);
    }

    fn type_node(&mut self, id: TypeId) -> NodeId {
        if let Some(&known) = self.types.get(&id) {
            return known;
        }
        let node = match self.typed.shapes.get(id) {
            _ if id == TypeId::TYPE_NAME || id == TypeId::ROLE_NAME => {
                self.type_node(TypeId::STRING)
            }
            Shape::Named(declaration) => self.declaration_node(declaration),
            Shape::Labelled(general, _) => self.type_node(general),
            Shape::BuiltIn(keyword) => {
                let node = self.build.graph.add(
                    ex::BuiltInType,
                    &format!("type-{keyword}"),
                    Span::default(),
                );
                self.build.graph.set(node, ex::KEYWORD, keyword);
                node
            }
            Shape::Collection(collection) => {
                let node = self.numbered_type(ex::CollectionType, id);
                self.build.graph.set(node, ex::KEYWORD, collection.keyword);
                self.build.graph.set(node, ex::LOWER, collection.lower);
                self.build.graph.set(node, ex::UPPER, collection.upper);
                self.set_type(node, ex::BASE, collection.base);
                node
            }
            Shape::Union(members) => self.compound_type(ex::UnionType, id, &members),
            Shape::Complex(members) => self.compound_type(ex::ComplexType, id, &members),
        };
        self.types.insert(id, node);
        node
    }

    fn numbered_type(&mut self, kind: KindId, id: TypeId) -> NodeId {
        self.build.graph.add(kind, &format!("type-{}", id.0), Span::default())
    }

    fn compound_type(&mut self, kind: KindId, id: TypeId, members: &[TypeId]) -> NodeId {
        let node = self.numbered_type(kind, id);
        members.iter().for_each(|&member| self.set_type(node, ex::MEMBERS, member));
        node
    }
}
