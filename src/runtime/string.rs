//! Strings. Equal ones share their content, so comparing them, or finding a record's field, compares addresses.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::meter;
use crate::reader::Text;

thread_local! {
    /// The content of every string that exists. Values never leave their thread.
    static CONTENTS: RefCell<HashSet<Rc<str>>> = RefCell::default();
}

pub struct Str {
    pub content: Rc<str>,
    /// What stood between the quotes. Two spellings can have the same content.
    pub spelling: Box<str>,
}

/// The same for all strings with one content, for as long as any of them exists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StrId(usize);

impl Str {
    pub fn new(Text { content, spelling }: Text) -> Str {
        let content = CONTENTS.with_borrow_mut(|contents| {
            contents.get(&*content).cloned().unwrap_or_else(|| {
                let first: Rc<str> = content.into();
                contents.insert(first.clone());
                first
            })
        });
        let string = Str { content, spelling };
        meter::add(string.bytes());
        string
    }

    /// Equal strings each count their shared content.
    fn bytes(&self) -> usize {
        meter::counted_size::<Str>() + meter::counted(self.content.len()) + meter::block(self.spelling.len())
    }

    #[inline(always)]
    pub fn id(&self) -> StrId {
        StrId(Rc::as_ptr(&self.content).addr())
    }
}

impl Drop for Str {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
        // The other owner is the table, which may have gone first if the thread is ending.
        if Rc::strong_count(&self.content) == 2 {
            CONTENTS.try_with(|contents| contents.borrow_mut().remove(&self.content)).ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_content_is_shared_until_its_last_string_goes() {
        let [escaped, bare, other] = ["a\\tb", "a\tb", "a b"].map(|text| Str::new(Text::from_spelling(text)));
        assert!(escaped.id() == bare.id() && bare.id() != other.id());
        drop((escaped, other));
        assert!(Str::new(Text::from_content("a\tb")).id() == bare.id());
        assert_eq!(CONTENTS.with_borrow(HashSet::len), 1);
        drop(bare);
        assert_eq!(CONTENTS.with_borrow(HashSet::len), 0);
    }
}
