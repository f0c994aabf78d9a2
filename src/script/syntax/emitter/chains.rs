//! Calls, and the properties, methods and indices after a value.

use std::ops::Range;

use super::literals::{quote, spelling};
use super::writer::Writer;
use crate::script::syntax::names;
use crate::script::syntax::tree::{At, Expr, Form, Link};

/// Methods that take a closure and leave their receiver alone. Rhai locks a captured variable
/// while one of its methods runs, so `xs.map(|x| x / xs[0])` needs to work on a copy.
const TAKES_CLOSURE: &[&str] = &[
    "all",
    "at",
    "copy",
    "extend",
    "filter",
    "find",
    "find_map",
    "fit",
    "index_of",
    "map",
    "reduce",
    "reduce_rev",
    "settle",
    "some",
    "sorted",
    "sweep",
    "when",
    "with",
    "with_column",
    "zip",
];

/// Built-in functions that change their first argument.
const CHANGING: &[&str] = &[
    "append",
    "chop",
    "clear",
    "crop",
    "dedup",
    "drain",
    "fill_with",
    "insert",
    "make_lower",
    "make_upper",
    "mixin",
    "pad",
    "pop",
    "push",
    "remove",
    "replace",
    "retain",
    "reverse",
    "set",
    "shift",
    "sort",
    "splice",
    "trim",
    "truncate",
];

/// What is done with the end of a chain.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Read,
    /// Before `??`, where a key may be missing.
    Optional,
    /// Before `=`, where a key may be new.
    Assigned,
    /// Before `+=` and its like.
    Updated,
}

impl Writer<'_, '_> {
    pub(super) fn call(&mut self, tokens: &Range<At>, shares_scope: bool, arguments: &[Expr]) {
        let word = self.outline.word(tokens.start);
        let name = self.full_name(tokens.clone(), Some(arguments.len()));
        let opener = if shares_scope { "!(" } else { "(" };
        if tokens.len() == 1 && names::INTRINSICS.contains(&word) {
            self.write(format!("{word} {opener}"), tokens.start);
        } else if shares_scope || !self.known.variables.contains(&name) {
            let text = format!("{} {opener}", names::function(&name));
            self.write_over(text, tokens.clone());
        } else if (self.known.is_built_in)(&name)
            && let [first, others @ ..] = arguments
            && matches!(first.form, Form::Name)
            && CHANGING.contains(&name.as_str())
        {
            return self.changing_call(&name, tokens, first, others);
        } else {
            let (callee, variable) = (names::variable(names::CALLEE), names::variable(&name));
            let text = format!("call({callee}({variable}, {}),", quote(&name));
            self.write_over(text, tokens.clone());
        }
        self.arguments(arguments);
    }

    /// `sort(xs)` where `sort` is also a variable. Called as a value, it would sort a copy.
    fn changing_call(&mut self, name: &str, tokens: &Range<At>, first: &Expr, others: &[Expr]) {
        let mut rest = String::new();
        self.write_over("({", tokens.clone());
        for (index, argument) in others.iter().enumerate() {
            let held = format!("{}{index}", names::ARGUMENT);
            let held = names::variable(&held);
            self.punctuate(&format!("let {held} ="));
            self.expression(argument);
            self.punctuate(";");
            rest += &format!(", {held}");
        }
        let first = self.full_name(first.tokens.clone(), None);
        let arguments = format!("{}{rest}", names::variable(&first));
        let held = format!(
            "type_of({name}) == \"Fn\" && {name}.name != {}",
            quote(name)
        );
        let text =
            format!("if {held} {{ call({name}, {arguments}) }} else {{ {name}({arguments}) }} }})");
        self.write_over(text, tokens.clone());
    }

    fn arguments(&mut self, arguments: &[Expr]) {
        self.separated(arguments, Self::expression);
        self.punctuate(")");
    }

