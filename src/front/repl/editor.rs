//! Line editing: reedline, told about the language by the session.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs, io};

use nu_ansi_term::{Color, Style};
use reedline::{
    ColumnarMenu, Completer, CompletionResult, Emacs, FileBackedHistory, Highlighter, KeyCode,
    KeyModifiers, MenuBuilder, Prompt, PromptEditMode, PromptHistorySearch, Reedline,
    ReedlineEvent, ReedlineMenu, Signal, Span, StyledText, Suggestion, ValidationResult, Validator,
    default_emacs_keybindings,
};

use super::commands::{self, COMMANDS};
use super::lines::needs_more;
use crate::front::console;
use crate::script::{Assistant, TokenClass, highlight};

const HISTORY_LENGTH: usize = 5000;
const MENU: &str = "completions";

pub struct Editor {
    reedline: Reedline,
    names: Names,
}

impl Editor {
    pub fn new() -> Self {
        let names = Names::default();
        let menu = ColumnarMenu::default().with_name(MENU).with_marker("");
        let mut reedline = Reedline::create()
            .with_ansi_colors(console::takes_colour(&io::stderr()))
            .use_bracketed_paste(true)
            .with_highlighter(Box::new(Language))
            .with_validator(Box::new(Language))
            .with_completer(Box::new(names.clone()))
            .with_quick_completions(true)
            .with_partial_completions(true)
            .with_menu(ReedlineMenu::EngineCompleter(Box::new(menu)))
            .with_edit_mode(Box::new(keys()));
        match history_path().map(|path| FileBackedHistory::with_file(HISTORY_LENGTH, path)) {
            Some(Ok(history)) => reedline = reedline.with_history(Box::new(history)),
            Some(Err(fault)) => console::warning(&format!("history will not be kept: {fault}")),
            None => {}
        }
        Self { reedline, names }
    }

    /// One input. `None` is the end.
    pub fn read(&mut self, assistant: Assistant) -> io::Result<Option<String>> {
        *self.names.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(assistant);
        loop {
            match self.reedline.read_line(&Language)? {
                Signal::Success(input) => {
                    // Now, so that a closed window loses nothing. A failure was told at the start.
                    let _ = self.reedline.sync_history();
                    return Ok(Some(input));
                }
                Signal::CtrlD => return Ok(None),
                _ => {}
            }
        }
    }
}

fn history_path() -> Option<PathBuf> {
    match env::var_os("AUXO_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(dirs::data_local_dir()?.join("auxo").join("history.txt")),
    }
}

fn keys() -> Emacs {
    let mut keys = default_emacs_keybindings();
    let complete = vec![ReedlineEvent::Menu(MENU.into()), ReedlineEvent::MenuNext];
    let complete = ReedlineEvent::UntilFound(complete);
    keys.add_binding(KeyModifiers::NONE, KeyCode::Tab, complete);
    let back = ReedlineEvent::MenuPrevious;
    keys.add_binding(KeyModifiers::SHIFT, KeyCode::BackTab, back);
    Emacs::new(keys)
}

struct Language;

impl Prompt for Language {
    fn render_prompt_left(&self) -> Cow<'_, str> {
        "auxo> ".into()
    }

    fn render_prompt_right(&self) -> Cow<'_, str> {
        "".into()
    }

    fn render_prompt_indicator(&self, _: PromptEditMode) -> Cow<'_, str> {
        "".into()
    }

    fn render_prompt_multiline_indicator(&self) -> Cow<'_, str> {
        "  ... ".into()
    }

    fn render_prompt_history_search_indicator(&self, search: PromptHistorySearch) -> Cow<'_, str> {
        format!("(search: {}) ", search.term).into()
    }
}

impl Validator for Language {
    fn validate(&self, input: &str) -> ValidationResult {
        if needs_more(input) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Complete
        }
    }
}

impl Highlighter for Language {
    fn highlight(&self, input: &str, _: usize) -> StyledText {
        let (mut styled, mut done) = (StyledText::new(), 0);
        let is_code = !commands::is_command(input);
        for (token, class) in highlight(input).into_iter().filter(|_| is_code) {
            styled.push((Style::new(), input[done..token.start].into()));
            done = token.end;
            styled.push((style(class), input[token].into()));
        }
        styled.push((Style::new(), input[done..].into()));
        styled
    }
}

/// The terminal's own palette, which suits its background.
fn style(class: TokenClass) -> Style {
    match class {
        TokenClass::Keyword => Color::Purple.normal(),
        TokenClass::Number => Color::Cyan.normal(),
        TokenClass::Text => Color::Green.normal(),
        TokenClass::Comment => Style::new().dimmed(),
        TokenClass::Function => Color::LightBlue.normal(),
        TokenClass::Invalid => Color::Red.underline(),
        TokenClass::Name | TokenClass::Operator => Style::new(),
    }
}

/// Completes from whichever session is current.
#[derive(Clone, Default)]
struct Names(Arc<Mutex<Option<Assistant>>>);

impl Completer for Names {
    fn complete(&mut self, input: &str, cursor: usize) -> CompletionResult {
        let typed = &input[..cursor];
        let suggest = |value: String, detail: Option<&str>, start: usize| Suggestion {
            value,
            description: detail.map(str::to_owned),
            span: Span::new(start, cursor),
            ..Suggestion::default()
        };
        let suggestions: Vec<_> = match typed.strip_prefix(':').map(|_| typed.split_once(' ')) {
            Some(None) => COMMANDS
                .iter()
                .filter(|command| command.name.starts_with(typed))
                .map(|command| suggest(command.name.into(), Some(command.summary), 0))
                .collect(),
            Some(Some((name, path))) if takes_file(name) => paths_from(path)
                .into_iter()
                .map(|path| suggest(path, None, name.len() + 1))
                .collect(),
            _ => {
                let assistant = self.0.lock().unwrap_or_else(PoisonError::into_inner);
                let found = assistant.as_ref().map(|one| one.complete(input, cursor));
                let found = found.unwrap_or_default();
                // With details the menu is one column, which suits only a short list.
                let is_short = found.candidates.len() <= 8;
                let candidates = found.candidates.into_iter();
                candidates
                    .map(|one| suggest(one.text, is_short.then_some(&one.detail), found.start))
                    .collect()
            }
        };
        CompletionResult::fresh(suggestions)
    }
}

fn takes_file(name: &str) -> bool {
    let mut commands = COMMANDS.iter();
    commands.any(|command| command.name == name && command.argument == commands::FILE)
}

fn paths_from(typed: &str) -> Vec<String> {
    let (folder, start) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries = fs::read_dir(commands::expand(folder).join("."));
    let offer = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_hidden = name.starts_with('.') && start.is_empty();
        let slash = if entry.path().is_dir() { "/" } else { "" };
        (name.starts_with(start) && !is_hidden).then(|| format!("{folder}{name}{slash}"))
    };
    let mut paths: Vec<_> = entries
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(offer)
        .collect();
    paths.sort();
    paths
}
