//! Tells a student what a drill's program does, step by step, with the line and the text of each step.

use crate::imperative::types::Type;
use crate::imperative::{
    Language, Phrase, PhraseKind, cell_name, cell_type, is_internal_cell, language_at, phrase_text, values,
};
use crate::lang::Span;
use crate::lang::machine::{CellOperation, Event, Stop};
use crate::lang::reader::Name;
use crate::lang::runtime::{RefVal, Role, Usage, Value};
use crate::lang::syntax::{Keyword, Rule};
use crate::session::past::Stack;
use crate::session::{MachineState, Observer};
use crate::text::values::summary;
use crate::text::wording::{counted, listed_up_to, shortened};
use crate::text::{Diagnostic, ErrorKind, Purpose, Sources};

/// The run is stopped after this many lines, since it may never end.
const MAX_LINES: usize = 2000;
/// A longer trace shows its start and its end.
const MAX_LINES_SHOWN: usize = 40;
const MAX_CODE_WIDTH: usize = 34;
const MAX_VALUE_WIDTH: usize = 30;
const MAX_INDENTATION: usize = 8;
const MAX_NAMES_LISTED: usize = 6;
/// The run is also stopped after this many events, since a loop may give no lines.
const MAX_EVENTS: usize = 200_000;

#[derive(Default)]
pub struct Trace {
    lines: Vec<String>,
    events: usize,
    /// The expressions that have started and not ended.
    open: Vec<Expression>,
    /// How many calls and `let`s the next line is inside.
    depth: usize,
    stack: Stack,
}

struct Expression {
    span: Span,
    rule: Rule,
    /// Whether the student can see it: it is RefLang that the teacher wrote, or a phrase of another language.
    is_visible: bool,
    has_bound_names: bool,
    /// Whether a line has said what it did.
    is_told: bool,
}

impl Trace {
    pub fn is_full(&self) -> bool {
        self.lines.len() >= MAX_LINES || self.events >= MAX_EVENTS
    }

    pub fn text(&self) -> String {
        let mut lines = self.lines.clone();
        if self.is_full() {
            lines.truncate(MAX_LINES_SHOWN / 2);
            lines.push("… and so on".to_owned());
        } else if lines.len() > MAX_LINES_SHOWN + 1 {
            let middle = MAX_LINES_SHOWN / 2..lines.len() - MAX_LINES_SHOWN / 2;
            let note = format!("… {}", counted(middle.len(), "more step"));
            lines.splice(middle, [note]);
        }
        lines.join("\n")
    }

    /// Adds the step that has failed. No event tells of that.
    pub fn fail(&mut self, error: &Diagnostic, sources: &Sources) {
        let Some(span) = self.place().or(error.span()) else { return };
        let cause = match error.kind {
            Some(ErrorKind::UseAfterFree) if !sources.is_translated(span) => "its cell has been freed",
            _ => &error.message,
        };
        self.add(span, &format!("{} fails: {cause}", code(span, sources)), sources);
        self.open.clear();
        self.depth = 0;
        self.stack = Stack::default();
    }

    /// The innermost expression that the student can see.
    fn place(&self) -> Option<Span> {
        self.open.iter().rfind(|it| it.is_visible).map(|it| it.span)
    }

    fn add(&mut self, span: Span, words: &str, sources: &Sources) {
        let source = sources.get(span.source);
        let is_shown_to_student = source.purpose == Purpose::Input;
        let place = if is_shown_to_student { "line ".to_owned() } else { format!("{}:", source.name) };
        let indentation = "  ".repeat(self.depth.min(MAX_INDENTATION));
        self.lines.push(format!("{place}{:<2} {indentation}{words}", sources.line(span).0));
    }

    /// Adds a line about the innermost expression.
    fn tell(&mut self, words: &str, sources: &Sources) {
        if let Some(expression) = self.open.iter_mut().rfind(|it| it.is_visible) {
            expression.is_told = true;
            let span = expression.span;
            self.add(span, words, sources);
        }
    }

