//! Any bytes give an error, or a scenario that opens again. A line `====` starts another file.
#![no_main]

use gridless::Scenario;
use gridless::import::{self, File, Meaning, Options, Traffic};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = match bytes.windows(6).position(|window| window == b"\n====\n") {
        Some(at) => vec![
            File::new("first", &bytes[..at]),
            File::new("second", &bytes[at + 6..]),
        ],
        None => vec![File::new("only", bytes)],
    };
    let mut options = Options::default();
    options.traffic = (bytes.len() % 4 == 0).then_some(Traffic::Random);
    options.both_ways = bytes.len() % 3 == 0;
    let meanings = [
        Meaning::Rate,
        Meaning::Length,
        Meaning::Count,
        Meaning::From,
        Meaning::Ignore,
    ];
    if let Some(&meaning) = meanings.get(bytes.len() % 23) {
        options.columns.insert("only:3".to_owned(), meaning);
    }
    if let Ok(imported) = import::read(&files, &options) {
        assert_eq!(
            Scenario::from_json(&imported.scenario.to_json()),
            Ok(imported.scenario)
        );
    }
});
