//! TinyC, While, IMP and CLU.

mod imp_model;
mod own_words;
mod programs;
