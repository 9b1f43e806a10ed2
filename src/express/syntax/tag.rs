//! The tag at the start of a remark, as text.

/// The tag of a remark, which is given with its markers, and the text beside the tag.
///
/// Tags in published schemas go beyond the grammar, so little is asked of one. Quoted prose is none.
pub(crate) fn split_tag(remark: &str) -> (Option<&str>, &str) {
    let inner = &remark[2..remark.len() - if remark.starts_with('-') { 0 } else { 2 }];
    let is_tag = |tag: &str| {
        head(tag).split_whitespace().count() == 1
            && !tag.contains(char::is_control)
            && !tag.contains("(*")
            && !tag.contains("*)")
    };
    match inner.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
        Some((tag, text)) if is_tag(tag) => (Some(tag), text),
        _ => (None, inner),
    }
}

/// The first name in a tag.
pub(crate) fn head(tag: &str) -> &str {
    tag.split('.').next().unwrap_or(tag).trim()
}
