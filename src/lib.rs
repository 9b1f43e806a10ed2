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
//!
//! A model of EXPRESS can also be [walked](schema), [cut](Subset) to a long form or a subset, and
//! [compared](Comparison) with another edition.
//!
//! The default feature `cli` is the command. Without it, the library has fewer dependencies.

// What only the command line uses is left to the linker. The default build finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod cli;
mod data;
mod diagnostic;
mod drawing;
mod engine;
mod express;
mod graph;
mod layout;
mod render;
mod source;
mod system;
mod transform;
#[cfg(feature = "cli")]
mod workbench;
mod xmi;

pub use api::{
    comparison::{self, Comparison},
    conversion::Conversion,
    dialect::Dialect,
    input::Input,
    mapping::Mapping,
    model::Model,
    report::{Report, ReportEntry, Summary, Unread},
    schema,
    subset::Subset,
};
pub use diagnostic::{Diagnostic, Error, Location, Result, Severity};
pub use graph::Language;

/// For this package's own binary, tests and benchmarks. It is no part of the API, and may change.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "cli")]
    pub use crate::cli::main;
    pub use crate::express::{count_declarations, count_tokens};
}
