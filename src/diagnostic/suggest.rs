//! Wording that many messages share: suggestions, and lists that stay short.

use std::borrow::Cow;

/// "did you mean `x`?" for the candidate nearest to `name`, if it is near enough to be a slip.
pub(crate) fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    const LONGEST_NAME: usize = 200;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let name = name.to_lowercase();
    let slips = (name.len() / 3).clamp(1, 4);
    let (is_ascii, mut letters) = (name.is_ascii(), [0_u8; 32]);
    name.bytes().for_each(|byte| letters[usize::from(byte % 32)] += 1);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= slips)
        .filter(|candidate| !is_ascii || letters_lacking(letters, candidate) <= slips)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= slips)
        .min()
        .map(|(_, nearest)| format!("did you mean `{nearest}`?"))
}

/// The name that [`did_you_mean`] has put into `text`.
pub(crate) fn suggested(text: &str) -> Option<&str> {
    Some(text.split_once("did you mean `")?.1.split_once("`?")?.0)
}

/// How many letters of `candidate` are not among `letters`. Each takes a slip, and counting them is
/// far quicker than finding the distance.
fn letters_lacking(mut letters: [u8; 32], candidate: &str) -> usize {
    let is_lacking = |byte: &u8| {
        let left = &mut letters[usize::from(byte % 32)];
        std::mem::replace(left, left.saturating_sub(1)) == 0
    };
    candidate.bytes().filter(u8::is_ascii).filter(is_lacking).count()
}

/// A suggestion, or else the whole choice.
pub(crate) fn one_of<'a>(name: &str, choice: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut choice: Vec<_> = choice.into_iter().collect();
    choice.sort_unstable();
    choice.dedup();
    did_you_mean(name, choice.iter().copied())
        .or_else(|| (!choice.is_empty()).then(|| format!("choose from {}", quoted_list(&choice))))
}

/// "`a`, `b`, `c`", cut short after twenty.
pub(crate) fn quoted_list(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 20;
    let shown: Vec<_> =
        names.iter().take(MOST).map(|name| format!("`{}`", name.as_ref())).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `text`, or its first `most` bytes and an ellipsis.
pub(crate) fn abridged(text: &str, most: usize) -> Cow<'_, str> {
    if text.len() <= most {
        return text.into();
    }
    format!("{}…", &text[..text.floor_char_boundary(most)]).into()
}
