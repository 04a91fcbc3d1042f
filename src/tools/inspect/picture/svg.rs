//! A layout as SVG: in parts that come and go, for the stepper, or as one image.
//!
//! Colours are attributes, which every viewer knows. A page may override them by class.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::{Value as Json, json};
use unicode_width::UnicodeWidthStr;

use super::layout::Layout;
use super::route::Arrow;
use super::scene::{Condition, Heading, Key, Kind};
use super::shape::{Medium, Point, Rect, Shape, SlotShape};
use super::timeline::{Slot, Track};
use super::walk::BOXES_PER_FRAME;
use crate::text::wording::xml_escaped;
use crate::tools::inspect::graph::NodeId;

/// A step of the grid, in pixels.
const STEP: Point = (9, 12);
pub const INK: &str = "#1e293b";
pub const DANGLING: &str = "#b91c1c";
const FAINT: &str = "#475569";
const FONT: &str = "font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"15\"";

/// A slide of about 1600 by 1100 pixels, without the room for captions.
pub const SLIDE: Medium =
    Medium { is_text: false, width: 1600 / STEP.0, height: 1100 / STEP.1 - 4, is_scaled: false };
/// What is left for the picture on a laptop's screen.
pub const PANE: Medium =
    Medium { is_text: false, width: 860 / STEP.0, height: 620 / STEP.1, is_scaled: true };

/// Later parts are drawn over earlier ones.
#[derive(Default)]
pub struct Parts {
    pub list: Vec<Part>,
    /// In pixels.
    pub size: Point,
    index: HashMap<(String, Subject), usize>,
}

pub struct Part {
    pub markup: String,
    pub scenes: Vec<Range<usize>>,
    pub subject: Subject,
}

/// What a click on a part is about.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    Nothing,
    Object(Key),
    /// A cell that is drawn inside the field that points at it.
    InnerCell {
        title: String,
        first_scene: usize,
    },
}

impl Subject {
    /// The stepper's `history.js` describes the format.
    pub fn to_json(&self, history_of: impl Fn(NodeId) -> Option<usize>) -> Json {
        match self {
            Subject::Nothing => Json::Null,
            Subject::Object(Key::Node(node)) => json!(history_of(*node).map(|it| json!({ "history": it }))),
            Subject::Object(Key::Name(name)) => json!({ "global": &**name }),
            Subject::Object(Key::Stack(place, row)) => {
                json!({ "frame": place / BOXES_PER_FRAME, "row": row })
            }
            Subject::InnerCell { title, first_scene } => json!({ "title": title, "since": first_scene }),
        }
    }
}

