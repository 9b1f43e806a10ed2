//! Selects and enumerations for the first edition, in which none is extensible and none is empty.

use super::Writer;
use crate::{
    diagnostic::Code,
    express::model::DeclarationId,
    graph::{NodeId, express as ex},
    transform::subset::extensions::is_one_of,
};

impl Writer<'_> {
    /// An enumeration takes over the items of its extensions.
    pub(super) fn add_items(&mut self, id: DeclarationId) {
        if self.model.is_enumeration(id) && self.model.based_on(id).is_none() {
            for item in self.model.items(id, self.selection.all()) {
                let item = self.nodes.item(item);
                self.add_copy(item);
                self.builder.set(self.copies[&item], ex::ENUMERATION, self.copy_of(id));
            }
        }
    }

    pub(super) fn complete_type(&mut self, id: DeclarationId) {
        let (model, selection, copy) = (self.model, self.selection, self.copy_of(id));
        let span = model.declaration(id).span;
        if let Some(base) = selection.underlying(id) {
            self.builder.set(copy, ex::UNDERLYING, self.copy_of(base));
            let rule = selection.restriction(id, self.naming);
            self.add_where_rules(id, rule.map(|code| ("in_extension".to_owned(), code)));
            if model.is_select(id)
                && !selection.is_focused
                && model.choices(id, selection.all()).is_empty()
            {
                self.warn_of_no_value(id);
            }
        } else if model.is_select(id) {
            let members = selection.members(id);
            members.iter().for_each(|&it| self.builder.set(copy, ex::MEMBERS, self.copy_of(it)));
            let open = model.constructed(id).filter(|it| it.extensible && it.items.is_empty());
            if let Some(open) = open.filter(|_| members.is_empty() && selection.is_focused) {
                self.builder.set(copy, ex::EXTENSIBLE, true);
                self.builder.set(copy, ex::GENERIC_ENTITY, open.generic_entity);
            } else if members.is_empty() {
                self.fill_empty_select(id);
            }
        } else if model.is_enumeration(id) && model.items(id, selection.all()).is_empty() {
            self.builder.set(copy, ex::EXTENSIBLE, true);
            self.warn_of_edition(span, model.name_of(id), "is used, but nothing extends it");
        }
    }

    /// Annex G.2 makes this an error. Putting its members back would allow data that was not valid.
    fn fill_empty_select(&mut self, id: DeclarationId) {
        let member = self.placeholder();
        self.builder.set(self.copy_of(id), ex::MEMBERS, member);
        self.add_where_rules(
            id,
            [("has_no_value".to_owned(), is_one_of("SELF", &[], self.naming))],
        );
        self.warn_of_no_value(id);
    }

    fn warn_of_no_value(&mut self, id: DeclarationId) {
        let model = self.model;
        let (fault, way_out) = match model.listed(id) {
            [] => ("nothing extends it", "interface an extension of it"),
            _ => ("none of its members is interfaced", "interface a member"),
        };
        let message =
            format!("`{}` is used, but {fault}, so it can have no value", model.name_of(id));
        let help = format!("a rule in the new schema says so; to allow values, {way_out}");
        self.warn(Code::EmptySelect, model.declaration(id).name.span, message, &help);
    }

    fn placeholder(&mut self) -> NodeId {
        self.placeholder.unwrap_or_else(|| {
            let (alias, simple) =
                (self.add_named(ex::Alias, "no_value"), self.add_new(ex::SimpleType));
            self.builder.set(simple, ex::KEYWORD, "boolean");
            self.builder.set(alias, ex::UNDERLYING, simple);
            self.explain(alias, "Stands in the selects that would otherwise be empty.");
            *self.placeholder.insert(alias)
        })
    }
}
