//! Draws a diagnostic as rustc does.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use colored::Colorize;

use super::wording::{visible, wrapped};
use super::{Diagnostic, Footer, Label, Sources};

/// Labels further apart than this many bytes are drawn separately, so a report never scans a large file.
const MAX_SNIPPET_BYTES: u32 = 1 << 16;
/// Of a longer line only the part around the label is drawn, for the same reason.
const MAX_WHOLE_LINE: usize = 2000;
const CONTEXT_BYTES: usize = 200;

impl Diagnostic {
    /// The whole report, ending in a line end.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        self.render_within(sources, colour, None)
    }

    /// The same, with its prose wrapped if there is a `width`.
    pub fn render_within(&self, sources: &Sources, colour: bool, width: Option<usize>) -> String {
        let mut report = wrapped(&self.headline().chars().map(visible).collect::<String>(), width, "  ");
        let gutter = self.labels.iter().map(|label| sources.line(label.span).0.to_string().len()).max();
        let note_width = width.map(|width| width.saturating_sub(gutter.unwrap_or(1) + " = help: ".len()));
        if colour {
            let tinted = if self.is_error() { report.bright_red() } else { report.yellow() };
            report = tinted.bold().to_string();
        }
        report.push('\n');
        if self.labels.is_empty() {
            for Footer { kind, text } in &self.footers {
                let heading = kind.heading();
                report += &format!(
                    "  = {heading}: {}\n",
                    wrapped(text, note_width, "").replace('\n', "\n          ")
                );
            }
            return report;
        }
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let notes = self.footers.iter().map(|Footer { kind, text }| {
            let text: String = text.chars().map(|c| if c == '\n' { c } else { visible(c) }).collect();
            Level::NOTE.with_name(kind.heading()).message(wrapped(&text, note_width, ""))
        });
        let group = Group::with_level(level).elements(self.snippets(sources)).elements(notes);
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        report + &renderer.term_width(width.unwrap_or(120).max(40)).render(&[group]) + "\n"
    }

    /// One snippet for each run of nearby labels, in the order that the text was read.
    fn snippets<'a>(&'a self, sources: &'a Sources) -> Vec<Element<'a>> {
        let mut labels: Vec<&Label> = self.labels.iter().collect();
        labels.sort_by_key(|label| label.span);
        let is_on_long_line = |label: &Label| sources.line(label.span).1.len() > MAX_WHOLE_LINE;
        let nearby = |a: &&Label, b: &&Label| {
            let is_close = a.span.source == b.span.source && b.span.start - a.span.start < MAX_SNIPPET_BYTES;
            is_close && !is_on_long_line(a) && !is_on_long_line(b)
        };
        let elements = |run: &[&'a Label]| {
            let first = run[0].span;
            let last = run[run.len() - 1].span;
            let path: String = sources.get(first.source).name.chars().map(visible).collect();
            let lines = sources.line(first).1.start..sources.line(last).1.end;
            if !is_on_long_line(run[0]) {
                return vec![snippet(run, lines, sources).path(path).into()];
            }
            let (line, column) = sources.line_and_column(first);
            let text = &sources.get(first.source).text;
            let at = first.start as usize;
            let start = text.floor_char_boundary(at.saturating_sub(CONTEXT_BYTES)).max(lines.start);
            let end = text.ceil_char_boundary(at + 2 * CONTEXT_BYTES).min(lines.end);
            vec![
                Origin::path(path).line(line).char_column(column).into(),
                snippet(run, start..end, sources).into(),
            ]
        };
        labels.chunk_by(nearby).flat_map(elements).collect()
    }
}

/// The bytes `shown` of the labels' source.
fn snippet<'a>(
    labels: &[&'a Label],
    shown: Range<usize>,
    sources: &'a Sources,
) -> Snippet<'a, Annotation<'a>> {
    let annotations = labels.iter().map(|label| {
        // A form of many lines is marked on its first.
        let range = sources.range(label.span);
        let end = range.end.min(sources.line(label.span).1.end).min(shown.end).max(range.start);
        let kind = if label.primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        let text = (!label.text.is_empty()).then_some(label.text.as_str());
        kind.span(range.start - shown.start..end - shown.start).label(text)
    });
    let text = &sources.get(labels[0].span.source).text[shown.clone()];
    Snippet::source(text).line_start(sources.line(labels[0].span).0).annotations(annotations)
}
