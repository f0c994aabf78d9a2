//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, Parser, Subcommand};

use crate::script::Session;

const GETTING_STARTED: &str = "\
With no command, auxo starts the REPL, or runs what is piped to it.

To get started:
  auxo example tumour > tumour.rhai
  auxo run tumour.rhai
  auxo eval 'help()'";

/// Script, solve and draw the growth of tumour spheroids and epithelial discs
#[derive(Parser)]
#[command(name = "auxo", version, after_help = GETTING_STARTED)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run scripts, saving the figures that they display
    Run {
        /// A script, a folder of scripts, or - for standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        options: Options,
    },
    /// Run some code and print its last value
    Eval {
        /// The code, in quotes
        #[arg(allow_hyphen_values = true)]
        code: String,
        #[command(flatten)]
        options: Options,
    },
    /// List the bundled scripts, or print one
    Example {
        /// The script to print
        name: Option<String>,
    },
    /// Set up Auxo for Jupyter notebooks
    #[cfg(feature = "kernel")]
    #[command(subcommand)]
    Kernel(Kernel),
}

#[cfg(feature = "kernel")]
#[derive(Subcommand)]
pub enum Kernel {
    /// Register the Jupyter kernel `auxo`
    Install(Destination),
    /// Start the kernel, as Jupyter does
    Start {
        /// The file that names the ports and the key
        #[arg(value_name = "CONNECTION_FILE")]
        file: PathBuf,
        /// Some clients pass on arguments of their own.
        #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
        _ignored: Vec<String>,
    },
}

#[cfg(feature = "kernel")]
#[derive(Args)]
#[group(multiple = false)]
pub struct Destination {
    /// For this user (the default)
    #[arg(long)]
    user: bool,
    /// In the active Python environment
    #[arg(long)]
    pub sys_prefix: bool,
    /// In DIR/share/jupyter
    #[arg(long, value_name = "DIR")]
    pub prefix: Option<PathBuf>,
}

/// The options of every command that runs code.
#[derive(Args)]
pub struct Options {
    /// The folder for displayed figures [default: figures]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The format of displayed figures
    #[arg(long, default_value = "svg", value_parser = ["svg", "png", "pdf"])]
    pub format: String,
    /// Give setting("NAME", default) a value; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    settings: Vec<(String, String)>,
    /// Use at most N threads for sweeps and fits [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<NonZeroUsize>,
    /// Do only share I of N of each sweep, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
}

impl Arguments {
    /// Those of this process. On `--help` or wrong usage, it prints and exits.
    pub fn read() -> Self {
        Self::try_parse().unwrap_or_else(|mut error| {
            if let (ErrorKind::InvalidSubcommand, Some(ContextValue::String(word))) =
                (error.kind(), error.get(ContextKind::InvalidSubcommand))
                && word.ends_with(".rhai")
            {
                let tip = format!("to run a script, write 'auxo run {word}'");
                let tips = ContextValue::StyledStrs(vec![tip.into()]);
                error.insert(ContextKind::Suggested, tips);
            }
            error.exit()
        })
    }
}

impl Options {
    /// A new session that follows these options.
    pub fn session(&self) -> Session {
        let mut session = Session::new();
        for (name, value) in &self.settings {
            session.set(name, value);
        }
        if let Some(threads) = self.threads {
            session.set_threads(threads.get());
        }
        if let Some((index, count)) = self.shard {
            session.set_shard(index, count);
        }
        session
    }
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().to_owned(), value.to_owned()))
        .filter(|(name, _)| !name.is_empty())
        .ok_or("write a name, `=` and a value, as in K=10")
}

fn thread_count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "write a whole number, 1 or more")
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    text.split_once('/')
        .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)))
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("write I/N with I from 1 to N, as in 3/8")
}
