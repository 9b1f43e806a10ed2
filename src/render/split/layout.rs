//! Finds the file of each element of a document, and puts the text of a file together.
//!
//! An element stays with the one around it, unless it is the top of a file, or stands beside the
//! tops or outside them all, as a stereotype application does: then it goes to the file of the node
//! that contains its own. What has no id and is inside nothing that has one is the frame, which
//! every file repeats. So is a tool's extension, but each entry there goes with what it describes.

use std::{borrow::Cow, ops::Range};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Attributes, SHARED, id_in};
use crate::{
    diagnostic::Code,
    graph::NodeId,
    render::{
        verify::{IDREF_KEYS, ToolRecords},
        view::Side,
    },
    source::{
        Problem,
        xml::{self, Piece},
    },
};

pub(super) struct Layout<'s> {
    text: &'s str,
    pub places: FxHashMap<Cow<'s, str>, Place<'s>>,
    frame: Vec<Range<usize>>,
    /// In document order.
    cuts: Vec<Cut<'s>>,
    /// By file: the cuts that stand in its frame.
    outermost: Vec<Vec<usize>>,
    /// By file: the cuts that move into its top.
    strays: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Place<'s> {
    pub file: usize,
    /// Its `xmi:type`, which a reader needs to make a proxy of it.
    pub metaclass: Option<&'s str>,
}

/// An element that is not written as part of the one around it.
struct Cut<'s> {
    tag: &'s str,
    range: Range<usize>,
    /// Where it stands in the frame.
    anchor: usize,
    /// The cuts directly inside it.
    holes: Vec<usize>,
    top: Option<Top<'s>>,
}

struct Top<'s> {
    file: usize,
    /// What stays in its place.
    proxy: String,
    /// Its tag in the frame, where XMI 2 names an element after its metaclass.
    tag: &'s str,
    /// Where strays go: the end of its list of contents, if it has one as its parent has.
    inlet: Option<usize>,
    /// None for an empty element.
    end_tag: Option<usize>,
}

/// An element whose end is yet to come.
#[derive(Clone, Copy, Default)]
struct Open<'s> {
    tag: &'s str,
    file: usize,
    /// The nearest cut, which may be itself. None in the frame.
    cut: Option<usize>,
    /// Whether it has no id, as the element around the contents of a package in XMI 1.
    is_list: bool,
    /// Whether it is, or is a part without an id of, an element that contains a top.
    holds_tops: bool,
}

struct Reader<'s> {
    layout: Layout<'s>,
    side: &'s Side,
    nodes: FxHashMap<&'s str, NodeId>,
    /// With the file of each.
    tops: FxHashMap<NodeId, usize>,
    holders: FxHashSet<&'s str>,
    open: Vec<Open<'s>>,
    /// The last cut that stands in the frame of the whole document.
    outermost: usize,
    frame_start: usize,
}

impl<'s> Layout<'s> {
    pub fn of(text: &'s str, side: &'s Side, tops: &[NodeId]) -> Result<Self, Problem> {
        let (graph, by_file) = (&side.graph, vec![Vec::new(); tops.len() + 1]);
        let holders = tops.iter().flat_map(|&top| graph.containers(top).skip(1));
        let mut reader = Reader {
            layout: Layout {
                text,
                places: FxHashMap::with_capacity_and_hasher(graph.len(), Default::default()),
                frame: Vec::new(),
                cuts: Vec::new(),
                outermost: by_file.clone(),
                strays: by_file,
            },
            side,
            nodes: graph.nodes().iter().map(|&node| (side.id(node), node)).collect(),
            tops: tops.iter().copied().zip(SHARED + 1..).collect(),
            holders: holders.map(|holder| side.id(holder)).collect(),
            open: Vec::new(),
            outermost: 0,
            frame_start: 0,
        };
        let mut records = ToolRecords::default();
        xml::scan(text, 0, |piece, span| {
            let is_record = records.include(&piece);
            let range = span.start as usize..span.end as usize;
            match piece {
                Piece::Open { attributes, .. }
                    if reader.open.is_empty() && id_in(attributes).is_some() =>
                {
                    let message = "its root element has an id, and so cannot be in every file";
                    return Err(Problem::error(Code::BadOutput, span, message));
                }
                Piece::Open { name, attributes, .. } if is_record => {
                    reader.open_record(name, attributes, range.start)
                }
                Piece::Open { name, attributes, .. } => reader.open(name, attributes, range.start),
                Piece::Close => reader.close(range),
                Piece::Text(_) => {}
            }
            Ok(())
        })?;
        let Reader { mut layout, frame_start, .. } = reader;
        layout.frame.push(frame_start..text.len());
        // Where no top can take them in, strays stand in the frame.
        for (outermost, strays) in layout.outermost.iter_mut().zip(&mut layout.strays) {
            let mut tops = outermost.iter().filter_map(|&cut| layout.cuts[cut].top.as_ref());
            if !tops.any(|top| top.end_tag.is_some()) {
                outermost.append(strays);
            }
        }
        Ok(layout)
    }

