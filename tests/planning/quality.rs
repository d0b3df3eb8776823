//! Widths and traffic against those recorded from commit 9e25ed5. `benches/quality.py` has the longer check.

use gridless::Method;
use serde::Deserialize;

use crate::families::family;
use crate::{options, project_file};

#[derive(Deserialize)]
struct Recorded {
    seed: usize,
    method: Method,
    spectrum_ghz: f64,
    carried_gbps: f64,
}

#[test]
fn ordinary_scenarios_are_no_wider_and_carry_no_less() {
    let text = std::fs::read_to_string(project_file("tests/planning/quality-v1.json")).unwrap();
    let (scenarios, mut ratios, mut traffic) =
        (family("ordinary", 0..60, None), Vec::new(), Vec::new());
    for old in serde_json::from_str::<Vec<Recorded>>(&text).unwrap() {
        let plan =
            gridless::solve(&scenarios[old.seed].1, &options(old.method, 0.01, 0.05)).unwrap();
        let carried_gbps = plan.carried_gbps.unwrap_or(0.0);
        if carried_gbps != old.carried_gbps {
            traffic.push((carried_gbps / old.carried_gbps, old.seed, old.method));
        } else if old.spectrum_ghz > 0.0 {
            ratios.push((plan.spectrum_ghz / old.spectrum_ghz, old.seed, old.method));
        }
    }
    let mean = |all: &[(f64, usize, Method)]| {
        all.iter().map(|it| it.0.ln()).sum::<f64>() / all.len().max(1) as f64
    };
    assert!(ratios.len() > 150 && mean(&ratios) <= 0.0, "{ratios:?}");
    ratios.retain(|it| it.0 > 1.05);
    assert!(ratios.len() <= 3, "{ratios:?}");
    assert!(
        mean(&traffic) >= 0.0 && traffic.iter().all(|it| it.0 > 0.9),
        "{traffic:?}"
    );
}

#[test]
fn seeds_agree_on_small_chains_and_rings() {
    for (number, mut scenario) in family("small", 0..4, None) {
        let widths_ghz = [0, 1, 2].map(|seed| {
            scenario.seed = seed;
            gridless::solve(&scenario, &options(Method::Flexible, 0.01, 1.0))
                .unwrap()
                .spectrum_ghz
        });
        let best_ghz = widths_ghz.into_iter().fold(f64::INFINITY, f64::min);
        assert!(
            widths_ghz.iter().all(|&ghz| ghz <= 1.01 * best_ghz),
            "{number}: {widths_ghz:?}"
        );
    }
}
