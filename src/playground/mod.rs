//! What the page in `web/` asks of the interpreter. It is in no ordinary build.
//!
//! Requests and messages are JSON, and `web/src/protocol.ts` has their types. Places in a text count UTF-16 units.

mod console;
mod editing;
mod session;

use serde_json::{Value as Json, json};

use crate::machine::stack::LENDER;
pub use crate::machine::stack::Lender;
use session::Session;

/// Hands a message to the page.
pub type Sender = fn(&str);

/// One session, and the help that an editor needs.
pub struct Playground {
    session: Session,
    send: Sender,
}

impl Playground {
    /// With a `lender`, calls can nest much deeper.
    pub fn new(send: Sender, lender: Option<Lender>) -> Playground {
        LENDER.set(lender);
        Playground { session: Session::new(send), send }
    }

    /// Sends any number of messages, and last a `reply`.
    pub fn answer(&mut self, request: &[u8]) {
        let request: Json = serde_json::from_slice(request).unwrap_or_default();
        let reply = editing::answer(&request).unwrap_or_else(|| self.session.answer(&request));
        (self.send)(&json!({ "kind": "reply", "reply": reply }).to_string());
    }
}

fn text<'r>(request: &'r Json, member: &str) -> &'r str {
    request[member].as_str().unwrap_or_default()
}

/// Turns offsets in bytes into those of the page. It is quick when they come in order.
struct Places<'t> {
    text: &'t str,
    bytes: usize,
    units: usize,
}

impl Places<'_> {
    fn of(text: &str) -> Places<'_> {
        Places { text, bytes: 0, units: 0 }
    }

    fn at(&mut self, offset: usize) -> usize {
        let offset = self.text.floor_char_boundary(offset);
        if offset < self.bytes {
            *self = Places::of(self.text);
        }
        self.units += self.text[self.bytes..offset].encode_utf16().count();
        self.bytes = offset;
        self.units
    }
}
