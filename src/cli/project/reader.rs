//! Turns what is written into the arguments of commands, and finds what cannot go together.

use std::path::{Path, PathBuf};

use super::{
    FILE_NAME, Job, Output, Project,
    file::{Entry, File},
};
use crate::{
    cli::{
        arguments::{Adjustments, MappingChoice, Search},
        choice::{self, Choice},
        convert::Convert,
        format::Format,
    },
    data::{Entries, Text},
    diagnostic::{Code, Result},
    express::is_named_as_schema,
    source::{Problem, Problems, Sources, Span, real_path},
};

pub(super) struct Reader<'f> {
    folder: &'f Path,
    problems: Problems,
    mentions: Vec<Text>,
    read: Vec<(PathBuf, Span)>,
    written: Vec<(PathBuf, Span)>,
}

impl<'f> Reader<'f> {
    pub fn new(folder: &'f Path) -> Self {
        let (mentions, read, written) = Default::default();
        Self { folder, problems: Problems::default(), mentions, read, written }
    }

    pub fn project(mut self, file: File, sources: Sources) -> Result<Project> {
        let mut project = Project {
            inputs: self.inputs(&file.input),
            search: self.search(&file.schema, &file.include),
            mapping: self.mapping(&file.mapping, &file.rules, &file.set),
            levels: Choice { allow: self.codes(&file.allow), deny: self.codes(&file.deny) },
            denies_warnings: file.deny_warnings,
            baseline: self.inputs(file.baseline.as_slice()).pop(),
            outputs: Vec::new(),
            sources,
            mentions: std::mem::take(&mut self.mentions),
        };
        for entry in file.outputs {
            let output = self.output(entry, &project);
            let mut names = project.outputs.iter().flat_map(|it| &it.name);
            if let Some(name) = &output.name
                && let Some(first) = names.find(|it| it.value == name.value)
            {
                self.clash(name.span, format!("two outputs are named `{name}`"), first.span);
            }
            project.outputs.push(output);
        }
        self.refuse_to_read_outputs();
        self.problems.finish(&project.sources).map(|_| project)
    }

    fn output(&mut self, entry: Entry, project: &Project) -> Output {
        let (name, to, job) = match entry {
            Entry::Output {
                to,
                name,
                input,
                include,
                schema,
                library,
                schema_name,
                mapping,
                rules,
                set,
                dialect,
                vars,
                focus,
                depth,
                split,
                diagrams,
                diagram_rules,
                report,
            } => {
                self.refuse(
                    &to,
                    &[
                        (library && schema.is_some(), "`library` cannot go with `schema`"),
                        (schema_name.is_some() && !library, "`schema_name` needs `library: true`"),
                        (depth.is_some() && focus.is_empty(), "`depth` needs `focus`"),
                        (diagrams && split, "`diagrams` cannot go with `split`"),
                        (
                            !diagram_rules.is_empty() && !diagrams,
                            "`diagram_rules` needs `diagrams: true`",
                        ),
                    ],
                );
                let (inputs, search) = self.reading(&to, (&input, &include, &schema), project);
                let convert = Convert {
                    inputs,
                    search,
                    output: Some(self.destination(&to)),
                    library,
                    schema_name: schema_name.map(|it| self.word(&it)),
                    split,
                    mapping: self.mapping(&mapping, &rules, &set).over(&project.mapping),
                    dialect: dialect.map(|it| self.name_or_folder(&it)),
                    vars: self.assignments(&vars),
                    report: report.map(|it| self.destination(&it)),
                    focus: focus.iter().map(|it| self.word(it)).collect(),
                    depth: depth.unwrap_or(1),
                    diagrams,
                    diagram_rules: self.paths(&diagram_rules),
                    ..Convert::default()
                };
                (name, to, Job::Convert(convert))
            }
            Entry::Format {
                to,
                name,
                input,
                include,
                schema,
                inputs_only,
                long_form,
                focus,
                unpruned,
                schema_name,
            } => {
                let is_subset = long_form || !focus.is_empty();
                self.refuse(
                    &to,
                    &[
                        (
                            inputs_only && is_subset,
                            "`inputs_only` cannot go with `long_form` or `focus`",
                        ),
                        (unpruned && focus.is_empty(), "`unpruned` needs `focus`"),
                        (
                            schema_name.is_some() && !is_subset,
                            "`schema_name` needs `long_form: true` or `focus`",
                        ),
                    ],
                );
                let (inputs, search) = self.reading(&to, (&input, &include, &schema), project);
                let format = Format {
                    inputs,
                    search,
                    output: Some(self.destination(&to)),
                    inputs_only,
                    long_form,
                    focus: focus.iter().map(|it| self.word(it)).collect(),
                    unpruned,
                    schema_name: schema_name.map(|it| self.word(&it)),
                    ..Format::default()
                };
                (name, to, Job::Format(format))
            }
        };
        Output { name, to, job, mentions: std::mem::take(&mut self.mentions) }
    }

