//! What can be written at the cursor. The tokens before it say what sort of name is wanted, and
//! the model says which there are.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::analysis::{Analysis, Draft};
use crate::{
    cli::lsp::{
        protocol::{Offer, word_at},
        workspace::Site,
    },
    express::{
        Context,
        model::{
            DeclarationId, Declarations, Lookup, Model, breadth_first,
            code::{Fact, Meaning},
            types::{Renames, TypeId, Types},
        },
        syntax::{
            ast::{Body, Form},
            lexer::{BUILT_IN, Token},
        },
    },
    source::Span,
};

const KEYWORDS: &str = "ABSTRACT AGGREGATE ALIAS AND ANDOR ARRAY AS BAG BASED_ON BEGIN BINARY BOOLEAN \
    BY CASE CONSTANT DERIVE DIV ELSE END END_ALIAS END_CASE END_CONSTANT END_ENTITY END_FUNCTION END_IF \
    END_LOCAL END_PROCEDURE END_REPEAT END_RULE END_SCHEMA END_SUBTYPE_CONSTRAINT END_TYPE ENTITY \
    ENUMERATION ESCAPE EXTENSIBLE FALSE FIXED FOR FROM FUNCTION GENERIC GENERIC_ENTITY IF IN INTEGER \
    INVERSE LIKE LIST LOCAL LOGICAL MOD NOT NUMBER OF ONEOF OPTIONAL OR OTHERWISE PROCEDURE QUERY REAL \
    REFERENCE RENAMED REPEAT RETURN RULE SCHEMA SELECT SELF SET SKIP STRING SUBTYPE SUBTYPE_CONSTRAINT \
    SUPERTYPE THEN TO TOTAL_OVER TRUE TYPE UNIQUE UNKNOWN UNTIL USE VAR WHERE WHILE WITH XOR";

/// The names on offer, the likeliest first.
struct Offers<'m> {
    model: &'m Model,
    schema: Option<usize>,
    within: Option<DeclarationId>,
    all: Vec<(String, Offer, String)>,
}

pub(super) fn at(site: &Site, analysis: &Analysis, offset: usize) -> Value {
    let (model, start) = (&analysis.model, word_at(&site.document.text, offset).start);
    let schema = model.schema_at(analysis.in_sources(start));
    let mut offers =
        Offers { model, schema, within: analysis.declaration_at(start), all: Vec::new() };
    let mut tokens = analysis.tokens_before(start);
    let is_in_remark = tokens.last().is_some_and(|&(token, span)| {
        token == Token::Invalid
            || (token == Token::TailRemark && span.end == analysis.in_sources(start))
    });
    tokens.retain(|(token, _)| !token.is_remark());
    let statement = tokens.rsplit(|it| it.0 == Token::Semicolon).next().unwrap_or_default();
    match statement {
        _ if let Some(so_far) = analysis.string_before(start) => offers.in_string(so_far),
        _ if is_in_remark => {}
        [.., (Token::From, _)] => offers.schemas(site),
        [_, (Token::From, _), (_, foreign), .., (Token::OpenParen | Token::Comma, _)] => {
            offers.interfaceable(site, model.sources.text(*foreign));
        }
        [.., (_, subject), (Token::Dot, _)] => offers.after_dot(*subject),
        [.., (_, subject), (Token::Backslash, _)] => offers.after_backslash(*subject),
        _ => offers.in_scope(),
    }
    let mut seen = FxHashSet::default();
    offers.all.retain(|(name, ..)| seen.insert(name.to_ascii_lowercase()));
    let items = offers.all.into_iter().enumerate().map(|(rank, (name, kind, detail))| {
        json!({ "label": name, "kind": kind as u8, "detail": detail, "sortText": format!("{rank:06}") })
    });
    items.collect()
}

