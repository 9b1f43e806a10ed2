//! Lays out code. The result depends only on the tokens and on which remarks start a line, so
//! tidying is idempotent, and no token is added, dropped or respelt beyond its letter case.

use super::lexer::{BUILT_IN, Token, tokens_with_gaps};

const WIDTH: usize = 100;
/// A guess at what stands before the first line: a label, or a name and a type.
const FIRST_COLUMN: usize = 20;

/// An expression. Later lines are indented to suit a member of a declaration.
pub(crate) fn expression(source: &str) -> String {
    Layout::of(source, false)
}

/// What follows the name of a function or a procedure.
pub(crate) fn algorithm(source: &str) -> String {
    let code = Layout::of(source, false);
    if code.starts_with(['(', ';']) && !code.starts_with("(*") { code } else { format!(" {code}") }
}

/// Whole lines of declarations and statements.
pub(crate) fn statements(source: &str) -> String {
    Layout::of(source, true)
}

/// A place where the current line may be broken.
struct Break {
    /// The offset of a space in the output.
    at: usize,
    /// Breaks outside parentheses, and at looser operators, read better.
    cost: usize,
    depth: usize,
}

#[derive(Default)]
struct Layout {
    out: String,
    /// Where the current line starts in `out`, and what precedes it there.
    line_start: usize,
    margin: usize,
    breaks: Vec<Break>,
    /// Open blocks, now and when the current statement began.
    level: usize,
    statement_level: usize,
    /// Open parentheses and brackets.
    depth: usize,
    is_in_case_head: bool,
    ends_statement: bool,
    ends_line: bool,
    after_unary: bool,
    previous: Option<Token>,
}

impl Layout {
    fn of(source: &str, starts_a_line: bool) -> String {
        let out = String::with_capacity(source.len());
        let mut layout = Layout {
            out,
            margin: FIRST_COLUMN,
            level: 1,
            statement_level: 1,
            ends_statement: starts_a_line,
            ..Default::default()
        };
        let mut tokens = tokens_with_gaps(source).peekable();
        while let Some((token, text, gap)) = tokens.next() {
            if token.is_remark() {
                layout.remark(token, text, gap.contains('\n'));
            } else {
                let is_called = tokens.peek().is_some_and(|(next, ..)| *next == Token::OpenParen);
                layout.token(token, text, is_called);
            }
        }
        layout.out
    }

    fn new_line(&mut self, indent: usize) {
        if !self.out.is_empty() {
            self.out.push('\n');
        }
        (self.line_start, self.margin) = (self.out.len(), 0);
        self.out.extend(std::iter::repeat_n(' ', indent));
        self.breaks.clear();
    }

    fn continuation(&self, depth: usize) -> usize {
        2 * (self.statement_level + 1 + depth.min(10))
    }

    fn remark(&mut self, token: Token, text: &str, starts_a_line: bool) {
        let is_first = self.out.is_empty();
        if (is_first && self.ends_statement) || (!is_first && starts_a_line) {
            self.new_line(if self.ends_statement {
                2 * self.level
            } else {
                self.continuation(self.depth)
            });
        } else if !is_first {
            self.out.push(' ');
        }
        self.out.push_str(text.trim_end());
        self.ends_line = token == Token::TailRemark;
        self.after_unary = false;
        self.breaks.clear();
        self.note_line_breaks_in(text);
    }

    /// Remarks and strings can span lines.
    fn note_line_breaks_in(&mut self, text: &str) {
        if let Some((_, last_line)) = text.trim_end().rsplit_once('\n') {
            (self.line_start, self.margin) = (self.out.len() - last_line.len(), 0);
            self.breaks.clear();
        }
    }

    fn token(&mut self, token: Token, text: &str, is_called: bool) {
        use Token::*;
        match token {
            CloseParen | CloseBracket | CloseBrace => self.depth = self.depth.saturating_sub(1),
            End | EndAlias | EndCase | EndConstant | EndEntity | EndFunction | EndIf | EndLocal
            | EndProcedure | EndRepeat | EndSubtypeConstraint | EndType | Else => {
                self.level = self.level.saturating_sub(1)
            }
            _ => {}
        }
        if self.ends_statement {
            self.statement_level = self.level;
            self.new_line(2 * self.level);
        } else if self.ends_line {
            self.new_line(self.continuation(self.depth));
        } else if !self.out.is_empty() && self.wants_space_before(token) {
            self.breaks.push(Break {
                at: self.out.len(),
                cost: self.break_cost(token),
                depth: self.depth,
            });
            self.out.push(' ');
        }
        self.write(token, text, is_called);
        self.after_unary =
            matches!(token, Plus | Minus) && !self.previous.is_some_and(ends_operand);
        self.ends_line = false;
        self.ends_statement = match token {
            Semicolon => self.depth == 0,
            Of => std::mem::take(&mut self.is_in_case_head),
            _ => matches!(token, Then | Else | Begin | Local | Constant),
        };
        self.is_in_case_head |= token == Case;
        match token {
            OpenParen | OpenBracket | OpenBrace => self.depth += 1,
            Alias | Begin | Case | Constant | Entity | Function | If | Local | Procedure
            | Repeat | SubtypeConstraint | Type | Else => self.level += 1,
            _ => {}
        }
        self.previous = Some(token);
    }

