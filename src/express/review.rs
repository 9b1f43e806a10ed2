//! Takes out the warnings that remarks allow, and tells each other finding its declaration.

use super::syntax::{
    ast::Schema,
    lexer::{Token, tokens_with_gaps},
};
use crate::{
    diagnostic::{Code, did_you_mean},
    source::{Problem, Problems, Sources, Span},
};

const MARK: &str = "express-xmi:";

/// What schemas say of their own findings. It needs no model, so it serves faulty schemas too.
#[derive(Default)]
pub(crate) struct Review {
    /// In order: each schema or declaration, and its name.
    schemas: Vec<(Span, Span)>,
    declarations: Vec<(Span, Span)>,
    /// In the order of their stretches.
    allowances: Vec<Allowance>,
    misspelt: Vec<Problem>,
}

/// One code of a remark such as `-- express-xmi: allow incomparable`.
struct Allowance {
    code: Code,
    remark: Span,
    /// From one semicolon to the next. Lines would not do, as `format` breaks them anew.
    stretch: Span,
}

impl Review {
    pub fn of(schemas: &[Schema], sources: &Sources) -> Self {
        let mut review = Self::default();
        for schema in schemas {
            review.schemas.push((schema.span, schema.name.span));
            review
                .declarations
                .extend(schema.declarations.iter().map(|it| (it.span, it.name.span)));
            let mut marked = schema.remarks.iter().filter(|&&it| order(sources.text(it)).is_some());
            if let Some(&first) = marked.next() {
                let last = marked.next_back().unwrap_or(&first);
                let (start, end) = (schema.span.start.min(first.start), schema.span.end);
                review.read(Span { start, end: end.max(last.end) }, sources);
            }
        }
        review.schemas.sort_unstable();
        review.declarations.sort_unstable();
        review.allowances.sort_by_key(|it| it.stretch);
        review
    }

    /// A remark after a semicolon on its line is about what ends there. Any other is about what it
    /// stands in or before.
    fn read(&mut self, all: Span, sources: &Sources) {
        let (mut at, mut ended) = (all.start, Span { start: all.start, end: all.start });
        let (mut is_trailing, mut waiting) = (false, Vec::new());
        for (token, text, gap) in tokens_with_gaps(sources.text(all)) {
            let span = Span::at(at, gap.len()..gap.len() + text.len());
            at = span.end;
            is_trailing &= token.is_remark() && !gap.contains('\n');
            if token == Token::Semicolon {
                (ended, is_trailing) = (Span { start: ended.end, end: at }, true);
                waiting.drain(..).for_each(|remark| self.add(remark, ended, sources));
            } else if token.is_remark() && order(text).is_some() {
                if is_trailing { self.add(span, ended, sources) } else { waiting.push(span) }
            }
        }
    }

    fn add(&mut self, remark: Span, stretch: Span, sources: &Sources) {
        let order = order(sources.text(remark)).unwrap_or_default();
        // A colon brings in the reason.
        let order = order.split(':').next().unwrap_or_default();
        let words = Vec::from_iter(order.split([' ', '\t', '\n', ',']).filter(|it| !it.is_empty()));
        let fault = |message| Problem::warning(Code::IdleAllowance, remark, message);
        let ["allow", names @ ..] = &words[..] else {
            let help = format!("write it as `{MARK} allow CODE: reason`");
            return self.misspelt.push(fault("this remark allows nothing".to_owned()).help(help));
        };
        if names.is_empty() {
            self.misspelt.push(fault("this remark names no code to allow".to_owned()));
        }
        for name in names {
            match Code::ALL.iter().find(|code| code.name() == *name) {
                Some(&code) => self.allowances.push(Allowance { code, remark, stretch }),
                None => {
                    let help = did_you_mean(name, Code::ALL.iter().map(|code| code.name()))
                        .unwrap_or("a reason comes after a colon".into());
                    self.misspelt.push(fault(format!("there is no code `{name}`")).help(help));
                    break;
                }
            }
        }
    }

    /// For the findings of a job that looks for only some kinds.
    pub fn apply(&self, problems: &mut Problems, sources: &Sources) {
        self.sift(problems, sources);
    }

    /// For the findings of a whole check, which also shows the remarks that are of no use.
    pub fn conclude(&self, problems: &mut Problems, sources: &Sources) {
        let is_used = self.sift(problems, sources);
        let mut idle = Problems::uncapped();
        self.misspelt.iter().for_each(|problem| idle.push(problem.clone()));
        for (Allowance { code, remark, .. }, is_used) in self.allowances.iter().zip(is_used) {
            // An error may hide the finding, and only a mapping gives these two.
            if !is_used && !problems.has_errors() && !matches!(code, Code::Note | Code::Unaccounted)
            {
                let message = format!("there is no warning `{}` here to allow", code.name());
                let help = "remove the remark, or move it to the rule or statement that it is for";
                idle.push(
                    Problem::warning(Code::IdleAllowance, *remark, message).help(help.to_owned()),
                );
            }
        }
        self.sift(&mut idle, sources);
        problems.append(idle);
    }

    /// Gives whether each allowance was used.
    fn sift(&self, problems: &mut Problems, sources: &Sources) -> Vec<bool> {
        let mut is_used = vec![false; self.allowances.len()];
        problems.retain(|problem| {
            let at = problem.span().start;
            let first = self.allowances.partition_point(|it| it.stretch.end <= at);
            let here = (first..).zip(&self.allowances[first..]);
            let mut is_kept = true;
            for (index, allowance) in here.take_while(|(_, it)| it.stretch.start <= at) {
                if problem.is_warning_of(allowance.code) {
                    (is_used[index], is_kept) = (true, false);
                }
            }
            let names = [&self.schemas, &self.declarations].map(|all| name_around(all, at));
            let names = Vec::from_iter(names.into_iter().flatten().map(|it| sources.text(it)));
            if !names.is_empty() {
                problem.set_declaration(names.join(".").to_ascii_lowercase());
            }
            is_kept
        });
        is_used
    }
}

/// What follows the mark, if `remark` begins with it.
fn order(remark: &str) -> Option<&str> {
    let inner = remark.strip_prefix("--").or_else(|| remark.get(2..)?.strip_suffix("*)"))?;
    inner.trim_start().strip_prefix(MARK)
}

fn name_around(all: &[(Span, Span)], at: u32) -> Option<Span> {
    let before = &all[..all.partition_point(|(span, _)| span.start <= at)];
    before.last().filter(|(span, _)| at < span.end).map(|&(_, name)| name)
}
