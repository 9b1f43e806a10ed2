//! `rules/` and `templates/` are embedded by folder, so a new file there must trigger a rebuild.

fn main() {
    println!("cargo::rerun-if-changed=rules");
    println!("cargo::rerun-if-changed=templates");
}
