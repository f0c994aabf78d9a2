//! Properties, indices and methods in a law being compiled.

use rhai::{ASTFlags, Array, Dynamic, Expr as Node, FnPtr, Map, Position};

use super::compiler::{Compiled, Compiler};
use super::value::Value;
use crate::script::arguments::as_number;
use crate::script::numbers::as_whole;
use crate::script::syntax::names;

/// The element at a whole index, from either end.
fn element<'a, T>(items: &'a [T], index: &Dynamic) -> Option<&'a T> {
    let index = as_whole(as_number(index)?)?;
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

/// One step along a chain, with its arguments worked out.
enum Link<'a> {
    Index(Value),
    Property(&'a str),
    Method(&'a str, Vec<Value>),
}

impl Compiler<'_> {
    /// The dot or index `node`, which starts from `root`. Like Rhai, this works out every argument first.
    pub fn chain(&mut self, root: &Node, node: &Node) -> Compiled {
        let links = self.links(node)?;
        let root = self.expression(root)?;
        links.into_iter().try_fold(root, |owner, (link, position)| {
            self.position = position;
            match link {
                Link::Index(index) => self.index(owner, index),
                Link::Property(name) => self.property(owner, name),
                Link::Method(name, arguments) => self.method(owner, name, arguments),
            }
        })
    }

    /// Rhai nests a chain to the right: `a.b[c].d` is `a . (b [ (c . d))`.
    fn links<'a>(&mut self, mut node: &'a Node) -> Compiled<Vec<(Link<'a>, Position)>> {
        let mut links = Vec::new();
        while let Node::Dot(pair, flags, position) | Node::Index(pair, flags, position) = node {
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
            let link = match link {
                _ if is_index => Link::Index(self.expression(link)?),
                Node::Property(property, _) => Link::Property(&property.2),
                Node::MethodCall(call, _) => Link::Method(&call.name, self.each(&call.args)?),
                _ => return Err(self.unsupported("it has a chain that is not plain")),
            };
            links.push((link, *position));
            if !goes_on {
                break;
            }
            node = &pair.rhs;
        }
        Ok(links)
    }

    fn property(&mut self, owner: Value, name: &str) -> Compiled {
        if let Value::Choice(choice) = &owner {
            return self.for_each_option(choice, |this, owner| this.property(owner, name));
        }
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
        let (collection, known) = match (&owner, &index) {
            (Value::Known(collection), Value::Known(known)) => (collection, known),
            (_, Value::Number(index)) => return self.look_up(&owner, index),
            (_, Value::Choice(choice)) => {
                return self
                    .for_each_option(choice, |this, index| this.index(owner.clone(), index));
            }
            (Value::Choice(choice), _) => {
                return self
                    .for_each_option(choice, |this, owner| this.index(owner, index.clone()));
            }
            (Value::List(items), Value::Known(known)) if let Some(item) = element(items, known) => {
                return Ok(item.clone());
            }
            _ => {
                let (owner, index) = (owner.describe(), index.describe());
                return Err(self.unsupported(format!("it indexes {owner} by {index}")));
            }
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
        if let (names::AT, [index]) | (names::OPTIONAL, [index @ Value::Number(_)]) =
            (name, &arguments[..])
        {
            return self.index(owner, index.clone());
        }
        if let (names::PROPERTY_AT, [Value::Known(property), index]) = (name, &arguments[..]) {
            let owner = self.property(owner, &property.to_string())?;
            return self.index(owner, index.clone());
        }
        if let Value::Choice(choice) = &owner {
            return self.for_each_option(choice, |this, owner| {
                this.method(owner, name, arguments.clone())
            });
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
