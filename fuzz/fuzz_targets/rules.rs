//! The input is a rule file.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    paso::fuzzing::rules(&String::from_utf8_lossy(data));
});
