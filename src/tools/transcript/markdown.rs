//! Finds the fenced blocks of a Markdown file, in quotes and list items too.
//!
//! It takes more than CommonMark does, such as a fence that is indented too far or stands inside HTML. A strict
//! parser would skip those sessions in silence.

/// A fenced block.
pub struct Block<'t> {
    /// The index of its first line in the file.
    pub start: usize,
    /// The word after the opening fence, such as `scheme`.
    pub kind: &'t str,
    /// Without the `>` marks of any quotes around it.
    pub lines: Vec<&'t str>,
}

pub fn blocks<'t>(lines: &[&'t str]) -> Vec<Block<'t>> {
    let (mut blocks, mut next) = (Vec::new(), 0);
    while let Some(line) = lines.get(next) {
        next += 1;
        let (quotes, rest) = after_markers(line);
        let Some((marks, kind)) = fence(rest) else { continue };
        let mut block = Block { start: next, kind, lines: Vec::new() };
        // A block also ends where its quote does.
        while let Some(line) = lines.get(next).and_then(|line| unquoted(line, quotes)) {
            next += 1;
            if fence(line).is_some_and(|(closing, rest)| closing.starts_with(marks) && rest.is_empty()) {
                break;
            }
            block.lines.push(line);
        }
        blocks.push(block);
    }
    blocks
}

/// The fence's marks, and what follows them.
pub fn fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let mark = line.chars().next().filter(|c| "`~".contains(*c))?;
    let (marks, rest) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    (marks.len() >= 3 && !rest.contains('`')).then_some((marks, rest.trim()))
}

/// How many quotes the line is in, and what follows their marks and those of any list items.
fn after_markers(mut line: &str) -> (usize, &str) {
    let mut quotes = 0;
    loop {
        line = line.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let after_digits = line.trim_start_matches(|c: char| c.is_ascii_digit());
        let list_marks: &[char] =
            if after_digits.len() < line.len() { &['.', ')'] } else { &['-', '*', '+'] };
        if let Some(rest) = line.strip_prefix('>') {
            (quotes, line) = (quotes + 1, rest);
        } else if let Some(rest) =
            after_digits.strip_prefix(list_marks).filter(|it| it.starts_with([' ', '\t']))
        {
            line = rest;
        } else {
            return (quotes, line);
        }
    }
}

/// `None` unless the line is inside that many quotes.
fn unquoted(mut line: &str, quotes: usize) -> Option<&str> {
    for _ in 0..quotes {
        let rest = line.trim_start().strip_prefix('>')?;
        line = rest.strip_prefix(' ').unwrap_or(rest);
    }
    Some(line)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(text: &str) -> Vec<(usize, String)> {
        let lines: Vec<&str> = text.lines().collect();
        blocks(&lines).iter().map(|block| (block.start, block.lines.join("|"))).collect()
    }

    #[test]
    fn a_fence_may_open_in_a_quote_or_on_a_list_marker() {
        assert_eq!(found("> ```\n> a\n>\n> ```\n```\n> b\n```"), [(1, "a|".into()), (5, "> b".into())]);
        assert_eq!(found("- ```\n  a\n  ```\n10. > ~~~\n    > b"), [(1, "  a".into()), (4, "b".into())]);
    }

    #[test]
    fn a_block_ends_with_its_quote_or_at_a_fence_as_long_as_its_own() {
        assert_eq!(found("> ```\n> a\nprose\n````\n```\n````"), [(1, "a".into()), (4, "```".into())]);
    }
}
