//! EXPRESS as it is written: text or XML into a tree, and code back into tidy text.

pub(crate) mod ast;
pub(crate) mod lexer;
pub(crate) mod names;
pub(crate) mod parser;
pub(crate) mod tag;
pub(crate) mod tidy;
pub(crate) mod xml;
