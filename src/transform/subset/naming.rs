//! Gives the declarations of several schemas one scope, and respells code to suit (annex G.3).

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use crate::{
    express::{
        model::{AttributeId, DeclarationId, Essence, Model, code::Meaning},
        syntax::{
            ast::{Form, Name},
            lexer::{Token, tokens_with_gaps},
            names::Symbol,
            tag::{head, split_tag},
        },
    },
    source::Span,
    transform::respell::{Edits, Site, each_site},
};

pub(super) struct Naming<'m> {
    model: &'m Model,
    pub schema: String,
    /// The declarations that are kept, in the order of the source.
    pub declarations: Vec<DeclarationId>,
    /// The new names of those that shared one.
    renamed: FxHashMap<DeclarationId, String>,
    /// The names of those declarations, in lower case.
    pub taken: FxHashSet<String>,
    /// How many declarations and enumeration items have each name.
    bearers: FxHashMap<Symbol, usize>,
    /// By enumeration, the one that takes over its items.
    hosts: FxHashMap<DeclarationId, DeclarationId>,
}

/// `wanted`, or else that with a number, so that it is not among the lower-case `taken`.
pub(super) fn unused(wanted: &str, taken: &mut FxHashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{wanted}_{number}"));
    let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
    names.find(|name| taken.insert(name.to_ascii_lowercase())).unwrap_or_default()
}

/// The first declaration of an attribute, if RENAMED has since given it another name.
pub(super) fn before_renaming(model: &Model, attribute: AttributeId) -> Option<AttributeId> {
    let symbol = |it| model.attribute(it).name.symbol;
    Some(model.original(attribute)).filter(|&original| symbol(original) != symbol(attribute))
}

/// Whether `name` would mean something else than a declaration of the schema at `site`.
fn is_hidden(model: &Model, site: &Site, name: Name, is_value: bool) -> bool {
    model.find(model.scope_inside(site.within), name).is_some_and(|it| it >= model.globals)
        || (is_value && model.find_attribute(site.within, name.symbol).is_some())
}

impl<'m> Naming<'m> {
    pub fn new(selection: &Selection<'m>, schema: String) -> Self {
        let model = selection.model;
        let symbol = |id| model.declaration(id).name.symbol;
        let declarations: Vec<_> =
            selection.all().ones().filter(|&it| selection.keeps(it)).collect();
        let mut bearers = FxHashMap::<_, usize>::default();
        declarations.iter().for_each(|&it| *bearers.entry(symbol(it)).or_default() += 1);
        let clashing =
            Vec::from_iter(declarations.iter().copied().filter(|&it| bearers[&symbol(it)] > 1));
        let mut hosts = FxHashMap::default();
        for &host in declarations
            .iter()
            .filter(|&&it| model.is_enumeration(it) && model.based_on(it).is_none())
        {
            for list in model.relatives(host, selection.all()) {
                hosts.insert(list, host);
                model
                    .listed(list)
                    .iter()
                    .for_each(|it| *bearers.entry(it.symbol).or_default() += 1);
            }
        }
        let (renamed, taken) = Default::default();
        let mut this = Self { model, schema, declarations, renamed, taken, bearers, hosts };
        let mut unusable = this.would_be_hidden();
        unusable.extend(clashing);
        let (munged_ones, plain): (Vec<_>, Vec<_>) =
            this.declarations.iter().partition(|&it| unusable.contains(it));
        this.taken = plain.into_iter().map(|it| model.name_of(it).to_ascii_lowercase()).collect();
        this.renamed = munged_ones
            .into_iter()
            .map(|it| (it, unused(&munged(model, it), &mut this.taken)))
            .collect();
        this
    }

