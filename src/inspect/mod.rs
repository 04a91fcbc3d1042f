//! Views of a session: the heap as it stands, and an evaluation as it happens.
//!
//! The table and the pictures are drawn from one [`Snapshot`]. The trace, the derivation and the stepper are
//! observers of the one evaluator.

mod derivation;
mod ending;
mod leaks;
mod picture;
mod snapshot;
mod status;
mod stepper;
mod summary;
mod table;
mod trace;
mod views;

pub use leaks::Leaks;
pub use picture::PictureFormat;
pub use snapshot::Snapshot;
pub use stepper::PAGE_TITLE;
pub use table::{columns, environment_table, heap_table};
pub use trace::Watch;
pub use views::{DERIVATION_STEPS, PAGE_STEPS, STEP_PAGE, View};
