//! Turns the bytes of a file, however it was saved, into one form of text.

use std::{fs, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Code, Diagnostic, Error, Result};

pub(super) const MOST_BYTES: u64 = 256 << 20;

/// The text of one file, with `\n` line ends, and without a byte-order mark or a final Ctrl-Z.
pub(crate) struct Decoded {
    pub name: String,
    pub text: String,
    /// The archive that it was unpacked from.
    pub archive: Option<String>,
    /// Where a file in UTF-8 has bytes that are not.
    pub(super) strays: Option<Strays>,
}

impl Decoded {
    /// Text that the program has made itself.
    pub fn of(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), text, archive: None, strays: None }
    }
}

pub(super) struct Strays {
    pub count: usize,
    /// The offset of the first in the text.
    pub first: usize,
}

pub(crate) fn read_file(path: &Path) -> Result<Decoded> {
    decode(&path.display().to_string(), bytes_at(path)?)
}

pub(crate) fn bytes_at(path: &Path) -> Result<Vec<u8>> {
    let file = fs::File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_bytes(&path.display().to_string(), file, size)
}

/// Reads to the end, within the size limit. `size` is what is known beforehand, or 0.
pub(crate) fn read_bytes(name: &str, reader: impl Read, size: u64) -> Result<Vec<u8>> {
    let too_large =
        || Error::new(Code::Limit, format!("{name} is over the limit of 256 MiB a file"));
    if size > MOST_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve(size as usize + 1).map_err(|cause| Error::io("read", name, &cause.into()))?;
    let read = reader.take(MOST_BYTES + 1).read_to_end(&mut bytes);
    match read.map_err(|cause| Error::io("read", name, &cause))? as u64 {
        0..=MOST_BYTES => Ok(bytes),
        _ => Err(too_large()),
    }
}

pub(super) fn decode(name: &str, bytes: Vec<u8>) -> Result<Decoded> {
    let (mut text, strays) = characters(bytes);
    let end = text.trim_end_matches(['\r', '\n', ' ', '\0']).trim_end_matches('\x1a').len();
    if text[end..].contains(['\x1a', '\0']) && end > 0 {
        text.truncate(end);
    }
    if let Some(what) = binary_kind(&text) {
        let (what, help) = match is_enterprise_architect_project(name, &text) {
            true => (
                "a project of Enterprise Architect, a database",
                "select the package there, export it as XMI 2.1 (Publish > Export XMI), and give that file",
            ),
            false => (what, "give a text file of EXPRESS or XMI"),
        };
        let message = format!("{name} is {what}, not text");
        return Err(Diagnostic::error(Code::WrongInput, message).with_help(help.to_owned()).into());
    }
    Ok(Decoded { strays, ..Decoded::of(name, with_plain_line_ends(text)) })
}

fn characters(mut bytes: Vec<u8>) -> (String, Option<Strays>) {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or(match bytes[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    });
    match marked {
        Some(encoding) if encoding == UTF_8 => drop(bytes.drain(..3)),
        Some(encoding) => return (encoding.decode(&bytes).0.into_owned(), None),
        None => {}
    }
    // A declaration often outlives a re-save as UTF-8, so valid UTF-8 wins over it.
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, None),
        Err(fault) => fault.into_bytes(),
    };
    let (letters, strays) = bytes.utf8_chunks().fold((0, 0), |(letters, strays), chunk| {
        let beyond_ascii = chunk.valid().chars().filter(|one| !one.is_ascii()).count();
        (letters + beyond_ascii, strays + chunk.invalid().len())
    });
    // Two bytes of Windows-1252 seldom happen to be a letter in UTF-8.
    let seems_utf_8 = letters * 4 >= strays;
    match marked.or_else(|| declared_encoding(&bytes)) {
        Some(encoding) if encoding == UTF_8 => with_strays(&bytes, strays),
        Some(encoding) if encoding == WINDOWS_1252 && letters >= strays => {
            with_strays(&bytes, strays)
        }
        None if seems_utf_8 => with_strays(&bytes, strays),
        other => (other.unwrap_or(WINDOWS_1252).decode(&bytes).0.into_owned(), None),
    }
}

/// UTF-8, in which `count` bytes are read as Windows-1252.
fn with_strays(bytes: &[u8], count: usize) -> (String, Option<Strays>) {
    let (mut text, mut first) = (String::with_capacity(bytes.len() + 2 * count), None);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        first.get_or_insert_with(|| with_plain_line_ends(text.clone()).len());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    (text, first.map(|first| Strays { count, first }))
}

/// A file that declares UTF-16 and is none was converted, most likely to UTF-8.
fn declared_encoding(xml: &[u8]) -> Option<&'static Encoding> {
    let declaration = xml.strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&declaration[..memchr::memchr(b'>', declaration)?]).ok()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}

fn binary_kind(text: &str) -> Option<&'static str> {
    let head = &text.as_bytes()[..text.len().min(4096)];
    let controls = head.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
    match head {
        [b'P', b'K', 3, 4, ..] => Some("a binary file (a ZIP archive)"),
        [b'%', b'P', b'D', b'F', ..] => Some("a binary file (a PDF document)"),
        _ if head.contains(&0) || controls > 4 + head.len() / 50 => Some("a binary file"),
        _ => None,
    }
}

/// By its name, or by the table of elements in its SQLite database.
fn is_enterprise_architect_project(name: &str, text: &str) -> bool {
    let ending = name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
    matches!(&*ending, "qea" | "qeax" | "eap" | "eapx" | "feap")
        || (text.starts_with("SQLite format 3") && text.contains("t_object"))
}

fn with_plain_line_ends(text: String) -> String {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    let mut from = 0;
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        plain.push_str(&text[from..at]);
        from = at + 1;
        // "\r\r\n" is one line end that was converted twice.
        if !matches!(text.as_bytes()[from..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            plain.push('\n');
        }
    }
    plain + &text[from..]
}
