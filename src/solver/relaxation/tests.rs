use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::Scenario;
use crate::physics::Network;
use crate::routing::Path;
use crate::scenario::Weights;
use crate::solver::first::first;
use crate::solver::{Choice, Terms};

/// Ipopt's value of the relaxation, and the cost of BONMIN's best plan.
const REFERENCES: [(&str, f64, f64); 6] = [
    ("chain-6", 285.32, 292.992),
    ("chain-6-sci", 295.33, 310.433),
    ("chain-20", 945.24, 966.685),
    ("chain-38", 1431.71, 1500.018),
    ("chain-43", 785.65, 825.496),
    ("ring-7", 64.01, 65.027),
];

fn scenario(name: &str) -> Scenario {
    let path = format!("{}/tests/scenarios/{name}.json", env!("CARGO_MANIFEST_DIR"));
    Scenario::from_json(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// The problem with every format, also those that a channel could not use even alone.
fn problem(scenario: &Scenario) -> Problem {
    let network = Network::new(scenario).unwrap();
    let path = |(demand, entry)| Path {
        demand,
        route: network.pinned_route(entry).unwrap(),
    };
    let paths: Vec<Path> = scenario.demands.iter().enumerate().map(path).collect();
    let (weights, transceiver_noise) = (scenario.weights, network.transceiver_noise);
    let terms = Terms {
        weights,
        transceiver_noise,
        max_psd: 200.0,
        slot_ghz: 0.0,
        free_ghz: 0.0,
    };
    let choices = |path: &Path| Choice::all(&network, path.demand, &path.route, 0.0);
    Problem::new(&network, &paths, terms, choices, &mut Budget::unlimited()).unwrap()
}

fn solve_root(problem: &Problem, ceiling: f64, tolerance: f64) -> (Relaxation<'_>, Relaxed) {
    let (mut relaxation, budget) = (Relaxation::new(problem), &mut Budget::unlimited());
    let start = relaxation.point_at(&first(problem, budget).unwrap().unwrap());
    let goal = Goal {
        ceiling,
        cutoff: ceiling,
        tolerance: tolerance * ceiling,
        haste: 0.0,
    };
    let relaxed = relaxation
        .solve(&problem.whole_domain(), &start, goal, budget)
        .unwrap();
    (relaxation, relaxed)
}

#[test]
fn the_root_bound_is_ipopts() {
    for (name, floor, best) in REFERENCES {
        let (_, relaxed) = solve_root(&problem(&scenario(name)), 2.0 * best, 1e-7);
        assert!(
            !relaxed.stalled && (relaxed.bound - floor).abs() < 0.011,
            "{name}: {}",
            relaxed.bound
        );
    }
}

#[test]
fn the_lp_raises_a_rough_bound_but_not_past_the_relaxation() {
    for (name, floor, best) in &REFERENCES[..5] {
        let problem = problem(&scenario(name));
        let (mut relaxation, rough) = solve_root(&problem, 1.1 * best, 5e-3);
        let tight = relaxation
            .tighten(&problem.whole_domain(), &mut Budget::unlimited())
            .unwrap();
        assert!(
            rough.bound < tight && tight <= floor + 0.01,
            "{name}: from {} to {tight}",
            rough.bound
        );
    }
}

#[test]
fn spoiled_multipliers_weaken_the_bound_and_never_break_it() {
    let (problem, mut random) = (problem(&scenario("chain-6-sci")), Pcg64::seed_from_u64(0));
    let (mut relaxation, _) = solve_root(&problem, 320.0, 1e-7);
    let optimal = relaxation.point.duals.clone();
    for round in 0..300 {
        let spread = 0.5f64.powi(round % 20);
        relaxation.point.duals = optimal
            .iter()
            .map(|dual| dual * (1.0 + spread * random.random_range(-1.0..1.0)))
            .collect();
        relaxation.certificate.bound = f64::NEG_INFINITY;
        relaxation.certify(&problem.whole_domain());
        let bound = relaxation.certificate.bound;
        assert!(
            bound <= 295.34 && (spread > 1e-5 || bound > 295.0),
            "{bound} at a spread of {spread}"
        );
    }
}

#[test]
fn slopes_match_finite_differences() {
    let mut scenario = scenario("chain-6-sci");
    scenario.weights = Weights {
        power: 2.0,
        total_margin: 3.0,
        ..scenario.weights
    };
    scenario.model.transceiver_snr_db = Some(25.0);
    let problem = problem(&scenario);
    let (
        Relaxation {
            form,
            mut tangent,
            point,
            ..
        },
        _,
    ) = solve_root(&problem, 1e3, 0.1);
    let prices: Vec<f64> = (0..form.len())
        .map(|channel| 1.0 + channel as f64)
        .collect();
    let mut slopes = Vec::new();
    tangent.slopes(&form, &prices, &mut slopes);

    // Variables 0 to 3 are a channel's features, and 4 is its carrier.
    let mut value_with = |channel: usize, variable: usize, change: f64| {
        let (features, mut centers) = (tangent.states[channel].features, point.centers.clone());
        *tangent.states[channel]
            .features
            .get_mut(variable)
            .unwrap_or(&mut centers[channel]) += change;
        tangent.evaluate(&form, &centers);
        tangent.states[channel].features = features;
        tangent.own_cost()
            + tangent
                .states
                .iter()
                .zip(&prices)
                .map(|(state, price)| price * state.log_strain)
                .sum::<f64>()
    };
    for (channel, Slopes { features, center }) in slopes.into_iter().enumerate() {
        for (variable, slope) in features.into_iter().chain([center]).enumerate() {
            let difference =
                (value_with(channel, variable, 1e-5) - value_with(channel, variable, -1e-5)) / 2e-5;
            assert!(
                (slope - difference).abs() < 1e-7 * (1.0 + slope.abs()),
                "{channel}, {variable}: {slope} is not {difference}"
            );
        }
    }
}

#[test]
fn second_derivatives_of_interference_match_finite_differences() {
    let problem = problem(&scenario("chain-6"));
    let (
        Relaxation {
            form,
            mut tangent,
            point,
            ..
        },
        _,
    ) = solve_root(&problem, 1e3, 0.1);
    let mut pairs_after = |change: f64| {
        tangent
            .states
            .iter_mut()
            .for_each(|state| state.features[form::LOG_BANDWIDTH] += change);
        tangent.evaluate(&form, &point.centers);
        tangent.pairs.clone()
    };
    let (below, at, above) = (pairs_after(-1e-5), pairs_after(1e-5), pairs_after(1e-5));
    for ((below, at), above) in below.iter().zip(&at).zip(&above) {
        assert!(((above.xci[1] - below.xci[1]) / 2e-5 / at.xci[2] - 1.0).abs() < 1e-7);
    }
}
