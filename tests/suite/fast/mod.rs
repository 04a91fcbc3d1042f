//! The accelerator does just what the definition does.

mod enumeration;
mod objects;
mod random_sessions;
