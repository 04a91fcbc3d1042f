//! A layout of one scene in box characters, for a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::layout::Layout;
use super::scene::Kind;
use super::shape::{Medium, Point, Rect};
use crate::text::wording::wrapped;

const MIN_COLUMNS: usize = 30;
/// The box character for a point, by the directions in which lines leave it: bit 0 is right, then down, left and up.
const LINES: [char; 16] = [' ', '─', '│', '┌', '─', '─', '┐', '┬', '│', '└', '│', '├', '┘', '┴', '┤', '┼'];

pub fn medium(columns: usize) -> Medium {
    Medium { is_text: true, width: columns.clamp(MIN_COLUMNS, 400) as i32 + 1, height: 40, is_scaled: false }
}

/// Each point has lines, and may have text over them. The second half of a wide character is empty text.
struct Canvas(Vec<Vec<(u8, Option<String>)>>);

pub fn draw(Layout { timeline, medium, placement, arrows }: &Layout) -> String {
    let (width, height) = placement.size;
    let mut canvas = Canvas(vec![vec![(0, None); width as usize + 1]; height as usize + 1]);
    for (track, shape) in timeline.tracks.iter().zip(&placement.shapes).filter(|(track, _)| track.is_shown())
    {
        let rect = shape.rect;
        let is_row = matches!(track.kind, Kind::Name | Kind::Variable);
        let edge = if is_row { shape.slots[0].value.inside(rect) } else { rect };
        canvas.path(&[
            (edge.x, edge.y),
            (edge.right(), edge.y),
            (edge.right(), edge.bottom()),
            (edge.x, edge.bottom()),
            (edge.x, edge.y),
        ]);
        for (slot, at) in track.slots.iter().zip(&shape.slots) {
            let [label, inner, value] = [at.label, at.inner, at.value].map(|it| it.inside(rect));
            canvas.path(&[(value.x, rect.y), (value.x, rect.bottom())]);
            for field in slot.field.values() {
                canvas.field(label, &medium.cut(slot.label(field)), !shape.is_upright);
                canvas.field(
                    value,
                    &if field.target.is_some() { String::new() } else { medium.cut(&field.text) },
                    !shape.is_upright,
                );
            }
            for heading in slot.inner.iter().flat_map(|(heading, _)| heading.values()) {
                canvas.field(inner, &medium.heading_text(heading), !shape.is_upright);
            }
        }
        for heading in track.heading.values().filter(|_| !is_row) {
            canvas.write((rect.x + 1, rect.y), &format!(" {} ", medium.heading_text(heading)));
        }
    }
    for arrow in arrows {
        let mut points = arrow.points.clone();
        let last = arrow.points.len() - 1;
        let step =
            ((points[last].0 - points[last - 1].0).signum(), (points[last].1 - points[last - 1].1).signum());
        points[last] = (points[last].0 - step.0, points[last].1 - step.1);
        canvas.path(&points);
        canvas.write(points[0], "●");
        canvas.write(points[last], ["▲", "◀", "", "▶", "▼"][(step.0 + 2 * step.1 + 2) as usize]);
    }
    let captions = timeline
        .captions
        .values()
        .flatten()
        .map(|it| wrapped(it, Some(medium.width as usize - 1), "  ") + "\n");
    canvas.lines().into_iter().chain(captions).collect()
}

impl Canvas {
    fn path(&mut self, corners: &[Point]) {
        for pair in corners.windows(2) {
            let (x, y) = pair[0].min(pair[1]);
            let (end_x, end_y) = pair[0].max(pair[1]);
            let x = x as usize;
            let y = y as usize;
            let end_x = end_x as usize;
            let end_y = end_y as usize;
            for x in x..end_x {
                self.0[y][x].0 |= 1;
                self.0[y][x + 1].0 |= 4;
            }
            for y in y..end_y {
                self.0[y][x].0 |= 2;
                self.0[y + 1][x].0 |= 8;
            }
        }
    }

    fn field(&mut self, at: Rect, text: &str, is_centred: bool) {
        self.write(
            (at.x + if is_centred { (at.width + 1 - text.width() as i32) / 2 } else { 2 }, at.y + 1),
            text,
        );
    }

    fn write(&mut self, (x, y): Point, text: &str) {
        let row = &mut self.0[y as usize];
        let mut x = x as usize;
        for c in text.chars() {
            let width = c.width().unwrap_or_default();
            for point in row.iter_mut().skip(x).take(width) {
                point.1 = Some(String::new());
            }
            if let Some(it) = row.get_mut(x - usize::from(width == 0)).and_then(|point| point.1.as_mut()) {
                it.push(c);
            }
            x += width;
        }
    }

    /// The lines of text, without the margins that no arrow has used.
    fn lines(&self) -> Vec<String> {
        let point = |(lines, text): &(u8, Option<String>)| {
            text.clone().unwrap_or_else(|| LINES[*lines as usize].into())
        };
        let lines: Vec<String> = self
            .0
            .iter()
            .map(|row| row.iter().map(point).collect::<String>().trim_end().to_owned())
            .collect();
        let used = || lines.iter().enumerate().filter(|(_, line)| !line.is_empty());
        let indent =
            used().map(|(_, line)| line.len() - line.trim_start_matches(' ').len()).min().unwrap_or_default();
        let rows = used().next().zip(used().next_back()).map_or(0..0, |(first, last)| first.0..last.0 + 1);
        lines[rows].iter().map(|line| format!("{}\n", line.get(indent..).unwrap_or_default())).collect()
    }
}
