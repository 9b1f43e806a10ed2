//! Answers what the tag of a remark names, in the forms that ISO's annotated schemas use.

use rustc_hash::FxHashMap;

use super::{AttributeId, DeclarationId, ItemId, Lookup, Model};
use crate::{
    diagnostic::Code,
    express::syntax::{
        ast::{Body, Constructed, Name},
        tag::split_tag,
    },
    source::{Problem, Problems, Span},
};

/// What a tagged remark describes.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Schema(usize),
    Declaration(DeclarationId),
    Attribute(AttributeId),
    Item(ItemId),
    /// A WHERE or UNIQUE rule, with its label and its place.
    Rule(DeclarationId, Name, Span),
}

/// What a tag says.
pub(crate) struct Meaning<'a> {
    pub subject: Subject,
    pub purpose: Option<&'static str>,
    /// The parameter, local name or informal proposition, none of which is a subject itself.
    pub part: Option<&'a str>,
    /// The scope in which its first name is found; none if that is a schema's.
    pub scope: Option<Subject>,
    /// Whether it has only the names that the subject and its containers are declared with.
    pub is_plain: bool,
}

#[derive(Clone, Copy)]
enum Member {
    Subject(Subject),
    Parameter,
    Variable,
    LocalDeclaration,
}

pub(crate) struct Tags<'a> {
    model: &'a Model,
    /// By each spelling in lower case, what a declaration holds. Attributes by name are not here.
    members: FxHashMap<(DeclarationId, String), Member>,
    /// By schema and lower-case name, an item of its enumerations. None if it has several.
    items: FxHashMap<(usize, String), Option<ItemId>>,
}

impl Model {
    /// The place, the schema and the tag of each remark that has one.
    fn tagged_remarks(&self) -> impl Iterator<Item = (Span, usize, &str)> {
        let sources = &self.sources;
        self.schemas.iter().enumerate().flat_map(move |(index, schema)| {
            let tagged = move |&span| Some((span, index, split_tag(sources.text(span)).0?));
            schema.remarks.iter().filter_map(tagged)
        })
    }
}