    /// The declarations whose names code is to gain, where those names mean something else.
    fn would_be_hidden(&self) -> FxHashSet<DeclarationId> {
        let (model, mut hidden) = (self.model, FxHashSet::default());
        for &owner in &self.declarations {
            each_site(model, &model.code().facts, owner, |site| {
                let Some(id) = self.leading_name(&site) else { return };
                let is_value = site.precedes_dot
                    || model.is_enumeration(id)
                    || !model.body(id).is_named_type();
                let is_new = !site.written.eq_ignore_ascii_case(model.name_of(id));
                hidden.extend(
                    (is_new && is_hidden(model, &site, model.declaration(id).name, is_value))
                        .then_some(id),
                );
            });
        }
        hidden
    }

    /// The declaration whose name a mention outside strings will begin with.
    fn leading_name(&self, site: &Site) -> Option<DeclarationId> {
        match site.mention.meaning {
            _ if site.mention.is_quoted => None,
            // The items of an extension are now those of its host.
            Meaning::Declaration(id) if id < self.model.globals => {
                Some(*self.hosts.get(&id).filter(|_| site.precedes_dot).unwrap_or(&id))
            }
            // An item that was alone of its name in its own schema may no longer be.
            Meaning::Item(item) if self.model.schemas.len() > 1 && !site.follows_dot => {
                let is_shared = *self.bearers.get(&self.model.item(item).symbol)? > 1;
                self.hosts.get(&item.enumeration).copied().filter(|_| is_shared)
            }
            _ => None,
        }
    }

    pub fn of(&self, id: DeclarationId) -> &str {
        self.renamed.get(&id).map_or(self.model.name_of(id), String::as_str)
    }

    fn keeps(&self, id: DeclarationId) -> bool {
        self.declarations.binary_search(&id).is_ok()
    }

    /// The string by which TYPEOF gives a type.
    pub fn quoted(&self, named_type: DeclarationId) -> String {
        format!("'{}.{}'", self.schema, self.of(named_type)).to_uppercase()
    }

    /// The edits, and the strings that named a schema outside the context and now name something.
    pub fn edits(&self) -> (Edits<'m>, Vec<Span>) {
        let (model, mut edits, mut adopted) = (self.model, Edits::new(self.model), Vec::new());
        for &id in &self.declarations {
            let mut outside = None;
            edits.respell(id, &model.code().facts, 2, |site| {
                let meaning = &site.mention.meaning;
                let before = std::mem::replace(
                    &mut outside,
                    (*meaning == Meaning::OutsideSchema).then_some(site.mention.span),
                );
                let is_kept = matches!(meaning, Meaning::Declaration(it) if self.keeps(*it));
                adopted
                    .extend(before.filter(|it| is_kept && it.end + 1 == site.mention.span.start));
                let name =
                    self.new_name(site).filter(|it| !it.eq_ignore_ascii_case(site.written))?;
                Some(if site.mention.is_quoted { name.to_uppercase() } else { name })
            });
            if model.schemas.len() > 1 {
                model
                    .with_locals(id)
                    .into_iter()
                    .for_each(|it| self.qualify_indexed(it, &mut edits));
            }
            if model.declaration(id).block().is_some() {
                self.respell_tokens(id, &mut edits);
            }
        }
        (edits, adopted)
    }

    fn new_name(&self, site: &Site) -> Option<String> {
        let (model, is_quoted) = (self.model, site.mention.is_quoted);
        let is_taken = |name: &str| self.taken.contains(&name.to_ascii_lowercase());
        match site.mention.meaning {
            Meaning::Schema(_) | Meaning::OutsideSchema => Some(self.schema.clone()),
            // What is left out must not be mistaken for a namesake that is here.
            Meaning::OutsideDeclaration => {
                is_taken(site.written).then(|| format!("{}_elsewhere", site.written))
            }
            Meaning::Declaration(id) if is_quoted && !self.keeps(id) => {
                Some(if is_taken(model.name_of(id)) {
                    munged(model, id)
                } else {
                    model.name_of(id).into()
                })
            }
            Meaning::Declaration(id) => {
                Some(self.of(self.leading_name(site).unwrap_or(id)).to_owned())
            }
            // The name after RENAMED becomes a derived attribute, which has no role and takes no value.
            Meaning::Attributes(ref all) => {
                let original = before_renaming(model, *all.first()?)?;
                (is_quoted || model.code().facts[site.within].is_assigned(site.mention.span))
                    .then(|| model.text(model.attribute(original).name).to_owned())
            }
            Meaning::Item(_) => {
                Some(format!("{}.{}", self.of(self.leading_name(site)?), site.written))
            }
            _ => None,
        }
    }

