use rand::SeedableRng;

use super::response::Response;
use super::*;
use crate::solver::first::first;
use crate::solver::relaxation::Termination;
use crate::solver::tests::{REFERENCES, Reference, problem, scenario};

#[test]
fn without_sci_a_response_is_the_strength_at_the_least_psd() {
    let mode = problem(&scenario("chain-6")).modes[0][2];
    let response = Response::new(&mode, 0.3 / mode.required_snr, 1e3, 1.0);
    for share in [0.0, 0.2, 0.5, 0.69] {
        // Eq. 6 with this share of the allowed noise taken by XCI.
        let psd = mode.noise.ase_uw_ghz * mode.required_snr / (1.0 - share);
        let strength = response.strength(share / mode.required_snr);
        assert!(
            (strength / (mode.symbol_rate_gbd * psd * psd) - 1.0).abs() < 1e-6,
            "{share}"
        );
    }
}

#[test]
fn the_annealing_alone_comes_near_bonmins_plans() {
    for Reference { name, best, .. } in &REFERENCES[..5] {
        let mut problem = problem(&scenario(name));
        let max_psd = problem.rules.max_psd;
        problem
            .modes
            .iter_mut()
            .for_each(|modes| modes.retain(|mode| mode.can_work(max_psd)));
        let (budget, random) = (&mut Budget::unlimited(), &mut Pcg64::seed_from_u64(0));
        let mut incumbent = first(&problem, budget).unwrap().unwrap();
        assert!(
            incumbent.cost(&problem) > 1.05 * best,
            "{name} starts solved"
        );

        let mut solver = NodeSolver::new(&problem);
        let start = solver.relaxation.point_at(&incumbent);
        let termination = Termination::new(2.0 * best, 2.0 * best, 1e-3 * best);
        solver
            .relaxation
            .solve(&problem.whole_domain(), &start, termination, budget)
            .unwrap();
        let mut annealer = Annealer::new(&problem, &solver.relaxation, budget).unwrap();
        for _ in 0..60 {
            let found = annealer
                .round(&mut solver, &incumbent, random, budget)
                .unwrap();
            incumbent = min_by([incumbent].into_iter().chain(found), |solution| {
                solution.cost(&problem)
            })
            .unwrap();
        }
        let cost = incumbent.cost(&problem);
        assert!(cost < 1.02 * best, "{name}: {cost}");
    }
}

#[test]
fn lagged_steps_tell_which_side_of_a_cost_the_dense_solve_falls() {
    let problem = problem(&scenario("ring-11"));
    let budget = &mut Budget::unlimited();
    let incumbent = first(&problem, budget).unwrap().unwrap();
    let mut solver = NodeSolver::new(&problem);
    let mut exact = |solver: &mut NodeSolver, picks: &[u8]| {
        let start = solver.relaxation.point_at(&incumbent);
        let most = 2.0 * incumbent.cost(&problem);
        let leaf = solver.solve_leaf(picks, &start, most, 1e-6, budget);
        leaf.unwrap().solution.unwrap().cost(&problem)
    };
    exact(&mut solver, &incumbent.picks);
    let warm = solver.relaxation.point.clone();
    for stride in [7, 19, 41] {
        let mut picks = incumbent.picks.clone();
        let widen = |pick: &mut u8| *pick = pick.saturating_sub(1);
        picks.iter_mut().step_by(stride).for_each(widen);
        let cost = exact(&mut solver, &picks);
        let mut may_gain = |upper_bound| {
            let answer = solver.leaf_may_gain(&picks, &warm, upper_bound, &mut Budget::unlimited());
            answer.unwrap()
        };
        assert!(
            may_gain(1.005 * cost) && !may_gain(0.995 * cost),
            "{stride}"
        );
    }
}
