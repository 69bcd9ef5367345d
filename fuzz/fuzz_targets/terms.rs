//! The first byte picks a language, which is loaded once, and the rest is a file of terms.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((language, text)) = data.split_first() {
        paso::fuzzing::terms(*language, &String::from_utf8_lossy(text));
    }
});
