//! What a running script tells its front end.

use std::fmt;

use crate::plot::Figure;

/// One piece of a script's output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// What one `print` wrote, without a final newline.
    Text(String),
    /// Something the user should know, which did not stop the script.
    Warning(String),
    /// How far long work has come. Sent at most 20 times a second, and never for quick work.
    /// The work is over at the next event of another kind, or when the input ends.
    Progress {
        /// What is being done.
        task: String,
        /// The part done, from 0 to 1.
        fraction: f64,
    },
    /// A value passed to `display`.
    Display(Rich),
}

/// A value ready to be shown: always as text, and perhaps also as HTML or as a figure.
#[derive(Clone, Debug)]
pub struct Rich {
    text: String,
    html: Option<String>,
    figure: Option<Figure>,
}

impl Rich {
    pub(crate) fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            html: None,
            figure: None,
        }
    }

    pub(crate) fn with_html(self, html: impl Into<String>) -> Self {
        Self {
            html: Some(html.into()),
            ..self
        }
    }

    pub(crate) fn with_figure(self, figure: Figure) -> Self {
        Self {
            figure: Some(figure),
            ..self
        }
    }

    /// The plain form. A number has every digit.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A fragment of HTML, for tables and summaries.
    pub fn html(&self) -> Option<&str> {
        self.html.as_deref()
    }

    /// The figure, if the value is one.
    pub fn figure(&self) -> Option<&Figure> {
        self.figure.as_ref()
    }
}

impl fmt::Display for Rich {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
