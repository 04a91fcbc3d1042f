//! Any text, translated and run as each of the other languages.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    reflang::fuzzing::front_ends(text);
});
