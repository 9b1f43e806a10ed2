//! Writes a term in lines, in time that is proportional to its text.

use super::{Breaks, Piece, Term, with_room};

const WIDTH: usize = 100;
/// What nests more deeply is set in no further, so that lines keep room for their words.
const DEEPEST_INDENT: usize = 40;
/// Of what must follow a term on its last line, no more than this makes it break.
const LONGEST_TAIL: usize = 20;

#[derive(Default)]
struct Printer {
    text: String,
    line_start: usize,
}

pub(super) fn printed(term: &Term) -> String {
    let mut printer = Printer::default();
    printer.term(term, 0, 0, false);
    printer.text
}

impl Printer {
    fn column(&self) -> usize {
        self.text.len() - self.line_start
    }

    fn words(&mut self, words: &str) {
        if let Some(end) = words.rfind('\n') {
            self.line_start = self.text.len() + end + 1;
        }
        self.text.push_str(words);
    }

    fn spaces(&mut self, count: usize) {
        self.text.extend(std::iter::repeat_n(' ', count));
    }

    /// `tail` is the width of what follows it before the line can end.
    fn term(&mut self, term: &Term, margin: usize, tail: usize, is_outer_broken: bool) {
        let is_broken = match term.shape.breaks {
            Breaks::WithOuter => is_outer_broken || term.is_tall,
            _ => term.is_tall || self.column() + term.width + tail > WIDTH,
        };
        let mut indent = margin;
        for (at, piece) in term.pieces.iter().enumerate() {
            let rest = &term.pieces[at + 1..];
            match piece {
                Piece::Plain(words) => self.words(words),
                Piece::Text(words) => self.words(words),
                Piece::Term(inner) => {
                    let tail = if is_broken { tail_of(rest, tail) } else { 0 };
                    with_room(|| self.term(inner, indent, tail, is_broken));
                }
                Piece::Break(place) => {
                    let next = (margin + place.indent).min(DEEPEST_INDENT);
                    let is_needed =
                        || self.column() > next && !fits(rest, self.column() + place.spaces, tail);
                    if is_broken && (term.shape.breaks != Breaks::AsNeeded || is_needed()) {
                        self.words("\n");
                        self.spaces(next);
                        indent = next;
                    } else {
                        self.spaces(place.spaces);
                    }
                }
            }
        }
    }
}

/// The width of the words before the next break or term.
fn tail_of(rest: &[Piece], outer_tail: usize) -> usize {
    let mut width = 0;
    for piece in rest {
        if width >= LONGEST_TAIL || matches!(piece, Piece::Break(_) | Piece::Term(_)) {
            return width.min(LONGEST_TAIL);
        }
        width += piece.width();
    }
    (width + outer_tail).min(LONGEST_TAIL)
}

/// Whether all before the next break has room on a line that has reached `column`.
fn fits(rest: &[Piece], mut column: usize, tail: usize) -> bool {
    for piece in rest {
        match piece {
            Piece::Break(_) => return column <= WIDTH,
            _ if piece.is_tall() => return false,
            _ => column += piece.width(),
        }
    }
    // A last bracket alone gains nothing by a line of its own.
    column + tail <= WIDTH || matches!(rest, [only] if only.width() == 1)
}
