//! Parses a file one declaration at a time, so that an error in one does not hide those in the others.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::token::{self, Placed, Token};
use super::tree::{Declaration, Symbols};
use super::{MOST_STEPS, abridge, slips, too_many_terms};
use crate::diagnostic::{Diagnostic, Error, Result, Span};
use crate::limits::MOST_ERRORS;

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/predicate.rs"
);

pub(crate) fn parse(file: &Span, symbols: &mut Symbols) -> Result<Vec<Declaration>> {
    let tokens = token::tokenize(file, symbols);
    // A keyword where an operand belongs, in the middle of a line, was meant as a name.
    let continues = |before: &Placed, next: &Placed| {
        !next.1.starts_declaration()
            || !(before.1.ends_operand() || file.source.text[before.2..next.0].contains('\n'))
    };
    let (mut declarations, mut errors) = (Vec::new(), Vec::new());
    for tokens in tokens.chunk_by(continues) {
        let earlier = errors.len();
        errors.extend(slips::find(file, tokens).take(MOST_ERRORS - earlier));
        if errors.len() == earlier && tokens.len() > MOST_STEPS {
            errors.push(too_many_terms(file.source.span(tokens[0].0..tokens[MOST_STEPS].2)));
        } else if errors.len() == earlier {
            match grammar::DeclarationParser::new().parse(tokens.iter().copied()) {
                Ok(declaration) => declarations.push(declaration),
                Err(ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token }) => {
                    errors.push(
                        Stuck::at(file, tokens, tokens.partition_point(|other| other.0 < token.0)).explain(),
                    );
                }
                Err(_) => errors.push(Stuck::at(file, tokens, tokens.len()).explain()),
            }
        }
        if errors.len() == MOST_ERRORS {
            break;
        }
    }
    if errors.is_empty() { Ok(declarations) } else { Err(Error(errors)) }
}

/// Where the parser stopped in a declaration.
struct Stuck<'a> {
    file: &'a Span,
    read: &'a [Placed],
    found: Option<Placed>,
}

impl<'a> Stuck<'a> {
    fn at(file: &'a Span, tokens: &'a [Placed], index: usize) -> Self {
        Self { file, read: &tokens[..index], found: tokens.get(index).copied() }
    }

    fn text(&self, (start, _, end): Placed) -> String {
        abridge(&self.file.source.text[start..end])
    }

    fn error(&self, message: impl Into<String>, (start, _, end): Placed) -> Diagnostic {
        Diagnostic::error(message).at(self.file.source.span(start..end), "")
    }

    fn explain(&self) -> Diagnostic {
        let Some(&last) = self.read.last() else {
            let found = self.found.unwrap_or((self.file.range.start, Token::Stray, self.file.range.start));
            return self.reserved(found).unwrap_or_else(|| {
                self.error(format!("a predicate cannot start with `{}`", self.text(found)), found)
                    .help("start with a name or a number, as in `x >= 3`")
            });
        };
        let in_head = self.in_head(last);
        match self.found {
            _ if in_head.is_some() => in_head,
            Some(found) if last.1.ends_operand() => Some(self.after_operand(last, found)),
            Some(found) => self.reserved(found),
            None => self.unclosed().filter(|_| last.1.ends_operand()),
        }
        .unwrap_or_else(|| self.missing_operand(last))
    }

    fn reserved(&self, token: Placed) -> Option<Diagnostic> {
        let word = self.text(token);
        token::keyword(&word)?;
        let error = self.error(format!("expected a name or a number, but `{word}` is a keyword"), token);
        Some(error.help(format!("if it is a name, quote it: \"{word}\"")))
    }