impl<'a> Tags<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut tags = Self { model, members: FxHashMap::default(), items: FxHashMap::default() };
        if model.tagged_remarks().next().is_some() {
            (0..model.globals).for_each(|id| tags.add_members(id));
        }
        tags
    }

    fn add_members(&mut self, id: DeclarationId) {
        let (model, declaration) = (self.model, self.model.declaration(id));
        let mut add = |prefix: &str, name: Name, member| {
            let spelling = [prefix, model.text(name)].concat().to_ascii_lowercase();
            self.members.entry((id, spelling)).or_insert(member);
        };
        for (attribute_id, attribute) in model.attributes(id) {
            let Some(old) = attribute.redeclares else { continue };
            let group = format!("self\\{}.", old.entity.map_or("", |name| model.text(name)));
            add(&group, old.attribute, Member::Subject(Subject::Attribute(attribute_id)));
        }
        if model.is_enumeration(id) {
            for (index, &name) in model.listed(id).iter().enumerate() {
                let item = ItemId { enumeration: id, index };
                add("", name, Member::Subject(Subject::Item(item)));
                let key = (model.scope_of(id), model.text(name).to_ascii_lowercase());
                self.items.entry(key).and_modify(|it| *it = None).or_insert(Some(item));
            }
        }
        let unique = model.entity(id).into_iter().flat_map(|entity| &entity.unique_rules);
        let rules = (unique.map(|rule| ("ur:", rule.label, rule.span)))
            .chain(declaration.where_rules.iter().map(|rule| ("wr:", rule.label, rule.span)));
        for (prefix, label, span) in rules {
            let Some(label) = label else { continue };
            for prefix in ["", prefix] {
                add(prefix, label, Member::Subject(Subject::Rule(id, label, span)));
            }
        }
        for variable in &declaration.tree.variables {
            let member = if variable.is_parameter() { Member::Parameter } else { Member::Variable };
            add("", variable.name, member);
        }
        for local in declaration.locals() {
            add("", local.name, Member::LocalDeclaration);
            if let Body::Constructed(Constructed { is_select: false, items, .. }) = &local.body {
                items.iter().for_each(|&item| add("", item, Member::LocalDeclaration));
            }
        }
        if matches!(declaration.body, Body::Algorithm { keyword: "function", .. }) {
            self.members.insert((id, "return".to_owned()), Member::Parameter);
        }
    }

    /// Warns of each tag that names nothing. Remarks in an algorithm are code, and are left alone.
    pub fn warn(&self, problems: &mut Problems) {
        for (span, schema, tag) in self.model.tagged_remarks() {
            let is_code = self.around(span, schema).is_some_and(|id| {
                matches!(self.model.declaration(id).body,
                    Body::Algorithm { code, .. } | Body::GlobalRule { code, .. } if code.contains(span))
            });
            if !is_code && self.meaning(tag, span, schema).is_none() {
                let start = span.start + "(*\"".len() as u32;
                let place = Span { start, end: start + tag.len() as u32 };
                let message = format!("the remark tag `{tag}` names nothing");
                let help = "the remark is kept where it stands, with its tag".to_owned();
                problems.push(Problem::warning(Code::UnresolvedTag, place, message).help(help));
            }
        }
    }

    /// The declaration of `schema` that holds `remark`.
    fn around(&self, remark: Span, schema: usize) -> Option<DeclarationId> {
        let all = &self.model.schemas[schema].declarations;
        let last = all.partition_point(|it| it.span.start < remark.start).checked_sub(1)?;
        all[last].span.contains(remark).then(|| self.model.declarations_of(schema).start + last)
    }

    /// A tag is a path that begins with a schema, or in the declaration or the schema round it.
    pub fn meaning(&self, tag: &'a str, remark: Span, schema: usize) -> Option<Meaning<'a>> {
        let steps: Vec<_> = tag.split('.').map(str::trim).collect();
        let whole = (self.model.schema_named(steps[0]))
            .and_then(|named| self.follow(Subject::Schema(named), &steps[1..]));
        let mut scopes = (self.around(remark, schema).map(Subject::Declaration).into_iter())
            .chain([Subject::Schema(schema)]);
        whole.or_else(|| {
            scopes.find_map(|it| Some(Meaning { scope: Some(it), ..self.follow(it, &steps)? }))
        })
    }

    /// What a path that begins with a schema names. An unknown part gives its declaration.
    pub fn referenced(&self, path: &'a str) -> Option<Subject> {
        let steps: Vec<_> = path.split('.').collect();
        let start = Subject::Schema(self.model.schema_named(steps[0])?);
        let whole = self.follow(start, &steps[1..]);
        Some(whole.or_else(|| self.follow(start, steps.get(1..2)?))?.subject)
    }

    fn follow(&self, start: Subject, steps: &[&'a str]) -> Option<Meaning<'a>> {
        let (mut path, role) = match steps.split_last() {
            Some((last, path)) if last.starts_with("__") => (path, Some(*last)),
            _ => (steps, None),
        };
        let mut meaning =
            Meaning { subject: start, purpose: None, part: None, scope: None, is_plain: true };
        while !path.is_empty() {
            path = self.step(&mut meaning, path)?;
        }
        if let Some(role) = role {
            let is_example = role.eq_ignore_ascii_case("__example");
            meaning.purpose = Some(if is_example { "example" } else { "note" });
        }
        meaning.is_plain &= meaning.purpose.is_none();
        Some(meaning)
    }

    /// Takes `meaning` inwards by the start of `path`, and gives the rest.
    fn step<'p>(&self, meaning: &mut Meaning<'a>, path: &'p [&'a str]) -> Option<&'p [&'a str]> {
        let (model, (&written, mut rest)) = (self.model, path.split_first()?);
        let mut name = written.to_ascii_lowercase();
        let mut in_part = |purpose, part| {
            (meaning.purpose, meaning.part) = (Some(purpose), Some(part));
            Some(rest)
        };
        let id = match meaning.subject {
            Subject::Declaration(id) => id,
            Subject::Schema(schema) => {
                let Lookup::Found(id) = model.lookup(schema, model.names.get(&name)?) else {
                    meaning.subject = Subject::Item((*self.items.get(&(schema, name))?)?);
                    meaning.is_plain = false;
                    return Some(rest);
                };
                meaning.is_plain &= model.scope_of(id) == schema;
                meaning.subject = Subject::Declaration(id);
                return Some(rest);
            }
            _ => return None,
        };
        let is_last = rest.is_empty();
        let subject = match (self.attribute(id, &name), self.member(id, &name)) {
            (Some(own), _) if own.entity == id => Subject::Attribute(own),
            (_, Some(&Member::Subject(subject))) => subject,
            (Some(inherited), _) => Subject::Attribute(inherited),
            (_, Some(Member::Parameter)) if is_last => return in_part("parameter", written),
            (_, Some(Member::Variable)) if is_last => return in_part("note", written),
            (_, Some(Member::LocalDeclaration)) => {
                return in_part("note", written).map(|_| &[][..]);
            }
            _ if is_last && proposition(written).is_some() => {
                return in_part("proposition", proposition(written)?);
            }
            _ => {
                // Some schemas double the backslash.
                let group = name.strip_prefix("self\\")?.trim_start_matches('\\');
                let attribute = rest.split_off_first()?.split_whitespace().next()?;
                let subject = self.in_group(id, group, attribute);
                name = format!("self\\{group}");
                subject?
            }
        };
        let is_inherited = matches!(subject, Subject::Attribute(it) if it.entity != id)
            || matches!(subject, Subject::Item(it) if it.enumeration != id);
        meaning.is_plain &= !is_inherited && !name.contains([':', '\\']);
        meaning.subject = subject;
        Some(rest)
    }

    /// An enumeration also has the items of its bases.
    fn member(&self, id: DeclarationId, name: &str) -> Option<&Member> {
        let held = |id| self.members.get(&(id, name.to_owned()));
        let is_item = |it: &&Member| matches!(it, Member::Subject(Subject::Item(_)));
        held(id).or_else(|| self.model.bases(id).filter_map(held).find(is_item))
    }

    fn attribute(&self, entity: DeclarationId, name: &str) -> Option<AttributeId> {
        self.model.entity(entity)?;
        self.model.find_attribute(entity, self.model.names.get(name)?)
    }

    /// What `SELF\group.name` means in `entity`: its own redeclaration, or else the inherited one.
    fn in_group(&self, entity: DeclarationId, group: &str, name: &str) -> Option<Subject> {
        let (model, spelling) = (self.model, format!("self\\{group}.{name}"));
        if let Some(&Member::Subject(it)) = self.members.get(&(entity, spelling.to_lowercase())) {
            return Some(it);
        }
        let group = Name { symbol: model.names.get(group)?, span: Span::default() };
        let supertype = model.find_entity(model.scope_of(entity), group)?;
        let (nearest, named) = (self.attribute(entity, name), self.attribute(supertype, name)?);
        let same = nearest.filter(|&it| model.original(it) == model.original(named));
        model.is_subtype(entity, supertype).then_some(Subject::Attribute(same.unwrap_or(named)))
    }

    /// The schema that holds `subject`, and the names from that schema's down to its own.
    pub fn path(&self, subject: Subject) -> (usize, String) {
        let model = self.model;
        let (id, part) = match subject {
            Subject::Schema(index) => {
                return (index, model.text(model.schemas[index].name).to_owned());
            }
            Subject::Declaration(id) => (id, None),
            Subject::Attribute(it) => (it.entity, Some(model.attribute(it).name)),
            Subject::Item(it) => (it.enumeration, Some(model.listed(it.enumeration)[it.index])),
            Subject::Rule(id, label, _) => (id, Some(label)),
        };
        let schema = model.scope_of(id);
        let names = [model.schemas[schema].name, model.declaration(id).name];
        let names: Vec<_> = names.into_iter().chain(part).map(|it| model.text(it)).collect();
        (schema, names.join("."))
    }
}

/// The label of an informal proposition, which is written `ip:label`, `wr:IP1` or `IP1`.
fn proposition(step: &str) -> Option<&str> {
    let (prefix, label) = step.split_once(':').unwrap_or(("wr", step));
    let is_numbered = label.split_at_checked(2).is_some_and(|(letters, number)| {
        letters.eq_ignore_ascii_case("ip") && number.parse::<u32>().is_ok()
    });
    let is_named = prefix.eq_ignore_ascii_case("ip") && !label.is_empty();
    (is_named || (prefix.eq_ignore_ascii_case("wr") && is_numbered)).then_some(label)
}
