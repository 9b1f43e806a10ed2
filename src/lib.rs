//! Converts EXPRESS schemas (STEP, IFC) to UML XMI, and SysML or UML XMI to EXPRESS.
//!
//! An [`Input`] is read into a [`Model`]. A [`Mapping`], which is a folder of rules, turns that
//! into a [`Conversion`]. A [`Dialect`], which is a folder of templates, writes it out.
//!
//! ```
//! use express_xmi::{Dialect, Input, Mapping};
//!
//! let schema = "SCHEMA shop; ENTITY wheel; spokes : INTEGER; END_ENTITY; END_SCHEMA;";
//! let model = Input::new().text("shop.exp", schema).read()?;
//! let conversion = Mapping::load("part25")?.with_option("ocl", "false")?.apply(&model)?;
//! let xmi = Dialect::load("xmi-1.2")?.render(&conversion)?;
//!
//! assert!(xmi.contains(r#"<UML:Class xmi.id="wheel" name="Wheel""#));
//! assert_eq!(conversion.summary().mapped, 3);
//! # Ok::<(), express_xmi::Error>(())
//! ```

mod cli;
mod conversion;
mod data;
mod diagnostic;
mod engine;
mod express;
mod graph;
mod input;
mod jinja;
mod mapping;
mod model;
mod output;
mod render;
mod report;
mod source;
mod threads;
mod workbench;
mod xmi;
mod xml;

pub use conversion::Conversion;
pub use diagnostic::{Diagnostic, Error, Location, Result, Severity};
pub use graph::Language;
pub use input::Input;
pub use mapping::Mapping;
pub use model::Model;
pub use render::Dialect;
pub use report::{Report, ReportEntry, Summary};

/// For this package's own binary, tests and benchmarks. It is no part of the API, and may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        cli::main,
        express::{count_declarations, count_tokens},
        render::render_without_shortcuts,
    };
}
