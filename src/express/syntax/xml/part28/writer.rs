//! Writes elements by their spellings. A child that no hole takes is a fault, so none is lost.

use super::{
    leaves,
    spellings::{self, Spelling, chains, is_in, precedence},
};
use crate::{
    diagnostic::Code,
    express::syntax::xml::translation::{Translation, Written},
    source::{Problem, xml::Element},
};

pub(crate) struct Writer<'a> {
    /// The whole XML, which begins at offset `base`.
    pub source: &'a str,
    pub base: u32,
    pub out: Translation,
}

/// A piece of a spelling that takes children.
struct Hole {
    before: &'static str,
    groups: &'static str,
    is_required: bool,
    /// None if it takes at most one.
    separator: Option<&'static str>,
    after: &'static str,
}

impl Hole {
    fn parse(piece: &'static str) -> Option<Self> {
        let (before, rest) = piece.split_once('{')?;
        let (inside, after) = rest.split_once('}')?;
        let (groups, count) = inside.split_at(inside.find(['?', '*', '+']).unwrap_or(inside.len()));
        let is_required = !count.starts_with(['?', '*']);
        Some(Self { before, groups, is_required, separator: count.strip_prefix(['*', '+']), after })
    }

    fn takes(&self, child: &Element) -> bool {
        self.groups.split('|').any(|group| is_in(group, &child.name))
    }
}

impl<'a> Writer<'a> {
    pub fn spell(&mut self, element: &Element, spelling: Spelling) -> Written {
        let (remarks, mut rest): (Vec<_>, Vec<_>) =
            element.children.iter().partition(|child| child.name.ends_with("_remark"));
        // A remark on a line of its own describes what follows it.
        for remark in remarks {
            let text = leaves::remark(remark, self.markup(remark))?;
            self.out.put(remark, &text);
        }
        let (mut missing, mut is_first) = (None, true);
        for piece in spelling {
            let Some(hole) = Hole::parse(piece) else {
                self.out.put(element, piece);
                continue;
            };
            let most = hole.separator.map_or(1, |_| usize::MAX);
            let taken: Vec<_> = rest.extract_if(.., |child| hole.takes(child)).take(most).collect();
            if taken.is_empty() && hole.is_required {
                missing = missing.or(Some(hole.groups));
            }
            let mut before = hole.before;
            for child in &taken {
                self.out.put(element, before);
                self.fill(&hole, element, child, std::mem::take(&mut is_first))?;
                before = hole.separator.unwrap_or_default();
            }
            self.out.put(element, if taken.is_empty() { "" } else { hole.after });
        }
        check_whole(element, rest.first().copied(), missing)
    }

    /// Writes a child as its place in `parent` needs it.
    fn fill(&mut self, hole: &Hole, parent: &Element, child: &Element, is_first: bool) -> Written {
        let (before, after) = match (hole.groups, &*parent.name, &*child.name) {
            ("body", ..) => return self.spell(child, spellings::BODY),
            ("same_name", ..) => return Ok(()),
            (_, "qualifier", "attribute_ref") => (".", ""),
            (_, "qualifier", "entity_ref") => ("\\", ""),
            ("operand", outer, inner)
            | (_, outer @ ("supertype_and" | "supertype_and_or"), inner)
                if needs_parentheses(outer, inner, is_first) =>
            {
                ("(", ")")
            }
            _ => ("", ""),
        };
        self.out.put(child, before);
        match spellings::of(child) {
            Some(spelling) => self.spell(child, spelling)?,
            None if child.name == "schema_text" => {
                leaves::schema_text(child, self.markup(child), &mut self.out)?
            }
            None => self.out.put(child, &leaves::token(child)?),
        }
        self.out.put(child, after);
        Ok(())
    }

    /// The XML of an element, with its tags.
    fn markup(&self, element: &Element) -> &'a str {
        &self.source
            [(element.span.start - self.base) as usize..(element.span.end - self.base) as usize]
    }
}

/// The nesting of the elements says how operands group, with or without a `<parenthetic_expression>`.
fn needs_parentheses(outer: &str, inner: &str, is_first: bool) -> bool {
    let is_operation = precedence(inner) < spellings::PRIMARY;
    precedence(inner) < precedence(outer)
        || (is_operation && inner == outer && !(is_first && chains(outer)))
}

fn check_whole(element: &Element, left_over: Option<&Element>, missing: Option<&str>) -> Written {
    let name = &element.name;
    let (span, message) = match (left_over, missing) {
        (Some(child), _) => {
            (child.span, format!("<{name}> has no place for this <{}>", child.name))
        }
        (_, Some(groups)) => {
            (element.span, format!("<{name}> lacks its {}", groups.replace('|', " or ")))
        }
        _ if !element.text.trim().is_empty() => {
            (element.span, format!("<{name}> cannot hold text, only elements"))
        }
        _ => return Ok(()),
    };
    Err(Problem::error(Code::Xml, span, message))
}
