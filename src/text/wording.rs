//! Small helpers for the text of messages.

/// `text` with at most `width` characters and no control characters, so it is safe in a message.
pub fn shortened(text: &str, width: usize) -> String {
    let fits = text.chars().nth(width).is_none();
    let kept = if fits { width } else { width.saturating_sub(1) };
    text.chars().take(kept).map(visible).chain((!fits).then_some('…')).collect()
}

/// A control character's picture, such as `␛`; any other character as it is.
pub fn visible(c: char) -> char {
    match c {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// `` `text` ``, cut short.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text, 40))
}

/// Breaks each line between words, and puts `indent` before what runs over. With no `width` it stays as it is.
pub fn wrapped(text: &str, width: Option<usize>, indent: &str) -> String {
    let Some(width) = width else { return text.to_owned() };
    let options = textwrap::Options::new(width.max(20)).subsequent_indent(indent).break_words(false);
    let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
    text.split('\n').map(|line| textwrap::fill(line, &options)).collect::<Vec<_>>().join("\n")
}

/// `1,234,567`
pub fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 cell`, `2,000 cells`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `a, b, c and 4 more`, given the first few of `total` items.
pub fn listed(shown: &[String], total: usize) -> String {
    match shown {
        _ if total > shown.len() => format!("{} and {} more", shown.join(", "), grouped(total - shown.len())),
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

/// The same, given all the items, of which at most `most` are shown.
pub fn listed_up_to(items: &[String], most: usize) -> String {
    listed(&items[..items.len().min(most)], items.len())
}

/// The candidate that `word` is most likely a slip for.
pub fn closest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > 64 {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed = word.chars().count() / 3;
    candidates
        .filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) <= allowed + 1)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Text for an XML element or attribute. Control characters, which XML forbids, become their pictures.
pub fn xml_escaped(text: &str) -> String {
    let text: String = text.chars().map(|c| if c == '\n' { c } else { visible(c) }).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suggestion_is_near_and_is_never_the_word_itself() {
        let guess = |word| closest(word, ["length", "list", "lambda"].into_iter());
        assert_eq!(["lenght", "LIST", "lamda"].map(guess), [Some("length"), Some("list"), Some("lambda")]);
        assert_eq!(["list", "l", "strength"].map(guess), [None; 3]);
    }
}
