//! Adds the causes of a failure to its report: where its wrong value came from, and which calls freed its cell.

use super::calls::{self, line_of};
use super::failure;
use super::limits::HAS_COMMAND_LINE;
use crate::imperative::{cell_name, shown_name};
use crate::lang::Span;
use crate::lang::machine::{Failure, Limit, Reason, Wanted};
use crate::lang::reader::{Name, TokenKind};
use crate::lang::runtime::{Kind, RefVal, Value};
use crate::lang::syntax::{Builtin, Keyword, Lambda, Rule};
use crate::session::past::{Causes, Hop, HopKind, Origin, Source, WrongValue, cell_of};
use crate::session::state::MachineState;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, Lexer, Purpose, Sources};

/// A longer call is not written out in a hint.
const MAX_REWRITE_BYTES: u32 = 100;
/// A longer function is not searched for the uses of a parameter.
const MAX_FUNCTION_BYTES: u32 = 1 << 14;
/// A value that has been copied more often has been through places that the report does not mark.
const MAX_HOPS_MARKED: usize = 4;
/// Running out of memory this many calls deep suggests a recursion without end.
const MIN_RUNAWAY_DEPTH: usize = 100_000;

/// The whole report of a failure.
pub fn explain(failure: &Failure, causes: &Causes, state: MachineState) -> Diagnostic {
    let sources = state.sources();
    let mut report =
        failure::explain(failure, state).notes_before_help(calls::trail_notes(&failure.calls, state));
    let is_variable = cell_of(&failure.reason).is_some_and(|cell| cell_name(cell, sources).is_some());
    // The marks show where a scope ends, so only a call's values would add anything.
    if causes.freeing_calls.iter().any(|call| !is_variable || !call.arguments.is_empty()) {
        let chain = calls::chain(causes.freeing_calls.iter().map(|call| &**call));
        let ending = if is_variable { "its scope ended" } else { "freed" };
        let site = causes.freeing_calls.last().map(|call| call.site).filter(|site| !site.in_library());
        let place = site.map_or(String::new(), |site| format!(", called at {}", line_of(site, sources)));
        report = report.notes_before_help([format!("{ending} in {chain}{place}")]);
    }
    if causes.is_over_budget {
        let command = why_command(sources);
        report = report.notes_before_help([format!(
            "this session has run for long, so only {command} will look for the cause"
        )]);
    }
    let depth: usize = failure.calls.calls.iter().map(|call| call.times).sum();
    if matches!(failure.reason, Reason::Limit(Limit::Memory)) && depth >= MIN_RUNAWAY_DEPTH {
        report = report.help("these calls take memory too: check that each one moves towards a base case");
    }
    let Some(wrong) = &causes.wrong_value else { return report };
    let advice =
        if sources.is_translated(failure.span) { None } else { advice(&failure.reason, wrong, state) };
    let blamed = advice.as_ref().and_then(|advice| advice.hop).or_else(|| passing(wrong).last());
    report = with_labels(report, wrong, blamed, failure.span, sources);
    match advice {
        Some(advice) => report.without_help().help(advice.help),
        None if wrong.origin.hops().count() > MAX_HOPS_MARKED => report.notes_before_help([format!(
            "{} lists each place that the value has been through",
            why_command(sources)
        )]),
        None => report,
    }
}

fn why_command(sources: &Sources) -> &'static str {
    let is_at_prompt = sources.latest().any(|(_, source)| source.purpose == Purpose::Input);
    if is_at_prompt || !HAS_COMMAND_LINE { "`:why`" } else { "`:why`, after `reflang -i FILE`," }
}

/// Marks the copying that is `blamed`, the latest store, and the place that made the value.
fn with_labels(
    mut report: Diagnostic,
    wrong: &WrongValue,
    blamed: Option<&Hop>,
    used: Span,
    sources: &Sources,
) -> Diagnostic {
    let store = wrong.origin.hops().find(|hop| matches!(hop.kind, HopKind::Stored { .. }));
    let mut made = wrong.origin.made.map(|(span, _)| span).filter(|span| !is_within(*span, used));
    let mut marked: Vec<Span> = vec![used];
    for hop in blamed.into_iter().chain(store) {
        let is_store = matches!(hop.kind, HopKind::Stored { .. });
        let place = if is_store && made != Some(hop.source.span) { hop.form } else { hop.source.span };
        if marked.iter().any(|other| is_within(place, *other)) {
            continue;
        }
        let action = action(hop, sources);
        let words = match made.take_if(|made| *made == place) {
            Some(_) => format!("made here, and {action}"),
            None => format!("{action} here"),
        };
        marked.push(place);
        report = report.also(place, words);
    }
    match made {
        Some(made) => report.also(made, "the value was made here"),
        None => report,
    }
}

fn is_within(inner: Span, outer: Span) -> bool {
    inner.source == outer.source && outer.start <= inner.start && inner.end <= outer.end
}

