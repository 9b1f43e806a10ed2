//! Source text, and positions in it.

mod archive;
mod decode;
mod problem;
mod walk;
pub(crate) mod xml;

use std::{ops::Range, path::Path, sync::OnceLock};

use crate::diagnostic::{Code, Error, Label, Location, Result};

pub(crate) use archive::unpack;
pub(crate) use decode::{Decoded, bytes_at, read_bytes, read_file};
pub(crate) use problem::{MOST_SHOWN, Problem, Problems};
pub(crate) use walk::{files_under, identity, plain_path, real_path};

/// A range of bytes. All files of one [`Sources`] share one range of offsets, so that a span
/// needs no file number. Offset 0 belongs to no file: the default span is "nowhere".
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of `range` in a text that begins at offset `base`.
    pub fn at(base: u32, range: Range<usize>) -> Self {
        Self { start: base + range.start as u32, end: base + range.end as u32 }
    }

    pub fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

/// One file's text, with `\n` line ends.
pub(crate) struct File {
    pub name: String,
    pub text: String,
    /// The archive that it was unpacked from.
    pub archive: Option<String>,
    /// The offset of the text's first byte.
    pub base: u32,
    /// For text translated from another file: each stretch's start, and the span it came from.
    origins: Vec<(usize, Span)>,
    line_starts: OnceLock<Vec<u32>>,
    /// How many characters come before each block of the text.
    block_starts: OnceLock<Vec<usize>>,
}

impl File {
    /// Where it is on disk, by itself or packed.
    pub fn path(&self) -> &Path {
        Path::new(self.archive.as_ref().unwrap_or(&self.name))
    }

    pub fn is_translated(&self) -> bool {
        !self.origins.is_empty()
    }

    fn range(&self, span: Span) -> Range<usize> {
        let clamp = |offset: u32| self.text.floor_char_boundary((offset - self.base) as usize);
        clamp(span.start)..clamp(span.end.max(span.start))
    }

    /// Quick for any range, since one long line may have many findings.
    fn characters_in(&self, range: Range<usize>) -> usize {
        const BLOCK: usize = 4096;
        let bytes = self.text.as_bytes();
        let count = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        if range.len() < BLOCK {
            return count(&bytes[range]);
        }
        let starts = self.block_starts.get_or_init(|| {
            let ends = bytes.chunks(BLOCK).scan(0, |sum, block| {
                *sum += count(block);
                Some(*sum)
            });
            std::iter::once(0).chain(ends).collect()
        });
        let before = |at: usize| starts[at / BLOCK] + count(&bytes[at - at % BLOCK..at]);
        before(range.end) - before(range.start)
    }

    /// The number of the line that holds `offset`, and where that line starts.
    pub fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            let after_breaks = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1);
            std::iter::once(0).chain(after_breaks).map(|at| at as u32).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= offset);
        (line, starts[line - 1] as usize)
    }
}

/// The files of one job.
#[derive(Default)]
pub(crate) struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Adds a file and returns the span of its whole text.
    pub fn add(&mut self, name: impl Into<String>, text: String) -> Result<Span> {
        self.add_translation(name, text, Vec::new())
    }

    /// Adds a file, and warns of any flaw in its encoding.
    pub fn add_decoded(&mut self, decoded: Decoded, problems: &mut Problems) -> Result<Span> {
        let span = self.add(decoded.name, decoded.text)?;
        self.files.last_mut().into_iter().for_each(|file| file.archive = decoded.archive.clone());
        if let Some(strays) = decoded.strays {
            let which = match strays.count {
                1 => "this byte is not UTF-8".to_owned(),
                count => format!("this byte and {} more are not UTF-8", count - 1),
            };
            let place = Span::at(span.start, strays.first..strays.first);
            let message = format!("{which}; Windows-1252 is assumed there");
            let help = "check the letters, and save the file as UTF-8".to_owned();
            problems.push(Problem::warning(Code::Encoding, place, message).help(help));
        }
        Ok(span)
    }

    /// Adds text made from another file. Messages about it point into that file, by `origins`.
    pub fn add_translation(
        &mut self,
        name: impl Into<String>,
        text: String,
        origins: Vec<(usize, Span)>,
    ) -> Result<Span> {
        const MOST_BYTES: usize = 1 << 30;
        let base = self.files.last().map_or(0, |last| last.base + last.text.len() as u32) + 1;
        if base as usize + text.len() > MOST_BYTES {
            return Err(Error::new(Code::Limit, "the input is over the limit of 1 GiB in all"));
        }
        let span = Span::at(base, 0..text.len());
        self.files.push(File {
            name: name.into(),
            text,
            archive: None,
            base,
            origins,
            line_starts: OnceLock::new(),
            block_starts: OnceLock::new(),
        });
        Ok(span)
    }

    pub fn file(&self, span: Span) -> Option<&File> {
        let after = self.files.partition_point(|file| file.base <= span.start);
        self.files.get(after.checked_sub(1)?)
    }

    pub fn bytes(&self) -> usize {
        self.files.iter().map(|file| file.text.len()).sum()
    }

    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| &file.text[file.range(span)])
    }

    /// The file that the user wrote, and the range in it.
    pub fn original(&self, span: Span) -> Option<(&File, Range<usize>)> {
        let file = self.file(span)?;
        let range = file.range(span);
        match file.origins.partition_point(|(start, _)| *start <= range.start) {
            0 => Some((file, range)),
            after => self.original(file.origins[after - 1].1),
        }
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let (file, range) = self.original(span)?;
        let (line, line_start) = file.line_at(range.start);
        let column = file.characters_in(line_start..range.start) + 1;
        Some(Location { file: file.name.clone(), line, column })
    }

    /// The text of `span`, with the indentation of its first line.
    pub fn indented_text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| {
            let range = file.range(span);
            let start = file.text[..range.start].trim_end_matches([' ', '\t']).len();
            &file.text[start..range.end]
        })
    }

    pub fn label(&self, span: Span, message: &str) -> Option<Label> {
        const CONTEXT: usize = 120;
        let (file, range) = self.original(span)?;
        let text = &file.text;
        let from = text.ceil_char_boundary(range.start.saturating_sub(CONTEXT));
        let from = from.max(file.line_at(range.start).1);
        let ahead = &text[range.start..text.floor_char_boundary(range.start + CONTEXT)];
        let to = range.start + ahead.find('\n').unwrap_or(ahead.len());
        Some(Label {
            location: self.location(span)?,
            message: message.to_owned(),
            excerpt: text[from..to].to_owned(),
            marked: range.start - from..range.end.min(to) - from,
        })
    }
}