    fn write(&mut self, token: Token, text: &str, is_called: bool) {
        let is_built_in = || {
            let is_constant =
                text.eq_ignore_ascii_case("pi") || text.eq_ignore_ascii_case("const_e");
            self.previous != Some(Token::Dot)
                && (is_constant
                    || is_called && BUILT_IN.iter().any(|name| name.eq_ignore_ascii_case(text)))
        };
        let is_upper = if token.is_name() { is_built_in() } else { token.is_keyword() };
        let start = self.out.len();
        self.out.push_str(text);
        if is_upper {
            self.out[start..].make_ascii_uppercase();
        }
        if token == Token::StringLiteral {
            self.note_line_breaks_in(text);
        }
        while self.margin + self.out.len() - self.line_start > WIDTH && self.wrap() {}
    }

    /// Breaks the current line at its best place, unless that would gain nothing.
    fn wrap(&mut self) -> bool {
        let column = |at: &Break| self.margin + at.at - self.line_start;
        let useful = self
            .breaks
            .iter()
            .enumerate()
            .filter(|(_, at)| column(at) > self.continuation(at.depth) + 16);
        let Some((index, best)) = useful.rev().min_by_key(|(_, at)| at.cost) else { return false };
        let (at, indent) = (best.at, self.continuation(best.depth));
        self.out.replace_range(at..=at, &format!("\n{:indent$}", ""));
        (self.line_start, self.margin) = (at + 1, 0);
        self.breaks.drain(..=index);
        self.breaks.iter_mut().for_each(|later| later.at += indent);
        true
    }

    fn break_cost(&self, token: Token) -> usize {
        use Token::*;
        let tightness = match (self.previous, token) {
            (Some(Semicolon | Comma | Bar), _) | (_, Or | Xor) => 0,
            (_, And) => 1,
            (Some(Assign | In | DrawnFrom), _) | (_, Plus | Minus | Join) => 3,
            (_, Star | Slash) => 4,
            _ => 40,
        };
        5 * self.depth + tightness
    }

    fn wants_space_before(&self, token: Token) -> bool {
        use Token::*;
        match (self.previous, token) {
            // Together they would start a remark.
            (Some(Minus), Minus) => true,
            _ if self.after_unary => false,
            (Some(OpenParen | OpenBracket | OpenBrace | Dot | Backslash), _) => false,
            (_, CloseParen | CloseBracket | CloseBrace | Comma | Semicolon | Dot | Backslash) => {
                false
            }
            (Some(previous), OpenParen) => {
                !previous.is_name() && !matches!(previous, Query | String | Real | Binary)
            }
            (Some(previous), OpenBracket) => !ends_operand(previous),
            _ => true,
        }
    }
}

fn ends_operand(token: Token) -> bool {
    use Token::*;
    token <= EncodedStringLiteral
        || token.is_name()
        || matches!(
            token,
            CloseParen
                | CloseBracket
                | CloseBrace
                | SelfKeyword
                | Question
                | True
                | False
                | Unknown
        )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_keep_their_tokens() {
        assert_eq!(
            expression("not({1<=self\\box . n<3.E2})or sizeof( [0:4] )=- -a[ 1 ]-2"),
            "NOT ({1 <= SELF\\box.n < 3.E2}) OR SIZEOF([0 : 4]) = - -a[1] - 2"
        );
    }

    #[test]
    fn statements_are_indented_by_block_and_keep_remarks() {
        let source = "(n:integer):integer;if n>0 then -- usual\nreturn(n);else\n(* rare *)\ncase n of 0:skip;end_case;end_if;";
        let expected = "(n : INTEGER) : INTEGER;\n  IF n > 0 THEN -- usual\n    RETURN (n);\n  ELSE\n    (* rare *)\n    CASE n OF\n      0 : SKIP;\n    END_CASE;\n  END_IF;";
        assert_eq!(algorithm(source), expected);
        assert_eq!(algorithm(expected), expected);
    }

    #[test]
    fn long_lines_break_at_the_loosest_operator() {
        let operand = "(first_long_name + second_long_name > 0)";
        let tidy = expression(&[operand; 3].join(" AND "));
        assert_eq!(tidy, format!("{operand}\n    AND {operand} AND {operand}"));
    }
}
