#![no_main]

#[allow(dead_code)]
#[path = "../../suite/fuzzing/bodies.rs"]
mod bodies;

libfuzzer_sys::fuzz_target!(|text: &str| {
    bodies::check(text);
});
