//! A timeline of one scene in Graphviz's language.

use super::scene::{Key, Kind};
use super::svg::{DANGLING, colours};
use super::timeline::{Timeline, Track};
use crate::text::wording::xml_escaped;

pub fn draw(timeline: &Timeline) -> String {
    let mut dot = "digraph heap {\n  rankdir=LR;\n  node [shape=plain, fontname=\"monospace\"];\n".to_owned();
    let captions: Vec<String> =
        timeline.captions.values().flatten().map(|caption| escaped(caption)).collect();
    if !captions.is_empty() {
        dot.push_str(&format!("  label=<{}>;\n", captions.join("<br/>")));
    }
    // The names are one table, and so is each frame.
    let table_of = |index: usize| match timeline.tracks[index].key {
        Key::Name(_) => "names".to_owned(),
        Key::Stack(place, _) => format!("frame{place}"),
        _ => format!("n{index}"),
    };
    let shown: Vec<usize> =
        (0..timeline.tracks.len()).filter(|&index| timeline.tracks[index].is_shown()).collect();
    for members in shown.chunk_by(|&a, &b| table_of(a) == table_of(b)) {
        let id = table_of(members[0]);
        let mut rows = String::new();
        let mut arrows = String::new();
        for &member in members {
            for (place, field) in
                timeline.tracks[member].slots.iter().flat_map(|it| it.field.values()).enumerate()
            {
                let port = format!("p{member}_{place}");
                let content = escaped(if field.target.is_some() { "" } else { &field.text });
                rows += &match field.label.as_str() {
                    "" => format!("<tr><td colspan=\"2\" port=\"{port}\">{content} </td></tr>"),
                    label => {
                        format!("<tr><td>{}</td><td port=\"{port}\">{content} </td></tr>", escaped(label))
                    }
                };
                let style = if field.dangles {
                    format!(" [style=dashed, color=\"{DANGLING}\"]")
                } else {
                    String::new()
                };
                let end = |to: usize| {
                    table_of(to)
                        + &if timeline.tracks[to].is_in_heap() { String::new() } else { format!(":p{to}_0") }
                };
                arrows.extend(
                    field.target.map(|target| format!("  {id}:{port}:e -> {}{style};\n", end(target))),
                );
            }
        }
        dot += &format!("  {id} [label=<{}>];\n{arrows}", table(&timeline.tracks[members[0]], &rows));
    }
    dot + "}\n"
}

fn table(first: &Track, rows: &str) -> String {
    let heading = &first.heading.0[0].1;
    let [_, fill, stroke] = colours(first.kind, heading.condition);
    let (border, title) = match heading.condition.fault() {
        Some(words) => {
            ("border=\"1\" style=\"dashed\" cellspacing=\"3\"", format!("{} · {words}", heading.title))
        }
        _ if matches!(first.kind, Kind::Name | Kind::Variable) => {
            ("border=\"0\" cellspacing=\"0\"", "names".to_owned())
        }
        _ => ("border=\"0\" cellspacing=\"0\"", heading.words()),
    };
    let heading = format!("<tr><td colspan=\"2\" bgcolor=\"{fill}\">{}</td></tr>", escaped(&title));
    format!("<table {border} cellborder=\"1\" cellpadding=\"4\" color=\"{stroke}\">{heading}{rows}</table>")
}

/// Graphviz reads `\N` and its like even in an HTML label.
fn escaped(text: &str) -> String {
    xml_escaped(text).replace('\\', "\\\\")
}
