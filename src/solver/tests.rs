//! Reference problems, and the solver's bounds as it reports them, before any plan takes them up.

use super::*;
use crate::physics::{Carrier, GridKind, Lightpath, Mode, Network};
use crate::scenario::{Demand, Scenario};

pub(super) struct Reference {
    pub name: &'static str,
    /// Ipopt's value of the relaxation.
    pub relaxation: f64,
    /// The cost of BONMIN's best plan.
    pub best: f64,
}

const fn reference(name: &'static str, relaxation: f64, best: f64) -> Reference {
    Reference {
        name,
        relaxation,
        best,
    }
}

pub(super) const REFERENCES: [Reference; 6] = [
    reference("chain-6", 285.32, 292.992),
    reference("chain-6-sci", 295.33, 310.433),
    reference("chain-20", 945.24, 966.685),
    reference("chain-38", 1431.71, 1500.018),
    reference("chain-43", 785.65, 825.496),
    reference("ring-7", 64.01, 65.027),
];

pub(super) fn scenario(name: &str) -> Scenario {
    let path = format!("{}/tests/scenarios/{name}.json", env!("CARGO_MANIFEST_DIR"));
    Scenario::from_json(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// The problem with every format, also those that a channel could not use even alone.
pub(super) fn problem(scenario: &Scenario) -> Problem {
    let network = Network::new(scenario).unwrap();
    let lightpath = |(demand, entry): (usize, &Demand)| Lightpath {
        carrier: Carrier::whole(demand, entry.gbps),
        route: network.pinned_route(entry).unwrap(),
    };
    let lightpaths: Vec<Lightpath> = scenario.demands.iter().enumerate().map(lightpath).collect();
    let rules = Rules::new(&network, GridKind::Gridless);
    let modes = |lightpath: &Lightpath| {
        Mode::all(&network, lightpath.carrier, &lightpath.route, rules.grid)
    };
    Problem::new(
        &network,
        &lightpaths,
        rules,
        modes,
        &mut Budget::unlimited(),
    )
    .unwrap()
}

struct HighestBound(f64);

impl Callback for HighestBound {
    fn solution(&mut self, _: &Problem, _: &Solution, _: &mut Budget) -> Spend {
        Ok(())
    }

    fn bound(&mut self, bound: f64, _: &mut Budget) -> Spend {
        self.0 = self.0.max(bound);
        Ok(())
    }
}

#[test]
fn no_reported_bound_is_above_bonmins_plan() {
    for Reference { name, best, .. } in &REFERENCES[..5] {
        for gap in [0.03, 0.002] {
            let options = SearchOptions {
                start: None,
                gap,
                cutoff: f64::INFINITY,
                seed: 0,
            };
            let mut highest = HighestBound(0.0);
            search(
                &problem(&scenario(name)),
                options,
                &mut highest,
                &mut Budget::unlimited(),
            )
            .unwrap();
            let is_true = highest.0 <= best + 1e-3;
            assert!(
                is_true && highest.0 >= best * (1.0 - gap) - 1e-3,
                "{name} at {gap}: {}",
                highest.0
            );
        }
    }
}

#[test]
fn channels_on_one_fibre_are_kept_apart_from_their_neighbours_alone() {
    let mut scenario = scenario("chain-6");
    scenario.demands = vec![scenario.demands[0].clone(); 70];
    let order = problem(&scenario).order;
    assert!(
        order
            .iter()
            .map(|pair| (pair.below, pair.above))
            .eq((0..69).zip(1..))
    );
}

#[test]
fn only_rounding_error_is_taken_off_a_bound() {
    assert_eq!(checked_bound(99.0, 100.0), 99.0);
    assert_eq!(checked_bound(100.0 + 1e-10, 100.0), 100.0);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "is above a solution")]
fn a_false_bound_fails_the_tests() {
    checked_bound(100.001, 100.0);
}
