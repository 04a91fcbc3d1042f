//! The size of each box, and where its fields are.
//!
//! All lengths are in steps of one grid. A step across is a character, and a step down is a terminal's line or half
//! of an image's.

use unicode_width::UnicodeWidthStr;

use super::scene::{Condition, Field, Heading, Kind};
use super::timeline::{Runs, Slot, Track};
use crate::text::wording::shortened;
use crate::tools::inspect::status::Status;

/// A record or a closure that would be wider than this has its fields one under another.
const MAX_ROW_WIDTH: i32 = 48;

pub type Point = (i32, i32);

#[derive(Clone, Copy, Default)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

/// What a picture is drawn on.
#[derive(Clone, Copy)]
pub struct Medium {
    /// Whether this is a terminal, where each line of a box takes a character of its own.
    pub is_text: bool,
    /// What the picture should fit into.
    pub width: i32,
    pub height: i32,
    /// The picture will be scaled to fit, so it may be wider.
    pub is_scaled: bool,
}

#[derive(Clone, Default)]
pub struct Shape {
    pub rect: Rect,
    pub is_upright: bool,
    pub slots: Vec<SlotShape>,
}

/// The parts of one field. Their positions are relative to the box.
#[derive(Clone, Copy, Default)]
pub struct SlotShape {
    pub label: Rect,
    /// The heading of a cell that is drawn inside.
    pub inner: Rect,
    pub value: Rect,
}

impl Rect {
    pub fn right(self) -> i32 {
        self.x + self.width
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    pub fn inside(self, outer: Rect) -> Rect {
        Rect { x: self.x + outer.x, y: self.y + outer.y, ..self }
    }
}

impl Heading {
    /// The title, with any fault in words too, since colour does not reach every reader.
    pub fn words(&self) -> String {
        match self.condition {
            Condition::Live => self.title.clone(),
            Condition::Running => format!("▶ {}", self.title),
            Condition::Lost(Some(Status::Garbage)) => format!("{} garbage", self.title),
            Condition::Lost(_) => format!("{} lost", self.title),
            Condition::Gone(words) => format!("{} {words}", self.title),
        }
    }
}

impl Slot {
    pub fn label<'s>(&'s self, field: &'s Field<usize>) -> &'s str {
        self.inner.as_ref().map_or(&field.label, |(_, label)| label)
    }
}

impl Medium {
    pub fn line(self) -> i32 {
        if self.is_text { 1 } else { 2 }
    }

    /// In a terminal the heading stands in the top edge.
    pub fn heading(self) -> i32 {
        if self.is_text { 0 } else { 2 }
    }

    /// `text`, cut so that two of them fit side by side in a narrow window.
    pub fn cut(self, text: &str) -> String {
        let most = (self.width / if self.is_scaled { 5 } else { 4 } - 2).max(6) as usize;
        let mut lengths = (1..=most).rev().map(|length| shortened(text, length));
        lengths.find(|text| text.width() <= most).unwrap_or_default()
    }

    fn room(self, text: &str) -> i32 {
        let padding = 2 + i32::from(self.is_text);
        if text.is_empty() { 0 } else { self.cut(text).width() as i32 + padding }
    }

    fn heading_room(self, heading: &Runs<Heading>) -> i32 {
        let padding = 2 + i32::from(self.is_text);
        heading.values().map(|it| self.heading_text(it).width() as i32 + padding).max().unwrap_or_default()
    }

    pub fn heading_text(self, heading: &Heading) -> String {
        Heading { title: Medium { width: self.width * 3 / 2, ..self }.cut(&heading.title), ..*heading }
            .words()
    }

    /// The widths of a slot's label, inner heading and value.
    fn widths(self, slot: &Slot) -> [i32; 3] {
        let widest =
            |room: &dyn Fn(&Field<usize>) -> i32| slot.field.values().map(room).max().unwrap_or_default();
        let inner = slot.inner.as_ref().map_or(0, |(heading, _)| self.heading_room(heading));
        let value = widest(&|field| if field.target.is_some() { 0 } else { self.room(&field.text) });
        [widest(&|field| self.room(slot.label(field))), inner, value.max(4)]
    }

