//! Properties, indices and methods in a law being compiled.

use rhai::{ASTFlags, Array, Dynamic, Expr as Node, FnPtr, Map};

use super::compiler::{Compiled, Compiler};
use super::value::Value;
use crate::script::syntax::names;

/// The element at an integer index, from either end.
pub(super) fn element<'a, T>(items: &'a [T], index: &Dynamic) -> Option<&'a T> {
    let index = index.as_int().ok()?;
    items.get(
        usize::try_from(if index < 0 {
            index + items.len() as i64
        } else {
            index
        })
        .ok()?,
    )
}

/// The entry `key` of `owner`: `None` if that is not a map, and `Some(None)` if it lacks it.
fn entry(owner: &Value, key: &str) -> Option<Option<Value>> {
    Some(
        owner
            .as_known()?
            .read_lock::<Map>()?
            .get(key)
            .cloned()
            .map(Value::known),
    )
}

impl Compiler<'_> {
    /// Follows `node`, a dot or an index, from the value on its left.
    ///
    /// Rhai nests a chain to the right: `a.b[c].d` is `a . (b [ (c . d))`.
    pub fn chain(&mut self, owner: Value, node: &Node) -> Compiled {
        let (Node::Dot(pair, flags, _) | Node::Index(pair, flags, _)) = node else {
            return Ok(owner);
        };
        if flags.contains(ASTFlags::NEGATED) {
            return Err(self.unsupported("it uses `?.` or `?[`"));
        }
        let is_index = matches!(node, Node::Index(..));
        let (link, goes_on) = match &pair.rhs {
            Node::Dot(next, ..) | Node::Index(next, ..)
                if !(is_index && flags.contains(ASTFlags::BREAK)) =>
            {
                (&next.lhs, true)
            }
            last => (last, false),
        };
        let value = match link {
            _ if is_index => {
                let index = self.expression(link)?;
                self.index(owner, index)?
            }
            Node::Property(property, _) => self.property(owner, &property.2)?,
            Node::MethodCall(call, position) => {
                let arguments = self.each(&call.args)?;
                self.position = *position;
                self.method(owner, &call.name, arguments)?
            }
            _ => return Err(self.unsupported("it has a chain that is not plain")),
        };
        if goes_on {
            self.chain(value, &pair.rhs)
        } else {
            Ok(value)
        }
    }

    fn property(&mut self, owner: Value, name: &str) -> Compiled {
        match entry(&owner, name) {
            Some(entry) => entry.ok_or_else(|| self.unsupported(format!("a map has no `{name}`"))),
            // Rhai tries the indexer where there is no getter, as for a table's columns.
            None => (self.call_built_in(&format!("get${name}"), vec![owner.clone()]))
                .or_else(|_| {
                    self.call_built_in("index$get$", vec![owner, Value::known(name.into())])
                })
                .map_err(|_| {
                    self.unsupported(format!("it reads `.{name}` of something that is not fixed"))
                }),
        }
    }

    fn index(&mut self, owner: Value, index: Value) -> Compiled {
        let (Some(collection), Some(known)) = (owner.as_known(), index.as_known()) else {
            return self.call_built_in("index$get$", vec![owner, index]);
        };
        let found = if let Some(list) = collection.read_lock::<Array>().filter(|_| known.is_int()) {
            element(&list, known).cloned().map(Value::known)
        } else if collection.is_map() {
            entry(&owner, &known.to_string())
                .flatten()
                .filter(|_| known.is_string())
        } else {
            return self.call_built_in(names::AT, vec![owner.clone(), index.clone()]);
        };
        found.ok_or_else(|| self.unsupported("it has an index that is out of bounds"))
    }

    fn method(&mut self, owner: Value, name: &str, mut arguments: Vec<Value>) -> Compiled {
        if let (names::AT, [index]) = (name, &arguments[..]) {
            return self.index(owner, index.clone());
        }
        let held = entry(&owner, name).flatten();
        if let Some(function) =
            held.filter(|held| held.as_known().is_some_and(|known| known.is::<FnPtr>()))
        {
            return self.call_value(&function, arguments);
        }
        if self.definition(name, arguments.len()).is_some() {
            return Err(self.unsupported(format!("it calls `{name}` as a method")));
        }
        arguments.insert(0, owner);
        self.call_built_in(name, arguments)
    }
}
