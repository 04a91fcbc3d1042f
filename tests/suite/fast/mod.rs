//! The accelerator does just what the definition does.

mod enumeration;
mod random_sessions;
