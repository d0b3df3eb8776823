//! The search on one group of channels, in steps, so that groups can take turns.

use std::rc::Rc;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::bound::{LoneBound, critical_bound};
use super::dive::dive;
use super::greedy::Greedy;
use super::problem::Problem;
use super::relaxation::{Goal, Relaxation};
use super::search::Search;
use super::solution::Solution;
use super::tree::{Node, Stakes, Tree};
use crate::budget::{Budget, Spend};
use crate::math::min_by;

/// A Newton step on more channels than this takes too long to be of use.
pub(super) const MOST_RELAXED_CHANNELS: usize = 400;
/// The first round has little to learn from, so the tree waits for the second.
const FIRST_GREEDY_ROUNDS: usize = 2;

/// The ways in which a part spends its work.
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
    /// Turns since it last improved the best solution.
    misses: usize,
}

pub(super) struct Part<'a> {
    pub problem: &'a Problem,
    pub best: Solution,
    pub lone: LoneBound,
    greedy: Greedy,
    /// The branch-and-bound, once it has begun.
    exact: Option<(Search<'a>, Tree)>,
    /// What a part that is too large for it has instead.
    critical_bound: f64,
    records: [Record; 3],
    random: Pcg64,
}

impl<'a> Part<'a> {
    pub fn new(problem: &'a Problem, first: Solution, seed: u64) -> Self {
        Self {
            problem,
            greedy: Greedy::new(problem, first.clone()),
            best: first,
            lone: LoneBound::new(problem),
            exact: None,
            critical_bound: 0.0,
            records: Default::default(),
            random: Pcg64::seed_from_u64(seed),
        }
    }

    pub fn cost(&self) -> f64 {
        self.best.cost(self.problem)
    }

    /// No plan of this part costs less.
    pub fn bound(&self) -> f64 {
        let searched = self
            .exact
            .as_ref()
            .map_or(self.critical_bound, |(_, tree)| tree.bound());
        searched
            .max(self.lone.cost(&self.problem.terms))
            .min(self.cost())
    }

    pub fn is_finished(&self) -> bool {
        self.exact
            .as_ref()
            .is_some_and(|(_, tree)| tree.next().is_none())
    }

    fn is_too_large(&self) -> bool {
        self.problem.len() > MOST_RELAXED_CHANNELS
    }

    /// The task that is furthest behind its share. A heuristic's share shrinks while it finds nothing.
    fn next_task(&self, cutoff: f64) -> Task {
        let record = |task: Task| self.records[task as usize];
        if record(Task::Greedy).turns < FIRST_GREEDY_ROUNDS
            || self.is_too_large() && record(Task::Tree).turns > 0
        {
            return Task::Greedy;
        }
        let open = self.exact.as_ref().and_then(|(_, tree)| tree.next());
        if open.is_none_or(|node| node.bound >= cutoff) {
            return Task::Tree;
        }
        // A tree on few channels is soon done; on many, only the heuristics still move the gap.
        let size = (self.problem.len() as f64 / 60.0).clamp(0.4, 2.0);
        let share = |task: Task| match task {
            Task::Tree => 1.0,
            Task::Greedy => 0.5 * size / (1.0 + record(task).misses as f64 / 30.0),
            Task::Dive => 0.7 * size / (1.0 + record(task).misses as f64 / 2.0),
        };
        min_by([Task::Greedy, Task::Tree, Task::Dive], |&task| {
            record(task).work / share(task)
        })
        .unwrap_or(Task::Tree)
    }

    /// Does a little work toward a bound of `cutoff`. Returns a better solution if it finds one.
    pub fn step(&mut self, cutoff: f64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let (task, before, best_cost) = (self.next_task(cutoff), budget.work(), self.cost());
        let found = if task == Task::Greedy {
            // A round that is cut short may have found something. The budget's next answer stops the search.
            let ended =
                self.greedy
                    .round(self.problem, self.best.top_ghz, &mut self.random, budget);
            if self.greedy.last.cost(self.problem) >= best_cost {
                ended?;
            }
            Some(self.greedy.last.clone())
        } else if self.is_too_large() {
            self.critical_bound = critical_bound(self.problem, &self.best, budget)?;
            None
        } else {
            let (search, tree) = self.exact.get_or_insert_with(|| {
                let search = Search::new(self.problem);
                let root = Node::new(
                    self.problem.whole_domain(),
                    Rc::new(search.relaxation.point_at(&self.best)),
                );
                (search, Tree::new(root))
            });
            match tree.next() {
                Some(node) if task == Task::Dive => {
                    dive(search, node, best_cost, &mut self.random, budget)?
                }
                _ => tree.step(search, Stakes { best_cost, cutoff }, budget)?,
            }
        };
        let found = found.filter(|solution| solution.cost(self.problem) < best_cost);
        let record = &mut self.records[task as usize];
        record.work += (budget.work() - before) as f64;
        record.turns += 1;
        record.misses = if found.is_some() {
            0
        } else {
            record.misses + 1
        };
        Ok(found)
    }

    /// The best solution's formats, with carriers and PSDs tuned for a plan that reaches `top_ghz` anyway.
    pub fn polished(&self, top_ghz: f64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let (problem, best) = (self.problem, &self.best);
        if self.is_too_large() || problem.terms.slot_ghz > 0.0 {
            return best.with_better_margins(problem, budget).map(Some);
        }
        let mut relaxation = Relaxation::new(problem);
        // Just inside, so that this part does not widen the plan by a rounding error.
        relaxation.set_least_top(if best.top_ghz < top_ghz {
            top_ghz * (1.0 - 1e-7)
        } else {
            0.0
        });
        let cost = Solution {
            top_ghz,
            ..best.clone()
        }
        .cost(problem);
        let goal = Goal {
            ceiling: 1.01 * cost,
            cutoff: f64::INFINITY,
            tolerance: 1e-8 * cost,
            haste: 0.0,
        };
        let domain: Vec<u32> = best.picks.iter().map(|pick| 1 << pick).collect();
        relaxation.solve(&domain, &relaxation.point_at(best), goal, budget)?;
        relaxation.solution(&best.picks, budget)
    }
}
