//! The ways in which a submission can be meant. Each is marked, and the best counts.
//!
//! A reading makes three choices: which files to load, in which order, and which of the student's own tests to leave
//! out. Files that define the same name differently are rivals, as `hw.scm` and `hw_old.scm` are.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::outline::{Content, Dependencies, Names, Outline, Piece};
use crate::lang::reader::Name;

pub const MAX_READINGS: usize = 32;
/// Comparing every file with every other is too slow for more files than this.
const MAX_FILES: usize = 200;
/// The search among rivals can meet one selection many times, so it has a limit of its own.
const MAX_VISITS: usize = 2000;
/// How many expressions after the last definition may be the end of an answer, and not the start of the tests.
const MAX_CLOSING_EXPRESSIONS: usize = 3;

#[derive(Clone, Default, PartialEq)]
pub struct Reading {
    /// Positions in the submission's list of code, in the order in which they load.
    pub files: Vec<usize>,
    /// Where each form that is left out stands in its file, by the positions of the file and the form.
    pub tests: BTreeMap<(usize, usize), Range<usize>>,
}

pub struct Readings<'o> {
    outlines: &'o [Outline],
    dependencies: Dependencies<'o>,
    /// The names that the checks can reach.
    needed: Names,
    /// Whether any of those is data. Only then can an expression be part of an answer.
    has_data: bool,
    answers: Vec<BTreeMap<&'o Name, &'o str>>,
    /// The first is the submission as it was handed in.
    pub all: Vec<Reading>,
    /// Whether no limit has cut the list short.
    pub is_complete: bool,
}

impl<'o> Readings<'o> {
    /// The first `program_count` files are programs, and the others are text. `taken` are the names that checks take.
    pub fn of(outlines: &'o [Outline], program_count: usize, taken: &Names) -> Readings<'o> {
        let dependencies = Dependencies::of(outlines);
        let needed = dependencies.reached_from(taken.iter().cloned());
        let answers = outlines.iter().map(|file| file.answers(&needed)).collect();
        let mut items = outlines.iter().flat_map(|file| &file.items);
        let has_data =
            items.any(|item| !item.is_function() && item.name().is_some_and(|it| needed.contains(it)));
        let mut readings = Readings {
            outlines,
            dependencies,
            needed,
            has_data,
            answers,
            all: Vec::new(),
            is_complete: true,
        };
        let mut counts = vec![program_count, outlines.len()];
        counts.retain(|&count| count > 0 || outlines.is_empty());
        counts.dedup();
        for count in counts {
            let files: Vec<usize> = (0..count).collect();
            readings.add(Reading { files: files.clone(), ..Reading::default() });
            if count > MAX_FILES {
                readings.is_complete = false;
            } else {
                readings.add_selections(files);
            }
        }
        readings
    }

    /// All the files together, and then each way to take one side of every rivalry.
    fn add_selections(&mut self, files: Vec<usize>) {
        self.add_variants(&files);
        let rivals_of = |&file: &usize| {
            files.iter().copied().filter(|&other| self.disputed_names(file, other).next().is_some()).collect()
        };
        let rivals: Vec<BTreeSet<usize>> = files.iter().map(rivals_of).collect();
        let mut pending = vec![files];
        let mut seen = BTreeSet::new();
        for _ in 0..MAX_VISITS {
            let Some(files) = pending.pop().filter(|_| self.is_complete) else { return };
            let rivals_here =
                |file: usize| rivals[file].iter().copied().filter(|rival| files.binary_search(rival).is_ok());
            if let Some(&file) = files.iter().find(|&&file| rivals_here(file).next().is_some()) {
                for winner in rivals_here(file).rev().chain([file]) {
                    pending.push(
                        files.iter().copied().filter(|other| !rivals[winner].contains(other)).collect(),
                    );
                }
            } else if seen.insert(files.clone()) {
                self.add_variants(&files);
            }
        }
        self.is_complete &= pending.is_empty();
    }

    /// The files with all their forms, without any test, and without the tests at the end of each.
    fn add_variants(&mut self, files: &[usize]) {
        let mut choices = vec![BTreeMap::new(), self.tests_from(files, |_| 0)];
        for kept in 0..=if self.has_data { MAX_CLOSING_EXPRESSIONS } else { 0 } {
            choices
                .push(self.tests_from(files, |file| self.end_of_answers(file).map_or(0, |end| end + kept)));
        }
        choices.dedup();
        for tests in choices {
            let reading = Reading { files: files.to_vec(), tests };
            let sorted = Reading { files: self.loading_order(&reading), ..reading.clone() };
            self.add(reading);
            self.add(sorted);
        }
    }

    fn add(&mut self, reading: Reading) {
        if self.all.contains(&reading) {
            return;
        }
        self.is_complete &= self.all.len() < MAX_READINGS;
        if self.all.len() < MAX_READINGS {
            self.all.push(reading);
        }
    }

    /// The tests of each file, from the position that `first` gives for that file.
    fn tests_from(
        &self,
        files: &[usize],
        first: impl Fn(&Outline) -> usize,
    ) -> BTreeMap<(usize, usize), Range<usize>> {
        let mut tests = BTreeMap::new();
        for &file in files {
            let outline = &self.outlines[file];
            for (position, item) in outline.items.iter().enumerate().skip(first(outline)) {
                if outline.may_be_test(item, &self.needed) {
                    tests.insert((file, position), item.range.clone());
                }
            }
        }
        tests
    }

    /// The position after the last definition that the checks need.
    fn end_of_answers(&self, file: &Outline) -> Option<usize> {
        let last = file.items.iter().rposition(|item| {
            item.name().is_some_and(|name| self.needed.contains(name))
                && !file.may_be_test(item, &self.needed)
        });
        last.map(|position| position + 1)
    }

    /// Each file comes after those whose definitions it needs as it loads, if there is such an order.
    fn loading_order(&self, reading: &Reading) -> Vec<usize> {
        if reading.files.len() < 2 {
            return reading.files.clone();
        }
        let names_of = |file: usize| self.outlines[file].items.iter().filter_map(|item| item.name());
        let mut waiting: Vec<(usize, BTreeSet<usize>)> = Vec::new();
        for &file in &reading.files {
            let outline = &self.outlines[file];
            let items =
                outline.items.iter().enumerate().filter(|(at, _)| !reading.tests.contains_key(&(file, *at)));
            let used_here = || self.dependencies.used_in_loading(items.map(|(_, item)| item));
            let mut used = outline.foreign_words.clone().unwrap_or_else(used_here);
            for name in names_of(file) {
                used.remove(name);
            }
            let needs = reading
                .files
                .iter()
                .copied()
                .filter(|&other| names_of(other).any(|name| used.contains(name)));
            waiting.push((file, needs.collect()));
        }
        let mut order = Vec::new();
        while !waiting.is_empty() {
            let (next, _) =
                waiting.remove(waiting.iter().position(|(_, needs)| needs.is_empty()).unwrap_or(0));
            for (_, needs) in &mut waiting {
                needs.remove(&next);
            }
            order.push(next);
        }
        order
    }

    /// The names that the checks can reach, and that the two files define differently.
    fn disputed_names(&self, file: usize, other: usize) -> impl Iterator<Item = &'o Name> {
        let differs = move |(name, text): &(&&Name, &&str)| {
            self.answers[other].get(**name).is_some_and(|theirs| theirs != *text)
        };
        self.answers[file].iter().filter(differs).map(|(name, _)| *name)
    }