fn action(hop: &Hop, sources: &Sources) -> String {
    let name = |name: &Name| quoted(shown_name(name, hop.form, sources));
    match &hop.kind {
        HopKind::Passed(function, _) if function.span.in_library() => {
            format!("passed to {}", quoted(function.name()))
        }
        HopKind::Passed(function, index) => format!("passed as {}", name(&function.parameters[*index])),
        HopKind::Named(bound) => format!("named {}", name(bound)),
        HopKind::Stored { .. } if sources.is_translated(hop.form) => "assigned".to_owned(),
        HopKind::Stored { loc, .. } => format!("stored in loc:{loc}"),
        HopKind::PutInPair => "put in a pair".to_owned(),
    }
}

/// A line for each place that the value has been through, from the one that made it.
pub fn journey(origin: &Origin, sources: &Sources) -> Vec<String> {
    let line = |what: String, span: Span| {
        format!("{what} at {}: {}", line_of(span, sources), sources.excerpt(span, 50))
    };
    let mut lines: Vec<String> = origin.made.iter().map(|(span, _)| line("made".to_owned(), *span)).collect();
    if origin.has_gap {
        lines.push("… some copying is left out …".to_owned());
    }
    // A translation gives names of its own to values.
    let is_shown = |hop: &&Hop| {
        !(matches!(hop.kind, HopKind::Named(_) | HopKind::PutInPair) && sources.is_translated(hop.form))
    };
    let hops: Vec<&Hop> = origin.hops().filter(is_shown).collect();
    lines.extend(hops.iter().rev().map(|hop| line(action(hop, sources), hop.form)));
    lines
}

/// The calls that brought the value to its use, the latest first. It goes back for as long as each call only passed
/// on a parameter of its own.
fn passing(wrong: &WrongValue) -> impl Iterator<Item = &Hop> {
    let mut source = wrong.used;
    wrong.origin.hops().take_while(move |hop| {
        let is_variable = std::mem::replace(&mut source, hop.source).rule == Rule::Variable;
        is_variable && matches!(hop.kind, HopKind::Passed(..))
    })
}

struct Advice<'o> {
    /// The copying that it is about.
    hop: Option<&'o Hop>,
    help: String,
}

/// `None` if the value's past does not show a better place to repair than its use.
fn advice<'o>(reason: &Reason, wrong: &'o WrongValue, state: MachineState) -> Option<Advice<'o>> {
    let (wanted, got) = match reason {
        Reason::NotAFunction(got) => (Wanted::Kind(Kind::Function), got),
        Reason::NotABoolean { got, .. } => (Wanted::Kind(Kind::Boolean), got),
        Reason::WrongKind { expected, got, .. } => (*expected, got),
        _ => return None,
    };
    let sources = state.sources();
    match got {
        Value::Ref(cell) if got.kind() == Kind::Reference => {
            // At the end of a linked list, the cell holds the empty list in place of a node.
            let content = state.heap().get(cell.key)?;
            let would_do = admits(wanted, content.kind()) || matches!(content, Value::Nil);
            would_do.then(|| {
                own_reference_in_list(wrong, cell, content, sources)
                    .or_else(|| stored_reference(wrong, wanted, sources))
                    .or_else(|| passed_reference(wrong, sources))
            })?
        }
        Value::Nil if matches!(wanted, Wanted::Pair | Wanted::Kind(Kind::Function)) => {
            empty_list(wrong, sources)
        }
        Value::Unit => unit(wrong),
        _ if wanted == Wanted::Kind(Kind::Reference) => passed_content(wrong, sources),
        _ => None,
    }
}

fn admits(wanted: Wanted, kind: Kind) -> bool {
    match wanted {
        Wanted::Kind(only) => kind == only,
        Wanted::Pair | Wanted::List => kind == Kind::List,
        Wanted::WholeNumber | Wanted::NotNegative => kind == Kind::Number,
        Wanted::Ordered => matches!(kind, Kind::Number | Kind::String | Kind::List),
        Wanted::ValueAfterField => false,
    }
}

/// `(set! stack (cons x stack))`, after which the rest of the list is the list's own cell.
fn own_reference_in_list<'o>(
    wrong: &'o WrongValue,
    cell: &RefVal,
    content: &Value,
    sources: &Sources,
) -> Option<Advice<'o>> {
    content.as_pair()?.cdr.as_reference().filter(|rest| rest.is_same_cell(cell))?;
    let hop = wrong.origin.hops().find(|hop| matches!(hop.kind, HopKind::PutInPair))?;
    if hop.source.rule != Rule::Variable {
        return None;
    }
    let repaired = rewritten(hop, &format!("(deref {})", sources.text(hop.source.span)), sources)?;
    let help = format!("the list ends in the reference to its own cell; write {repaired}");
    Some(Advice { hop: Some(hop), help })
}

