//! Views of a session: the heap as it stands, and an evaluation as it happens.
//!
//! The table and the JSON list a [`Snapshot`], and every picture comes from `picture`. The trace, the derivation and the stepper are
//! observers of the one evaluator.

mod derivation;
mod ending;
mod json;
mod leaks;
mod picture;
mod snapshot;
mod stack;
mod status;
mod stepper;
mod summary;
mod table;
mod trace;
mod views;

pub use leaks::Leaks;
#[cfg(playground)]
pub use picture::pane_picture;
pub use picture::{PictureFormat, text_picture};
pub use snapshot::Snapshot;
pub use stack::Stack;
pub use stepper::PAGE_TITLE;
pub use table::{columns, environment_table, heap_table};
pub use trace::Watch;
pub use views::{DERIVATION_STEPS, PAGE_STEPS, STEP_PAGE, View};