    /// An error before a declaration's expression starts.
    fn in_head(&self, last: Placed) -> Option<Diagnostic> {
        let keyword = self.read[0];
        let in_body = self.read.iter().any(|token| token.1 == Token::Defines);
        let form = match keyword.1 {
            Token::Use => "use \"panels.pred\"",
            Token::Input => "input x, y, \"IL-6\"",
            Token::Const if !in_body => "const floor = 20",
            Token::Def if !in_body => "def raised(m) = m >= floor",
            _ => return None,
        };
        let word = self.text(keyword);
        let error = match self.found {
            Some(found) => {
                self.error(format!("`{}` does not belong in this `{word}`", self.text(found)), found)
            }
            None => self.error(format!("this `{word}` is not finished"), last),
        };
        let error = error.help(format!("write it as in `{form}`"));
        Some(match self.found.map(|found| (found.1, self.text(found))) {
            Some((_, found)) if token::keyword(&found).is_some() => {
                error.help(format!("`{found}` is a keyword; as a name it is \"{found}\""))
            }
            Some((Token::Name(_), _)) | None => error,
            Some(_) if self.read.len() == 1 => {
                error.help(format!("`{word}` is a keyword; as a name it is \"{word}\""))
            }
            Some((Token::Minus, _)) => error.help("a name that holds a dash goes in quotes"),
            Some(_) if keyword.1 == Token::Input => {
                error.help("after declarations, the predicate starts with `decide`")
            }
            Some(_) => error,
        })
    }

    fn unclosed(&self) -> Option<Diagnostic> {
        let mut open = Vec::new();
        for &token in self.read {
            match token.1 {
                Token::Open | Token::OpenMod => open.push(token),
                Token::Close => drop(open.pop()),
                _ => {}
            }
        }
        Some(self.error("this `(` is not closed", open.pop()?).help("add a `)`"))
    }

    fn missing_operand(&self, last: Placed) -> Diagnostic {
        let operator = self.text(last);
        let Some(found) = self.found else {
            return self
                .error(format!("nothing follows `{operator}`"), last)
                .help("finish the expression, or delete this");
        };
        let text = self.text(found);
        let error =
            self.error(format!("expected a name or a number after `{operator}`, but found `{text}`"), found);
        error.help(match (last.1, found.1) {
            (Token::Less | Token::Greater | Token::Not | Token::Defines, Token::Defines) => {
                format!("write `{operator}=` without a space")
            }
            (_, Token::Not) => {
                "only truth values are negated; two of them are compared with `iff` or `xor`".into()
            }
            _ => "add the missing operand, or delete one of the two".into(),
        })
    }

    fn after_operand(&self, last: Placed, found: Placed) -> Diagnostic {
        let (before, text) = (self.text(last), self.text(found));
        let error = |message: &str| self.error(message, found);
        let is_word = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(&text));
        match (last.1, found.1) {
            (_, Token::Close) => error("this `)` closes nothing").help("delete it, or add its `(`"),
            (_, Token::Comma) => {
                error("a comma belongs only between arguments").help("join conditions with `and` or `or`")
            }
            (_, Token::OpenMod) => error("`(mod` must follow a comparison")
                .help("write `x == 3 (mod 7)`, or the remainder `x mod 7`"),
            (Token::Number, Token::Number | Token::Concentration) => error("one number follows another")
                .help("write a thousand as `1000` or `1_000`, and a product with `*`"),
            (_, Token::Name(_)) if crate::number::nanomolar_in(&text).is_some() => {
                error("a unit must follow a literal").help(format!("write `10 {text}`, or `k * 1 {text}`"))
            }
            (_, next) if next.starts_operand() || next == Token::Not => {
                let error = error(&format!("an operator is missing between `{before}` and `{text}`"));
                let starts_line = self.file.source.text[last.2..found.0].contains('\n');
                error.help(if starts_line && self.read[0].1.starts_declaration() && self.read[0].1 != Token::Decide {
                    "after declarations, the predicate starts with `decide`"
                } else if is_word(&["in", "is", "between", "than", "then", "if"]) {
                    "write conditions as in `10 <= x <= 30` and `a implies b`"
                } else {
                    "join conditions with `and` or `or`, multiply with `*`, and quote a name that holds a space"
                })
            }
            _ => error(&format!("`{text}` cannot follow `{before}`"))
                .help("`(mod m)` ends a comparison; add parentheses to show what is meant"),
        }
    }
}
