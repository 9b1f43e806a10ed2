//! The nodes of static types.

use super::CodeBuild;
use crate::{
    express::{
        model::types::{Shape, TypeId},
        syntax::ast::Type,
    },
    graph::NodeId,
    source::Span,
};

impl CodeBuild<'_, '_, '_> {
    pub(super) fn set_written_type(&mut self, node: NodeId, field: &str, written: &Type) {
        let of_type = self.typed.types.written(self.id, written);
        self.set_type(node, field, of_type);
    }

    pub(super) fn set_type(&mut self, node: NodeId, field: &str, of_type: TypeId) {
        let far = self.type_node(of_type);
        self.build.graph.set(node, field, far);
    }

    fn type_node(&mut self, id: TypeId) -> NodeId {
        if let Some(&known) = self.types.get(&id) {
            return known;
        }
        let node = match self.typed.types.shape(id) {
            _ if id == TypeId::TYPE_NAME || id == TypeId::ROLE_NAME => {
                self.type_node(TypeId::STRING)
            }
            Shape::Named(declaration) => self.declaration_node(declaration),
            Shape::Labelled(general, _) => self.type_node(general),
            Shape::BuiltIn(keyword) => {
                let node = self.build.graph.add(
                    "BuiltInType",
                    &format!("type-{keyword}"),
                    Span::default(),
                );
                self.build.graph.set(node, "keyword", keyword);
                node
            }
            Shape::Collection(collection) => {
                let node = self.numbered_type("CollectionType", id);
                self.build.graph.set(node, "keyword", collection.keyword);
                self.build.graph.set(node, "lower", collection.lower);
                self.build.graph.set(node, "upper", collection.upper);
                self.set_type(node, "base", collection.base);
                node
            }
            Shape::Union(members) => self.compound_type("UnionType", id, &members),
            Shape::Complex(members) => self.compound_type("ComplexType", id, &members),
        };
        self.types.insert(id, node);
        node
    }

    fn numbered_type(&mut self, kind: &str, id: TypeId) -> NodeId {
        self.build.graph.add(kind, &format!("type-{}", id.0), Span::default())
    }

    fn compound_type(&mut self, kind: &str, id: TypeId, members: &[TypeId]) -> NodeId {
        let node = self.numbered_type(kind, id);
        members.iter().for_each(|&member| self.set_type(node, "members", member));
        node
    }
}
