//! Runs the command in a scratch folder.

use std::{
    fs,
    io::Write,
    path::PathBuf,
    process::{Command, Stdio},
};

use super::{BICYCLE, assert_contains};

pub struct Workdir(tempfile::TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Workdir {
    /// It holds `bicycle.exp` from the start.
    pub fn new() -> Self {
        let workdir = Self(tempfile::tempdir().unwrap());
        workdir.write("bicycle.exp", BICYCLE);
        workdir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        let text = self.read(name);
        assert_contains(&text, &[old]);
        self.write(name, text.replace(old, new))
    }

    /// Any program, to be run in this folder.
    pub fn tool(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.tool(env!("CARGO_BIN_EXE_express-xmi"));
        // What is in double quotes is one argument.
        let pieces = arguments.split('"').zip([false, true].into_iter().cycle());
        let words =
            pieces.flat_map(
                |(it, is_quoted)| {
                    if is_quoted { vec![it] } else { it.split_whitespace().collect() }
                },
            );
        command.args(words).env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Run {
        Run::with_input(&mut self.command(arguments), input)
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    pub fn output(&self, arguments: &str) -> String {
        self.run(arguments).succeeds().stdout
    }
}

impl Run {
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        Self::with_input(command, "")
    }

    #[track_caller]
    fn with_input(command: &mut Command, input: &str) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command
            .spawn()
            .unwrap_or_else(|cause| panic!("cannot run {:?}: {cause}", command.get_program()));
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0, &[])
    }

    /// It ends with `status`, and its messages have all of `parts`.
    #[track_caller]
    pub fn exits(self, status: i32, parts: &[&str]) -> Self {
        let tail = |text: &str| {
            text[text.ceil_char_boundary(text.len().saturating_sub(3000))..].to_owned()
        };
        assert_eq!(self.status, Some(status), "{}\n{}", tail(&self.stdout), tail(&self.stderr));
        assert_contains(&self.stderr, parts);
        self
    }
}
