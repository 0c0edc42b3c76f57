//! The tokens of the predicate language.

use logos::{Lexer, Logos};

use super::name;
use super::tree::{Symbol, Symbols};
use crate::diagnostic::Span;
use crate::number;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = Symbols)]
#[logos(skip r"[\s\u{feff}\u{200b}\u{2060}]+")]
pub(crate) enum Token {
    /// Never leaves [`tokenize`].
    #[token("#", comment)]
    Comment,
    /// Tried on every character that starts nothing else. Keywords are picked out afterwards.
    #[regex(r"[\x00-\u{10ffff}]", word, priority = 0)]
    Name(Symbol),
    #[regex("[\"“”„]", quoted)]
    Quoted(Symbol),
    #[regex(r"([0-9]+(_[0-9]+)*(\.[0-9]+(_[0-9]+)*)?|\.[0-9]+(_[0-9]+)*)([eE][+-]?[0-9]+)?")]
    Number,
    /// A number and the unit after it.
    Concentration,
    Use,
    Input,
    Const,
    Def,
    Decide,
    #[regex("[!¬]")]
    Not,
    #[regex("&&|∧")]
    And,
    #[regex("[⊕⊻]")]
    Xor,
    #[regex(r"\|\||∨")]
    Or,
    #[regex("[⇒⟹]")]
    Implies,
    #[regex("[⇔⟺]")]
    Iff,
    Mod,
    True,
    False,
    #[token("(")]
    Open,
    /// `(mod`.
    OpenMod,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token("+")]
    Plus,
    #[regex("[-−]")]
    Minus,
    #[regex("[*×·⋅∗]")]
    Times,
    #[regex("[/÷]")]
    Over,
    #[token("%")]
    Percent,
    #[token("<")]
    Less,
    #[regex("<=|[≤⩽≦]")]
    AtMost,
    #[token("=")]
    Defines,
    #[token("==")]
    Equal,
    #[regex("!=|≠|=\u{338}")]
    Unequal,
    #[regex(">=|[≥⩾≧]")]
    AtLeast,
    #[token(">")]
    Greater,
    #[token("≡")]
    Congruent,
    #[regex("≢|≡\u{338}")]
    Incongruent,
    /// Something that is not of this language.
    #[regex(r"=>|=<|//|/\*|\*\*|<>|->|<->|<=>|===|!==|~=|:=|\.\.|\+/-")]
    #[regex(r"\x1b\[[0-9;]*m")]
    Stray,
}

/// A token between its byte offsets in the source.
pub(super) type Placed = (usize, Token, usize);

impl Token {
    pub fn starts_declaration(self) -> bool {
        matches!(self, Self::Use | Self::Input | Self::Const | Self::Def | Self::Decide)
    }

    pub fn starts_operand(self) -> bool {
        self == Self::Open || self.is_leaf()
    }

    pub fn ends_operand(self) -> bool {
        self == Self::Close || self.is_leaf()
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Name(_) | Self::Quoted(_))
    }

    fn is_leaf(self) -> bool {
        self.is_name() || matches!(self, Self::Number | Self::Concentration | Self::True | Self::False)
    }
}

pub(super) fn keyword(word: &str) -> Option<Token> {
    const KEYWORDS: [(&str, Token); 14] = [
        ("use", Token::Use),
        ("input", Token::Input),
        ("const", Token::Const),
        ("def", Token::Def),
        ("decide", Token::Decide),
        ("not", Token::Not),
        ("and", Token::And),
        ("xor", Token::Xor),
        ("or", Token::Or),
        ("implies", Token::Implies),
        ("iff", Token::Iff),
        ("mod", Token::Mod),
        ("true", Token::True),
        ("false", Token::False),
    ];
    KEYWORDS.iter().find(|(text, _)| text.eq_ignore_ascii_case(word)).map(|&(_, token)| token)
}

fn extend_while(lexer: &mut Lexer<Token>, belongs: impl Fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
}

fn comment(lexer: &mut Lexer<Token>) -> logos::Skip {
    extend_while(lexer, |c| !name::ends_line(c));
    logos::Skip
}

fn word(lexer: &mut Lexer<Token>) -> Option<Symbol> {
    lexer.slice().starts_with(name::starts_name).then(|| {
        extend_while(lexer, name::continues_name);
        let text = name::canonical(lexer.slice());
        lexer.extras.intern(&text)
    })
}

/// A bad quotation takes the rest of its line, so that it makes one error.
fn quoted(lexer: &mut Lexer<Token>) -> Option<Symbol> {
    let Ok((text, length)) = name::read_quoted(&lexer.source()[lexer.span().start..]) else {
        extend_while(lexer, |c| !name::ends_line(c));
        return None;
    };
    lexer.bump(length - lexer.slice().len());
    Some(lexer.extras.intern(&text))
}

/// Never fails: what is no token is a [`Token::Stray`].
pub(super) fn tokenize(text: &Span, symbols: &mut Symbols) -> Vec<Placed> {
    let mut lexer = Token::lexer_with_extras(text.text(), std::mem::take(symbols));
    let mut tokens: Vec<Placed> = Vec::new();
    while let Some(token) = lexer.next() {
        let (start, end) = (text.range.start + lexer.span().start, text.range.start + lexer.span().end);
        let token = match token {
            Ok(name @ Token::Name(_)) => keyword(lexer.slice()).unwrap_or(name),
            other => other.unwrap_or(Token::Stray),
        };
        match (tokens.last_mut(), token) {
            (Some(last @ (_, Token::Open, _)), Token::Mod) => *last = (last.0, Token::OpenMod, end),
            (Some(last @ (_, Token::Number, _)), Token::Name(_))
                if number::nanomolar_in(lexer.slice()).is_some() =>
            {
                *last = (last.0, Token::Concentration, end);
            }
            _ => tokens.push((start, token, end)),
        }
    }
    *symbols = lexer.extras;
    tokens
}
