//! `gridless check` on the links that students hand in.
#![cfg(feature = "cli")]

use gridless::link::pack;
use gridless::scenario::Exercise;

use crate::command::gridless;
use crate::one_link;

#[test]
fn a_hand_in_is_judged_alone_or_on_the_lecturers_scenario() {
    let folder = tempfile::tempdir().unwrap();
    let check = |args: &str| gridless(folder.path(), &format!("check {args}"));
    let with_target = |target_ghz| {
        let mut exercise = Exercise::default();
        exercise.target_ghz = Some(target_ghz);
        let mut scenario = one_link(4, &[200.0]);
        scenario.exercise = Some(exercise);
        scenario.to_link()
    };
    // 200 Gb/s in PM-QPSK is 50 GHz wide.
    let link = format!(
        "{}&name={}&hand={}",
        with_target(50.0),
        pack("Student 1"),
        pack("0,1,25,15,0")
    );
    let (code, text, _) = check(&link);
    assert_eq!(
        (code, text.as_str()),
        (
            0,
            "valid: 50.00 GHz\ntarget of 50 GHz: met\nname: Student 1\n"
        )
    );

    std::fs::write(folder.path().join("work.txt"), &link).unwrap();
    let (code, json, _) = check(&format!("{} work.txt --json", with_target(40.0)));
    let mark: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(
        (code, &mark["valid"], &mark["target_met"]),
        (1, &true.into(), &false.into())
    );

    let (code, _, error) = check(&with_target(50.0));
    assert!(code == 2 && error.contains("no by-hand plan"), "{error}");
}
