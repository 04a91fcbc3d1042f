//! The heap as boxes and arrows.
//!
//! A `walk` makes a `scene` of one moment, and a `film` is the union of any number of those. Its `layout` gives each
//! box a `shape` and a `place`, and finds each arrow a `route`. `svg` and `text` paint that.

mod dot;
mod film;
mod forest;
mod layout;
mod place;
mod route;
mod scene;
mod shape;
mod svg;
mod text;
mod walk;

use std::path::Path;

pub(super) use film::Film;
pub(super) use walk::Cast;

use super::stack::Stack;
use super::status::{Status, Statuses};
use super::{Snapshot, json};
use crate::machine::Machine;
use crate::source::{Diagnostic, ErrorKind, path, write};
use layout::Layout;

/// Lost cells matter most and are met last, so this many are given their places first.
const LOST_SHARE: usize = 25;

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

    /// `None` if it is interrupted.
    pub fn draw(self, machine: &Machine, stack: &Stack) -> Option<String> {
        Some(match self {
            PictureFormat::Svg => svg::draw(&laid_out(machine, stack, svg::SLIDE)?),
            PictureFormat::Dot => dot::draw(&still(machine, stack).map(Film::with_lists_joined)?),
            PictureFormat::Json => json::draw(&Snapshot::with_frames(machine, stack)?),
        })
    }
}

/// The heap in box characters; `None` if it is interrupted.
pub fn text_picture(machine: &Machine, columns: usize) -> Option<String> {
    Some(text::draw(&laid_out(machine, &Stack::default(), text::medium(columns))?))
}

/// The heap as SVG, laid out for half of a laptop's screen.
#[cfg(playground)]
pub fn pane_picture(machine: &Machine) -> Option<String> {
    Some(svg::draw(&laid_out(machine, &Stack::default(), svg::PANE)?))
}

pub(super) fn moving_picture(film: Film, machine: &Machine) -> svg::Parts {
    svg::parts(&Layout::of(film, svg::PANE, machine.interrupt()))
}

fn laid_out(machine: &Machine, stack: &Stack, medium: shape::Medium) -> Option<Layout> {
    let layout = Layout::of(still(machine, stack)?, medium, machine.interrupt());
    if machine.interrupt().is_raised() { None } else { Some(layout) }
}

fn still(machine: &Machine, stack: &Stack) -> Option<Film> {
    let statuses =
        Statuses::find(machine, machine.globals().iter().map(|(_, value)| value).chain(stack.values()))?;
    let lost = |key| Some(statuses.of(key)).filter(|it| *it != Status::StillReachable).map(Status::words);
    let with =
        |wanted: Status| statuses.iter().filter(move |(_, status)| *status == wanted).map(|(cell, _)| cell);
    let unreached =
        || [Status::DefinitelyLost, Status::IndirectlyLost, Status::Garbage].into_iter().flat_map(with);
    let mut cast = Cast::default();
    unreached().take(LOST_SHARE).for_each(|cell| cast.invite(&cell.reference, machine));
    // What the names lead to is next, and then the other lost cells.
    cast.scene(machine, stack, &lost);
    unreached().for_each(|cell| cast.invite(&cell.reference, machine));
    let mut film = Film::default();
    film.add(cast.scene(machine, stack, &lost));
    Some(film)
}
