//! The search on one component, in steps, so that components can take turns.

use std::rc::Rc;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::annealing::Annealer;
use super::bound::{LoneBound, checked_bound, critical_bound};
use super::dive::dive;
use super::domain::fixed_to;
use super::greedy::Greedy;
use super::node_solver::{LEAF_TOLERANCE, NodeSolver};
use super::objective::Totals;
use super::problem::Problem;
use super::relaxation::{Relaxation, Termination};
use super::schedule::{Schedule, Technique};
use super::solution::Solution;
use super::tree::{Node, Pruning, Tree};
use super::{MOST_DENSE_CHANNELS, MOST_RELAXED_PAIRS};
use crate::budget::{Budget, Spend};
use crate::math::min_by;

/// The first round has little to learn from, so the tree waits for the second.
const FIRST_GREEDY_ROUNDS: usize = 2;
/// On a large component, the root costs as much as these. They end early once they stop gaining.
const FIRST_GREEDY_ROUNDS_IF_LARGE: usize = 8;
/// Polishing looks at plans up to this multiple of the cost, which keeps the incumbent off the boundary.
const POLISH_UPPER_BOUND: f64 = 1.01;
/// It stays this share inside the plan's width, so as not to widen it by a rounding error.
const POLISH_CLEARANCE: f64 = 1e-7;

/// Channels that share no fibre with any others.
pub(super) struct Component<'a> {
    problem: &'a Problem,
    pub incumbent: Solution,
    pub lone: LoneBound,
    greedy: Greedy,
    /// The branch-and-bound, once it has begun.
    exact: Option<(NodeSolver<'a>, Tree)>,
    /// What a component that is too large for it has instead.
    critical_bound: f64,
    /// On many channels, once the root is solved.
    annealer: Option<Annealer>,
    schedule: Schedule,
    random: Pcg64,
}

impl<'a> Component<'a> {
    pub fn new(problem: &'a Problem, first: Solution, seed: u64) -> Self {
        Self {
            problem,
            greedy: Greedy::new(problem, first.clone()),
            incumbent: first,
            lone: LoneBound::new(problem),
            exact: None,
            critical_bound: 0.0,
            annealer: None,
            schedule: Schedule::new(problem.len()),
            random: Pcg64::seed_from_u64(seed),
        }
    }

    pub fn cost(&self) -> f64 {
        self.incumbent.cost(self.problem)
    }

    /// No plan of this component costs less.
    pub fn bound(&self) -> f64 {
        let searched = self
            .exact
            .as_ref()
            .map_or(self.critical_bound, |(_, tree)| tree.bound());
        checked_bound(
            searched.max(self.lone.cost(&self.problem.rules.objective)),
            self.cost(),
        )
    }

    pub fn is_finished(&self) -> bool {
        self.exact
            .as_ref()
            .is_some_and(|(_, tree)| tree.next().is_none())
    }

    /// Its relaxations are dear and rough: good for a bound, but not for a dive or for polishing.
    fn is_large(&self) -> bool {
        self.problem.len() > MOST_DENSE_CHANNELS
    }

    fn is_too_large(&self) -> bool {
        self.problem.neighbour.len() > MOST_RELAXED_PAIRS
    }

    fn next_task(&self, cutoff: f64) -> Technique {
        let record = |task: Technique| self.schedule.record(task);
        let has_its_only_bound = self.is_too_large() && record(Technique::Tree).turns > 0;
        let first_rounds =
            if self.is_large() && record(Technique::Greedy).misses < FIRST_GREEDY_ROUNDS {
                FIRST_GREEDY_ROUNDS_IF_LARGE
            } else {
                FIRST_GREEDY_ROUNDS
            };
        if record(Technique::Greedy).turns < first_rounds || has_its_only_bound {
            return Technique::Greedy;
        }
        let open = self.exact.as_ref().and_then(|(_, tree)| tree.next());
        if open.is_none_or(|node| node.bound >= cutoff) {
            return Technique::Tree;
        }
        self.schedule
            .next(!self.is_large(), self.annealer.is_some())
    }

