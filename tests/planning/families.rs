//! The seeded families of `tests/reference/random_scenarios.py`.

use std::ops::Range;
use std::process::Command;

use gridless::Scenario;

use crate::project_file;

/// Each scenario of the family `name`, with its seed. Only some families take a number of `demands`.
pub fn family(name: &str, seeds: Range<usize>, demands: Option<usize>) -> Vec<(usize, Scenario)> {
    let numbers = [seeds.start, seeds.end].into_iter().chain(demands);
    let output = Command::new("python3")
        .arg("-B")
        .arg(project_file("tests/reference/random_scenarios.py"))
        .arg(name)
        .args(numbers.map(|number| number.to_string()))
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let all: Vec<Scenario> = text
        .lines()
        .map(|line| Scenario::from_json(line).unwrap())
        .collect();
    assert_eq!(
        all.len(),
        seeds.len(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    seeds.zip(all).collect()
}
