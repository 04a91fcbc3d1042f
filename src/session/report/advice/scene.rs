//! All that an adviser goes by: the kind of the problem, the text around it, and what the names there stand for.

use std::collections::HashMap;

use super::hint::{Edit, edited};
use super::outline::{self, Item, Outline, Spot};
use crate::lang::machine::TrailCall;
use crate::lang::reader::{self, TokenKind};
use crate::lang::runtime::{Kind, Value};
use crate::lang::syntax::{self, Arity, Binds, Builtin, Keyword, ParseError};
use crate::lang::{SourceId, Span};
use crate::session::check::{Known, User, result_kind};
use crate::session::read::TextError;
use crate::session::state::MachineState;

/// Longer code would not fit in a line of help.
const MAX_CODE_SHOWN: usize = 70;

/// What has gone wrong. Running and `check` describe one mistake in the same way, so it gets the same hint.
#[derive(Clone, Copy)]
pub enum Symptom<'a> {
    Text(&'a TextError),
    /// A top-level line of several expressions.
    StrayLine,
    UnknownName(&'a str),
    KeywordAsValue,
    /// `(n - 1)`, where the value of `n` is not known.
    InfixCall,
    /// `defined` is where the function is made.
    ArgumentCount {
        defined: Option<Span>,
    },
    WrongKind {
        user: User,
        got: Kind,
    },
    /// A function of the prelude has met this kind of value where it needs another.
    InPrelude(Kind),
}

pub struct Scene<'a> {
    pub symptom: Symptom<'a>,
    pub span: Span,
    pub spot: Spot<'a, 'a>,
    pub outline: &'a Outline<'a>,
    /// The innermost call that was running.
    pub call: Option<&'a TrailCall>,
    pub state: MachineState<'a>,
    /// The outline's `define` of each name, or `None` if it has several.
    pub definitions: HashMap<&'a str, Option<&'a Item<'a>>>,
}

/// A local name, and the form that binds it.
pub struct Local<'a> {
    pub name: &'a Item<'a>,
    pub form: &'a Item<'a>,
}

impl<'a> Local<'a> {
    /// The expression that gives its value. A parameter has none.
    pub fn value(&self) -> Option<&'a Item<'a>> {
        let is_own = |pair: &&Item| pair.inside.first().is_some_and(|name| name.start == self.name.start);
        self.form.inside[1].inside.iter().find(is_own)?.inside.get(1)
    }
}

