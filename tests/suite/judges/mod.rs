//! Other people's tools judge the output. `.ci/run` installs them, and `tests/judges` drives them.

mod editors;
mod enterprise_architect;
mod importers;
mod pictures;
mod reviewing;
mod unpackaged;
mod unpackaged_ifc;
mod unpackaged_library;
mod unpackaged_meaning;
mod unpackaged_mossec;
mod unpackaged_ocl;
mod unpackaged_papyrus;
mod unpackaged_stepcode;
mod unpackaged_uml1;
mod validators;
