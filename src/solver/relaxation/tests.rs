use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::evaluation::ChannelGradient;
use super::*;
use crate::scenario::{Scenario, Weights};
use crate::solver::first::first;
use crate::solver::tests::{REFERENCES, Reference, problem, scenario};

fn solve_root(problem: &Problem, upper_bound: f64, tolerance: f64) -> (Relaxation<'_>, Relaxed) {
    let (mut relaxation, budget) = (Relaxation::new(problem), &mut Budget::unlimited());
    let start = relaxation.point_at(&first(problem, budget).unwrap().unwrap());
    let termination = Termination::new(upper_bound, upper_bound, tolerance * upper_bound);
    let relaxed = relaxation
        .solve(&problem.whole_domain(), &start, termination, budget)
        .unwrap();
    (relaxation, relaxed)
}

#[test]
fn the_root_bound_is_ipopts() {
    for Reference {
        name,
        relaxation,
        best,
    } in REFERENCES
    {
        let (_, relaxed) = solve_root(&problem(&scenario(name)), 2.0 * best, 1e-7);
        assert!(
            !relaxed.stalled && (relaxed.bound - relaxation).abs() < 0.011,
            "{name}: {}",
            relaxed.bound
        );
    }
}

/// The root's bound from lagged steps alone, which a problem this small would not take.
fn lagged_bound(problem: &Problem, upper_bound: f64) -> f64 {
    let (mut relaxation, budget) = (Relaxation::new(problem), &mut Budget::unlimited());
    let start = relaxation.point_at(&first(problem, budget).unwrap().unwrap());
    let domain = problem.whole_domain();
    relaxation.set_windows(&domain, upper_bound);
    relaxation.newton.matrix = Matrix::Lagged;
    let termination = Termination::new(upper_bound, upper_bound, 5e-4 * upper_bound);
    let relaxed = relaxation
        .descend(&domain, &start, COLD, termination, budget)
        .unwrap();
    relaxed.bound
}

#[test]
fn lagged_steps_come_to_ipopts_bound_from_below() {
    for Reference {
        name,
        relaxation,
        best,
    } in REFERENCES
    {
        let bound = lagged_bound(&problem(&scenario(name)), 1.2 * best);
        assert!(
            (0.999 * relaxation..relaxation + 0.011).contains(&bound),
            "{name}: {bound}"
        );
    }
}

#[test]
fn lagged_steps_heed_a_limit_on_total_power() {
    let mut scenario = scenario("chain-6-sci");
    scenario.fiber.max_output_dbm = Some(7.0);
    let problem = problem(&scenario);
    let (dense, lagged) = (
        solve_root(&problem, 500.0, 1e-7).1.bound,
        lagged_bound(&problem, 500.0),
    );
    assert!(
        dense > 1.1 * REFERENCES[1].relaxation,
        "the limit does not bind: {dense}"
    );
    assert!(
        (0.999 * dense..dense + 0.01).contains(&lagged),
        "{lagged} against {dense}"
    );
}

#[test]
fn spoiled_duals_weaken_the_bound_and_never_break_it() {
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

/// With all modes fixed the relaxation is exact, so any fault of first order lifts the bound over a true plan.
#[test]
fn a_spoiled_point_costs_the_bound_little_and_never_breaks_it() {
    let variations: [fn(&mut Scenario); 5] = [
        |_| (),
        |scenario| scenario.model.droop = true,
        |scenario| scenario.model.transceiver_snr_db = Some(25.0),
        |scenario| scenario.limits.max_psd_uw_ghz = 12.0,
        |scenario| {
            (
                scenario.weights.power,
                scenario.weights.total_margin,
                scenario.weights.worst_margin,
            ) = (2.0, 3.0, 200.0)
        },
    ];
    for (index, vary) in variations.into_iter().enumerate() {
        let mut scenario = scenario("chain-6-sci");
        vary(&mut scenario);
        let mut problem = problem(&scenario);
        // PM-8QAM for all leaves the SNRs binding.
        problem
            .modes
            .iter_mut()
            .for_each(|modes| modes.retain(|mode| mode.format == 2));
        let (mut relaxation, _) = solve_root(&problem, 1e3, 1e-8);
        let plan = relaxation.solution(&vec![0; problem.len()], &mut Budget::unlimited());
        let cost = plan.unwrap().unwrap().cost(&problem);
        let (optimum, random) = (relaxation.point.clone(), &mut Pcg64::seed_from_u64(0));
        for round in 0..200 {
            let spread = 0.3 * 0.5f64.powi(round % 10);
            let Relaxation {
                form,
                point,
                evaluation,
                certificate,
                ..
            } = &mut relaxation;
            point.clone_from(&optimum);
            let mut noise = || spread * random.random_range(-1.0..1.0);
            point
                .duals
                .iter_mut()
                .for_each(|dual| *dual *= 1.0 + noise());
            point
                .log_psds
                .iter_mut()
                .chain(&mut point.centers)
                .for_each(|value| *value += noise());
            evaluation.combine(form, &problem.whole_domain(), point);
            evaluation.evaluate(form, &point.centers);
            certificate.bound = f64::NEG_INFINITY;
            relaxation.certify(&problem.whole_domain());
            let loss = 1.0 - relaxation.certificate.bound / cost;
            assert!(
                loss > -1e-9 && loss < 0.3 * spread,
                "{index}: {loss} at a spread of {spread}"
            );
        }
    }
}

#[test]
fn the_gradient_matches_finite_differences() {
    let mut scenario = scenario("chain-6-sci");
    scenario.weights = Weights {
        power: 2.0,
        total_margin: 3.0,
        ..scenario.weights
    };
    scenario.model.transceiver_snr_db = Some(25.0);
    scenario.model.droop = true;
    scenario.fiber.max_output_dbm = Some(12.0);
    let problem = problem(&scenario);
    let (
        Relaxation {
            form,
            mut evaluation,
            point,
            ..
        },
        _,
    ) = solve_root(&problem, 1e3, 0.1);
    assert_eq!(form.power_limits.len(), 2);
    let duals: Vec<f64> = (0..form.row_count()).map(|row| 1.0 + row as f64).collect();
    let mut gradient = Gradient::default();
    gradient.update(&form, &evaluation, &duals);

    // Variables 0 to 3 are a channel's features, and 4 is its carrier.
    let mut value_with = |channel: usize, variable: usize, change: f64| {
        let (features, mut centers) =
            (evaluation.channels[channel].features, point.centers.clone());
        *evaluation.channels[channel]
            .features
            .get_mut(variable)
            .unwrap_or(&mut centers[channel]) += change;
        evaluation.evaluate(&form, &centers);
        evaluation.channels[channel].features = features;
        let rows = evaluation.nonlinear_rows(&point).zip(&duals);
        evaluation.channel_costs() + rows.map(|(value, dual)| dual * value).sum::<f64>()
    };
    for (channel, ChannelGradient { features, center }) in gradient.channels.into_iter().enumerate()
    {
        for (variable, derivative) in features.into_iter().chain([center]).enumerate() {
            let difference =
                (value_with(channel, variable, 1e-5) - value_with(channel, variable, -1e-5)) / 2e-5;
            assert!(
                (derivative - difference).abs() < 1e-7 * (1.0 + derivative.abs()),
                "{channel}, {variable}: {derivative} is not {difference}"
            );
        }
    }
}