    /// `arrivals` is how many arrows may end on the box at once, and `room` how wide it may be.
    pub fn shape(self, track: &Track, is_upright: bool, arrivals: i32, room: i32) -> Shape {
        let widths: Vec<[i32; 3]> = track.slots.iter().map(|slot| self.widths(slot)).collect();
        let across = widths.iter().map(|it| it[0].max(it[1]).max(it[2]));
        let heading = self.heading_room(&track.heading);
        let least = heading.max((arrivals + 2).min(room));
        let widest =
            if matches!(track.kind, Kind::Record | Kind::Closure) { room.min(MAX_ROW_WIDTH) } else { room };
        match track.kind {
            Kind::Frame => {
                Shape { rect: Rect { width: heading, height: 2, ..Rect::default() }, ..Shape::default() }
            }
            Kind::Name | Kind::Variable => {
                let [label, _, value] = widths.first().copied().unwrap_or_default();
                Medium::row(label, value, 2.max(arrivals + 1))
            }
            _ if is_upright || across.clone().sum::<i32>() > widest => self.upright(&widths, least),
            _ => self.level(&widths, across.collect(), least),
        }
    }

    pub fn row(label: i32, value: i32, height: i32) -> Shape {
        let slot = SlotShape {
            label: Rect { x: 0, y: 0, width: label, height: 2 },
            inner: Rect::default(),
            value: Rect { x: label, y: 0, width: value, height },
        };
        Shape { rect: Rect { x: 0, y: 0, width: label + value, height }, is_upright: true, slots: vec![slot] }
    }

    fn level(self, widths: &[[i32; 3]], mut across: Vec<i32>, least: i32) -> Shape {
        let spare = (least - across.iter().sum::<i32>()).max(0);
        let count = across.len().max(1) as i32;
        for (width, index) in across.iter_mut().zip(0..) {
            *width += (spare + index) / count;
        }
        let [label, inner] =
            [0, 1].map(|part| if widths.iter().any(|it| it[part] > 0) { self.line() } else { 0 });
        let top = self.heading();
        let mut x = 0;
        let slot = |&width: &i32| {
            x += width;
            let band = |y: i32, height: i32| Rect { x: x - width, y: top + y, width, height };
            SlotShape {
                label: band(0, label),
                inner: band(label, inner),
                value: band(label + inner, self.line()),
            }
        };
        let slots = across.iter().map(slot).collect();
        let height = top + label + inner + self.line() + i32::from(self.is_text);
        Shape { rect: Rect { x: 0, y: 0, width: x.max(least), height }, is_upright: false, slots }
    }

    fn upright(self, widths: &[[i32; 3]], least: i32) -> Shape {
        let [label, inner, value] =
            [0, 1, 2].map(|part| widths.iter().map(|it| it[part]).max().unwrap_or_default());
        let value = value.max(least - label - inner);
        let slot = |index: i32| {
            let band = |x: i32, width: i32| Rect {
                x,
                y: self.heading() + index * self.line(),
                width,
                height: self.line(),
            };
            SlotShape { label: band(0, label), inner: band(label, inner), value: band(label + inner, value) }
        };
        let count = widths.len() as i32;
        let height = self.heading() + count.max(1) * self.line() + i32::from(self.is_text);
        Shape {
            rect: Rect { x: 0, y: 0, width: label + inner + value, height },
            is_upright: true,
            slots: (0..count).map(slot).collect(),
        }
    }
}

impl Shape {
    /// Where the slot's arrow starts.
    pub fn dot(&self, slot: usize) -> Point {
        let value = self.slots[slot].value.inside(self.rect);
        (if self.is_upright { value.right() - 2 } else { value.x + value.width / 2 }, value.y + 1)
    }
}