    /// The project's context schema is one of the project's inputs, so it goes only with those.
    fn reading(
        &mut self,
        to: &Text,
        (input, include, schema): (&[Text], &[Text], &Option<Text>),
        project: &Project,
    ) -> (Vec<PathBuf>, Search) {
        let own = self.search(schema, include);
        if !input.is_empty() {
            let search = Search { schema: own.schema.clone(), ..own.over(&project.search) };
            return (self.inputs(input), search);
        }
        self.refuse(to, &[(project.inputs.is_empty(), "neither it nor the project has `input`")]);
        (project.inputs.clone(), own.over(&project.search))
    }

    fn search(&mut self, schema: &Option<Text>, include: &[Text]) -> Search {
        let schema = schema.as_ref().map(|it| self.word(it));
        Search { schema, includes: self.paths(include), defaults: Vec::new() }
    }

    fn mapping(
        &mut self,
        name: &Option<Text>,
        rules: &[Text],
        set: &Entries<Text>,
    ) -> MappingChoice {
        MappingChoice {
            mapping: name.as_ref().map(|it| self.name_or_folder(it)),
            adjustments: Adjustments {
                overlays: self.paths(rules),
                options: self.assignments(set),
            },
        }
    }

    fn assignments(&mut self, entries: &Entries<Text>) -> Vec<(String, String)> {
        for (index, (name, _)) in entries.iter().enumerate() {
            if let Some((first, _)) = entries[..index].iter().find(|it| it.0.value == name.value) {
                self.clash(name.span, format!("`{name}` is set twice"), first.span);
            }
        }
        entries.iter().map(|(name, value)| (self.word(name), self.word(value))).collect()
    }

    fn codes(&mut self, names: &[Text]) -> Vec<&'static str> {
        let code = |name: &Text| {
            let fault = |help| {
                let message = format!("there is no code `{name}`");
                self.problems.push(Problem::error(Code::BadProject, name.span, message).help(help))
            };
            choice::code(name).map_err(fault).ok()
        };
        names.iter().filter_map(code).collect()
    }

    fn word(&mut self, text: &Text) -> String {
        self.mentions.push(text.clone());
        text.value.clone()
    }

    fn path(&mut self, text: &Text) -> PathBuf {
        if matches!(&**text, "" | "-") {
            let message = "a file or a folder is needed here";
            self.problems.push(Problem::error(Code::BadProject, text.literal, message));
        }
        let path = self.folder.join(&**text);
        self.mentions.push(Text { value: path.display().to_string(), ..text.clone() });
        path
    }

    fn paths(&mut self, texts: &[Text]) -> Vec<PathBuf> {
        texts.iter().map(|text| self.path(text)).collect()
    }

    fn name_or_folder(&mut self, text: &Text) -> PathBuf {
        let is_folder = self.folder.join(&**text).join(crate::data::MANIFEST).is_file();
        if is_folder { self.path(text) } else { self.word(text).into() }
    }

    fn inputs(&mut self, texts: &[Text]) -> Vec<PathBuf> {
        let paths = self.paths(texts);
        self.read.extend(paths.iter().zip(texts).map(|(path, text)| (real_path(path), text.span)));
        paths
    }

    fn destination(&mut self, text: &Text) -> PathBuf {
        let path = self.path(text);
        let place = real_path(&path);
        if let Some(&(_, first)) = self.written.iter().find(|(other, _)| *other == place) {
            self.clash(text.span, format!("{text} would be written twice"), first);
        }
        let is_project = place == real_path(&self.folder.join(FILE_NAME));
        self.refuse(text, &[(is_project, "it is the project's own file")]);
        self.written.push((place, text.span));
        path
    }

    /// Outputs are made in no order, and a build must not depend on the one before.
    fn refuse_to_read_outputs(&mut self) {
        for (output, place) in &self.written {
            let is_schema = is_named_as_schema(&output.to_string_lossy());
            let holds = |input: &Path| output == input || (is_schema && output.starts_with(input));
            if let Some(&(_, input)) = self.read.iter().find(|(input, _)| holds(input)) {
                let message = "an output cannot be among the inputs";
                let problem = Problem::error(Code::BadProject, *place, message);
                self.problems.push(problem.also(input, "it would be read here"));
            }
        }
    }

    fn refuse(&mut self, to: &Text, faults: &[(bool, &str)]) {
        for (_, fault) in faults.iter().filter(|(applies, _)| *applies) {
            let message = format!("{to} cannot be made: {fault}");
            self.problems.push(Problem::error(Code::BadProject, to.span, message));
        }
    }

    fn clash(&mut self, place: Span, message: String, first: Span) {
        let problem = Problem::error(Code::BadProject, place, message);
        self.problems.push(problem.also(first, "the first is here"));
    }
}
