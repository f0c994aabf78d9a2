//! What can be said of code from its tokens alone.

use std::ops::Range;

use crate::script::syntax::{Flaw, Kind, Outline, lex, names};

/// Whether an input is ready to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completeness {
    /// It can be run, though it may yet fail.
    Complete,
    /// It needs more lines.
    Incomplete {
        /// The brackets still open, to indent by.
        depth: usize,
    },
    /// No more lines could mend it. Running it says why.
    Invalid,
}

/// Whether `code` is ready to run, or waits for a closing bracket or an operand.
pub fn completeness(code: &str) -> Completeness {
    let outline = Outline::new(code);
    let end = outline.len();
    let incomplete = Completeness::Incomplete {
        depth: outline.open.len(),
    };
    let broken =
        (0..end).find(|at| matches!(outline.kind(*at), Some(Kind::Stray | Kind::Unclosed)));
    let awaits_block = |at: usize| {
        matches!(outline.word(at), "fn" | "if" | "for" | "while" | "switch")
            && !outline.is_name(at)
            && !outline
                .siblings(at)
                .any(|at| matches!(outline.word(at), "{" | ";"))
            && outline.before(at) != "}"
    };
    let awaits_catch = outline
        .partner(end.wrapping_sub(1))
        .is_some_and(|opener| matches!(outline.before(opener), "try" | "do"));
    let ends_statement = outline.follows_value(end)
        || matches!(
            outline.before(end),
            "" | ";" | "return" | "break" | "continue"
        );
    match (broken, &outline.flaw) {
        (Some(at), _)
            if outline.word(at).starts_with("/*") || outline.word(at).starts_with("#\"") =>
        {
            incomplete
        }
        (Some(_), _) | (_, Some(Flaw::Unopened(_) | Flaw::TooDeep(_))) => Completeness::Invalid,
        (_, Some(Flaw::Unclosed(_))) => incomplete,
        _ if !ends_statement || awaits_catch || outline.siblings(0).any(awaits_block) => incomplete,
        _ => Completeness::Complete,
    }
}

/// What a token is, for colouring it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenClass {
    /// Such as `let` or `true`.
    Keyword,
    /// A number as written.
    Number,
    /// A string, or the text of a template.
    Text,
    /// Either kind of comment.
    Comment,
    /// A name before a round bracket.
    Function,
    /// Any other name.
    Name,
    /// An operator or a bracket.
    Operator,
    /// A character that cannot stand in code.
    Invalid,
}

/// The bytes and class of each token of `code`, in order. Between them is only white space.
pub fn highlight(code: &str) -> Vec<(Range<usize>, TokenClass)> {
    let class = |kind: Kind, range: &Range<usize>| match kind {
        Kind::Name if names::is_keyword(&code[range.clone()]) => TokenClass::Keyword,
        Kind::Name if code[range.end..].starts_with('(') => TokenClass::Function,
        Kind::Name => TokenClass::Name,
        Kind::Number => TokenClass::Number,
        Kind::Comment => TokenClass::Comment,
        Kind::Unclosed if code[range.clone()].starts_with("/*") => TokenClass::Comment,
        Kind::Quoted | Kind::Literal | Kind::TemplateStart | Kind::TemplateEnd | Kind::Unclosed => {
            TokenClass::Text
        }
        Kind::Symbol(_) => TokenClass::Operator,
        Kind::Stray => TokenClass::Invalid,
    };
    lex(code)
        .into_iter()
        .map(|token| (token.range.clone(), class(token.kind, &token.range)))
        .collect()
}