    /// The names that a question can reach through those that it takes.
    pub fn reached_from(&self, taken: Names) -> Names {
        self.dependencies.reached_from(taken.into_iter())
    }

    /// What the checks may miss if this piece of a file does not load.
    pub fn content_of(&self, file: usize, piece: Piece) -> Content {
        match self.outlines[file].content_of(piece, &self.needed) {
            Content::Expressions if self.has_data => Content::Definition,
            content => content,
        }
    }

    /// The first rivalry in `chosen` about a name that is `reached`. A text file that was not chosen is no rival.
    pub fn rivalry(&self, chosen: &Reading, program_count: usize, reached: &Names) -> Option<Rivalry<'o>> {
        // A routine of another language may have a new name in its translation, so any question may reach that.
        let is_reached = |name: &&Name| reached.contains(*name) || !self.needed.contains(*name);
        let files = 0..self.outlines.len().min(MAX_FILES);
        let files: Vec<usize> =
            files.filter(|file| *file < program_count || chosen.files.contains(file)).collect();
        chosen.files.iter().rev().filter(|file| files.contains(file)).find_map(|&winner| {
            let name = files.iter().find_map(|&other| self.disputed_names(winner, other).find(is_reached))?;
            let files = files.iter().copied().filter(|&file| self.answers[file].contains_key(name)).collect();
            Some(Rivalry { name, files, winner })
        })
    }
}

pub struct Rivalry<'o> {
    pub name: &'o Name,
    /// Those that define the name.
    pub files: Vec<usize>,
    /// The one whose definition counts.
    pub winner: usize,
}

impl Reading {
    pub fn has_files_of(&self, other: &Reading) -> bool {
        BTreeSet::from_iter(&self.files).is_superset(&BTreeSet::from_iter(&other.files))
    }

    /// The text of a file, with spaces in place of the tests that are left out. Every line keeps its number.
    pub fn without_tests(&self, file: usize, text: &str) -> String {
        let mut bytes = text.as_bytes().to_vec();
        for (_, range) in self.tests.range((file, 0)..(file + 1, 0)) {
            for byte in bytes.get_mut(range.clone()).into_iter().flatten().filter(|byte| **byte != b'\n') {
                *byte = b' ';
            }
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