    /// Does a little work toward a bound of `cutoff`. Returns a better solution if it finds one.
    pub fn step(&mut self, cutoff: f64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let task = self.next_task(cutoff);
        let work_before = budget.work();
        let found = if task == Technique::Greedy {
            Some(self.greedy_round(budget)?)
        } else if self.is_too_large() {
            self.critical_bound = critical_bound(self.problem, &self.incumbent, budget)?;
            None
        } else {
            self.step_with_relaxation(task, cutoff, budget)?
        };
        let found = found.filter(|solution| solution.cost(self.problem) < self.cost());
        self.schedule
            .note(task, budget.work() - work_before, found.is_some());
        Ok(found)
    }

    fn greedy_round(&mut self, budget: &mut Budget) -> Spend<Solution> {
        let top_ghz = self.incumbent.totals.top_ghz;
        let ended = self
            .greedy
            .round(self.problem, top_ghz, &mut self.random, budget);
        // A round that is cut short may have found something. The budget's next answer stops the search.
        if self.greedy.last.cost(self.problem) >= self.cost() {
            ended?;
        }
        Ok(self.greedy.last.clone())
    }

    fn step_with_relaxation(
        &mut self,
        task: Technique,
        cutoff: f64,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        let (problem, upper_bound) = (self.problem, self.cost());
        let is_root = self.exact.is_none();
        let (solver, tree) = self.exact.get_or_insert_with(|| {
            let solver = NodeSolver::new(problem);
            let start = Rc::new(solver.relaxation.point_at(&self.incumbent));
            (
                solver,
                Tree::new(Node::root(problem.whole_domain(), start), budget),
            )
        });
        match (task, tree.next(), &mut self.annealer) {
            (Technique::Dive, Some(node), _) => {
                dive(solver, node, upper_bound, &mut self.random, budget)
            }
            (Technique::Annealing, _, Some(annealer)) => {
                annealer.round(solver, &self.incumbent, &mut self.random, budget)
            }
            _ => {
                let found = tree.step(
                    solver,
                    Pruning {
                        upper_bound,
                        cutoff,
                    },
                    budget,
                )?;
                // The annealing knows no windows and no set PSDs.
                let is_free = problem.windows.is_empty() && problem.rules.common_psd.is_none();
                let anneals = self.schedule.has_many_channels() && is_free;
                if is_root && anneals && tree.next().is_some() {
                    self.annealer = Some(Annealer::new(problem, &solver.relaxation, budget)?);
                }
                Ok(found)
            }
        }
    }

    /// The incumbent with cheaper modes where they fit, and with carriers and PSDs tuned for a plan
    /// that reaches `top_ghz` anyway.
    pub fn polished(&self, top_ghz: f64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let problem = self.problem;
        let incumbent = &self.incumbent.with_cheaper_modes(problem, budget)?;
        if self.is_large() || problem.rules.grid.slot_ghz().is_some() {
            return incumbent.with_better_margins(problem, budget).map(Some);
        }
        let mut relaxation = Relaxation::new(problem);
        if incumbent.totals.top_ghz < top_ghz {
            relaxation.set_least_top(top_ghz * (1.0 - POLISH_CLEARANCE));
        }
        let cost = problem.rules.objective.cost(Totals {
            top_ghz,
            ..incumbent.totals
        });
        let termination = Termination::new(
            POLISH_UPPER_BOUND * cost,
            f64::INFINITY,
            LEAF_TOLERANCE * cost,
        );
        let start = relaxation.point_at(incumbent);
        relaxation.solve(&fixed_to(&incumbent.picks), &start, termination, budget)?;
        let solved = relaxation.solution(&incumbent.picks, budget)?;
        if problem.windows.is_empty() {
            return Ok(solved);
        }
        // A channel that fills its window leaves the relaxation no interior.
        let tuned = incumbent.with_better_margins(problem, budget)?;
        Ok(min_by(solved.into_iter().chain([tuned]), |solution| {
            solution.cost(problem)
        }))
    }
}
