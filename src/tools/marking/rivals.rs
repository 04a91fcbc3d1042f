//! Files that define the same name differently are rivals, as `hw.scm` and `hw_old.scm` are.

use std::collections::BTreeMap;

use crate::lang::reader::Name;

/// How many selections of files are marked, at most.
pub const MOST_TRIES: usize = 16;
/// Comparing every file with every other is too slow for more than this.
pub const MOST_FILES: usize = 200;
/// The search can meet one selection many times, so it has a limit of its own.
const MOST_VISITS: usize = 2000;

/// Each name that a file defines, with the text of its value in a standard layout.
pub type Definitions = BTreeMap<Name, String>;

/// For each file, the numbers of its rivals.
pub struct Rivals(pub Vec<Vec<usize>>);

impl Rivals {
    pub fn among(files: &[Definitions]) -> Rivals {
        let rivals_of = |a: &Definitions| {
            (0..files.len()).filter(|&other| disputed_name(a, &files[other]).is_some()).collect()
        };
        Rivals(files.iter().map(rivals_of).collect())
    }

    /// The selections of files to try, and whether they are all that there are. Each takes one side of every
    /// rivalry, with all the other files. The last is every file, since two rivals may answer different questions.
    pub fn selections(&self) -> (Vec<Vec<usize>>, bool) {
        let all: Vec<usize> = (0..self.0.len()).collect();
        let (mut selections, mut pending) = (Vec::new(), vec![all.clone()]);
        for _ in 0..MOST_VISITS {
            let Some(files) = pending.pop() else { break };
            let rivals_of =
                |file: usize| self.0[file].iter().copied().filter(|rival| files.binary_search(rival).is_ok());
            match files.iter().find(|&&file| rivals_of(file).next().is_some()) {
                Some(&file) => {
                    for winner in rivals_of(file).rev().chain([file]) {
                        pending.push(
                            files
                                .iter()
                                .copied()
                                .filter(|other| self.0[winner].binary_search(other).is_err())
                                .collect(),
                        );
                    }
                }
                None if selections.contains(&files) || files == all => {}
                None if selections.len() + 1 == MOST_TRIES => {
                    pending.push(files);
                    break;
                }
                None => selections.push(files),
            }
        }
        selections.push(all);
        (selections, pending.is_empty())
    }
}

/// The first name that the two files define differently.
pub fn disputed_name<'d>(a: &'d Definitions, b: &'d Definitions) -> Option<&'d Name> {
    let (fewer, more) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    fewer
        .iter()
        .find(|(name, text)| more.get(*name).is_some_and(|other| other != *text))
        .map(|(name, _)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In `"f1 g2"`, each letter is a name and each digit its value.
    fn selections(files: &[&str]) -> (Vec<Vec<usize>>, bool) {
        let definitions =
            |file: &&str| file.split(' ').map(|word| (word[..1].into(), word[1..].to_owned())).collect();
        Rivals::among(&files.iter().map(definitions).collect::<Vec<_>>()).selections()
    }

    #[test]
    fn every_way_to_take_sides_is_tried_and_then_all_the_files() {
        assert_eq!(selections(&["f1", "f1 g1"]), (vec![vec![0, 1]], true));
        let expected = vec![vec![0, 2, 4], vec![0, 3, 4], vec![1, 2, 4], vec![1, 3, 4], vec![0, 1, 2, 3, 4]];
        assert_eq!(selections(&["f1", "f2", "g1", "g2", "h1"]), (expected, true));
    }

    #[test]
    fn the_tries_are_limited() {
        let files: Vec<String> = (0..40).map(|number| format!("f{number}")).collect();
        let (tries, is_all) = selections(&files.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!((tries.len(), is_all), (MOST_TRIES, false));
    }
}