    /// In `a.b[i]`, `b` may be an attribute of several subtypes, and in some of them an entity. Other
    /// compilers take any one, and refuse that, so the long form names those that can be indexed.
    fn qualify_indexed(&self, id: DeclarationId, edits: &mut Edits) {
        let (model, tree, facts) =
            (self.model, &self.model.declaration(id).tree, &self.model.code().facts[id]);
        for part in &tree.expressions {
            let Form::Index(indexed, ..) = part.form else { continue };
            let (span, meaning) =
                (tree.at(indexed).span, &facts.expressions[indexed as usize].meaning);
            let (Form::Dot(subject, name), Meaning::Attributes(all)) =
                (tree.at(indexed).form, meaning)
            else {
                continue;
            };
            let here = all.iter().filter(|it| self.keeps(it.entity));
            let (single, many): (Vec<&AttributeId>, Vec<_>) =
                here.partition(|&&it| matches!(model.domain(it).essence(), Essence::Entity(_)));
            let is_variable = |it: &&AttributeId| {
                tree.variables.iter().any(|variable| {
                    model.text(variable.name).eq_ignore_ascii_case(self.of(it.entity))
                })
            };
            let keyword = |it: &&AttributeId| model.domain(**it).written.keyword();
            let is_mixed = many.iter().any(|it| keyword(it) != keyword(&many[0]));
            if single.is_empty()
                || is_mixed
                || many.iter().any(is_variable)
                || facts.is_assigned(span)
            {
                continue;
            }
            let subject = tree.at(subject).span;
            let subject =
                edits.apply(subject).unwrap_or_else(|| model.sources.text(subject).to_owned());
            let groups = many
                .iter()
                .map(|it| format!("{subject}\\{}.{}", self.of(it.entity), model.text(name)));
            groups
                .reduce(|one, other| format!("NVL({one}, {other})"))
                .into_iter()
                .for_each(|it| edits.replace(span, it));
        }
    }

    /// What is no mention: GENERIC_ENTITY, which the first edition lacks, and the tags of remarks.
    fn respell_tokens(&self, routine: DeclarationId, edits: &mut Edits) {
        let (model, span) = (self.model, self.model.declaration(routine).span);
        let mut end = span.start;
        for (token, text, gap) in tokens_with_gaps(model.sources.text(span)) {
            let start = end + gap.len() as u32;
            end = start + text.len() as u32;
            if token == Token::GenericEntity {
                edits.replace(Span { start, end }, "GENERIC".to_owned());
            } else if token.is_remark()
                && let Some(tag) = split_tag(text).0
                && model.schema_name(model.schema_of(routine)).eq_ignore_ascii_case(head(tag))
            {
                let mut steps: Vec<_> = tag.split('.').collect();
                steps[0] = &self.schema;
                if steps.get(1).is_some_and(|it| it.eq_ignore_ascii_case(model.name_of(routine))) {
                    steps[1] = self.of(routine);
                }
                let (start, new) = (start + "(*\"".len() as u32, steps.join("."));
                if !new.eq_ignore_ascii_case(tag) {
                    edits.replace(Span { start, end: start + tag.len() as u32 }, new);
                }
            }
        }
    }
}

fn munged(model: &Model, id: DeclarationId) -> String {
    model.qualified_name(id).replace('.', "_dot_")
}