impl<'a> Scene<'a> {
    pub fn new(
        symptom: Symptom<'a>,
        span: Span,
        outline: &'a Outline<'a>,
        call: Option<&'a TrailCall>,
        state: MachineState<'a>,
    ) -> Option<Scene<'a>> {
        let mut definitions = HashMap::new();
        for item in &outline.items {
            if let Some(name) = item.defined_name() {
                definitions.entry(name).and_modify(|only| *only = None).or_insert(Some(item));
            }
        }
        Some(Scene { symptom, span, spot: outline.spot(span)?, outline, call, state, definitions })
    }

    pub fn item(&self) -> &'a Item<'a> {
        self.spot.item()
    }

    /// The item and the lists around it, from the innermost outwards.
    pub fn outwards(&self) -> impl Iterator<Item = &'a Item<'a>> {
        self.spot.outwards().map(Spot::item)
    }

    pub fn parse_error(&self) -> Option<ParseError> {
        if let Symptom::Text(TextError::Parse(error)) = self.symptom { Some(*error) } else { None }
    }

    /// Whether the item is a list with the wrong parts, or the wrong part of one.
    pub fn is_misshapen(&self) -> bool {
        self.parse_error().is_some() || matches!(self.symptom, Symptom::ArgumentCount { .. })
    }

    /// Whether the problem may come from how the code is written, and not from what it computes.
    pub fn is_about_notation(&self) -> bool {
        match self.symptom {
            Symptom::WrongKind { user, got } => user == User::Call || got == Kind::Function,
            _ => !matches!(self.symptom, Symptom::InPrelude(_)),
        }
    }

    /// The local names that can be seen here, from the innermost outwards.
    pub fn locals(&self) -> impl Iterator<Item = Local<'a>> {
        let start = self.item().start;
        self.spot.outwards().filter_map(|part| Some((part.index, part.parent()?))).flat_map(
            move |(index, form)| {
                let is_seen = move |name: &&Item| match form.keyword() {
                    Some(Keyword::Letrec) => true,
                    Some(Keyword::Let) => index > 1,
                    _ => name.start < start,
                };
                form.binders().into_iter().rev().filter(is_seen).map(move |name| Local { name, form })
            },
        )
    }

    pub fn local(&self, name: &str) -> Option<Local<'a>> {
        self.locals().find(|local| local.name.text == name)
    }

    /// What is known of the program's own global of this name, if it has one.
    pub fn global(&self, name: &str) -> Option<Known> {
        let in_text =
            self.definitions.get(name).map(|only| only.map(|it| self.at_a_glance(it)).unwrap_or_default());
        if in_text.is_some_and(|known| known.kind.is_some()) {
            return in_text;
        }
        let globals = self.state.globals();
        let Some(slot) = globals.find(globals.scope_of(self.span.source), name) else { return in_text };
        Some(match globals.get(slot) {
            // `check` gives unit to the names whose values it does not know.
            Value::Unit => Known::default(),
            // A closure that some call has made may stand for data, as the lecture's pairs do.
            Value::Closure(it) if it.lambda.name() == name || it.lambda.parameters.is_empty() => {
                Known::of_lambda(&it.lambda)
            }
            other => Known::of_kind(other.kind()),
        })
    }

    /// What is known of the name here. `None` if it has no meaning.
    pub fn known(&self, name: &str) -> Option<Known> {
        let known = match self.local(name) {
            Some(local) => local.value().map(|value| self.at_a_glance(value)).unwrap_or_default(),
            None => self.global(name).or_else(|| self.standard(name))?,
        };
        match self.symptom {
            Symptom::WrongKind { got, .. } if self.item().text == name && known.kind.is_none() => {
                Some(Known::of_kind(got))
            }
            _ => Some(known),
        }
    }

    /// A keyword counts as a function here.
    fn standard(&self, name: &str) -> Option<Known> {
        Some(match (Builtin::named(name), Keyword::named(name)) {
            (Some(builtin), _) => Known::of_function(builtin.arity()),
            (_, Some(Keyword::If)) => Known::of_function(Arity::Exactly(3)),
            (_, Some(keyword)) if keyword.binds() != Binds::Nothing => Known::of_function(Arity::AtLeast(2)),
            (_, Some(_)) => Known::of_function(Arity::AtLeast(0)),
            _ => Known::of_lambda(&self.state.globals().in_prelude(name)?.as_closure()?.lambda),
        })
    }

    /// How many operands the item takes, if it is the name of a function or a form.
    pub fn arity(&self, item: &Item) -> Option<Arity> {
        self.known(item.name()?)?.arity
    }

    pub fn is_unknown(&self, item: &Item) -> bool {
        item.name().is_some_and(|name| self.known(name).is_none())
    }

    pub fn kind_of(&self, item: &Item) -> Option<Kind> {
        item.name().map_or(self.at_a_glance(item), |name| self.known(name).unwrap_or_default()).kind
    }

    /// What the outermost part of an expression shows of its value, or that of a `define` of the value that it names.
    fn at_a_glance(&self, item: &Item) -> Known {
        let kind = match (&item.kind, item.keyword(), &item.inside[..]) {
            (TokenKind::Number(_), ..) => Some(Kind::Number),
            (TokenKind::Text(_), ..) => Some(Kind::String),
            (TokenKind::Boolean(_), ..) => Some(Kind::Boolean),
            (_, Some(Keyword::Lambda | Keyword::Define), [_, list, ..]) if list.is_list() => {
                return Known::of_function(Arity::Exactly(item.binders().len()));
            }
            (_, Some(Keyword::Define), [_, _, value]) => return self.at_a_glance(value),
            _ => item.head().and_then(Builtin::named).and_then(|it| result_kind(it, self.state.options())),
        };
        Known { kind, ..Known::default() }
    }

    /// The item after the edits, as a hint shows it.
    pub fn code_after(&self, item: &Item, edits: &[Edit]) -> Option<String> {
        as_code(&edited(self.outline.text, item.range(), edits)?)
    }
}

/// The text on one line, if it is short enough to show and is well-formed RefLang.
pub fn as_code(text: &str) -> Option<String> {
    let code = Some(outline::joined(&outline::items(text))).filter(|code| code.len() <= MAX_CODE_SHOWN)?;
    let is_plain = !code.contains(|c: char| c == '`' || c.is_control());
    let sexps = reader::read(&code, SourceId::default()).ok()?;
    (is_plain && syntax::parse(&sexps).is_ok()).then_some(code)
}
