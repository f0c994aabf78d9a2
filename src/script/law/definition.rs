//! A script's function, taken apart.

use std::sync::Arc;

use rhai::{AST, ASTNode, GlobalRuntimeState, ImmutableString, Module, ScriptFuncDef, Stmt};

use crate::script::context::Context;
use crate::script::syntax::Span;

pub(in crate::script) struct Definition {
    /// A closure's captured variables come first.
    pub parameters: Vec<ImmutableString>,
    pub body: Vec<Stmt>,
}

impl Definition {
    pub fn of(function: &Arc<ScriptFuncDef>) -> Self {
        // Rhai does not export the type of a function's body, but lets us walk over it.
        let mut alone = Module::new();
        alone.set_script_fn(function.clone());
        let mut body = Vec::new();
        AST::new_from_module(alone).walk(&mut |path: &[ASTNode]| {
            if let [ASTNode::Stmt(statement)] = path {
                body.push((*statement).clone());
            }
            true
        });
        Self {
            parameters: function.params.to_vec(),
            body,
        }
    }

    pub fn find(state: &GlobalRuntimeState, name: &str, arity: usize) -> Option<Self> {
        state.lib.first()?.get_script_fn(name, arity).map(Self::of)
    }

    /// All of its text, unless it is empty.
    pub fn span(&self, context: &Context) -> Option<Span> {
        context.locate(self.body.first()?.position())?.definition()
    }
}
