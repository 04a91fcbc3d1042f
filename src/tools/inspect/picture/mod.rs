//! The heap as boxes and arrows.
//!
//! `walk` makes a `scene`, which shows one moment. A `timeline` joins any number of scenes. Its `layout` gives each
//! box a `shape` and a `place`, and finds a `route` for each arrow. Then `svg` or `text` draws the layout.

mod dot;
mod forest;
mod layout;
mod place;
mod route;
mod scene;
mod selection;
mod shape;
mod svg;
mod text;
mod timeline;
mod walk;

use std::path::Path;

use layout::Layout;
pub(super) use scene::Condition;
pub(super) use selection::Selection;
pub(super) use timeline::Timeline;
pub(super) use walk::{MAX_NAMES, scene};

use super::status::Status;
use super::{Snapshot, json};
use crate::host::{path, write};
use crate::session::MachineState;
use crate::session::past::Stack;
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::inspect::graph::HeapGraph;

/// Lost cells matter most and are met last, so this many are given their places first.
const ROOM_FOR_LOST_CELLS: usize = 25;

#[derive(Clone, Copy)]
pub enum PictureFormat {
    Svg,
    Dot,
    Json,
}

impl PictureFormat {
    pub fn of_path(path: &Path) -> Result<PictureFormat, Diagnostic> {
        match path::extension(path).as_str() {
            // A path with no extension may be `-`, a device or a pipe.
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

    /// `None` if it is interrupted.
    pub fn draw(self, state: MachineState, stack: &Stack) -> Option<String> {
        Some(match self {
            PictureFormat::Svg => svg::draw(&laid_out(state, stack, svg::SLIDE)?),
            PictureFormat::Dot => dot::draw(&still(state, stack).map(Timeline::with_lists_joined)?),
            PictureFormat::Json => json::draw(&Snapshot::with_frames(state, stack)?),
        })
    }
}

/// The heap in box characters; `None` if it is interrupted.
pub fn text_picture(state: MachineState, stack: &Stack, columns: usize) -> Option<String> {
    Some(text::draw(&laid_out(state, stack, text::medium(columns))?))
}

/// Like [`text_picture`], but with only what one definition reaches.
pub fn text_picture_of(name: &str, state: MachineState, columns: usize) -> Option<String> {
    let mut selection = Selection::default();
    let mut timeline = Timeline::default();
    selection.focus = Some(name.into());
    timeline.add(scene(&mut selection, state, &Stack::default(), &|_| Condition::Live));
    let layout = Layout::of(timeline, text::medium(columns), state.interrupt());
    if state.interrupt().is_raised() { None } else { Some(text::draw(&layout)) }
}

/// The heap as SVG, laid out for half of a laptop's screen.
pub fn pane_picture(state: MachineState, stack: &Stack) -> Option<String> {
    Some(svg::draw(&laid_out(state, stack, svg::PANE)?))
}

pub(super) fn animated_picture(timeline: Timeline, state: MachineState) -> svg::Parts {
    svg::parts(&Layout::of(timeline, svg::PANE, state.interrupt()))
}

fn laid_out(state: MachineState, stack: &Stack, medium: shape::Medium) -> Option<Layout> {
    let layout = Layout::of(still(state, stack)?, medium, state.interrupt());
    if state.interrupt().is_raised() { None } else { Some(layout) }
}

fn still<'m>(state: MachineState<'m>, stack: &'m Stack) -> Option<Timeline> {
    let graph = HeapGraph::of(state, stack, None)?;
    let condition_of = |key| match graph.status(key) {
        Status::StillReachable => Condition::Live,
        status => Condition::Lost(Some(status)),
    };
    let unreached = || graph.cells_with(&[Status::DefinitelyLost, Status::IndirectlyLost, Status::Garbage]);
    let mut selection = Selection::default();
    for cell in unreached().take(ROOM_FOR_LOST_CELLS) {
        selection.include_cell(&cell.reference, state);
    }
    // What the names lead to is next, and then the other lost cells.
    scene(&mut selection, state, stack, &condition_of);
    for cell in unreached() {
        selection.include_cell(&cell.reference, state);
    }
    let mut timeline = Timeline::default();
    timeline.add(scene(&mut selection, state, stack, &condition_of));
    Some(timeline)
}
