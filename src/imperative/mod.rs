//! TinyC, While, IMP and CLU, translated to RefLang s-expressions.
//!
//! Each piece of a translation carries the span of the text that it came from. So errors, traces and pictures
//! point into the user's own file, and the evaluator needs to know nothing of these languages.

mod clu;
mod emit;
mod errors;
mod expression;
mod facts;
pub mod help;
pub mod if_chain;
mod imp;
mod language;
mod layout;
pub mod lexer;
mod listing;
mod nested_scopes;
mod phrase;
pub mod problem;
mod progress;
mod scope;
pub mod tinyc;
mod tokens;
pub mod types;
pub mod values;
mod whilelang;

pub use emit::PhraseMarker;
pub use facts::{
    Facts, NameRole, Translated, answer_type, cell_name, cell_type, expression_type, is_internal_cell,
    language_at, locals, returns_nothing, shown_name, users_name,
};
pub use imp::comments::inequality_in;
pub use language::{Language, is_program};
pub use layout::listing;
use lexer::Vocabulary;
pub use phrase::{Phrase, PhraseKind};
use problem::{Problem, ProblemKind};
pub use progress::{Outline, Progress, progress};
pub use scope::{Declarations, Global};
use tokens::Tokens;

use crate::lang::reader::{MAX_NESTING, Sexp, SexpKind};
use crate::lang::{SourceId, Span};
use crate::text::wording::shortened;
use crate::text::{Purpose, Sources};

const MAX_NAMES_FOR_SUGGESTIONS: usize = 200;

/// What a front end is told, besides the text.
#[derive(Clone, Copy)]
struct Request<'a> {
    purpose: Purpose,
    /// The declarations from earlier inputs in this language that this text may need.
    earlier: &'a [&'a Global],
    marks: PhraseMarker,
}

#[derive(Default)]
pub struct Translation {
    pub forms: Vec<Sexp>,
    pub globals: Vec<Global>,
    pub warnings: Vec<Problem>,
    pub facts: Facts,
}

/// The translation, or else the syntax error or every static error.
type TranslationResult = Result<Translation, Vec<Problem>>;

/// The file name and the text of the RefLang functions that this language's translations call.
pub fn support(language: Language) -> (&'static str, &'static str) {
    match language {
        Language::Clu => ("clu/support.scm", include_str!("clu/support.scm")),
        _ => ("support.scm", include_str!("support.scm")),
    }
}

fn vocabulary(language: Language) -> &'static Vocabulary {
    match language {
        Language::TinyC => &tinyc::parse::VOCABULARY,
        Language::While => &whilelang::VOCABULARY,
        Language::Imp => &imp::VOCABULARY,
        Language::Clu => &clu::VOCABULARY,
    }
}

pub fn keywords(language: Language) -> &'static [&'static str] {
    vocabulary(language).keywords
}

pub fn line_comment(language: Language) -> &'static str {
    vocabulary(language).line_comment
}

/// The tokens before the first thing that the lexer cannot read.
pub fn readable_tokens(language: Language, text: &str) -> Vec<lexer::Token> {
    let tokens = |text| lexer::tokenize(text, SourceId::default(), vocabulary(language));
    tokens(text).or_else(|error| tokens(&text[..error.span.start as usize])).unwrap_or_default()
}

/// Checks the source and translates it. It may use the names in `scope`, which earlier inputs have declared.
pub fn translate(
    language: Language,
    sources: &Sources,
    id: SourceId,
    scope: &Declarations,
    marks: PhraseMarker,
) -> TranslationResult {
    let source = sources.get(id);
    // Only the earlier names that the text mentions matter, so an input costs the same however many there are.
    let attempt = |latest: usize| -> TranslationResult {
        let mut tokens = Tokens::new(&source.text, id, vocabulary(language)).map_err(|error| vec![error])?;
        let earlier = scope.select(language, tokens.names(), latest);
        let request = Request { purpose: source.purpose, earlier: &earlier, marks };
        let translated = match language {
            Language::TinyC => tinyc::translate(&mut tokens, request),
            Language::While => whilelang::translate(&mut tokens, request),
            Language::Imp => imp::translate(&mut tokens, request),
            Language::Clu => clu::translate(&mut tokens, request),
        };
        translated.map_err(|errors| errors.into_iter().map(|error| tokens.with_unclosed(error)).collect())
    };
    // After an error the text is translated again with more earlier names, so that a similar one can be suggested.
    let mut translation = attempt(0).or_else(|_| attempt(MAX_NAMES_FOR_SUGGESTIONS))?;
    if language == Language::Imp {
        translation.warnings.extend(imp::comments::inequality_as_comment(id, sources));
    }
    match translation.forms.iter().find_map(|form| too_deep(form, MAX_NESTING)) {
        Some(span) => Err(vec![Problem::new(ProblemKind::NestedTooDeeply, span)]),
        None => Ok(translation),
    }
}

fn too_deep(sexp: &Sexp, room: usize) -> Option<Span> {
    let items = if let SexpKind::Marked(_, inside) = &sexp.kind {
        std::slice::from_ref(&**inside)
    } else {
        sexp.items()?
    };
    if room == 0 { Some(sexp.span) } else { items.iter().find_map(|item| too_deep(item, room - 1)) }
}

/// The span's text on one line, without its comments, and cut short to `width` characters.
pub fn phrase_text(span: Span, sources: &Sources, width: usize) -> String {
    let whole = sources.text(span);
    let language = language_at(span, sources);
    let text = &whole[..whole.floor_char_boundary(width * 32)];
    let tokens = language.and_then(|language| lexer::tokenize(text, span.source, vocabulary(language)).ok());
    let Some(tokens) = tokens else { return sources.excerpt(span, width) };
    let mut line = String::new();
    let mut end = 0;
    for Span { start, end: next_end, .. } in tokens.iter().map(|token| token.span) {
        if start > end && end > 0 {
            line.push(' ');
        }
        line += &text[start as usize..next_end as usize];
        end = next_end;
    }
    if text.len() < whole.len() {
        line.push('…');
    }
    shortened(&line, width)
}
