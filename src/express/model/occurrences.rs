//! Every place where a schema writes the name of something: in declarations, code, strings,
//! interfaces and remarks. An editor's navigation and renaming are made of these.

use super::{AttributeId, DeclarationId, Lookup, Model, Subject, Tags, code::Meaning};
use crate::{
    express::syntax::{
        ast::Name,
        lexer::{Token, tokens_with_gaps},
        tag::split_tag,
    },
    source::Span,
};

/// What a name is written in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Setting {
    Plain,
    String,
    Remark,
    /// Text that a syntax error has made the parser skip. Only its scope says what it means.
    Skipped,
}

pub(crate) struct Occurrence {
    pub span: Span,
    /// Nothing only for a skipped name.
    pub meaning: Meaning,
    pub setting: Setting,
}

impl Subject {
    /// The label of a rule means nothing in code.
    pub fn meaning(self) -> Meaning {
        match self {
            Subject::Schema(index) => Meaning::Schema(index),
            Subject::Declaration(id) => Meaning::Declaration(id),
            Subject::Attribute(id) => Meaning::Attributes([id].into()),
            Subject::Item(item) => Meaning::Item(item),
            Subject::Rule(..) => Meaning::Nothing,
        }
    }
}

impl Model {
    /// The declared names of what a mention can mean.
    pub fn declared_names(&self, meaning: &Meaning) -> Vec<Name> {
        match *meaning {
            Meaning::Nothing | Meaning::OutsideSchema | Meaning::OutsideDeclaration => Vec::new(),
            Meaning::Schema(index) => vec![self.schemas[index].name],
            Meaning::Declaration(id) => vec![self.declaration(id).name],
            Meaning::Attributes(ref all) => all.iter().map(|&it| self.attribute(it).name).collect(),
            Meaning::Item(item) => vec![self.item(item)],
            Meaning::Variable(id, index) => {
                vec![self.declaration(id).tree.variables[index as usize].name]
            }
        }
    }

    /// The same, but a redeclaration that is not RENAMED has its name from what it redeclares.
    pub fn given_names(&self, meaning: &Meaning) -> Vec<Name> {
        let Meaning::Attributes(all) = meaning else { return self.declared_names(meaning) };
        let name = |id: AttributeId| self.attribute(id).name;
        let above = |&id: &AttributeId| {
            self.redeclared(id).filter(|&above| name(above).symbol == name(id).symbol)
        };
        let first = |&id| std::iter::successors(Some(id), above).take(self.count()).last();
        all.iter().filter_map(first).map(name).collect()
    }

    pub fn schema_at(&self, offset: u32) -> Option<usize> {
        self.schemas.iter().position(|it| (it.span.start..=it.span.end).contains(&offset))
    }

    /// The innermost declaration that is being written at `offset`.
    pub fn declaration_at(&self, offset: u32) -> Option<DeclarationId> {
        let schema = self.schema_at(offset)?;
        let (index, room) = self.schemas[schema].room_at(offset)?;
        let outer = self.declarations_of(schema).start + index;
        let mut all = self.with_locals(outer).into_iter();
        let inner = all.rfind(|&it| self.declaration(it).span.contains(Span::at(offset, 0..0)));
        inner.or(self.has_syntax_error(room).then_some(outer))
    }

    fn has_syntax_error(&self, room: Span) -> bool {
        self.syntax_errors.iter().any(|it| (room.start + 1..=room.end).contains(&it.start))
    }

