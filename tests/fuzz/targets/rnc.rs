#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    checkxml_fuzz::compact(text);
});
