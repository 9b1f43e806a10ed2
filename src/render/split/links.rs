//! Turns each reference to an element of another file into an `href`.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Attributes, id_in,
    layout::{Layout, Place},
};
use crate::{
    render::{
        Manifest, Syntax,
        escape::Escaper,
        verify::{IDREF_KEYS, ToolRecords},
    },
    source::{
        Problem,
        xml::{self, Piece},
    },
};

pub(super) struct Links<'l> {
    manifest: &'l Manifest,
    /// By the id of an element: its further XML attributes that hold ids.
    tags: FxHashMap<&'l str, Vec<&'l str>>,
    layout: &'l Layout<'l>,
    names: &'l [String],
    escaper: Escaper,
}

/// How an XML attribute refers to elements.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Its element stands for the other.
    Idref,
    /// Some of its words are `#id`.
    Addresses,
    /// It is a feature, and lists ids.
    List,
}

impl<'l> Links<'l> {
    pub fn new(
        manifest: &'l Manifest,
        tags: FxHashMap<&'l str, Vec<&'l str>>,
        layout: &'l Layout<'l>,
        names: &'l [String],
    ) -> Self {
        let escaper = Escaper::new(Syntax::Xml, &Default::default());
        Self { manifest, tags, layout, names, escaper }
    }

    /// `text` is that of `file`. A tag that refers to no other file stays as it is.
    pub fn across_files(&self, text: &str, file: usize) -> Result<String, Problem> {
        let (mut out, mut copied) = (String::with_capacity(text.len() + text.len() / 4), 0);
        let mixed = self.in_mixed_lists(text, file)?;
        let mut records = ToolRecords::default();
        xml::scan(text, 0, |piece, span| {
            if records.include(&piece) {
                return Ok(());
            }
            let Piece::Open { name, attributes, .. } = piece else { return Ok(()) };
            let id = id_in(attributes);
            let tags = id.and_then(|(_, id)| self.tags.get(id)).map_or(&[][..], Vec::as_slice);
            let leaving = |key: &str, value: &str| {
                self.form(key, tags).filter(|&form| {
                    self.leaves(file, form, value)
                        || (form == Form::Idref && mixed.contains(&span.start))
                })
            };
            if attributes.iter().any(|(key, value)| leaving(key, value).is_some()) {
                let (start, end) = (span.start as usize, span.end as usize);
                out += &text[copied..start];
                let is_empty = text[..end].ends_with("/>");
                self.respell((name, attributes, is_empty), file, leaving, &mut out);
                copied = end;
            }
            Ok(())
        })?;
        Ok(out + &text[copied..])
    }

    /// Where the elements start whose `xmi:idref` is in one list with an id of another file. They
    /// get an `href` too, since EMF puts all hrefs of a list before its idrefs.
    fn in_mixed_lists(&self, text: &str, file: usize) -> Result<FxHashSet<u32>, Problem> {
        const KEY: &str = "xmi:idref";
        let (mut open, mut members, mut mixed) = (Vec::new(), Vec::new(), FxHashSet::default());
        if text.contains(KEY) {
            xml::scan(text, 0, |piece, span| {
                match piece {
                    Piece::Open { name, attributes, .. } => {
                        if let Some((_, id)) = attributes.iter().find(|(key, _)| *key == KEY) {
                            let list = (open.last().copied(), CompactString::from(name));
                            mixed.extend(self.far(id, file).map(|_| list.clone()));
                            members.push((list, span.start));
                        }
                        open.push(span.start);
                    }
                    Piece::Close => _ = open.pop(),
                    Piece::Text(_) => {}
                }
                Ok(())
            })?;
        }
        Ok(members.iter().filter(|(list, _)| mixed.contains(list)).map(|&(_, at)| at).collect())
    }

    fn form(&self, key: &str, tags: &[&str]) -> Option<Form> {
        match key {
            _ if IDREF_KEYS.contains(&key) => Some(Form::Idref),
            "href" | "xsi:schemaLocation" => Some(Form::Addresses),
            _ => (tags.contains(&key) || self.manifest.holds_ids(key)).then_some(Form::List),
        }
    }

    fn leaves(&self, file: usize, form: Form, value: &str) -> bool {
        let is_far = |id: &str| self.far(id, file).is_some();
        match form {
            Form::Idref => is_far(value),
            Form::Addresses => {
                value.split(' ').filter_map(|word| word.strip_prefix('#')).any(is_far)
            }
            Form::List => value.split(' ').any(is_far),
        }
    }

    /// Where `id` is, if that is not in `file`.
    fn far(&self, id: &str, file: usize) -> Option<Place<'l>> {
        self.layout.places.get(id).copied().filter(|place| place.file != file)
    }

    fn address(&self, id: &str, file: usize) -> String {
        format!("{}#{id}", self.far(id, file).map_or("", |place| &self.names[place.file]))
    }

    fn respell(
        &self,
        (tag, attributes, is_empty): (&str, &Attributes, bool),
        file: usize,
        leaving: impl Fn(&str, &str) -> Option<Form>,
        out: &mut String,
    ) {
        let has_type = attributes.iter().any(|(key, _)| *key == "xmi:type");
        let mut children = String::new();
        out.extend(["<", tag]);
        for (key, value) in attributes {
            match leaving(key, value) {
                None => self.attribute(key, value, out),
                Some(Form::Idref) => self.proxy(value, file, has_type, out),
                Some(Form::Addresses) => {
                    let moved = |word: &str| match word.strip_prefix('#') {
                        Some(id) => self.address(id, file),
                        None => word.to_owned(),
                    };
                    self.attribute(key, &Vec::from_iter(value.split(' ').map(moved)).join(" "), out)
                }
                // Those in the same file become elements too, so that the list keeps its order.
                Some(Form::List) => value.split_ascii_whitespace().for_each(|id| {
                    children.extend(["<", key]);
                    self.proxy(id, file, false, &mut children);
                    children += "/>";
                }),
            }
        }
        match (is_empty, children.is_empty()) {
            (true, true) => out.push_str("/>"),
            (true, false) => out.extend([">", &children, "</", tag, ">"]),
            (false, _) => out.extend([">", &children]),
        }
    }

    /// The XML attributes of an element that stands for `id`.
    fn proxy(&self, id: &str, file: usize, has_type: bool, out: &mut String) {
        let metaclass = self.layout.places.get(id).and_then(|place| place.metaclass);
        if let Some(metaclass) = metaclass.filter(|_| !has_type) {
            self.attribute("xmi:type", metaclass, out);
        }
        self.attribute("href", &self.address(id, file), out);
    }

    fn attribute(&self, key: &str, value: &str, out: &mut String) {
        out.extend([" ", key, "=\""]);
        // Writing to a string cannot fail.
        _ = self.escaper.write(value, out);
        out.push('"');
    }
}
