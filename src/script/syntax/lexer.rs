//! Splitting text into tokens. It never fails, so editors can use it on unfinished code.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::script) enum Kind {
    /// An identifier or a keyword.
    Name,
    Number,
    /// A string or a character, with its quotes.
    Quoted,
    /// Text between the backticks and interpolations of a template.
    Literal,
    /// An operator or a bracket, in its usual spelling.
    Symbol(&'static str),
    /// The backtick that starts a template.
    TemplateStart,
    TemplateEnd,
    Comment,
    /// A string or comment that does not end.
    Unclosed,
    /// A character that has no meaning here.
    Stray,
}

#[derive(Clone, Debug)]
pub(in crate::script) struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

/// Longest first.
const SYMBOLS: &[&str] = &[
    "**=", "..=", "<<=", ">>=", "**", "..", "::", "==", "!=", "<=", ">=", "&&", "||", "??", "?.",
    "?[", "=>", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "<<", ">>", "#{", "+", "-", "*", "/",
    "%", "=", "<", ">", "!", "&", "|", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".",
];

/// Other ways to write a symbol.
const SPELLINGS: &[(&str, &str)] = &[
    ("^=", "**="),
    ("^", "**"),
    ("\u{2212}=", "-="),
    ("\u{2212}", "-"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
];

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub(super) fn continues_name(character: char) -> bool {
    starts_name(character) || matches!(character, '0'..='9' | '₀'..='₉')
}

pub(in crate::script) fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    // The open braces and templates, innermost last.
    let mut open = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let in_template = open.last() == Some(&Kind::TemplateStart);
        if first.is_whitespace() && !in_template {
            start += first.len_utf8();
            continue;
        }
        let (kind, length) = if in_template {
            template_part(rest)
        } else if start == 0 && rest.starts_with("#!") {
            (Kind::Comment, line_length(rest))
        } else {
            code_token(rest, first)
        };
        match kind {
            Kind::TemplateStart | Kind::Symbol("{" | "#{" | "${") => open.push(kind),
            Kind::TemplateEnd | Kind::Symbol("}") => drop(open.pop()),
            _ => {}
        }
        tokens.push(Token {
            kind,
            range: start..start + length,
        });
        start += length;
    }
    tokens
}

fn line_length(rest: &str) -> usize {
    rest.find('\n').unwrap_or(rest.len())
}

fn length_while(rest: &str, allowed: impl Fn(char) -> bool) -> usize {
    rest.find(|character| !allowed(character))
        .unwrap_or(rest.len())
}

fn code_token(rest: &str, first: char) -> (Kind, usize) {
    let after = &rest[first.len_utf8()..];
    match first {
        '/' if after.starts_with('/') => (Kind::Comment, line_length(rest)),
        '/' if after.starts_with('*') => block_comment(rest),
        '0'..='9' => (Kind::Number, number_length(rest)),
        '.' if after.starts_with(|next: char| next.is_ascii_digit()) => {
            (Kind::Number, number_length(rest))
        }
        '"' | '\'' => quoted(rest, first),
        '#' if rest.trim_start_matches('#').starts_with('"') => raw_string(rest),
        '`' => (Kind::TemplateStart, 1),
        '!' if after
            .strip_prefix("in")
            .is_some_and(|end| !end.starts_with(continues_name)) =>
        {
            (Kind::Symbol("!in"), 3)
        }
        _ if starts_name(first) => (Kind::Name, length_while(rest, continues_name)),
        _ => {
            let usual = SYMBOLS.iter().map(|symbol| (*symbol, *symbol));
            let mut spellings = usual.chain(SPELLINGS.iter().copied());
            match spellings.find(|(written, _)| rest.starts_with(written)) {
                Some((written, symbol)) => (Kind::Symbol(symbol), written.len()),
                // A run of them is one token, or a long run of `#` would be scanned again and again.
                None => (Kind::Stray, length_while(rest, |next| next == first)),
            }
        }
    }
}

fn number_length(rest: &str) -> usize {
    if ["0x", "0o", "0b"]
        .iter()
        .any(|radix| rest.starts_with(radix))
    {
        return length_while(rest, |next| next.is_ascii_alphanumeric() || next == '_');
    }
    let digits = |from: usize| {
        from + length_while(&rest[from..], |next| next.is_ascii_digit() || next == '_')
    };
    let exponent = |from: usize| {
        let tail = rest[from..].strip_prefix(['e', 'E'])?;
        let tail = tail.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(tail);
        tail.starts_with(|next: char| next.is_ascii_digit())
            .then(|| digits(rest.len() - tail.len()))
    };
    let mut end = digits(0);
    if let Some(tail) = rest[end..].strip_prefix('.') {
        // Not the dot of `1..5` or `2.sqrt()`.
        let is_point = !tail.starts_with('.')
            && (!tail.starts_with(starts_name) || exponent(end + 1).is_some());
        if is_point {
            end = digits(end + 1);
        }
    }
    exponent(end).unwrap_or(end)
}

fn quoted(rest: &str, quote: char) -> (Kind, usize) {
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '\n' => return (Kind::Unclosed, at),
            '"' if quote == '"' && rest[at + 1..].starts_with('"') => drop(characters.next()),
            _ if character == quote => return (Kind::Quoted, at + 1),
            _ => {}
        }
    }
    (Kind::Unclosed, rest.len())
}

fn raw_string(rest: &str) -> (Kind, usize) {
    let hashes = length_while(rest, |next| next == '#');
    let ending = format!("\"{}", &rest[..hashes]);
    match rest[hashes + 1..].find(&ending) {
        Some(at) => (Kind::Quoted, at + 2 * ending.len()),
        None => (Kind::Unclosed, rest.len()),
    }
}

fn block_comment(rest: &str) -> (Kind, usize) {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = rest.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => depth += 1,
            b"*/" if depth == 1 => return (Kind::Comment, at + 2),
            b"*/" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
    (Kind::Unclosed, rest.len())
}

fn template_part(rest: &str) -> (Kind, usize) {
    let mut at = 0;
    loop {
        match &rest.as_bytes()[at..] {
            [b'`', b'`', ..] => at += 2,
            [b'\\', b'$', b'{', ..] => at += 3,
            [b'`', ..] if at == 0 => return (Kind::TemplateEnd, 1),
            [b'$', b'{', ..] if at == 0 => return (Kind::Symbol("${"), 2),
            [] | [b'`', ..] | [b'$', b'{', ..] => return (Kind::Literal, at),
            _ => at += 1,
        }
    }
}
