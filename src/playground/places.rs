//! Places in a text, which the page counts in UTF-16 units.

/// Turns offsets in bytes into those of the page. It is quick when they come in order.
pub struct Places<'t> {
    text: &'t str,
    bytes: usize,
    units: usize,
}

impl Places<'_> {
    pub fn of(text: &str) -> Places<'_> {
        Places { text, bytes: 0, units: 0 }
    }

    pub fn at(&mut self, offset: usize) -> usize {
        let offset = self.text.floor_char_boundary(offset);
        if offset < self.bytes {
            *self = Places::of(self.text);
        }
        self.units += self.text[self.bytes..offset].encode_utf16().count();
        self.bytes = offset;
        self.units
    }
}
