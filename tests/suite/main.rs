//! Tests that use the `reflang` command as its users do. The folders mirror those of `src`.

mod cli;
mod fast;
mod host;
mod imperative;
mod lang;
mod project;
mod random;
mod session;
mod support;
mod tools;
