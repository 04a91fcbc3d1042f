//! A snapshot in Graphviz's language.

use super::{DANGLING_COLOUR, Look, dangles, field_text, look};
use crate::inspect::snapshot::{Field, Snapshot};
use crate::source::wording::xml_escaped;

pub fn draw(snapshot: &Snapshot) -> String {
    let mut dot = "digraph heap {\n  rankdir=LR;\n  node [shape=plain, fontname=\"monospace\"];\n".to_owned();
    let is_empty = snapshot.names.is_empty() && snapshot.nodes.is_empty();
    let caption = snapshot.left_out().or(is_empty.then(|| "the heap is empty".to_owned()));
    dot.extend(caption.map(|caption| format!("  label=\"{caption}\";\n")));
    if !snapshot.names.is_empty() {
        let look =
            Look { heading: "names".to_owned(), fill: "#ffffff", stroke: super::INK, is_dashed: false };
        dot += &record("names", &look, &snapshot.names, snapshot);
    }
    for (index, node) in snapshot.nodes.iter().enumerate() {
        dot += &record(&format!("n{index}"), &look(node), &node.fields, snapshot);
    }
    dot + "}\n"
}

/// A box, and the arrows that leave it.
fn record(
    id: &str,
    Look { heading, fill, stroke, is_dashed }: &Look,
    fields: &[Field],
    snapshot: &Snapshot,
) -> String {
    let (mut rows, mut arrows) = (String::new(), String::new());
    for (port, field) in fields.iter().enumerate() {
        let content = escaped(field_text(field, snapshot));
        rows += &match field.label.as_str() {
            "" => format!("<tr><td colspan=\"2\" port=\"p{port}\">{content} </td></tr>"),
            label => format!("<tr><td>{}</td><td port=\"p{port}\">{content} </td></tr>", escaped(label)),
        };
        let style = if dangles(field, snapshot) {
            format!(" [style=dashed, color=\"{DANGLING_COLOUR}\"]")
        } else {
            String::new()
        };
        arrows.extend(field.target.map(|target| format!("  {id}:p{port}:e -> n{target}{style};\n")));
    }
    let border = if *is_dashed {
        "border=\"1\" style=\"dashed\" cellspacing=\"3\""
    } else {
        "border=\"0\" cellspacing=\"0\""
    };
    let heading = format!("<tr><td colspan=\"2\" bgcolor=\"{fill}\">{}</td></tr>", escaped(heading));
    format!(
        "  {id} [label=<<table {border} cellborder=\"1\" cellpadding=\"4\" color=\"{stroke}\">{heading}{rows}</table>>];\n{arrows}"
    )
}

/// Graphviz reads `\N` and its like even in an HTML label.
fn escaped(text: &str) -> String {
    xml_escaped(text).replace('\\', "\\\\")
}
