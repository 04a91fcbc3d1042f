//! A series of scenes, kept as all their boxes and when each is seen. A still picture is a timeline of one scene.

use std::collections::HashMap;
use std::ops::Range;

use super::scene::{Condition, Field, Heading, Key, Kind, Scene};

/// A list is drawn as boxes of at most this many elements.
const MAX_ELEMENTS_PER_BOX: usize = 10;

/// The values that something has over time, each with the range of scenes in which it has that value.
#[derive(Clone)]
pub struct Runs<T>(pub Vec<(Range<usize>, T)>);

impl<T> Default for Runs<T> {
    fn default() -> Self {
        Runs(Vec::new())
    }
}

impl<T: PartialEq> Runs<T> {
    /// Gives it `value` in this scene, and says whether that starts a new run.
    fn set(&mut self, scene: usize, value: T) -> bool {
        let run = self.0.last_mut().filter(|(scenes, last)| scenes.end == scene && *last == value);
        let is_new = run.map(|(scenes, _)| scenes.end += 1).is_none();
        if is_new {
            self.0.push((scene..scene + 1, value));
        }
        is_new
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.0.iter().map(|(_, value)| value)
    }
}

/// One box.
#[derive(Clone)]
pub struct Track {
    pub key: Key,
    pub kind: Kind,
    pub heading: Runs<Heading>,
    pub slots: Vec<Slot>,
}

#[derive(Clone, Default)]
pub struct Slot {
    pub field: Runs<Field<usize>>,
    /// A cell that only this field points at may be drawn inside it. Then `field` is what that cell holds.
    pub inner: Option<(Runs<Heading>, String)>,
}

#[derive(Clone, Default)]
pub struct Timeline {
    /// A track that has been merged into another stays in this list, with no heading.
    pub tracks: Vec<Track>,
    pub captions: Runs<Vec<String>>,
    pub length: usize,
    pub run_count: usize,
    index: HashMap<Key, usize>,
}

impl Slot {
    pub fn targets(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.field.values().filter_map(|field| field.target)
    }

    fn only_target(&self) -> Option<usize> {
        self.targets().next().filter(|&first| self.field.values().all(|field| field.target == Some(first)))
    }
}

impl Track {
    pub fn is_shown(&self) -> bool {
        !self.heading.0.is_empty()
    }

    pub fn is_in_heap(&self) -> bool {
        self.is_shown() && !matches!(self.kind, Kind::Name | Kind::Variable | Kind::Frame)
    }
}

impl Timeline {
    pub fn add(&mut self, Scene { objects, captions }: Scene) {
        for object in &objects {
            self.index.entry(object.key.clone()).or_insert_with(|| {
                let key = object.key.clone();
                let heading = Runs::default();
                let slots = Vec::new();
                self.tracks.push(Track { key, kind: object.kind, heading, slots });
                self.tracks.len() - 1
            });
        }
        for object in objects {
            let track = &mut self.tracks[self.index[&object.key]];
            self.run_count += usize::from(track.heading.set(self.length, object.heading));
            track.slots.resize_with(track.slots.len().max(object.fields.len()), Slot::default);
            for (slot, Field { label, text, target, dangles, is_empty_list }) in
                track.slots.iter_mut().zip(object.fields)
            {
                let field =
                    Field { label, text, target: target.map(|key| self.index[&key]), dangles, is_empty_list };
                self.run_count += usize::from(slot.field.set(self.length, field));
            }
        }
        self.run_count += usize::from(self.captions.set(self.length, captions));
        self.length += 1;
    }

    /// For each box, how many fields ever point at it.
    pub fn holder_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.tracks.len()];
        for slot in self.tracks.iter().flat_map(|track| &track.slots) {
            let mut targets: Vec<usize> = slot.targets().collect();
            targets.sort_unstable();
            targets.dedup();
            for target in targets {
                counts[target] += 1;
            }
        }
        counts
    }

    /// Makes one box of the pairs of a proper list, as far as nothing else points into it.
    pub fn with_lists_joined(mut self) -> Timeline {
        let holders = self.holder_counts();
        let is_pair = |track: &Track| track.kind == Kind::Pair && track.slots.len() == 2;
        let tail = |track: &Track| track.slots.last()?.only_target();
        let ends_list = |track: &Track| track.slots[1].field.values().all(|it| it.is_empty_list);
        let is_list = |first: &usize| {
            let pairs = std::iter::successors(Some(&self.tracks[*first]), |it| {
                Some(&self.tracks[tail(it).filter(|_| is_pair(it))?])
            });
            pairs.last().is_some_and(|last| is_pair(last) && ends_list(last))
        };
        let mut lists: Vec<usize> = (0..self.tracks.len()).filter(is_list).collect();
        let mut is_tail = vec![false; self.tracks.len()];
        for next in lists.iter().filter_map(|&pair| tail(&self.tracks[pair])) {
            is_tail[next] = holders[next] == 1;
        }
        lists.retain(|&pair| !is_tail[pair]);
        while let Some(first) = lists.pop() {
            let mut slots = std::mem::take(&mut self.tracks[first].slots);
            while let Some(next) = slots.last().and_then(Slot::only_target).filter(|&next| is_tail[next]) {
                if slots.len() > MAX_ELEMENTS_PER_BOX {
                    lists.push(next);
                    break;
                }
                slots.pop();
                slots.append(&mut self.tracks[next].slots);
                self.tracks[next].heading = Runs::default();
            }
            let rest = slots.pop().filter(|rest| rest.only_target().is_some());
            let title = if rest.is_some() { "list, and its rest" } else { "list" };
            let track = &mut self.tracks[first];
            for (_, heading) in track.heading.0.iter_mut() {
                heading.title = title.to_owned();
            }
            track.kind = Kind::List;
            track.slots = slots.into_iter().chain(rest).collect();
        }
        self
    }

    /// Draws each cell that just one field of a larger object points at inside that field.
    pub fn nest_cells(&mut self) {
        let holders = self.holder_counts();
        for outer in 0..self.tracks.len() {
            for place in 0..self.tracks[outer].slots.len() {
                let holder = &self.tracks[outer];
                let is_own_cell = |&cell: &usize| {
                    let Track { kind, heading, .. } = &self.tracks[cell];
                    *kind == Kind::Cell
                        && holders[cell] == 1
                        && heading.values().any(|it| !matches!(it.condition, Condition::Gone(_)))
                };
                let cell = holder.slots[place].only_target().filter(is_own_cell);
                let Some(cell) = cell.filter(|_| holder.is_in_heap() && holder.kind != Kind::Cell) else {
                    continue;
                };
                let label = holder.slots[place].field.0[0].1.label.clone();
                let field = self.tracks[cell].slots.pop().unwrap_or_default().field;
                let inner = Some((std::mem::take(&mut self.tracks[cell].heading), label));
                self.tracks[outer].slots[place] = Slot { field, inner };
            }
        }
    }
}
