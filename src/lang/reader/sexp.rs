//! S-expressions.

use std::any::Any;
use std::rc::Rc;

use crate::lang::Span;

pub type Name = Rc<str>;

/// A note that a translator attaches to an expression. The evaluator passes it to the observer, and never looks inside.
pub type Mark = Rc<dyn Any>;

#[derive(Clone, Debug)]
pub struct Sexp {
    pub span: Span,
    pub kind: SexpKind,
}

#[derive(Clone, Debug)]
pub enum SexpKind {
    Number(f64),
    Boolean(bool),
    Text(Rc<Text>),
    Name(Name),
    /// A name that keeps its standard meaning whatever the session has defined. Only translators make these.
    StandardName(Name),
    List(Vec<Sexp>),
    /// It has the same meaning as the expression inside it. Only translators make these.
    Marked(Mark, Box<Sexp>),
}

impl Sexp {
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            SexpKind::Name(name) | SexpKind::StandardName(name) => Some(name),
            _ => None,
        }
    }

    pub fn items(&self) -> Option<&[Sexp]> {
        match &self.kind {
            SexpKind::List(items) => Some(items),
            _ => None,
        }
    }

    /// The name straight after the opening bracket.
    pub fn head(&self) -> Option<&str> {
        self.items()?.first()?.name().map(|name| &**name)
    }
}

/// A string. It prints as it was typed, and two spellings can have the same content.
#[derive(Clone, Debug)]
pub struct Text {
    pub content: Box<str>,
    /// What stands between the quotes.
    pub spelling: Box<str>,
}

impl Text {
    pub fn from_spelling(spelling: &str) -> Text {
        let mut content = String::with_capacity(spelling.len());
        let mut chars = spelling.chars().peekable();
        while let Some(c) = chars.next() {
            let escaped = chars.next_if(|next| c == '\\' && matches!(next, '"' | '\\' | 'n' | 't'));
            content.push(match escaped {
                Some('n') => '\n',
                Some('t') => '\t',
                Some(itself) => itself,
                None => c,
            });
        }
        Text { content: content.into(), spelling: spelling.into() }
    }

    pub fn from_content(content: &str) -> Text {
        let spelling = content.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        Text { content: content.into(), spelling: spelling.replace('\t', "\\t").into() }
    }
}
