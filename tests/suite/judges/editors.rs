//! Real clients use the language server.

use std::{env, fs, path::Path};

use crate::support::{Workdir, in_project, workdir::Run, workshop};

const PROGRAM: &str = env!("CARGO_BIN_EXE_express-xmi");

#[test]
#[ignore = "needs pytest-lsp"]
fn pytest_lsp() {
    let workdir = Workdir::new();
    let mut pytest = workdir.tool("python3");
    pytest.args(["-B", "-m", "pytest", "-q"]).arg(in_project("tests/judges/editor"));
    Run::of(pytest.env("EXPRESS_XMI", PROGRAM)).succeeds();
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_set_up_as_the_manual_says() {
    let (workdir, page) = (workshop(), fs::read_to_string(in_project("docs/editor.md")).unwrap());
    let lines = page.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next());
    workdir.write("init.lua", lines.unwrap());
    let (home, path) = (workdir.path(".home"), env::var_os("PATH").unwrap());
    let folder = Path::new(PROGRAM).parent().unwrap().to_owned();
    let mut neovim = workdir.tool("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S"]);
    neovim.arg(in_project("tests/judges/editor/neovim.lua")).env("HOME", home);
    neovim
        .env("PATH", env::join_paths([folder].into_iter().chain(env::split_paths(&path))).unwrap());
    Run::of(&mut neovim).succeeds();
    assert!(workdir.read("parts/parts.exp").contains("ENTITY hoop"));
    workdir.run("check fleet parts --deny-warnings").succeeds();
}
