//! Draws a diagnostic as rustc does.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use colored::Colorize;

use super::diagnostic::Label;
use super::wording::visible;
use super::{Diagnostic, Sources};

/// Labels further apart than this many bytes are drawn separately, so a report never scans a large file.
const SHARED_SNIPPET_BYTES: u32 = 1 << 16;

impl Diagnostic {
    /// The whole report, ending in a line end.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let mut report: String = self.headline.chars().map(visible).collect();
        if colour {
            let tinted = if self.is_error() { report.bright_red() } else { report.yellow() };
            report = tinted.bold().to_string();
        }
        report.push('\n');
        if self.labels.is_empty() {
            for (heading, text) in &self.notes {
                report += &format!("  = {heading}: {text}\n");
            }
            return report;
        }
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let notes = self.notes.iter().map(|(heading, text)| {
            let text: String = text.chars().map(|c| if c == '\n' { c } else { visible(c) }).collect();
            Level::NOTE.with_name(*heading).message(text)
        });
        let group = Group::with_level(level).elements(self.snippets(sources)).elements(notes);
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        report + &renderer.term_width(120).render(&[group]) + "\n"
    }

    /// One snippet for each run of nearby labels, in the order that the text was read.
    fn snippets<'a>(&'a self, sources: &'a Sources) -> Vec<Snippet<'a, Annotation<'a>>> {
        let mut labels: Vec<&Label> = self.labels.iter().collect();
        labels.sort_by_key(|label| label.span);
        let nearby = |a: &&Label, b: &&Label| {
            a.span.source == b.span.source && b.span.start - a.span.start < SHARED_SNIPPET_BYTES
        };
        labels.chunk_by(nearby).map(|run| snippet(run, sources)).collect()
    }
}

fn snippet<'a>(labels: &[&'a Label], sources: &'a Sources) -> Snippet<'a, Annotation<'a>> {
    let source = sources.get(labels[0].span.source);
    let (first_number, first_line) = sources.line(labels[0].span);
    let (_, last_line) = sources.line(labels[labels.len() - 1].span);
    let annotations = labels.iter().map(|label| {
        // A form of many lines is marked on its first.
        let range = sources.range(label.span);
        let end = range.end.min(sources.line(label.span).1.end).max(range.start);
        let kind = if label.primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        let text = (!label.text.is_empty()).then_some(label.text.as_str());
        kind.span(range.start - first_line.start..end - first_line.start).label(text)
    });
    Snippet::source(&source.text[first_line.start..last_line.end])
        .line_start(first_number)
        .path(source.name.chars().map(visible).collect::<String>())
        .annotations(annotations)
}
