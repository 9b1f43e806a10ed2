//! Turns the bytes of a file, however it was saved, into one form of text.

use std::{fs, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Code, Diagnostic, Error, Result};

const MOST_BYTES: u64 = 256 << 20;

/// The decoded text of the file at `path`.
pub(crate) fn read_file(path: &Path) -> Result<String> {
    let name = path.display().to_string();
    let file = fs::File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    decode(&name, read_bytes(&name, file, size)?)
}

/// Reads to the end, within the size limit. `size` is what is known beforehand, or 0.
pub(crate) fn read_bytes(name: &str, reader: impl Read, size: u64) -> Result<Vec<u8>> {
    let too_large =
        || Error::new(Code::Limit, format!("{name} is over the limit of 256 MiB a file"));
    if size > MOST_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let read = reader.take(MOST_BYTES + 1).read_to_end(&mut bytes);
    match read.map_err(|cause| Error::io("read", name, &cause))? as u64 {
        0..=MOST_BYTES => Ok(bytes),
        _ => Err(too_large()),
    }
}

/// Text with `\n` line ends, and without a byte-order mark or a final Ctrl-Z.
pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<String> {
    let mut text = match marked_encoding(&bytes) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|bytes| WINDOWS_1252.decode(bytes.as_bytes()).0.into_owned()),
    };
    let end = text.trim_end_matches(['\r', '\n', ' ', '\0']).trim_end_matches('\x1a').len();
    if text[end..].contains(['\x1a', '\0']) && end > 0 {
        text.truncate(end);
    }
    if let Some(what) = binary_kind(&text) {
        let message = format!("{name} is {what}, not text");
        let help = "give a text file of EXPRESS or XMI; unpack an archive first".to_owned();
        return Err(Diagnostic::error(Code::WrongInput, message).with_help(help).into());
    }
    Ok(with_plain_line_ends(text))
}

/// The encoding that the file itself gives away, unless that is plain UTF-8.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        // A declaration often outlives a re-save as UTF-8, so valid UTF-8 wins over it.
        _ if bytes.starts_with(b"<?xml") && str::from_utf8(bytes).is_err() => {
            declared_encoding(bytes)
        }
        _ => None,
    }
}

fn declared_encoding(xml: &[u8]) -> Option<&'static Encoding> {
    let declaration = str::from_utf8(&xml[..memchr::memchr(b'>', xml)?]).ok()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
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
