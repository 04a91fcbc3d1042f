//! Remembers the pairs of the lists that were indexed last, so that a loop over a list's indexes takes linear time.

use crate::lang::runtime::Value;
use crate::lang::runtime::meter::Charge;

const LISTS_REMEMBERED: usize = 8;
/// A walk this short is not worth remembering.
const SHORT_WALK: usize = 16;

/// It keeps its lists alive, so the machine clears it before a collection and after each form.
#[derive(Default)]
pub struct ListIndexes {
    /// For each list, the tails that have been walked, from the whole list on. The latest list is last.
    lists: Vec<Vec<Value>>,
    charge: Charge,
}

/// How far a walk down a list got.
pub struct Walk {
    pub tail: Value,
    /// How many items it passed: fewer than were asked for, if the list ended.
    pub passed: usize,
    /// How many of them it had to visit.
    pub work: usize,
}

impl ListIndexes {
    /// Goes `count` items down the list, or to its end.
    pub fn walk(&mut self, list: &Value, count: usize) -> Walk {
        let mut tail = list;
        let mut passed = 0;
        while passed < count.min(SHORT_WALK)
            && let Some(pair) = tail.as_pair()
        {
            tail = &pair.cdr;
            passed += 1;
        }
        if passed == count || tail.as_pair().is_none() {
            return Walk { tail: tail.clone(), passed, work: passed };
        }

        let mut tails = self.take_tails_of(list);
        let known = tails.len();
        while tails.len() <= count
            && let Some(pair) = tails[tails.len() - 1].as_pair()
        {
            tails.push(pair.cdr.clone());
        }
        let passed = count.min(tails.len() - 1);
        let walk = Walk { tail: tails[passed].clone(), passed, work: tails.len() - known };
        self.lists.push(tails);
        self.charge.set(self.lists.iter().map(|tails| tails.capacity() * size_of::<Value>()).sum());
        walk
    }

    /// Every value that it keeps alive.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.lists.iter().flatten()
    }

    pub fn clear(&mut self) {
        *self = ListIndexes::default();
    }

    fn take_tails_of(&mut self, list: &Value) -> Vec<Value> {
        let address = |value: &Value| value.as_pair().map(std::ptr::from_ref);
        if let Some(position) = self.lists.iter().position(|tails| address(&tails[0]) == address(list)) {
            return self.lists.remove(position);
        }
        if self.lists.len() == LISTS_REMEMBERED {
            self.lists.remove(0);
        }
        vec![list.clone()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indexing_two_lists_in_turn_visits_each_pair_about_once() {
        let numbers = |from: u32| Value::list((from..from + 1000).map(|number| f64::from(number).into()));
        let lists = [numbers(0), numbers(5000)];
        let mut indexes = ListIndexes::default();
        let mut work = 0;
        for index in 0..1000 {
            for (list, from) in lists.iter().zip([0, 5000]) {
                let walk = indexes.walk(list, index);
                assert_eq!(walk.tail.as_pair().unwrap().car.as_number(), Some((from + index) as f64));
                work += walk.work;
            }
        }
        assert!(work < 2500, "{work}");
        assert_eq!(indexes.walk(&lists[0], usize::MAX).passed, 1000);
        assert_eq!(indexes.walk(&Value::Nil, 3).passed, 0);
    }
}
