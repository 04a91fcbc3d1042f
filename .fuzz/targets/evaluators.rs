//! Builds a well-scoped session from the bytes. It must print the same with and without the accelerator.

#![no_main]

#[path = "../../tests/suite/random.rs"]
mod random;

const SWITCHES: [&str; 6] = [
    "",
    ":set gc on\n",
    ":set gc on\n:set heap-size 12\n",
    ":set typed-heap on\n",
    ":set ref-arithmetic on\n",
    ":set reuse on\n",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [switch, length, choices @ ..] = bytes else { return };
    let mut choices = Vec::from(choices).into_iter();
    // When the bytes run out, 4 picks leaves and no mistakes.
    let mut sessions = random::Sessions::new(move |count| usize::from(choices.next().unwrap_or(4)) % count);
    let inputs = sessions.session(1 + usize::from(*length) % 6, &[""]);
    let text = SWITCHES[usize::from(*switch) % SWITCHES.len()].to_owned() + &inputs;
    assert_eq!(reflang::fuzzing::session(&text, false), reflang::fuzzing::session(&text, true), "{text}");
});