pub fn draw(layout: &Layout) -> String {
    let Parts { list, size: (width, height), .. } = parts(layout);
    let body: String = list.into_iter().map(|part| part.markup + "\n").collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" {FONT}>\n\
         <title>Names and the heap</title>\n<rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

pub fn parts(layout: &Layout) -> Parts {
    let mut parts = Parts::default();
    let (mut width, height) = layout.placement.size;
    for (track, shape) in layout.timeline.tracks.iter().zip(&layout.placement.shapes) {
        if !matches!(track.kind, Kind::Name | Kind::Variable) {
            let markup = |heading| object(track.kind, heading, shape.rect, layout.medium);
            for (scenes, heading) in track.heading.0.iter() {
                parts.add(markup(heading), scenes, Subject::Object(track.key.clone()));
            }
        }
        for (slot, at) in track.slots.iter().zip(&shape.slots) {
            parts.slot(track, slot, shape, at, layout.medium);
        }
    }
    for arrow in &layout.arrows {
        let runs = layout.timeline.tracks[arrow.source].slots[arrow.slot].field.0.iter();
        for (scenes, field) in runs.filter(|(_, field)| field.target == Some(arrow.target)) {
            parts.add(line(arrow, field.dangles), scenes, Subject::Nothing);
        }
    }
    let mut lines = 0;
    for (scenes, captions) in &layout.timeline.captions.0 {
        for (caption, line) in captions.iter().zip(0..) {
            let at = Rect { x: 1, y: height - 1 + 2 * line, width: caption.width() as i32 + 3, height: 2 };
            parts.add(
                format!("<g class=\"caption\">{}</g>", text(caption, at, false, "faint", FAINT)),
                scenes,
                Subject::Nothing,
            );
            width = width.max(at.right());
            lines = lines.max(line + 1);
        }
    }
    Parts { size: (width * STEP.0, (height + 2 * lines) * STEP.1), ..parts }
}

impl Parts {
    fn add(&mut self, markup: String, scenes: &Range<usize>, subject: Subject) {
        let index = *self.index.entry((markup, subject)).or_insert_with_key(|(markup, subject)| {
            self.list.push(Part { markup: markup.clone(), scenes: Vec::new(), subject: subject.clone() });
            self.list.len() - 1
        });
        match self.list[index].scenes.last_mut() {
            Some(last) if last.end == scenes.start => last.end = scenes.end,
            _ => self.list[index].scenes.push(scenes.clone()),
        }
    }

    fn slot(&mut self, track: &Track, slot: &Slot, shape: &Shape, at: &SlotShape, medium: Medium) {
        let [label, inner, value] = [at.label, at.inner, at.value].map(|rect| rect.inside(shape.rect));
        let subject = match slot.inner.as_ref().and_then(|(heading, _)| heading.0.first()) {
            Some((scenes, heading)) => {
                Subject::InnerCell { title: heading.title.clone(), first_scene: scenes.start }
            }
            None => Subject::Object(track.key.clone()),
        };
        for (scenes, heading) in slot.inner.iter().flat_map(|(heading, _)| &heading.0) {
            let whole = Rect { width: value.right() - inner.x, height: value.bottom() - inner.y, ..inner };
            self.add(titled(Kind::Cell, heading, whole, inner, medium), scenes, subject.clone());
        }
        let is_row = matches!(track.kind, Kind::Name | Kind::Variable);
        for (scenes, field) in &slot.field.0 {
            let name = medium.cut(slot.label(field));
            let (class, colour) = if is_row { ("ink", INK) } else { ("faint", FAINT) };
            let edge = if is_row || label.width * label.height == 0 {
                String::new()
            } else {
                frame(label, "none", FAINT, "rule", "")
            };
            let frame_value = if slot.inner.is_none() && !shape.is_upright && at.inner.height > 0 {
                Rect { y: inner.y, height: inner.height + value.height, ..value }
            } else {
                value
            };
            let content = if field.target.is_some() { String::new() } else { medium.cut(&field.text) };
            let parts = [
                edge,
                text(&name, label, !shape.is_upright, class, colour),
                frame(frame_value, "none", if is_row { INK } else { FAINT }, "rule value", ""),
                text(&content, value, !shape.is_upright, "ink", INK),
            ];
            self.add(format!("<g class=\"field\">{}</g>", parts.concat()), scenes, subject.clone());
        }
    }
}

/// A box's class, fill and stroke.
pub fn colours(kind: Kind, condition: Condition) -> [&'static str; 3] {
    match (kind, condition) {
        (_, Condition::Lost(_)) => ["lost", "#fef3c7", "#92400e"],
        (_, Condition::Gone(_)) => ["gone", "#fee2e2", DANGLING],
        (Kind::Cell | Kind::Array | Kind::Record, _) => ["cell", "#dbeafe", "#1e40af"],
        (Kind::Closure, _) => ["closure", "#dcfce7", "#166534"],
        (Kind::Frame, _) => ["frame", "#ede9fe", "#5b21b6"],
        _ => ["data", "#f1f5f9", INK],
    }
}

fn object(kind: Kind, heading: &Heading, rect: Rect, medium: Medium) -> String {
    titled(kind, heading, rect, Rect { height: 2, ..rect }, medium)
}

fn titled(kind: Kind, heading: &Heading, whole: Rect, band: Rect, medium: Medium) -> String {
    let [class, fill, stroke] = colours(kind, heading.condition);
    let (style, remark) = match heading.condition.fault() {
        Some(words) => (" stroke-width=\"2.5\" stroke-dasharray=\"6 4\"", format!("<title>{words}</title>")),
        _ => (" stroke-width=\"1.5\"", String::new()),
    };
    let tint = frame(band, fill, "none", "tint", "");
    let edge = frame(whole, "none", stroke, "edge", style);
    format!(
        "<g class=\"box {class}\">{remark}{tint}{edge}{}</g>",
        text(&medium.heading_text(heading), band, false, "title", stroke)
    )
}

fn frame(Rect { x, y, width, height }: Rect, fill: &str, stroke: &str, class: &str, style: &str) -> String {
    let x = x * STEP.0;
    let y = y * STEP.1;
    let width = width * STEP.0;
    let height = height * STEP.1;
    format!(
        "<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\" stroke=\"{stroke}\"{style}/>"
    )
}

fn text(text: &str, at: Rect, is_centred: bool, class: &str, colour: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let x = at.x * STEP.0 + if is_centred { (at.width - text.width() as i32) * STEP.0 / 2 } else { STEP.0 };
    let y = (at.y + 1) * STEP.1 + 5;
    let text = xml_escaped(text);
    format!(
        "<text class=\"{class}\" x=\"{x}\" y=\"{y}\" fill=\"{colour}\" xml:space=\"preserve\">{text}</text>"
    )
}

fn line(Arrow { points, .. }: &Arrow, dangles: bool) -> String {
    let points: Vec<Point> = points.iter().map(|(x, y)| (x * STEP.0, y * STEP.1)).collect();
    let (start_x, start_y) = points[0];
    let before = points[points.len() - 2];
    let (x, y) = points[points.len() - 1];
    let across = (x - before.0).signum();
    let down = (y - before.1).signum();
    let [a, b] =
        [4, -4].map(|side| format!("{},{}", x - 9 * across + side * down, y - 9 * down + side * across));
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
    let (class, colour, dashes, remark) = if dangles {
        ("arrow dangling", DANGLING, " stroke-dasharray=\"5 4\"", "<title>dangling</title>")
    } else {
        ("arrow", INK, "", "")
    };
    format!(
        "<g class=\"{class}\">{remark}<circle cx=\"{start_x}\" cy=\"{start_y}\" r=\"4\" fill=\"{colour}\"/>\
         <polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\"{dashes}/>\
         <path d=\"M{x},{y} L{a} L{b} z\" fill=\"{colour}\"/></g>",
        points.join(" ")
    )
}
