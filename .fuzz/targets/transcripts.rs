//! Any bytes, replayed as a transcript.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    reflang::fuzzing::transcript(bytes);
});