    fn in_reflang(&mut self, event: &Event, span: Span, sources: &Sources) {
        let text = code(span, sources);
        match *event {
            Event::Bind { names, values } => {
                let Some(form) = self.open.last_mut() else { return };
                let is_first = !std::mem::replace(&mut form.has_bound_names, true);
                self.add(span, &format!("a `let` starts, with {}", bindings(names, values)), sources);
                self.depth += usize::from(is_first);
            }
            Event::Call { closure, arguments, is_tail } => {
                let parameters = &closure.lambda.parameters;
                let with = if arguments.is_empty() { "" } else { ", with " };
                self.tell(&format!("{text} starts{with}{}", bindings(parameters, arguments)), sources);
                self.depth += usize::from(!is_tail);
            }
            Event::Define { name, value } if value.as_closure().is_none() => {
                self.tell(&format!("{name} is now {}", summary(value, MAX_VALUE_WIDTH)), sources);
            }
            Event::Cell { operation, cell, value } => {
                let value = summary(value, MAX_VALUE_WIDTH);
                let words = match operation {
                    CellOperation::Allocate => format!("{text} makes {cell}, which holds {value}"),
                    CellOperation::Read => format!("{text} reads {value} from {cell}"),
                    CellOperation::Write => format!("{text} puts {value} in {cell}"),
                    CellOperation::Free => format!("{text} removes {cell}"),
                    CellOperation::Collect => format!("the collector removes {cell}"),
                };
                self.tell(&words, sources);
            }
            _ => {}
        }
    }

    fn leave_reflang(&mut self, ended: &Expression, value: &Value, sources: &Sources) {
        let text = code(ended.span, sources);
        let shown = summary(value, MAX_VALUE_WIDTH);
        let words = match ended.rule {
            _ if ended.has_bound_names => {
                self.depth = self.depth.saturating_sub(1);
                format!("the `let` ends, and gives {shown}")
            }
            // The lines about cells say which location a name holds.
            Rule::Variable if value.as_closure().is_some() || value.as_reference().is_some() => return,
            Rule::Variable => format!("{text} is {shown}"),
            Rule::Number | Rule::Boolean | Rule::Text | Rule::Keyword(Keyword::Lambda | Keyword::Define) => {
                return;
            }
            Rule::Builtin(_) if ended.is_told => return,
            _ if matches!(value, Value::Unit) => return,
            _ if value.as_closure().is_some() => format!("{text} gives a function"),
            _ => format!("{text} gives {shown}"),
        };
        self.add(ended.span, &words, sources);
    }

    /// In the other languages, only the changes to variables and objects are told.
    fn change(
        &self,
        operation: CellOperation,
        cell: &RefVal,
        value: &Value,
        state: MachineState,
    ) -> Option<String> {
        let sources = state.sources();
        if is_internal_cell(cell, sources) || matches!(value, Value::Members(_)) {
            return None;
        }
        if cell.usage.get() == Usage::Member {
            let (object, names) = self.holders(state, |object| has_part(object, cell, state))?;
            let contents =
                values::written(&Value::Ref(object.clone()), &Type::Unknown, state.heap(), MAX_VALUE_WIDTH);
            let family = values::cell_title(&object, state.heap(), sources);
            return (operation == CellOperation::Write)
                .then(|| format!("the {family} of {names} becomes {contents}"));
        }
        let is_variable = cell_name(cell, sources).is_some();
        // In CLU such a cell is about to become a part of an object.
        if !is_variable && self.place().is_some_and(|span| language_at(span, sources) == Some(Language::Clu))
        {
            return None;
        }
        let name = values::cell_title(cell, state.heap(), sources);
        let now = self.describe(cell, value, state);
        match operation {
            CellOperation::Allocate => Some(format!("{name} is new, and {now}")),
            CellOperation::Write => Some(format!("{name} now {now}")),
            CellOperation::Free if is_variable => {
                Some(format!("{name} is gone, because its scope has ended"))
            }
            CellOperation::Free => Some(format!("{name} is gone")),
            CellOperation::Read | CellOperation::Collect => None,
        }
    }

    /// `holds 4`, `points at a` or `refers to the same array as a`.
    fn describe(&self, cell: &RefVal, value: &Value, state: MachineState) -> String {
        let sources = state.sources();
        let of = cell_type(cell, sources).unwrap_or(&Type::Unknown);
        let shown = values::written(value, of, state.heap(), MAX_VALUE_WIDTH);
        let Some(target) = value.as_reference() else {
            return if matches!(value, Value::Unset) {
                "has no value".to_owned()
            } else {
                format!("holds {shown}")
            };
        };
        let title = values::cell_title(target, state.heap(), sources);
        if target.role == Role::Plain {
            return format!("points at {title}");
        }
        let other =
            self.variables(state).find(|(variable, held)| variable.key != cell.key && held.key == target.key);
        match other.and_then(|(variable, _)| cell_name(&variable, sources)) {
            Some(name) => format!("refers to the same {title} as {name}"),
            None => format!("refers to its own {title}, {shown}"),
        }
    }

