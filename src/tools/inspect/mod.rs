//! Views of a session: the heap as it stands, and an evaluation as it happens.
//!
//! The table, the leak report, the JSON and the pictures all show the `graph` of the heap. The trace, the derivation
//! and the stepper are observers of the evaluator.

mod arrivals;
mod breakpoint;
mod definitions;
mod derivation;
mod ending;
mod graph;
mod highlight;
mod holders;
mod json;
mod leaks;
mod picture;
mod snapshot;
mod status;
mod stepper;
mod summary;
mod table;
mod trace;
mod views;

pub use arrivals::Arrivals;
pub use breakpoint::Breakpoint;
pub use definitions::Owner;
pub use derivation::{Derivation, Latex, Style};
pub use highlight::Highlight;
pub use highlight::highlights;
pub use holders::holders_in_words;
pub use leaks::{Leaks, loss_in_words};
pub use picture::{PictureFormat, pane_picture, text_picture, text_picture_of};
pub use snapshot::Snapshot;
pub use stepper::is_stepper_page;
pub use table::columns;
pub use table::{definition_list, environment_table, heap_table};
pub use trace::Watch;
pub use views::{DERIVATION_STEPS, PAGE_STEPS, STEP_PAGE, View};
