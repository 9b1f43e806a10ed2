//! What the parser keeps: declarations here, and their code in `code`.

mod code;

pub(crate) use self::code::*;
use super::names::Symbol;
use crate::source::Span;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

pub(crate) struct Schema {
    pub name: Name,
    pub span: Span,
    /// The string literal, with its quotes.
    pub version: Option<Span>,
    pub interfaces: Vec<Interface>,
    pub declarations: Vec<Declaration>,
    /// All that are in the schema or belong with it, in order, with their markers.
    pub remarks: Vec<Span>,
    /// Whether declarations may be missing: after a syntax error, or as another copy differs.
    pub has_gaps: bool,
    /// Whether it came from an -I folder.
    pub is_included: bool,
}

impl Schema {
    /// The position of the last declaration that begins at or before `offset`, and the text from
    /// there to the next. That includes what the parser has skipped after an error.
    pub fn room_at(&self, offset: u32) -> Option<(usize, Span)> {
        let after = self.declarations.partition_point(|it| it.span.start <= offset);
        let start = self.declarations[after.checked_sub(1)?].span.start;
        let end = self.declarations.get(after).map_or(self.span.end, |next| next.span.start);
        (offset <= end).then_some((after - 1, Span { start, end }))
    }
}

pub(crate) struct Interface {
    pub is_use: bool,
    pub schema: Name,
    /// Empty for the whole schema.
    pub items: Vec<InterfacedItem>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct InterfacedItem {
    pub name: Name,
    pub alias: Option<Name>,
}

impl InterfacedItem {
    pub fn local_name(&self) -> Name {
        self.alias.unwrap_or(self.name)
    }
}

pub(crate) struct Declaration {
    pub name: Name,
    pub span: Span,
    pub body: Body,
    pub where_rules: Vec<WhereRule>,
    pub tree: Tree,
}

impl Declaration {
    pub fn block(&self) -> Option<&Block> {
        match &self.body {
            Body::Algorithm { block, .. } | Body::GlobalRule { block, .. } => Some(block),
            _ => None,
        }
    }

    /// The declarations directly inside it.
    pub fn locals(&self) -> &[Declaration] {
        self.block().map_or(&[], |block| &block.declarations)
    }

    /// Calls `visit` with it, and with the declarations inside it at any depth.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Declaration)) {
        visit(self);
        self.locals().iter().for_each(|local| local.walk(visit));
    }

    /// The types of its variables and of its result.
    pub fn types_in_code(&self) -> impl Iterator<Item = &Type> {
        let declared = self.tree.variables.iter().filter_map(|variable| variable.domain.as_ref());
        declared.chain(self.block().and_then(|block| block.result.as_ref()))
    }
}

pub(crate) enum Body {
    Entity(Entity),
    Alias(Type),
    /// A SELECT or an ENUMERATION.
    Constructed(Constructed),
    Constant(Type, Formula),
    Algorithm {
        keyword: &'static str,
        code: Span,
        block: Box<Block>,
    },
    GlobalRule {
        entities: Vec<Name>,
        code: Span,
        block: Box<Block>,
    },
    SubtypeConstraint(SubtypeConstraint),
    /// Only the name could be parsed. It is kept so that its uses raise no further errors.
    Broken,
}

impl Body {
    pub fn is_named_type(&self) -> bool {
        matches!(self, Body::Entity(_) | Body::Alias(_) | Body::Constructed(_) | Body::Broken)
    }

    /// How a message calls it.
    pub fn noun(&self) -> &'static str {
        match self {
            Body::Entity(_) => "an entity",
            Body::Alias(_) => "a defined type",
            Body::Constructed(Constructed { is_select: true, .. }) => "a select type",
            Body::Constructed(_) => "an enumeration type",
            Body::Constant(..) => "a constant",
            Body::Algorithm { keyword: "function", .. } => "a function",
            Body::Algorithm { .. } => "a procedure",
            Body::GlobalRule { .. } => "a rule",
            Body::SubtypeConstraint(_) => "a subtype constraint",
            Body::Broken => "a declaration",
        }
    }
}

#[derive(Default)]
pub(crate) struct Entity {
    /// `entity` or `supertype`.
    pub abstractness: Option<&'static str>,
    pub supertype_expression: Option<SupertypeTerm>,
    pub supertypes: Vec<Name>,
    pub attributes: Vec<Attribute>,
    pub unique_rules: Vec<UniqueRule>,
    /// Whether a syntax error may have hidden attributes.
    pub has_gaps: bool,
}

