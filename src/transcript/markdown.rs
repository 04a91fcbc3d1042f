//! Finds the sessions in a Markdown file.

use std::ops::Range;

use super::parse::after_dollar;

/// The lines inside each fenced block that holds a session.
pub fn sessions(lines: &[&str]) -> Vec<Range<usize>> {
    let (mut blocks, mut next) = (Vec::new(), 0);
    while let Some((at, (marks, kind))) = (next..lines.len()).find_map(|at| Some((at, fence(lines[at])?))) {
        let closes = |line: &&str| {
            fence(line).is_some_and(|(closing, rest)| closing.starts_with(marks) && rest.is_empty())
        };
        let end = lines[at + 1..].iter().position(closes).map_or(lines.len(), |length| at + 1 + length);
        if is_session(&lines[at + 1..end], kind) {
            blocks.push(at + 1..end);
        }
        next = end + 1;
    }
    blocks
}

/// The fence's marks, and what follows them.
pub fn fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    let mark = line.chars().next().filter(|c| "`~".contains(*c))?;
    let (marks, rest) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    (marks.len() >= 3 && !rest.contains('`')).then_some((marks, rest.trim()))
}

/// A shell has a `$` prompt too, and its commands do not start with a bracket or a colon.
fn is_session(lines: &[&str], kind: &str) -> bool {
    let is_shell = ["sh", "bash", "zsh", "shell", "console", "powershell"].contains(&kind);
    let mut inputs = lines.iter().filter_map(|line| after_dollar(line.trim_start()));
    inputs.any(|input| !is_shell || input.trim_start().starts_with(['(', ':']))
}