fn described(model: &Model, name: &str, id: DeclarationId) -> (String, Offer, String) {
    let kind = match model.body(id) {
        Body::Entity(_) => Offer::Class,
        Body::Constant(..) => Offer::Constant,
        Body::Algorithm { .. } => Offer::Function,
        _ => Offer::Type,
    };
    let schema = model.schema_name(model.schema_of(id));
    (name.to_owned(), kind, format!("{} of {schema}", model.body(id).noun()))
}

fn can_be_named(body: &Body) -> bool {
    !matches!(body, Body::GlobalRule { .. } | Body::SubtypeConstraint(_))
}

impl<'m> Offers<'m> {
    fn attributes(&mut self, entity: DeclarationId) {
        let model = self.model;
        for slot in model.slots(entity) {
            let (name, domain) = (model.attribute(slot.current).name, model.domain(slot.current));
            let detail =
                format!("{}, of {}", domain.as_written(), model.name_of(slot.current.entity));
            self.all.push((model.text(name).to_owned(), Offer::Field, detail));
        }
    }

    /// Under the names that they have here, if any.
    fn entities(&mut self, entities: impl IntoIterator<Item = DeclarationId>) {
        let (model, schema) = (self.model, self.schema);
        let named = |id| Some(described(model, model.text(model.name_in(schema?, id)?), id));
        self.all.extend(entities.into_iter().filter_map(named));
    }

    fn items(&mut self, enumeration: DeclarationId) {
        let (model, mut everything) = (self.model, Declarations::with_capacity(self.model.count()));
        everything.insert_range(..);
        for item in model.items(enumeration, &everything) {
            let detail = format!("an item of {}", model.name_of(item.enumeration));
            self.all.push((model.text(model.item(item)).to_owned(), Offer::Item, detail));
        }
    }

    /// The operand that ends with the token at `last`, as far as the parser has come.
    fn operand(&self, last: Span) -> Option<(Form, &'m Fact)> {
        let (model, id) = (self.model, self.within?);
        let parts = model.declaration(id).tree.expressions.iter();
        let mut facts = parts.zip(&model.code().facts[id].expressions);
        // An operator comes after its operands, and may end where the last of them does.
        let (part, fact) = facts.find(|(part, _)| part.span.end == last.end)?;
        Some((part.form, fact))
    }

    /// The type of what is at `last`. Outside code, as in `SELF\entity.`, that is the named one.
    fn type_of(&self, last: Span) -> Option<TypeId> {
        match self.operand(last) {
            // Until an item follows, the name of an enumeration has no type.
            Some((Form::Name(_), &Fact { meaning: Meaning::Declaration(id), .. }))
                if self.model.entity(id).is_none() && self.model.body(id).is_named_type() =>
            {
                return Some(TypeId::named(id));
            }
            Some((_, fact)) => return Some(fact.of_type),
            None => {}
        }
        let (model, id, name) = (self.model, self.within?, self.model.sources.text(last));
        let mut variables = model.declaration(id).tree.variables.iter();
        let variable = variables.position(|it| model.text(it.name).eq_ignore_ascii_case(name));
        match (variable, model.lookup_text(model.scope_inside(id), name)) {
            (Some(index), _) => Some(model.code().facts[id].variables[index]),
            (_, Lookup::Found(named)) => Some(TypeId::named(named)),
            _ => name.eq_ignore_ascii_case("self").then(|| TypeId::named(id)),
        }
    }

    fn after_dot(&mut self, last: Span) {
        let Some(of_type) = self.type_of(last) else { return };
        let values = Types::of_code(self.model, &Renames::default()).values(of_type);
        values.entities.iter().for_each(|&entity| self.attributes(entity));
        // Only the name of a type has items, and not a value of it.
        if self.operand(last).is_none_or(|(_, it)| matches!(it.meaning, Meaning::Declaration(_))) {
            values.enumerations.iter().for_each(|&enumeration| self.items(enumeration));
        }
    }