pub(crate) enum SupertypeTerm {
    Entity(Name),
    Operation { operator: &'static str, operands: Vec<SupertypeTerm>, span: Span },
}

impl SupertypeTerm {
    pub fn entities(&self) -> Vec<Name> {
        match self {
            SupertypeTerm::Entity(name) => vec![*name],
            SupertypeTerm::Operation { operands, .. } => {
                operands.iter().flat_map(Self::entities).collect()
            }
        }
    }

    /// Those with that operator, at any depth.
    pub fn operations(&self, wanted: &str) -> Vec<&Self> {
        let SupertypeTerm::Operation { operator, operands, .. } = self else { return Vec::new() };
        let inner = operands.iter().flat_map(|it| it.operations(wanted));
        inner.chain((*operator == wanted).then_some(self)).collect()
    }

    /// The outermost ANDs in it.
    pub fn conjunctions(&self) -> Vec<&Self> {
        match self {
            SupertypeTerm::Entity(_) => Vec::new(),
            SupertypeTerm::Operation { operator: "and", .. } => vec![self],
            SupertypeTerm::Operation { operands, .. } => {
                operands.iter().flat_map(Self::conjunctions).collect()
            }
        }
    }
}

pub(crate) struct SubtypeConstraint {
    pub entity: Name,
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub expression: Option<SupertypeTerm>,
}

/// `attribute`, or `entity.attribute` in one of its spellings.
#[derive(Clone, Copy)]
pub(crate) struct AttributeReference {
    pub entity: Option<Name>,
    pub attribute: Name,
}

pub(crate) struct Attribute {
    pub name: Name,
    pub span: Span,
    pub redeclares: Option<AttributeReference>,
    pub domain: Type,
    pub form: AttributeForm,
}

#[derive(Clone, Copy)]
pub(crate) enum AttributeForm {
    Explicit { optional: bool },
    Derived { code: Formula },
    Inverse { inverts: AttributeReference },
}

pub(crate) struct UniqueRule {
    pub label: Option<Name>,
    pub members: Vec<AttributeReference>,
    pub span: Span,
}

pub(crate) struct WhereRule {
    pub label: Option<Name>,
    pub code: Formula,
    pub span: Span,
}

pub(crate) struct Constructed {
    pub is_select: bool,
    pub extensible: bool,
    pub generic_entity: bool,
    pub based_on: Option<Name>,
    pub items: Vec<Name>,
}

#[derive(Clone)]
pub(crate) enum Type {
    Named(Name),
    Simple { keyword: &'static str, width: Option<Formula>, fixed: bool, span: Span },
    Generic { keyword: &'static str, label: Option<Name>, span: Span },
    Aggregate(Box<Aggregate>),
}

impl Type {
    pub fn span(&self) -> Span {
        match self {
            Type::Named(name) => name.span,
            Type::Simple { span, .. } | Type::Generic { span, .. } => *span,
            Type::Aggregate(aggregate) => aggregate.span,
        }
    }

    /// In lower case. A named type has none.
    pub fn keyword(&self) -> &'static str {
        match self {
            Type::Named(_) => "",
            Type::Simple { keyword, .. } | Type::Generic { keyword, .. } => keyword,
            Type::Aggregate(aggregate) => aggregate.keyword,
        }
    }

    /// That of a GENERIC, a GENERIC_ENTITY or an AGGREGATE.
    pub fn label(&self) -> Option<Name> {
        match self {
            Type::Generic { label, .. } => *label,
            Type::Aggregate(aggregate) => aggregate.label,
            _ => None,
        }
    }

    /// Its bounds and widths, in the order written.
    pub fn formulas(&self) -> impl Iterator<Item = Formula> {
        let of_level = |level: &Type| match level {
            Type::Simple { width, .. } => [*width, None],
            Type::Aggregate(aggregate) => aggregate.bounds.map_or([None; 2], |it| it.map(Some)),
            _ => [None; 2],
        };
        self.levels().flat_map(of_level).flatten()
    }

    /// This type, and the base of each aggregate in turn.
    pub fn levels(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |level| match level {
            Type::Aggregate(aggregate) => Some(&aggregate.base),
            _ => None,
        })
    }

    /// The named type inside any aggregates.
    pub fn named_base(&self) -> Option<Name> {
        match self.levels().last()? {
            Type::Named(name) => Some(*name),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Aggregate {
    pub keyword: &'static str,
    pub bounds: Option<[Formula; 2]>,
    pub optional: bool,
    pub unique: bool,
    pub label: Option<Name>,
    pub base: Type,
    pub span: Span,
}