    /// Whether the file has more than the frame. An empty model still has its one file.
    pub fn fills(&self, file: usize) -> bool {
        !self.outermost[file].is_empty() || (file == SHARED && self.cuts.is_empty())
    }

    /// Its references are still those of the whole document.
    pub fn text_of(&self, file: usize) -> String {
        let (mut out, mut frame) = (String::new(), self.frame.iter().peekable());
        for cut in self.outermost[file].iter().map(|&cut| &self.cuts[cut]) {
            while let Some(part) = frame.next_if(|part| part.start <= cut.anchor) {
                out += &self.text[part.clone()];
            }
            self.write(cut, &mut out);
        }
        out.extend(frame.map(|part| &self.text[part.clone()]));
        out
    }

    fn write(&self, cut: &Cut, out: &mut String) {
        let Range { start, end } = cut.range;
        let tag = cut.top.as_ref().map_or(cut.tag, |top| top.tag);
        let after_tag = start + 1 + cut.tag.len();
        out.extend(["<", tag]);
        match cut.top {
            Some(Top { file, inlet, end_tag: Some(end_tag), .. }) => {
                let inlet = inlet.unwrap_or(end_tag);
                self.copy(after_tag..inlet, cut, out);
                self.strays[file].iter().for_each(|&stray| self.write(&self.cuts[stray], out));
                self.copy(inlet..end_tag, cut, out);
                out.extend(["</", tag, ">"]);
            }
            _ => self.copy(after_tag..end, cut, out),
        }
        out.push('\n');
    }

    /// A part of `cut`, without its holes.
    fn copy(&self, Range { mut start, end }: Range<usize>, cut: &Cut, out: &mut String) {
        for hole in cut.holes.iter().map(|&hole| &self.cuts[hole]) {
            if (start..end).contains(&hole.range.start) {
                let before = &self.text[start..hole.range.start];
                match &hole.top {
                    Some(top) => out.extend([before, &top.proxy]),
                    None => out.push_str(before.trim_ascii_end()),
                }
                start = hole.range.end;
            }
        }
        out.push_str(&self.text[start..end]);
    }
}

impl<'s> Reader<'s> {
    fn open(&mut self, tag: &str, attributes: &Attributes, start: usize) {
        let text = self.layout.text;
        let outer = self.open.last().copied().unwrap_or_default();
        let id = id_in(attributes);
        let tag = within(text, tag).unwrap_or_default();
        let mut own = Open { tag, is_list: id.is_none(), ..outer };
        if let Some((key, id)) = id {
            let metaclass = attributes.iter().find(|(key, _)| *key == "xmi:type");
            let metaclass = metaclass.and_then(|(_, name)| within(text, name));
            let may_move = outer.cut.is_none() || outer.holds_tops;
            if may_move {
                self.place(&mut own, (key, id), metaclass, start);
            }
            own.holds_tops = may_move && self.holders.contains(id);
            let id = within(text, id).map_or_else(|| id.to_string().into(), Cow::Borrowed);
            self.layout.places.insert(id, Place { file: own.file, metaclass });
        }
        self.open.push(own);
    }

