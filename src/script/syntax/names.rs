//! Names that Rhai would refuse, such as `β`, and those of the helpers that translated code calls.

use std::borrow::Cow;
use std::fmt::Write;

use rhai::Token;

pub(in crate::script) const KEYWORDS: &[&str] = &[
    "as", "break", "catch", "const", "continue", "do", "else", "export", "false", "fn", "for",
    "if", "import", "in", "let", "loop", "private", "return", "switch", "this", "throw", "true",
    "try", "until", "while",
];

/// Functions that Rhai's parser knows by name.
pub(in crate::script) const INTRINSICS: &[&str] = &[
    "Fn",
    "call",
    "curry",
    "debug",
    "is_def_fn",
    "is_def_var",
    "is_shared",
    "print",
    "type_of",
];

/// Words that Rhai keeps back without using them.
const RESERVED: &[&str] = &[
    "async",
    "await",
    "case",
    "default",
    "eval",
    "go",
    "goto",
    "is",
    "match",
    "module",
    "new",
    "nil",
    "null",
    "package",
    "protected",
    "public",
    "shared",
    "spawn",
    "static",
    "super",
    "sync",
    "thread",
    "use",
    "var",
    "void",
    "with",
    "yield",
];

// The helpers and hidden variables have a space in their names, so no script can write one.

/// Holds the value of a `try`.
pub(super) const RESULT: &str = "auxo result";
/// With a number after it, holds an argument of a call.
pub(super) const ARGUMENT: &str = "auxo argument";
/// `(variable, name)`: the variable if it holds a function, and else the function of that name.
pub(in crate::script) const CALLEE: &str = "auxo callee";
/// `(value)`: a copy, which a closure may then read the original beside.
pub(in crate::script) const COPY: &str = "auxo copy";
/// `(value)`: the value, if it is within the limits.
pub(in crate::script) const SIZED: &str = "auxo sized";
/// `(parts)`: a template's text.
pub(in crate::script) const TEXT: &str = "auxo text";
/// `(index)`: the index, marked as [`NEW_KEY`] if it is a string, and else as [`WHOLE`] gives it.
pub(in crate::script) const KEY: &str = "auxo key";
/// `(value, index)`: an element or a slice.
pub(in crate::script) const AT: &str = "auxo at";
/// `(value, name, index)`: `value.name[index]`, without making a list of a table's column for one cell.
pub(in crate::script) const PROPERTY_AT: &str = "auxo property at";
/// `(value)`: a whole float as an integer, for Rhai's own indexing.
pub(in crate::script) const WHOLE: &str = "auxo whole";
/// `(value, cases)`: the same for the value of a `switch`. Rhai keeps only hashes of the cases, so
/// they come too, for compiling a law: as a closure that gives a list of them for each arm.
pub(in crate::script) const SUBJECT: &str = "auxo subject";
/// `(caught)`: Rhai's own errors in the same form as ours.
pub(in crate::script) const CAUGHT: &str = "auxo caught";
/// `(value, key)`: a property or an element, or `()` if a map lacks it.
pub(in crate::script) const OPTIONAL: &str = "auxo optional";
/// `(receiver's type, result)`: the result, with a warning if it was meant to change the receiver.
pub(in crate::script) const DROPPED: &str = "auxo dropped";

/// Starts a key that is being assigned to, and so need not exist yet.
pub(in crate::script) const NEW_KEY: &str = "\u{1}";

/// Starts a function's name in its definition. Rhai's parser will not let a closure capture a
/// variable that has the name of a function, so the real name is put back after parsing.
pub(in crate::script) const DEFINED: &str = "auxo_d_";

const VARIABLE: &str = "auxo_v";
const FUNCTION: &str = "auxo_f";

pub(in crate::script) fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

fn is_plain(name: &str) -> bool {
    name.is_ascii()
        && rhai::is_valid_identifier(name)
        && !is_keyword(name)
        && !RESERVED.contains(&name)
        && !name.starts_with(DEFINED)
        && decode(VARIABLE, name).or(decode(FUNCTION, name)).is_none()
}

fn encode(prefix: &str, name: &str) -> String {
    name.bytes().fold(prefix.to_owned(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

fn decode(prefix: &str, word: &str) -> Option<String> {
    let digits = word.strip_prefix(prefix)?;
    let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    String::from_utf8(
        (0..digits.len())
            .step_by(2)
            .map(byte)
            .collect::<Option<_>>()?,
    )
    .ok()
}

/// A variable, key or property as Rhai's tokenizer must see it. [`restore`] undoes this at once.
pub(super) fn variable(name: &str) -> Cow<'_, str> {
    if is_plain(name) && !INTRINSICS.contains(&name) {
        name.into()
    } else {
        encode(VARIABLE, name).into()
    }
}

/// The hook between Rhai's tokenizer and its parser.
pub(in crate::script) fn restore(token: Token) -> Token {
    match &token {
        Token::Identifier(word) => {
            decode(VARIABLE, word).map_or(token, |name| Token::Identifier(Box::new(name.into())))
        }
        _ => token,
    }
}

/// The name by which Rhai knows a function. Its parser checks these, so they stay encoded.
pub(in crate::script) fn function(name: &str) -> Cow<'_, str> {
    if is_plain(name) {
        name.into()
    } else {
        encode(FUNCTION, name).into()
    }
}

/// The name that the user gave a function.
pub(in crate::script) fn readable(name: &str) -> Cow<'_, str> {
    let name = name.strip_prefix(DEFINED).unwrap_or(name);
    decode(FUNCTION, name).map_or(name.into(), Cow::Owned)
}

/// A name without the import that it came from.
pub(in crate::script) fn unqualified(name: &str) -> &str {
    name.rsplit("::").next().unwrap_or(name)
}

pub(in crate::script) fn is_closure(function_name: &str) -> bool {
    function_name.starts_with("anon$")
}
