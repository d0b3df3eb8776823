//! Any text, as a link, a scenario or a plan, gives an error or something that can be used.
#![no_main]

use gridless::{Plan, Scenario};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = gridless::import::decode(bytes) else {
        return;
    };
    if let Ok(scenario) = Scenario::from_json(&text).or_else(|_| Scenario::from_link(&text)) {
        assert_eq!(Scenario::from_link(&scenario.to_link()), Ok(scenario));
    }
    if let Ok(plan) = Plan::from_json(&text) {
        let scenario =
            Scenario::from_json(include_str!("../../tests/samples/every-key-v1.json")).unwrap();
        let is_usable = gridless::check(&scenario, &plan).is_ok();
        assert!(
            is_usable
                || gridless::export::gnpy_spectrum(&scenario, &plan, "東京", "C", None).is_err()
        );
    }
});
