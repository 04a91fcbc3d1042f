//! Picks, for each box, the one arrow that decides where it goes.

use std::collections::VecDeque;

use super::scene::Kind;
use super::timeline::Timeline;

pub struct Forest {
    pub roots: Vec<usize>,
    pub children: Vec<Vec<usize>>,
    /// How many boxes each subtree has.
    pub sizes: Vec<usize>,
    /// The names that stand beside each box.
    pub tags: Vec<Vec<usize>>,
}

impl Forest {
    /// Each field counts with the last box that it points at. Boxes that no other points at are roots first.
    pub fn of(timeline: &Timeline) -> Forest {
        let count = timeline.tracks.len();
        let leads = |index: usize| {
            let targets = timeline.tracks[index].slots.iter().filter_map(|slot| slot.targets().next_back());
            targets.filter(move |&target| target != index && timeline.tracks[target].is_in_heap())
        };
        let mut forest = Forest {
            roots: Vec::new(),
            children: vec![Vec::new(); count],
            sizes: vec![1; count],
            tags: vec![Vec::new(); count],
        };
        let (mut is_held, mut is_placed, mut order) = (vec![false; count], vec![false; count], Vec::new());
        for (index, track) in timeline.tracks.iter().enumerate() {
            match track.kind {
                Kind::Name => {
                    for target in leads(index) {
                        forest.tags[target].push(index);
                    }
                }
                _ => {
                    for target in leads(index) {
                        is_held[target] |= track.is_in_heap();
                    }
                }
            }
        }
        let mut starts: Vec<usize> =
            (0..count).filter(|&index| timeline.tracks[index].is_in_heap()).collect();
        starts.sort_by_key(|&index| (forest.tags[index].is_empty(), is_held[index]));
        for root in starts {
            if std::mem::replace(&mut is_placed[root], true) {
                continue;
            }
            forest.roots.push(root);
            let mut pending = VecDeque::from([root]);
            while let Some(parent) = pending.pop_front() {
                order.push(parent);
                forest.children[parent] =
                    leads(parent).filter(|&it| !std::mem::replace(&mut is_placed[it], true)).collect();
                pending.extend(&forest.children[parent]);
            }
        }
        for &parent in order.iter().rev() {
            forest.sizes[parent] +=
                forest.children[parent].iter().map(|&child| forest.sizes[child]).sum::<usize>();
        }
        forest
    }

    /// The way down through the largest subtrees. Of equals it takes the last, as a list's tail is.
    pub fn spine(&self, first: usize) -> Vec<usize> {
        let next =
            |&parent: &usize| self.children[parent].iter().copied().max_by_key(|&child| self.sizes[child]);
        std::iter::successors(Some(first), next).collect()
    }

    /// Whether the subtree is one long way, with only small things hanging from it.
    pub fn is_chain(&self, first: usize) -> bool {
        let spine = self.spine(first);
        let sides = |link: &[usize]| self.sizes[link[0]] - 1 - self.sizes[link[1]];
        spine.len() >= 3 * spine.windows(2).map(sides).max().unwrap_or_default() + 2
    }
}
