//! Derivations in the rules of the lectures on While, TinyC and IMP.
//!
//! The evaluator runs the translation as usual. `record` notes each phrase of the user's program that is evaluated,
//! with the `state` before and after it. Then one file for each lecture writes that record in the lecture's rules.

mod imp;
mod record;
mod rule;
mod state;
mod statics;
mod tinyc;
mod whilelang;

use std::collections::HashMap;

pub use record::PhraseRecorder;
use record::{End, Node};
use rule::Rule;
use state::State;
pub use statics::statics;

use super::Piece::{Code, Math, Words};
use super::{Derivation, Formula};
use crate::imperative::{Language, PhraseKind, phrase_text};
use crate::lang::Span;
use crate::lang::machine::with_room;
use crate::lang::reader::Text;
use crate::text::Sources;
use crate::text::wording::shortened;

/// Where a line goes: under the conclusion that it is a premise of, or at the top.
type Under = Option<usize>;

struct Writer<'r> {
    language: Language,
    nodes: &'r [Node],
    sources: &'r Sources,
    code_width: usize,
    derivation: Derivation,
    /// The last line that has no result.
    unfinished: Under,
    /// For a stack that a TinyC assignment has made, its number and its `g@x ← v`.
    updates: HashMap<usize, Formula>,
}

impl<'r> Writer<'r> {
    fn text(&self, span: Span) -> String {
        phrase_text(span, self.sources, self.code_width)
    }

    /// The text of one of the phrase's parts, whether or not that has run.
    fn part(&self, node: &Node, index: usize) -> Option<String> {
        node.phrase.parts.get(index).copied().flatten().map(|span| self.text(span))
    }

    fn children(&self, node: &Node) -> Vec<&'r Node> {
        node.children.iter().map(|&child| &self.nodes[child]).collect()
    }

    fn condition(&mut self, under: Under, formula: Formula) {
        self.derivation.add(under, None, formula);
    }

    fn output(&mut self, under: Under, node: &Node) {
        let printed = Text::from_content(node.printed.trim_end_matches('\n'));
        if node.end.is_some() {
            self.condition(under, vec![Words("prints "), Code(format!("\"{}\"", printed.spelling))]);
        }
    }

    /// Adds the line `start ⇓ result`, with `=` in IMP. The result is `?` if the phrase has not ended.
    fn line(
        &mut self,
        under: Under,
        rule: Rule,
        start: Formula,
        end: Option<&End>,
        result: impl FnOnce(&End) -> Formula,
    ) -> Under {
        let sign = Math(if self.language == Language::Imp { " = " } else { " ⇓ " });
        let line = self.derivation.add(
            under,
            Some(rule.name()),
            [start, vec![sign], end.map_or(vec![Math("?")], result)].concat(),
        );
        self.unfinished = if end.is_none() { Some(line) } else { self.unfinished };
        Some(line)
    }

    /// The judgement of a statement, in the language's notation.
    fn judgement(&mut self, under: Under, rule: Rule, text: &str, before: State, end: Option<&End>) -> Under {
        let text = Code(shortened(text, self.code_width));
        match self.language {
            Language::While => {
                self.line(under, rule, vec![before.sigma(), Math(", "), text], end, whilelang::outcome)
            }
            Language::TinyC => self.line(under, rule, tinyc::pair(before, text), end, tinyc::outcome),
            _ => self
                .line(under, rule, imp::applied("execute", text, before), end, |end| vec![end.after.sto()]),
        }
    }

    /// Writes any phrase. This recursion goes as deep as the program's calls did, so it may need more stack.
    fn statement(&mut self, under: Under, node: &'r Node) {
        with_room(|| match self.language {
            Language::While => self.while_statement(under, node),
            Language::TinyC => self.tinyc_phrase(under, node, &self.text(node.span)),
            _ => self.imp_phrase(under, node),
        })
    }

    /// Writes `s1; s2; s3` as `s1; (s2; s3)`. `ran` are the statements that have run, and `end` is how the sequence
    /// ended.
    fn sequence(&mut self, mut under: Under, whole: &Node, ran: &[&'r Node], end: Option<&End>) {
        let parts: Vec<Span> = whole.phrase.parts.iter().flatten().copied().collect();
        for (index, &node) in ran.iter().enumerate() {
            let position = parts.partition_point(|part| part.end < node.span.end).min(parts.len() - 1);
            let goes_on = index + 1 < ran.len();
            if position + 1 < parts.len() || goes_on {
                let rule = match node.end.as_ref().and_then(|end| end.jump.as_ref()) {
                    None => Rule::Seq,
                    Some((PhraseKind::Return, _)) => Rule::SeqReturn,
                    Some(_) if goes_on => Rule::SeqGoto,
                    Some(_) => Rule::SeqJump,
                };
                under = self.judgement(
                    under,
                    rule,
                    &self.text(parts[position].to(parts[parts.len() - 1])),
                    node.before,
                    end,
                );
            }
            self.statement(under, node);
        }
    }
}