/// `(set! a b)`, where `a` held the kind of value that is wanted, and `b` is a reference.
fn stored_reference<'o>(wrong: &'o WrongValue, wanted: Wanted, sources: &Sources) -> Option<Advice<'o>> {
    let hop = wrong.origin.hops().find(|hop| !matches!(hop.kind, HopKind::Passed(..)))?;
    let HopKind::Stored { replaced: Some(replaced), .. } = hop.kind else { return None };
    let is_new_cell = hop.source.rule == Rule::Builtin(Builtin::Ref);
    // A link that held the empty list may be meant to hold a reference, unless that comes from a call.
    let is_slip = admits(wanted, replaced) || replaced == Kind::List && hop.source.rule == Rule::Call;
    if !is_slip {
        return None;
    }
    let value = match hop.source.operand.filter(|_| is_new_cell) {
        Some(initial) => sources.text(initial).to_owned(),
        None => format!("(deref {})", sources.text(hop.source.span)),
    };
    let help =
        format!("a reference was stored in place of a value; write {}", rewritten(hop, &value, sources)?);
    Some(Advice { hop: Some(hop), help })
}

/// `(getFst (getSnd head))`. A function that uses its parameter as a reference has been given the right thing.
fn passed_reference<'o>(wrong: &'o WrongValue, sources: &Sources) -> Option<Advice<'o>> {
    let takes_a_value = |hop: &&Hop| matches!(&hop.kind, HopKind::Passed(function, index) if !uses_as_reference(function, *index, sources));
    let hop = passing(wrong).take_while(takes_a_value).last()?;
    let HopKind::Passed(function, _) = &hop.kind else { return None };
    // Whoever writes `(f (ref 1))` means to pass a cell, so the `deref` is missing inside `f`.
    if hop.source.rule == Rule::Builtin(Builtin::Ref) && !function.span.in_library() {
        return None;
    }
    let call = rewritten(hop, &format!("(deref {})", sources.text(hop.source.span)), sources)?;
    let help = format!(
        "{} needs the value in the cell, and not the reference; write {call}",
        quoted(function.name())
    );
    Some(Advice { hop: Some(hop), help })
}

/// `(swap (deref a) (deref b))`
fn passed_content<'o>(wrong: &'o WrongValue, sources: &Sources) -> Option<Advice<'o>> {
    let hop = passing(wrong).last()?;
    let HopKind::Passed(function, _) = &hop.kind else { return None };
    let Source { rule: Rule::Builtin(Builtin::Deref), operand: Some(reference), .. } = hop.source else {
        return None;
    };
    let name = quoted(function.name());
    let reference = quoted(&sources.excerpt(reference, 30));
    let help = format!(
        "{name} needs the reference, and not the value in its cell; pass {reference} with no `deref`"
    );
    Some(Advice { hop: Some(hop), help })
}

/// A walk has run off the end of a list.
fn empty_list<'o>(wrong: &'o WrongValue, sources: &Sources) -> Option<Advice<'o>> {
    let hop = passing(wrong).next();
    // If the empty list is written at the place of its use, there is no walk.
    wrong.origin.hops().next()?;
    let used = if wrong.used.span.in_library() { hop?.source.span } else { wrong.used.span };
    let subject = quoted(&sources.excerpt(used, 30));
    let help =
        format!("{subject} is the empty list, as at the end of a list; test for that with `null?` first");
    Some(Advice { hop: passing(wrong).last(), help })
}

fn unit(wrong: &WrongValue) -> Option<Advice<'_>> {
    let help = match wrong.origin.made?.1 {
        Rule::Keyword(Keyword::Cond) => {
            "a `cond` gives unit when none of its tests holds; add an `else` clause".to_owned()
        }
        Rule::Keyword(Keyword::While) => "a `while` gives unit; put the result after the loop".to_owned(),
        Rule::Builtin(last @ (Builtin::Display | Builtin::Newline | Builtin::Free))
            if wrong.used.rule != Rule::Builtin(last) =>
        {
            format!(
                "`{}` gives unit, and a body gives the value of its last expression; put the result last",
                last.name()
            )
        }
        _ => return None,
    };
    Some(Advice { hop: None, help })
}

/// The hop's form, with `replacement` in place of the expression that gave the value.
fn rewritten(hop: &Hop, replacement: &str, sources: &Sources) -> Option<String> {
    let Hop { form, source: Source { span, .. }, .. } = *hop;
    if form.end - form.start > MAX_REWRITE_BYTES || !is_within(span, form) {
        return Some(format!("{} there", quoted(replacement)));
    }
    let before = sources.text(Span { end: span.start, ..form });
    let after = sources.text(Span { start: span.end, ..form });
    let code = format!("{before}{replacement}{after}");
    // A comment would swallow the rest, once the lines are joined.
    let has_comment = Lexer::new(&code).any(|token| matches!(token.kind, TokenKind::Comment));
    (!has_comment).then(|| format!("`{}`", code.lines().map(str::trim).collect::<Vec<_>>().join(" ")))
}

fn uses_as_reference(function: &Lambda, parameter: usize, sources: &Sources) -> bool {
    if function.span.end - function.span.start > MAX_FUNCTION_BYTES {
        return true;
    }
    let mut follows_heap_form = false;
    Lexer::new(sources.text(function.span)).any(|token| {
        let name = if let TokenKind::Name(name) = &token.kind { Some(name) } else { None };
        let is_heap_form = matches!(
            name.and_then(|name| Builtin::named(name)),
            Some(Builtin::Deref | Builtin::Assign | Builtin::Free)
        );
        std::mem::replace(&mut follows_heap_form, is_heap_form)
            && name == Some(&function.parameters[parameter])
    })
}
