//! Takes the models out of the ZIP archives that UML tools save.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::decode::{Decoded, MOST_BYTES, decode};
use crate::diagnostic::{Code, Error, Result};

/// The text in `bytes`. If they are an archive, those of its members that `is_wanted` by name.
pub(crate) fn unpack(
    name: &str,
    bytes: Vec<u8>,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Vec<Decoded>> {
    if !bytes.starts_with(b"PK\x03\x04") {
        return Ok(vec![decode(name, bytes)?]);
    }
    let damaged = |cause: &dyn std::fmt::Display| {
        let message = format!("{name} is a ZIP archive that cannot be unpacked: {cause}");
        Error::new(Code::WrongInput, message)
    };
    let too_large =
        || Error::new(Code::Limit, format!("{name} unpacks to over the limit of 256 MiB"));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let mut wanted: Vec<_> = (archive.file_names().flatten())
        .filter(|member| is_wanted(member))
        .map(|member| member.to_string())
        .collect();
    wanted.sort();
    let (mut members, mut room) = (Vec::new(), MOST_BYTES);
    for member in wanted {
        let packed = archive.by_name(&member).map_err(|cause| damaged(&cause))?;
        if packed.size() > room {
            return Err(too_large());
        }
        // The size that the archive states may be false.
        let mut bytes = Vec::new();
        packed.take(room + 1).read_to_end(&mut bytes).map_err(|cause| damaged(&cause))?;
        room = room.checked_sub(bytes.len() as u64).ok_or_else(too_large)?;
        let decoded = decode(&format!("{name}/{member}"), bytes).ok();
        members.extend(decoded.map(|decoded| Decoded { archive: Some(name.into()), ..decoded }));
    }
    Ok(members)
}