    /// Each variable that refers to something, with that thing.
    fn variables(&self, state: MachineState) -> impl Iterator<Item = (RefVal, RefVal)> {
        let globals = state.globals().with_places().map(|(_, value, _)| value);
        let mut found: Vec<(RefVal, RefVal)> = Vec::new();
        for variable in globals.chain(self.stack.values()).filter_map(Value::as_reference) {
            let is_new = cell_name(variable, state.sources()).is_some()
                && found.iter().all(|(known, _)| known.key != variable.key);
            let held = state.heap().get(variable.key).and_then(Value::as_reference).filter(|_| is_new);
            found.extend(held.map(|held| (variable.clone(), held.clone())));
        }
        found.into_iter()
    }

    /// The first object that `is_wanted`, and the names of the variables that refer to it.
    fn holders(&self, state: MachineState, is_wanted: impl Fn(&RefVal) -> bool) -> Option<(RefVal, String)> {
        let holders: Vec<(RefVal, RefVal)> =
            self.variables(state).filter(|(_, held)| is_wanted(held)).collect();
        let names: Vec<String> = holders
            .iter()
            .filter_map(|(variable, _)| Some(cell_name(variable, state.sources())?.to_owned()))
            .collect();
        Some((holders.first()?.1.clone(), listed_up_to(&names, MAX_NAMES_LISTED)))
    }

    fn in_other_language(&mut self, event: &Event, span: Span, state: MachineState) {
        let sources = state.sources();
        let words = match *event {
            Event::Cell { operation, cell, value } => {
                self.change(operation, cell, value, state).or_else(|| {
                    let is_change = operation == CellOperation::Write && cell.usage.get() == Usage::Member;
                    is_change.then(|| format!("{} changes an object", code(span, sources)))
                })
            }
            Event::Enter { mark, .. } => Phrase::of(mark).and_then(|phrase| match phrase.kind {
                PhraseKind::CopyOut => Some("the call ends, and a parameter is copied out".to_owned()),
                PhraseKind::Call | PhraseKind::ProcedureCall => {
                    Some(format!("{} starts", code(span, sources)))
                }
                _ => None,
            }),
            Event::Output(text) if !text.trim().is_empty() => {
                Some(format!("{} is printed", shortened(text.trim(), MAX_VALUE_WIDTH)))
            }
            _ => None,
        };
        if let Some(words) = words {
            self.tell(&words, sources);
        }
    }
}

impl Observer for Trace {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        let sources = state.sources();
        self.events += 1;
        self.stack.follow(event);
        match *event {
            Event::Enter { rule, span, mark, .. } => {
                let is_visible = !sources.is_translated(span) || Phrase::of(mark).is_some();
                self.open.push(Expression { span, rule, is_visible, has_bound_names: false, is_told: false });
            }
            Event::Leave(value) => {
                if let Some(ended) = self.open.pop().filter(|it| !sources.is_translated(it.span)) {
                    self.leave_reflang(&ended, value, sources);
                }
            }
            Event::Return(_) => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        match self.place() {
            Some(span) if sources.is_translated(span) => self.in_other_language(event, span, state),
            Some(span) => self.in_reflang(event, span, sources),
            None => {}
        }
        if self.is_full() { Err(Stop::Enough) } else { Ok(()) }
    }
}

fn code(span: Span, sources: &Sources) -> String {
    if sources.is_translated(span) {
        phrase_text(span, sources, MAX_CODE_WIDTH)
    } else {
        sources.excerpt(span, MAX_CODE_WIDTH)
    }
}

/// `p = loc:0 and n = 2`
fn bindings(names: &[Name], values: &[Value]) -> String {
    let binding = |(name, value)| format!("{name} = {}", summary(value, MAX_VALUE_WIDTH));
    let all: Vec<String> = names.iter().zip(values).map(binding).collect();
    if all.is_empty() { String::new() } else { listed_up_to(&all, MAX_NAMES_LISTED) }
}

fn has_part(object: &RefVal, part: &RefVal, state: MachineState) -> bool {
    let Some(Value::Members(members)) = state.heap().get(object.key) else { return false };
    members.cells.iter().filter_map(Value::as_reference).any(|member| member.key == part.key)
}
