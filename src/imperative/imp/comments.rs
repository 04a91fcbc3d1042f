//! A comment that was probably meant as "not equal".

use crate::lang::{SourceId, Span};
use crate::text::{Diagnostic, Sources};

pub const NOT_EQUAL: &str = "`!` starts a comment, which runs to the end of the line; \"not equal\" is `\\=`";

/// Where the line's comment starts, if that is with `!=` and after some code.
pub fn inequality_in(line: &str) -> Option<usize> {
    line.find('!').filter(|&at| {
        line[at..].starts_with("!=") && !line[at..].starts_with("!==") && !line[..at].trim().is_empty()
    })
}

/// In IMP, `b := a != 1` is legal, and means `b := a`.
pub fn inequality_as_comment(source: SourceId, sources: &Sources) -> Option<Diagnostic> {
    let mut start = 0;
    for line in sources.get(source).text.split_inclusive('\n') {
        if let Some(at) = inequality_in(line) {
            let warning = Diagnostic::warning("the rest of this line is a comment");
            return Some(warning.at(Span::new(source, start + at..start + at + 2), "").help(NOT_EQUAL));
        }
        start += line.len();
    }
    None
}
