//! EXPRESS text that is made from XML, and where each stretch of it comes from.

use crate::{
    diagnostic::Code,
    source::{Problem, Span, xml::Element},
};

pub(crate) type Written<T = ()> = Result<T, Problem>;

#[derive(Default)]
pub(crate) struct Translation {
    pub text: String,
    pub origins: Vec<(usize, Span)>,
}

impl Translation {
    /// Appends `text` as coming from `element`.
    pub fn put(&mut self, element: &Element, text: &str) {
        self.put_from(element.span, text);
    }

    pub fn put_from(&mut self, origin: Span, text: &str) {
        if !text.is_empty() {
            self.origins.push((self.text.len(), origin));
            self.text.push_str(text);
        }
    }

    /// It is a fault if `root` gave no text, for lack of what is `wanted`.
    pub fn finish(self, root: &Element, wanted: &str) -> Written<Self> {
        if self.text.is_empty() {
            let message = format!("this XML holds no {wanted}");
            return Err(Problem::error(Code::WrongInput, root.span, message));
        }
        Ok(self)
    }
}

/// What `element` gives as a name must not bring further tokens into the text.
pub(super) fn checked_name<'a>(element: &Element, written: &'a str) -> Written<&'a str> {
    let name = written.trim();
    if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        let message = format!("`{name}` is not an EXPRESS name");
        return Err(Problem::error(Code::Xml, element.span, message));
    }
    Ok(name)
}

/// Text that neither opens nor closes a remark.
pub(super) fn remark_text(text: &str) -> String {
    text.replace("(*", "( *").replace("*)", "* )")
}
