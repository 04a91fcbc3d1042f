//! Any text, read and run as RefLang.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    reflang::fuzzing::reflang(text);
});