    fn open_record(&mut self, tag: &str, attributes: &Attributes, start: usize) {
        let outer = self.open.last().copied().unwrap_or_default();
        let mut own = Open { tag: within(self.layout.text, tag).unwrap_or_default(), ..outer };
        let subject = attributes.iter().find(|(key, _)| IDREF_KEYS.contains(key));
        let place = subject.and_then(|(_, id)| self.layout.places.get(&**id));
        if let Some(&Place { file, .. }) = place.filter(|_| outer.cut.is_none()) {
            let (index, range) = (self.layout.cuts.len(), start..start);
            self.leave_frame(start);
            self.layout.outermost[file].push(index);
            self.layout.cuts.push(Cut {
                tag: own.tag,
                range,
                anchor: start,
                holes: Vec::new(),
                top: None,
            });
            (own.file, own.cut) = (file, Some(index));
        }
        self.open.push(own);
    }

    /// The next cut begins at `start`, and stands in the frame.
    fn leave_frame(&mut self, start: usize) {
        let before = self.frame_start..start;
        if !self.layout.text[before.clone()].trim_ascii().is_empty() {
            self.layout.frame.push(before);
        }
        self.outermost = self.layout.cuts.len();
    }

    /// Cuts the element out, if it stands in the frame or belongs to another file.
    fn place(
        &mut self,
        own: &mut Open<'s>,
        (key, id): (&str, &str),
        metaclass: Option<&'s str>,
        start: usize,
    ) {
        let node = self.nodes.get(id).copied();
        let top_of = node.and_then(|node| self.tops.get(&node)).copied();
        // Templates make further ids by adding `--` and a word to that of a node.
        let node = node.or_else(|| self.nodes.get(id.rsplit_once("--")?.0).copied());
        let file = node.and_then(|node| self.file_of(node)).unwrap_or(own.file);
        let index = self.layout.cuts.len();
        match own.cut {
            Some(_) if file == own.file || file == SHARED => return,
            Some(outer) => self.layout.cuts[outer].holes.push(index),
            None => self.leave_frame(start),
        }
        let layout = &mut self.layout;
        let outermost = layout.cuts.get(self.outermost);
        let is_typed = outermost.is_some_and(|outermost| outermost.tag.contains(':'));
        let top = top_of.map(|file| Top {
            file,
            proxy: format!(r#"<{} {key}ref="{}"/>"#, own.tag, quick_xml::escape::escape(id)),
            tag: metaclass.filter(|_| is_typed).unwrap_or(own.tag),
            inlet: None,
            end_tag: None,
        });
        match own.cut.is_none() || top.is_some() {
            true => layout.outermost[file].push(index),
            false => layout.strays[file].push(index),
        }
        let anchor = outermost.map_or(start, |outermost| outermost.range.start);
        layout.cuts.push(Cut { tag: own.tag, range: start..start, anchor, holes: Vec::new(), top });
        (own.file, own.cut) = (file, Some(index));
    }

    /// That of the nearest container which is a top, or has been met.
    fn file_of(&self, node: NodeId) -> Option<usize> {
        self.side.graph.containers(node).find_map(|node| {
            let met = || Some(self.layout.places.get(self.side.id(node))?.file);
            self.tops.get(&node).copied().or_else(met)
        })
    }

    fn close(&mut self, end: Range<usize>) {
        let Some(Open { tag, cut: Some(index), .. }) = self.open.pop() else { return };
        let (text, cut) = (self.layout.text, &mut self.layout.cuts[index]);
        let end_tag = text[end.start..].starts_with("</").then_some(end.start);
        match (&self.open[..], &mut cut.top) {
            ([.., parent], top) if parent.cut != Some(index) => {
                cut.range.end = end.end;
                top.iter_mut().for_each(|top| top.end_tag = end_tag);
                if parent.cut.is_none() {
                    self.frame_start = end.end + usize::from(text[end.end..].starts_with('\n'));
                }
            }
            ([.., list, _], Some(top))
                if list.cut != Some(index) && list.is_list && list.tag == tag =>
            {
                top.inlet = end_tag;
            }
            _ => {}
        }
    }
}

/// `part` with the lifetime of `text`, if it is a slice of that.
fn within<'s>(text: &'s str, part: &str) -> Option<&'s str> {
    let start = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
    text.get(start..)?.get(..part.len())
}
