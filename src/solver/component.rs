//! The search on one component, in steps, so that components can take turns.

use std::rc::Rc;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::bound::{LoneBound, checked_bound, critical_bound};
use super::dive::dive;
use super::domain::fixed_to;
use super::greedy::Greedy;
use super::node_solver::{LEAF_TOLERANCE, NodeSolver};
use super::objective::Totals;
use super::problem::Problem;
use super::relaxation::{Relaxation, Termination};
use super::solution::Solution;
use super::tree::{Node, Pruning, Tree};
use super::{MOST_DENSE_CHANNELS, MOST_RELAXED_PAIRS};
use crate::budget::{Budget, Spend};
use crate::math::min_by;

/// The first round has little to learn from, so the tree waits for the second.
const FIRST_GREEDY_ROUNDS: usize = 2;
/// On a large component, the root costs as much as these. They end early once they stop gaining.
const FIRST_GREEDY_ROUNDS_IF_LARGE: usize = 8;
/// The heuristics' shares are for this many channels, and follow the size within the range below.
/// A tree on few channels is soon done; on many, only the heuristics still move the gap.
const USUAL_CHANNELS: f64 = 60.0;
const SIZE_FACTORS: (f64, f64) = (0.4, 2.0);
/// Greedy rounds are cheap and random, so they keep their share through many misses.
const GREEDY: Schedule = Schedule {
    share: 0.5,
    halving_misses: 30.0,
};
/// On many channels a round costs far less than a node, and has far more ways to go.
const GREEDY_ON_MANY: Schedule = Schedule {
    halving_misses: 240.0,
    ..GREEDY
};
/// A dive is dear, and one that misses is likely to miss again.
const DIVE: Schedule = Schedule {
    share: 0.7,
    halving_misses: 2.0,
};
/// Polishing looks at plans up to this multiple of the cost, which keeps the incumbent off the boundary.
const POLISH_UPPER_BOUND: f64 = 1.01;
/// It stays this share inside the plan's width, so as not to widen it by a rounding error.
const POLISH_CLEARANCE: f64 = 1e-7;

/// A heuristic's work, relative to the tree's.
struct Schedule {
    share: f64,
    /// After so many turns without a better solution, the share is half.
    halving_misses: f64,
}

/// The ways in which a component spends its work.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Greedy,
    Tree,
    Dive,
}

/// What a task has had, and what it has given.
#[derive(Clone, Copy, Default)]
struct Record {
    work: f64,
    turns: usize,
    /// Turns since it last improved the incumbent.
    misses: usize,
}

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
    records: [Record; 3],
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
            records: Default::default(),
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

    /// The task that is furthest behind its share.
    fn next_task(&self, cutoff: f64) -> Task {
        let record = |task: Task| self.records[task as usize];
        let has_its_only_bound = self.is_too_large() && record(Task::Tree).turns > 0;
        let first_rounds = if self.is_large() && record(Task::Greedy).misses < FIRST_GREEDY_ROUNDS {
            FIRST_GREEDY_ROUNDS_IF_LARGE
        } else {
            FIRST_GREEDY_ROUNDS
        };
        if record(Task::Greedy).turns < first_rounds || has_its_only_bound {
            return Task::Greedy;
        }
        let open = self.exact.as_ref().and_then(|(_, tree)| tree.next());
        if open.is_none_or(|node| node.bound >= cutoff) {
            return Task::Tree;
        }
        let size =
            (self.problem.len() as f64 / USUAL_CHANNELS).clamp(SIZE_FACTORS.0, SIZE_FACTORS.1);
        let share = |task: Task| {
            let schedule = match task {
                Task::Tree => return 1.0,
                Task::Greedy if size > 1.0 => GREEDY_ON_MANY,
                Task::Greedy => GREEDY,
                Task::Dive => DIVE,
            };
            schedule.share * size / (1.0 + record(task).misses as f64 / schedule.halving_misses)
        };
        let tasks = [Task::Greedy, Task::Tree]
            .into_iter()
            .chain((!self.is_large()).then_some(Task::Dive));
        min_by(tasks, |&task| record(task).work / share(task)).unwrap_or(Task::Tree)
    }

    /// Does a little work toward a bound of `cutoff`. Returns a better solution if it finds one.
    pub fn step(&mut self, cutoff: f64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let task = self.next_task(cutoff);
        let work_before = budget.work();
        let upper_bound = self.cost();
        let found = if task == Task::Greedy {
            // A round that is cut short may have found something. The budget's next answer stops the search.
            let ended = self.greedy.round(
                self.problem,
                self.incumbent.totals.top_ghz,
                &mut self.random,
                budget,
            );
            if self.greedy.last.cost(self.problem) >= upper_bound {
                ended?;
            }
            Some(self.greedy.last.clone())
        } else if self.is_too_large() {
            self.critical_bound = critical_bound(self.problem, &self.incumbent, budget)?;
            None
        } else {
            let (solver, tree) = self.exact.get_or_insert_with(|| {
                let solver = NodeSolver::new(self.problem);
                let start = Rc::new(solver.relaxation.point_at(&self.incumbent));
                (
                    solver,
                    Tree::new(Node::root(self.problem.whole_domain(), start)),
                )
            });
            match tree.next() {
                Some(node) if task == Task::Dive => {
                    dive(solver, node, upper_bound, &mut self.random, budget)?
                }
                _ => tree.step(
                    solver,
                    Pruning {
                        upper_bound,
                        cutoff,
                    },
                    budget,
                )?,
            }
        };
        let found = found.filter(|solution| solution.cost(self.problem) < upper_bound);
        let record = &mut self.records[task as usize];
        record.work += (budget.work() - work_before) as f64;
        record.turns += 1;
        record.misses = if found.is_some() {
            0
        } else {
            record.misses + 1
        };
        Ok(found)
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
