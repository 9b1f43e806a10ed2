//! All integration tests, in one program so that they link once. Those in `corpus` and `judges`
//! are ignored by default: they need the published schemas, or tools from outside.

mod changes;
mod checker;
mod code_graph;
mod command_line;
mod corpus;
mod diagnostics;
mod diagrams;
mod dialects;
mod docs;
mod emf;
mod exceptions;
mod express_input;
mod expressions;
mod fuzzing;
mod judges;
mod metamodels;
mod ocl;
mod output;
mod overlays;
mod part25;
mod properties;
mod released;
mod renames;
mod round_trips;
mod rule_language;
mod rule_style;
mod rule_values;
mod support;
mod tools;
mod user_dialects;
mod workbench;
mod xmi_input;
mod xmi_losses;
mod xmi_partial;
mod xmi_tools;