    pub(super) fn chain(&mut self, root: &Expr, links: &[Link], last_use: Use) {
        let is_named = matches!(root.form, Form::Name);
        let copied = links.iter().position(|link| self.needs_copy(link));
        let copied = copied.filter(|_| is_named);
        if copied.is_some() {
            self.open_helper(names::COPY, root);
        }
        self.operand(root);
        let is_target = matches!(last_use, Use::Assigned | Use::Updated);
        let fused = match links {
            [.., Link::Property { dot }, Link::Index { brackets, .. }] if last_use == Use::Read => {
                let marks = [*dot, brackets.start].map(|at| self.outline.word(at));
                (marks == [".", "["]).then_some(*dot)
            }
            _ => None,
        };
        for (place, link) in links.iter().enumerate() {
            if copied == Some(place) {
                self.punctuate(")");
            }
            let is_last = place + 1 == links.len();
            let used = if is_last { last_use } else { Use::Read };
            match link {
                Link::Property { .. } if fused.is_some() && place + 2 == links.len() => {}
                Link::Index { brackets, index } if is_last && let Some(dot) = fused => {
                    let name = quote(&spelling(self.outline.word(dot + 1)));
                    let text = format!(".{}({name},", names::variable(names::PROPERTY_AT));
                    self.write_over(text, dot + 1..brackets.end);
                    self.expression(index);
                    self.punctuate(")");
                }
                Link::Property { dot } => self.property(*dot, used),
                Link::Method { dot, arguments } => self.method(*dot, arguments),
                Link::Call { open, arguments } => {
                    self.write(".call(", *open);
                    self.arguments(arguments);
                }
                Link::Index { brackets, index } => {
                    let is_called = matches!(links.get(place + 1), Some(Link::Call { .. }));
                    if is_target || !(is_last || is_called || self.picks_several(index)) {
                        self.index_in_place(brackets, index, used);
                    } else {
                        self.index_by_value(brackets, index, used);
                    }
                }
            }
        }
    }

    /// The name of the script's own function, if that is what this method is.
    fn own_function(&self, name: At, arity: usize) -> Option<String> {
        let name = self.full_name(name..name + 1, Some(arity));
        let key = (name, arity);
        self.known.functions.contains(&key).then_some(key.0)
    }

    /// The script's own methods may change `this`, and so must not be given a copy.
    fn needs_copy(&self, link: &Link) -> bool {
        let Link::Method { dot, arguments } = link else {
            return false;
        };
        let name = self.outline.word(dot + 1);
        TAKES_CLOSURE.contains(&name)
            && !arguments.is_empty()
            && !self.own_methods.contains(name)
            && self.own_function(dot + 1, arguments.len()).is_none()
    }

    fn property(&mut self, dot: At, used: Use) {
        self.copy(dot);
        let name = spelling(self.outline.word(dot + 1));
        let text = match used {
            Use::Optional => format!("{}({})", names::variable(names::OPTIONAL), quote(&name)),
            Use::Assigned => names::variable(&format!("{}{name}", names::NEW_KEY)).into(),
            Use::Read | Use::Updated => names::variable(&name).into(),
        };
        self.write(text, dot + 1);
    }

    fn method(&mut self, dot: At, arguments: &[Expr]) {
        let name = dot + 1;
        self.copy(dot);
        let word = self.outline.word(name);
        match self.own_function(name, arguments.len()) {
            _ if matches!(word, "call" | "curry" | "type_of" | "is_shared") => self.copy(name),
            Some(own) if !self.own_methods.contains(word) => {
                self.write(names::function(&own), name)
            }
            _ => self.member(name),
        }
        self.punctuate("(");
        self.arguments(arguments);
    }

    /// Whether `index` is plainly a range or a condition for each element.
    fn picks_several(&self, index: &Expr) -> bool {
        match &index.form {
            Form::Bracketed(inner) | Form::Unary(inner) => self.picks_several(inner),
            Form::Binary(left, operator, _) => match self.outline.word(*operator) {
                "&" | "|" => self.picks_several(left),
                word => matches!(word, ".." | "..=" | "<" | "<=" | ">" | ">=" | "==" | "!="),
            },
            _ => false,
        }
    }

    /// Rhai's own index, through which what follows can change the element.
    fn index_in_place(&mut self, brackets: &Range<At>, index: &Expr, used: Use) {
        self.write_over(self.outline.word(brackets.start), brackets.clone());
        let helper = match used {
            Use::Assigned => names::KEY,
            _ => names::WHOLE,
        };
        self.open_helper(helper, index);
        self.expression(index);
        self.punctuate(")]");
    }

    fn index_by_value(&mut self, brackets: &Range<At>, index: &Expr, used: Use) {
        let dot = match self.outline.word(brackets.start) {
            "[" => ".",
            _ => "?.",
        };
        let helper = match used {
            Use::Optional => names::OPTIONAL,
            _ => names::AT,
        };
        let text = format!("{dot}{}(", names::variable(helper));
        self.write_over(text, brackets.clone());
        self.expression(index);
        self.punctuate(")");
    }
}
