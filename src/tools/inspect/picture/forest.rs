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
    /// A field that points at several boxes over time counts only the last. Boxes with names are tried as roots
    /// first, and then boxes that nothing points at.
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
        let mut is_held = vec![false; count];
        let mut is_placed = vec![false; count];
        let mut order = Vec::new();
        for (index, track) in timeline.tracks.iter().enumerate() {
            for target in leads(index) {
                is_held[target] |= track.is_in_heap();
                if track.kind == Kind::Name {
                    forest.tags[target].push(index);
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

    /// The path down from `first` that always takes the largest subtree. In a tie it takes the last child, as that is
    /// a list's tail.
    pub fn spine(&self, first: usize) -> Vec<usize> {
        let next =
            |&parent: &usize| self.children[parent].iter().copied().max_by_key(|&child| self.sizes[child]);
        std::iter::successors(Some(first), next).collect()
    }

    /// Whether the subtree is one long path, with only small subtrees hanging from it.
    pub fn is_chain(&self, first: usize) -> bool {
        let spine = self.spine(first);
        let sides = |link: &[usize]| self.sizes[link[0]] - 1 - self.sizes[link[1]];
        spine.len() >= 3 * spine.windows(2).map(sides).max().unwrap_or_default() + 2
    }
}
