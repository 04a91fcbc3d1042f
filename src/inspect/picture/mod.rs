//! A snapshot as boxes and arrows.

mod dot;
mod json;
mod layout;
mod routes;
mod svg;

use std::path::Path;

use super::Snapshot;
use super::snapshot::{Field, Node, Shape};
use super::status::Status;
use crate::source::{Diagnostic, ErrorKind, path, write};

#[derive(Clone, Copy)]
pub enum PictureFormat {
    Svg,
    Dot,
    Json,
}

impl PictureFormat {
    pub fn of_path(path: &Path) -> Result<PictureFormat, Diagnostic> {
        match path::ending(path).as_str() {
            // Such as `-`, a device or a pipe.
            "" if write::is_standard_output(path) || (path.exists() && !write::would_replace(path)) => {
                Ok(PictureFormat::Svg)
            }
            "svg" => Ok(PictureFormat::Svg),
            "dot" => Ok(PictureFormat::Dot),
            "json" => Ok(PictureFormat::Json),
            _ => {
                let message =
                    format!("expected a file that ends in .svg, .dot or .json, got `{}`", path.display());
                Err(Diagnostic::error(ErrorKind::File, message))
            }
        }
    }

    /// Whether a file that starts with `text` is a picture in this format.
    pub fn is_format_of(self, text: &str) -> bool {
        match self {
            PictureFormat::Svg => text.contains("<svg"),
            PictureFormat::Dot => text.trim_start().starts_with("digraph"),
            PictureFormat::Json => {
                text.split_whitespace().take(2).eq(["{", "\"names\":"]) && text.contains("\"nodes\"")
            }
        }
    }

    pub fn draw(self, snapshot: &Snapshot) -> String {
        match self {
            PictureFormat::Svg => svg::draw(snapshot),
            PictureFormat::Dot => dot::draw(snapshot),
            PictureFormat::Json => json::draw(snapshot),
        }
    }
}

/// How a box is drawn. Whatever is wrong with it is also said in its heading, for print and for the colour-blind.
struct Look {
    heading: String,
    fill: &'static str,
    stroke: &'static str,
    is_dashed: bool,
}

fn look(node: &Node) -> Look {
    let (remark, fill, stroke) = match node.shape {
        Shape::Cell { status: Status::StillReachable, .. } => (None, "#dbeafe", "#1e40af"),
        Shape::Cell { status, .. } => (Some(status.words()), "#fef3c7", "#92400e"),
        Shape::Dangling { was_allocated: true, .. } => (Some("freed"), "#fee2e2", DANGLING_COLOUR),
        Shape::Dangling { .. } => (Some("never allocated"), "#fee2e2", DANGLING_COLOUR),
        Shape::Pair => (None, "#f1f5f9", INK),
        Shape::Closure => (None, "#dcfce7", "#166534"),
    };
    let heading = remark.map_or(node.title.clone(), |remark| format!("{} · {remark}", node.title));
    Look { heading, fill, stroke, is_dashed: remark.is_some() }
}

const INK: &str = "#1e293b";
const DANGLING_COLOUR: &str = "#b91c1c";

fn dangles(field: &Field, snapshot: &Snapshot) -> bool {
    field.target.is_some_and(|target| matches!(snapshot.nodes[target].shape, Shape::Dangling { .. }))
}

/// What stands in a field's box, beside any arrow.
fn field_text<'s>(field: &'s Field, snapshot: &Snapshot) -> &'s str {
    match field.target {
        None => &field.value,
        Some(_) if dangles(field, snapshot) => "dangling",
        Some(_) => "",
    }
}
