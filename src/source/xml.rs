//! Reads XML into a tree with quick-xml. A DOCTYPE is skipped: no DTD or entity is ever fetched.

use std::{borrow::Cow, cell::Cell, ops::Range};

use compact_str::CompactString;
use quick_xml::{
    NsReader, Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesRef, BytesStart, Event},
    name::NamespaceResolver,
};

use crate::{
    diagnostic::Code,
    source::{Problem, Span},
};

const DEEPEST: usize = 256;
/// A tool declares a namespace for each profile that it has.
const MOST_NAMESPACES: usize = 2048;

/// Whether a file is meant as XML, well-formed or not.
pub(crate) fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

#[derive(Clone, Default)]
pub(crate) struct Element {
    /// With its prefix.
    pub name: CompactString,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Element>,
    /// Its own character data, without the white space that only follows a child.
    pub text: CompactString,
    /// From its start tag through its end tag.
    pub span: Span,
    pub progress: Cell<Progress>,
}

#[derive(Clone)]
pub(crate) struct Attribute {
    pub name: CompactString,
    pub value: CompactString,
    pub is_read: Cell<bool>,
}

/// How much of an element its reader has used, so that it can tell what it left out.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Progress {
    #[default]
    Unread,
    /// Each attribute and each child says so for itself.
    Opened,
    Whole,
}

impl Attribute {
    pub fn new(name: &str, value: &str) -> Self {
        Self { name: name.into(), value: value.into(), is_read: Cell::new(false) }
    }
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|one| one.name == name).map(|one| &*one.value)
    }

    pub fn children_named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child<'a>(&'a self, name: &'a str) -> Option<&'a Element> {
        self.children_named(name).next()
    }
}

/// What [`scan`] meets, in document order.
pub(crate) enum Piece<'a> {
    /// A start tag, or an empty element, and its attributes with their references resolved.
    Open {
        name: &'a str,
        attributes: &'a [(&'a str, Cow<'a, str>)],
        namespaces: &'a NamespaceResolver,
    },
    Close,
    Text(&'a str),
}

/// Checks that `text`, which begins at offset `base`, is well formed, and hands over its pieces.
pub(crate) fn scan(
    text: &str,
    base: u32,
    mut visit: impl FnMut(Piece, Span) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let fault = |range: Range<usize>, reason: &dyn std::fmt::Display| {
        Problem::error(
            Code::Xml,
            Span::at(base, range),
            format!("the XML is not well formed: {reason}"),
        )
    };
    let mut reader = NsReader::from_str(text);
    reader.resolver_mut().set_max_namespace_bindings(MOST_NAMESPACES);
    let (mut open, mut roots) = (Vec::new(), 0);
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            let at = start.max(reader.error_position() as usize);
            fault(at..at + 1, &error)
        })?;
        let range = start..reader.buffer_position() as usize;
        let span = Span::at(base, range.clone());
        let characters = match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                roots += usize::from(open.is_empty());
                if roots > 1 {
                    return Err(fault(range, &"this is a second root element"));
                }
                if open.len() >= DEEPEST {
                    let message =
                        format!("elements are nested deeper than the limit of {DEEPEST} levels");
                    return Err(Problem::error(Code::Limit, span, message));
                }
                let attributes = attributes(tag).map_err(|reason| fault(range.clone(), &reason))?;
                let (name, namespaces) = (tag.name().0, reader.resolver());
                visit(Piece::Open { name, attributes: &attributes, namespaces }, span)?;
                match event {
                    Event::Empty(_) => visit(Piece::Close, span)?,
                    _ => open.push(range),
                }
                continue;
            }
            Event::End(_) => {
                open.pop();
                visit(Piece::Close, span)?;
                continue;
            }
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(reference) => {
                resolve(reference).map_err(|reason| fault(range.clone(), &reason))?
            }
            Event::Eof => {
                return match open.pop() {
                    Some(tag) => Err(fault(tag, &"this element is never closed")),
                    None if roots == 0 => Err(fault(0..0, &"there is no root element")),
                    None => Ok(()),
                };
            }
            Event::Decl(_) if start > 0 && !text[..start].trim().is_empty() => {
                return Err(fault(range, &"the XML declaration must come first"));
            }
            _ => continue,
        };
        if open.is_empty() && !characters.trim().is_empty() {
            return Err(fault(range, &"there is text outside the root element"));
        }
        visit(Piece::Text(&characters), span)?;
    }
}

fn attributes<'a>(tag: &'a BytesStart) -> Result<Vec<(&'a str, Cow<'a, str>)>, String> {
    let is_name = |name: &str| {
        name.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte >= 128 || b"_:.-".contains(&byte))
    };
    if !is_name(tag.name().0) {
        return Err(format!("`{}` is not an element's name", tag.name().0));
    }
    tag.attributes()
        .map(|attribute| {
            let attribute = attribute.map_err(|error| error.to_string())?;
            if attribute.value.contains('<') || !is_name(attribute.key.0) {
                return Err(format!(
                    "the attribute `{}` has a bad name or a bare `<`",
                    attribute.key.0
                ));
            }
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| error.to_string())?;
            Ok((attribute.key.0, value))
        })
        .collect()
}

fn resolve(reference: &BytesRef) -> Result<Cow<'static, str>, String> {
    if let Some(character) = reference.resolve_char_ref().map_err(|error| error.to_string())? {
        return Ok(character.to_string().into());
    }
    let name = reference.xml10_content();
    let unknown =
        || format!("`&{name};` is not one of XML's own entities, and no other is expanded");
    resolve_predefined_entity(&name).map(Cow::Borrowed).ok_or_else(unknown)
}

/// The root element of `text`, without the elements that `skip` accepts by name.
/// `respell` gets each element before its children are read, with the namespaces in its scope.
pub(crate) fn parse(
    text: &str,
    base: u32,
    skip: impl Fn(&str) -> bool,
    respell: impl Fn(&mut Element, &NamespaceResolver),
) -> Result<Element, Problem> {
    let (mut open, mut root, mut skipped) = (Vec::<Element>::new(), None, 0);
    scan(text, base, |piece, span| {
        match piece {
            Piece::Open { name, .. } if skipped > 0 || (!open.is_empty() && skip(name)) => {
                skipped += 1
            }
            Piece::Close if skipped > 0 => skipped -= 1,
            Piece::Open { name, attributes, namespaces } => {
                let attributes =
                    attributes.iter().map(|(key, value)| Attribute::new(key, value)).collect();
                let mut element =
                    Element { name: name.into(), attributes, span, ..Element::default() };
                respell(&mut element, namespaces);
                open.push(element);
            }
            Piece::Close => {
                let closed =
                    open.pop().map(|element| Element { span: element.span.to(span), ..element });
                match open.last_mut() {
                    Some(parent) => parent.children.extend(closed),
                    None => root = closed,
                }
            }
            Piece::Text(text) => {
                let counts = |element: &&mut Element| {
                    skipped == 0 && (element.children.is_empty() || !text.trim_ascii().is_empty())
                };
                if let Some(element) = open.last_mut().filter(counts) {
                    element.text.push_str(text);
                }
            }
        }
        Ok(())
    })?;
    root.ok_or_else(|| Problem::error(Code::Xml, Span::at(base, 0..0), "there is no root element"))
}

/// The name of the root element, without its prefix.
pub(crate) fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return tag.name().0.rsplit(':').next().map(str::to_owned);
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}
