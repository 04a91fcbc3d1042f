//! What a student typed in a platform's text box, which a download holds as HTML.

/// Elements whose text the platform wrote, or that a page does not show.
const SKIPPED_ELEMENTS: [&str; 4] = ["title", "h1", "script", "style"];
/// Elements that end a line. A `//` comment needs its line to end.
const LINE_ELEMENTS: [&str; 6] = ["p", "br", "div", "li", "pre", "tr"];
const ENTITIES: [(&str, char); 10] = [
    ("lt", '<'),
    ("gt", '>'),
    ("amp", '&'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("ldquo", '“'),
    ("rdquo", '”'),
    ("lsquo", '‘'),
    ("rsquo", '’'),
];
const MAX_ENTITY_BYTES: usize = 10;

/// What Blackboard writes for a text box that was not used.
const UNUSED_BOX: &str = "There is no student submission text data for this assignment.";

/// What a student typed, as a receipt of Blackboard's holds it.
pub struct Receipt<'r> {
    pub text_box: Option<&'r str>,
    pub comments: &'r str,
}

impl Receipt<'_> {
    /// It is `None` if the receipt's labels are not in English.
    pub fn of(text: &str) -> Option<Receipt<'_>> {
        let (typed, rest) = text.split_once("\nSubmission Field:")?.1.rsplit_once("\nComments:")?;
        Some(Receipt {
            text_box: Some(typed).filter(|it| !["", UNUSED_BOX].contains(&it.trim())),
            comments: rest.rsplit_once("\nFiles:").map_or(rest, |(comments, _)| comments),
        })
    }
}

/// The text that the HTML shows.
pub fn plain_text(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    let mut is_skipping = false;
    for piece in pieces {
        let starts_tag = piece.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
        let Some((tag, after)) = piece.split_once('>').filter(|_| starts_tag) else {
            if !is_skipping {
                text.extend(["<", piece]);
            }
            continue;
        };
        let element =
            tag.split(['/', ' ', '\n']).find(|word| !word.is_empty()).unwrap_or_default().to_lowercase();
        if SKIPPED_ELEMENTS.contains(&element.as_str()) {
            is_skipping = !tag.starts_with('/') && !tag.ends_with('/');
        } else if LINE_ELEMENTS.contains(&element.as_str()) && !text.ends_with('\n') {
            text.push('\n');
        }
        if !is_skipping {
            text += after;
        }
    }
    without_entities(&text)
}

fn without_entities(html: &str) -> String {
    let mut pieces = html.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, after)| Some((entity(name)?, after))) {
            Some((character, after)) => text.extend(std::iter::once(character).chain(after.chars())),
            None => text.extend(["&", piece]),
        }
    }
    text
}

/// The character for `lt`, `#60` or `#x3c`.
fn entity(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#').filter(|_| name.len() <= MAX_ENTITY_BYTES) else {
        return ENTITIES.iter().find(|(known, _)| *known == name).map(|(_, character)| *character);
    };
    let code =
        number.strip_prefix(['x', 'X']).map_or(number.parse(), |digits| u32::from_str_radix(digits, 16));
    char::from_u32(code.ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paragraphs_end_lines_and_entities_are_decoded_once() {
        let html = "<title>HW</title><h1>HW: <b>A</b></h1><P dir=ltr>// a<br/>(&lt; 1&nbsp;&#50;)</p>(< &amp;lt; &#x41; &c";
        assert_eq!(plain_text(html), "\n// a\n(< 1 2)\n(< &lt; A &c");
    }
}
