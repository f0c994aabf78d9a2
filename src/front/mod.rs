//! The runner, the REPL and the Jupyter kernel.