    /// Supertypes, the nearest first, and in code also subtypes.
    fn after_backslash(&mut self, last: Span) {
        let (model, Some(of_type)) = (self.model, self.type_of(last)) else { return };
        let own = Types::of_code(model, &Renames::default()).values(of_type).entities.clone();
        let above = breadth_first(own.clone(), |it| model.supertypes(it).to_vec());
        if self.operand(last).is_none() && model.sources.text(last).eq_ignore_ascii_case("self") {
            return self.entities(above.into_iter().skip(1));
        }
        self.entities(above);
        self.entities(breadth_first(own, |it| model.backlinks(it).subtypes.clone()));
    }

    /// `so_far` ends where a part of `SCHEMA.ENTITY.ATTRIBUTE` begins.
    fn in_string(&mut self, so_far: &str) {
        let model = self.model;
        match Vec::from_iter(so_far.split('.'))[..] {
            [""] => {
                let schemas = self.schema.into_iter().chain(0..model.schemas.len());
                let named =
                    |it| (model.schema_name(it).to_owned(), Offer::Module, "a schema".into());
                self.all.extend(schemas.map(named));
            }
            [schema, ""] if let Some(schema) = model.schema_named(schema) => {
                self.declarations(schema, Body::is_named_type);
            }
            [schema, entity, ""]
                if let Some(schema) = model.schema_named(schema)
                    && let Lookup::Found(entity) = model.lookup_text(schema, entity) =>
            {
                self.attributes(entity);
            }
            _ => {}
        }
        self.all.iter_mut().for_each(|(name, ..)| name.make_ascii_uppercase());
    }

    fn declarations(&mut self, schema: usize, is_wanted: fn(&Body) -> bool) {
        let model = self.model;
        let names =
            model.names_in(schema).into_iter().filter(|it| is_wanted(model.body(it.declaration)));
        self.all.extend(names.map(|it| described(model, model.text(it.name), it.declaration)));
    }

    fn schemas(&mut self, site: &Site) {
        let around = site.surroundings.files.iter().flat_map(|it| &it.schemas);
        let own = self.schema.map_or("", |it| self.model.schema_name(it));
        let others =
            site.document.schemas.iter().chain(around).filter(|it| !it.eq_ignore_ascii_case(own));
        self.all.extend(others.map(|name| (name.clone(), Offer::Module, "a schema".into())));
    }

    /// The interface is unfinished, so its schema has not been read.
    fn interfaceable(&mut self, site: &Site, foreign: &str) {
        let model = Draft::of(site).analyse(Context::Named(foreign)).model;
        let names = model.schema_named(foreign).into_iter().flat_map(|it| model.names_in(it));
        let names = names.filter(|it| it.is_used && can_be_named(model.body(it.declaration)));
        self.all.extend(names.map(|it| described(&model, model.text(it.name), it.declaration)));
    }

    fn in_scope(&mut self) {
        let model = self.model;
        for id in self.within.into_iter().flat_map(|it| model.with_enclosing(it)) {
            let variables = model.declaration(id).tree.variables.iter();
            let named = |name| (model.text(name).to_owned(), Offer::Variable, "a variable".into());
            self.all.extend(variables.map(|it| named(it.name)));
            self.attributes(id);
            self.all.extend(model.locals_of(id).map(|it| described(model, model.name_of(it), it)));
        }
        self.schema.into_iter().for_each(|it| self.declarations(it, can_be_named));
        let built_in =
            BUILT_IN.iter().map(|it| (it.to_uppercase(), Offer::Function, "built in".into()));
        self.all.extend(built_in);
        self.all
            .extend(KEYWORDS.split(' ').map(|it| (it.to_owned(), Offer::Keyword, String::new())));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::express::syntax::lexer::tokens;

    #[test]
    fn the_keywords_are_those_of_the_lexer() {
        let offered = Vec::from_iter(tokens(KEYWORDS).map(|(token, _)| token as u8));
        assert_eq!(offered, Vec::from_iter(Token::Abstract as u8..=Token::Xor as u8));
    }
}