    /// Those of the schemas that `is_wanted` accepts, in order.
    pub fn occurrences(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<Occurrence> {
        let (tags, mut all) = (Tags::new(self), Vec::new());
        for index in (0..self.schemas.len()).filter(|&it| is_wanted(it)) {
            let mut add = |span, meaning, setting| all.push(Occurrence { span, meaning, setting });
            let schema = &self.schemas[index];
            add(schema.name.span, Meaning::Schema(index), Setting::Plain);
            for interface in &schema.interfaces {
                let foreign = self.foreign(interface);
                add(interface.schema.span, Meaning::Schema(foreign), Setting::Plain);
                for item in &interface.items {
                    let Some(id) = self.exported(foreign, item.name.symbol) else { continue };
                    for name in [item.name, item.local_name()] {
                        add(name.span, Meaning::Declaration(id), Setting::Plain);
                    }
                }
            }
            for id in self.declarations_of(index) {
                let facts = self.with_locals(id).into_iter().map(|it| &self.code().facts[it]);
                for mention in facts.flat_map(|it| it.mentions.iter().chain(&it.endings)) {
                    let setting = if mention.is_quoted { Setting::String } else { Setting::Plain };
                    add(mention.span, mention.meaning.clone(), setting);
                }
                let [_, outside_code] = self.written_names(id);
                outside_code.into_iter().for_each(|(span, it)| add(span, it, Setting::Plain));
                self.skipped_names(id).for_each(|(span, it)| add(span, it, Setting::Skipped));
            }
            for &remark in &schema.remarks {
                let names = self.names_in_remark(remark, index, &tags);
                names.into_iter().for_each(|(span, it)| add(span, it, Setting::Remark));
            }
        }
        // Of two in one place, the first is what is meant.
        all.sort_by_key(|it| it.span.start);
        all.dedup_by_key(|it| it.span.start);
        all
    }

    /// The steps of its tag, and of each `<<express:schema.entity,words>>` in it.
    fn names_in_remark(&self, remark: Span, schema: usize, tags: &Tags) -> Vec<(Span, Meaning)> {
        const LINK: &str = "<<express:";
        let (text, mut names) = (self.sources.text(remark), Vec::new());
        let tag = split_tag(text).0.map(|tag| ("(*\"".len(), tag));
        let links = text.match_indices(LINK).map(|(at, _)| at + LINK.len());
        let links = links.filter_map(|at| Some((at, text[at..].split([',', '>']).next()?)));
        for (start, path) in tag.into_iter().chain(links) {
            for end in path.match_indices('.').map(|(at, _)| at).chain([path.len()]) {
                let head = path[..end].trim_end();
                let Some(found) = tags.meaning(head, remark, schema) else { continue };
                let meaning = found.subject.meaning();
                let step = head.rsplit(['.', '\\']).next().unwrap_or(head).trim_start();
                let is_its_name = |it: &Name| self.text(*it).eq_ignore_ascii_case(step);
                if found.purpose.is_none() && self.declared_names(&meaning).iter().any(is_its_name)
                {
                    let end = start + head.len();
                    names.push((Span::at(remark.start, end - step.len()..end), meaning));
                }
            }
        }
        names
    }

    /// All the names in a declaration that has a syntax error, but for those that it declares.
    fn skipped_names(&self, id: DeclarationId) -> impl Iterator<Item = (Span, Meaning)> {
        let schema = &self.schemas[self.schema_of(id)];
        let room = schema.room_at(self.declaration(id).span.start).map(|(_, room)| room);
        let room = room.filter(|&it| self.has_syntax_error(it)).unwrap_or_default();
        let (mut all, mut end) = (Vec::new(), 0);
        for (token, text, gap) in tokens_with_gaps(self.sources.text(room)) {
            end += gap.len() + text.len();
            all.extend(
                (!token.is_remark()).then(|| (token, Span::at(room.start, end - text.len()..end))),
            );
        }
        (1..all.len()).filter_map(move |at| {
            let (before, (token, span)) = (all[at - 1].0, all[at]);
            let is_label = all.get(at + 1).is_some_and(|next| next.0 == Token::Colon);
            let is_in_scope = before != Token::Dot && !is_label;
            let meaning =
                is_in_scope.then(|| self.meaning_in(id, self.sources.text(span))).flatten();
            token.is_name().then(|| (span, meaning.unwrap_or_default()))
        })
    }

    /// What a name that stands alone means in a declaration.
    fn meaning_in(&self, id: DeclarationId, name: &str) -> Option<Meaning> {
        let symbol = self.names.get(name)?;
        let variable =
            self.declaration(id).tree.variables.iter().position(|it| it.name.symbol == symbol);
        let attribute = self.entity(id).and_then(|_| self.find_attribute(id, symbol));
        match (variable, attribute, self.lookup(self.scope_inside(id), symbol)) {
            (Some(index), ..) => Some(Meaning::Variable(id, index as u32)),
            (_, Some(attribute), _) => Some(Meaning::Attributes([attribute].into())),
            (.., Lookup::Found(found)) => Some(Meaning::Declaration(found)),
            _ => None,
        }
    }
}
