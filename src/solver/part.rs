//! The search on one group of channels, in steps, so that groups can take turns.

use std::rc::Rc;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::bound::LoneBound;
use super::dive::dive;
use super::greedy::Greedy;
use super::problem::Problem;
use super::relaxation::Goal;
use super::solution::Solution;
use super::tree::{Node, Search, Stakes, Tree};
use crate::budget::{Budget, Spend};

/// A Newton step on more channels than this takes too long to be of use.
pub(super) const MOST_RELAXED_CHANNELS: usize = 400;

pub(super) struct Part<'a> {
    pub problem: &'a Problem,
    pub best: Solution,
    pub lone: LoneBound,
    greedy: Greedy,
    /// The last greedy solution, and how many rounds are left.
    greedy_state: (Solution, usize),
    exact: Option<Exact<'a>>,
    random: Pcg64,
}

/// The branch-and-bound, and the work it and the heuristics have had.
struct Exact<'a> {
    search: Search<'a>,
    tree: Tree,
    tree_work: u64,
    heuristic_work: u64,
}

impl<'a> Part<'a> {
    pub fn new(problem: &'a Problem, first: Solution, seed: u64) -> Self {
        let rounds = if problem.len() > MOST_RELAXED_CHANNELS { 24 } else { 2 };
        Self {
            problem,
            greedy: Greedy::new(problem),
            greedy_state: (first.clone(), rounds),
            best: first,
            lone: LoneBound::new(problem),
            exact: None,
            random: Pcg64::seed_from_u64(seed),
        }
    }

    pub fn cost(&self) -> f64 {
        self.best.cost(self.problem)
    }

    /// No plan of this part costs less.
    pub fn bound(&self) -> f64 {
        let tree_bound = self.exact.as_ref().map_or(f64::NEG_INFINITY, |exact| exact.tree.bound());
        tree_bound.max(self.lone.cost(&self.problem.terms)).min(self.cost())
    }

    pub fn is_finished(&self) -> bool {
        match &self.exact {
            Some(exact) => exact.tree.next().is_none(),
            None => self.greedy_state.1 == 0 && self.problem.len() > MOST_RELAXED_CHANNELS,
        }
    }

    /// Does a little work toward a bound of `cutoff`. Returns a better solution if it finds one.
    pub fn step(&mut self, cutoff: f64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let stakes = Stakes { best_cost: self.cost(), cutoff };
        let found = if self.greedy_state.1 > 0 {
            let solution = self.greedy.round(self.problem, &self.greedy_state.0, budget)?;
            self.greedy_state = (solution.clone(), self.greedy_state.1 - 1);
            Some(solution)
        } else {
            let exact = self.exact.get_or_insert_with(|| Exact::new(self.problem, &self.best));
            exact.step(stakes, &mut self.random, budget)?
        };
        Ok(found.filter(|solution| solution.cost(self.problem) < stakes.best_cost))
    }

    /// The best solution's formats, with carriers and PSDs tuned for a plan that reaches `top_ghz` anyway.
    pub fn polished(&self, top_ghz: f64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let (problem, best) = (self.problem, &self.best);
        if problem.len() > MOST_RELAXED_CHANNELS || problem.terms.slot_ghz > 0.0 {
            return best.with_better_margins(problem, budget).map(Some);
        }
        let mut search = Search::new(problem);
        // Just inside, so that this part does not widen the plan by a rounding error.
        search.relaxation.set_least_top(top_ghz * (1.0 - 1e-7));
        let cost = Solution { top_ghz, ..best.clone() }.cost(problem);
        let goal = Goal { ceiling: 1.01 * cost, cutoff: f64::INFINITY, tolerance: 1e-8 * cost, haste: 0.0 };
        let domain: Vec<u32> = best.picks.iter().map(|pick| 1 << pick).collect();
        search.relaxation.solve(&domain, &search.relaxation.point_at(best), goal, budget)?;
        search.relaxation.solution(&best.picks, budget)
    }
}

impl<'a> Exact<'a> {
    fn new(problem: &'a Problem, start: &Solution) -> Self {
        let search = Search::new(problem);
        let domain = problem.channels.iter().map(|channel| u32::MAX >> (32 - channel.choices.len())).collect();
        let tree = Tree::new(Node::new(domain, Rc::new(search.relaxation.point_at(start))));
        Self { search, tree, tree_work: 0, heuristic_work: 0 }
    }

    fn step(&mut self, stakes: Stakes, random: &mut Pcg64, budget: &mut Budget) -> Spend<Option<Solution>> {
        let before = budget.work();
        let heuristics_are_due = (self.heuristic_work as f64) < 0.3 * self.tree_work as f64;
        match self.tree.next().filter(|node| heuristics_are_due && node.bound < stakes.cutoff) {
            Some(node) => {
                let found = dive(&mut self.search, node, stakes.best_cost, random, budget)?;
                self.heuristic_work += budget.work() - before;
                Ok(found)
            }
            None => {
                let found = self.tree.step(&mut self.search, stakes, budget)?;
                self.tree_work += budget.work() - before;
                Ok(found)
            }
        }
    }
}
