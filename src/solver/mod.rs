//! Solves eq. 8 for given routes and order, and bounds its optimum. `docs/solver.md` has the method.

mod bound;
mod dive;
mod fixed;
mod greedy;
mod packing;
mod part;
mod power;
mod problem;
mod relaxation;
mod solution;
mod tree;

use crate::budget::{Budget, Spend};
use crate::math::{max, min_by};
pub(crate) use bound::LoneBound;
pub(crate) use fixed::balance_margins;
use part::{MOST_RELAXED_CHANNELS, Part};
pub(crate) use problem::{Choice, Problem, Terms};
pub(crate) use solution::Solution;

/// The relaxation is solved to a tenth of this, so no smaller gap can be proved.
pub(crate) const LEAST_GAP: f64 = 1e-7;

/// Hears of a search's results as they come.
pub(crate) trait Listener {
    fn solution(&mut self, problem: &Problem, solution: &Solution, budget: &mut Budget) -> Spend;
    fn bound(&mut self, bound: f64, budget: &mut Budget) -> Spend;
}

/// Reports a valid solution, at once and without regard to its cost.
pub(crate) fn begin(problem: &Problem, listener: &mut dyn Listener, budget: &mut Budget) -> Spend {
    match Solution::first(problem, budget)? {
        Some(first) => listener.solution(problem, &first, budget),
        None => Ok(()),
    }
}

/// Where a search starts, and when it has done enough.
pub(crate) struct Brief<'a> {
    pub start: Option<&'a Solution>,
    pub gap: f64,
    /// The cost of a plan from elsewhere. A search that proves it cannot beat it gives up.
    pub rival_cost: f64,
    pub seed: u64,
}

/// Searches until the best solution is within the gap of the bound, or nothing more can be proved.
pub(crate) fn search(problem: &Problem, brief: Brief, listener: &mut dyn Listener, budget: &mut Budget) -> Spend {
    let Brief { start, gap, rival_cost, seed } = brief;
    let members = problem.components();
    let mut problems = Vec::new();
    if members.len() > 1 {
        for members in &members {
            problems.push(problem.restrict(members, budget)?);
        }
    }
    let mut parts = Vec::new();
    for (part, members) in problems.iter().chain([problem]).zip(&members) {
        let first = match start {
            Some(start) => start.restrict(part, members, budget)?,
            None => Solution::first(part, budget)?,
        };
        let Some(first) = first else { return Ok(()) };
        parts.push(Part::new(part, first, seed));
    }
    let mut whole =
        Whole { problem, members: &members, parts, gap: gap.max(LEAST_GAP), rival_cost, bound: 0.0, listener };
    let mut ended = whole.run(budget)?;

    // Apart, the parts prove little about the terms that are sums over all of them.
    if ended.is_ok() && !whole.is_proved() && whole.parts.len() > 1 && problem.len() <= MOST_RELAXED_CHANNELS {
        let (parts, Whole { gap, bound, listener, .. }) = (vec![Part::new(problem, whole.merged(), seed)], whole);
        let members = [(0..problem.len()).collect()];
        ended = Whole { problem, members: &members, parts, gap, rival_cost, bound, listener }.run(budget)?;
    }
    ended
}

/// Parts that share no fibre, and are tied only by the width and the worst margin.
struct Whole<'a> {
    problem: &'a Problem,
    members: &'a [Vec<usize>],
    parts: Vec<Part<'a>>,
    gap: f64,
    rival_cost: f64,
    bound: f64,
    listener: &'a mut dyn Listener,
}

impl Whole<'_> {
    /// Searches, and then polishes with the work that was held back. The inner result is the search's.
    fn run(&mut self, budget: &mut Budget) -> Spend<Spend> {
        let ended = budget.portion(0.93, |budget| self.improve(budget))?;
        self.listener.solution(self.problem, &self.merged(), budget)?;
        if self.cost(None) > self.rival_cost * (1.0 + self.gap) {
            return Ok(ended);
        }
        let top_ghz = max(self.parts.iter().map(|part| part.best.top_ghz));
        let polishing = budget.portion(0.8, |budget| {
            for index in 0..self.parts.len() {
                let polished = self.parts[index].polished(top_ghz, budget)?;
                if let Some(solution) = polished.filter(|solution| self.cost(Some((index, solution))) < self.cost(None))
                {
                    self.parts[index].best = solution;
                }
                budget.spend(20 * self.parts.len())?;
            }
            Ok(())
        })?;
        self.listener.solution(self.problem, &self.merged(), budget)?;
        Ok(ended.and(polishing))
    }

    fn improve(&mut self, budget: &mut Budget) -> Spend {
        loop {
            // One part carries the shared terms, and the others add what they cost at least.
            let least_own: f64 = self.parts.iter().map(|part| part.lone.own_cost).sum();
            let bound = max(self.parts.iter().map(|part| part.bound() + least_own - part.lone.own_cost));
            if bound > self.bound {
                self.bound = bound;
                self.listener.bound(bound, budget)?;
            }
            budget.spend(100 * self.parts.len())?;
            let open = (0..self.parts.len()).filter(|&index| !self.parts[index].is_finished());
            let Some(index) = min_by(open, |&index| -self.parts[index].cost()).filter(|_| !self.is_proved()) else {
                return Ok(());
            };

            let part = &self.parts[index];
            let enough = self.enough() - (least_own - part.lone.own_cost);
            let cutoff =
                if enough < part.cost() * (1.0 - LEAST_GAP / 2.0) { enough } else { part.cost() * (1.0 - self.gap) };
            if let Some(solution) = self.parts[index].step(cutoff, budget)? {
                let before = self.cost(None);
                self.parts[index].best = solution;
                if self.cost(None) < before * (1.0 - 1e-3 * self.gap) {
                    self.listener.solution(self.problem, &self.merged(), budget)?;
                }
            }
        }
    }

    /// The bound that ends the search, with a hair to spare for the plain model's rounding.
    fn enough(&self) -> f64 {
        self.rival_cost.min(self.cost(None) * (1.0 - self.gap + 1e-10))
    }

    fn is_proved(&self) -> bool {
        self.bound >= self.enough() * (1.0 - 1e-12)
    }

    /// Each part's best solution, with perhaps one replaced.
    fn solutions<'s>(&'s self, replaced: Option<(usize, &'s Solution)>) -> impl Iterator<Item = &'s Solution> {
        let solution = move |(index, part): (usize, &'s Part)| {
            replaced.filter(|(which, _)| *which == index).map_or(&part.best, |(_, new)| new)
        };
        self.parts.iter().enumerate().map(solution)
    }

    /// The figures of the merged solution, without its channels.
    fn totals(&self, replaced: Option<(usize, &Solution)>) -> Solution {
        Solution {
            picks: Vec::new(),
            centers: Vec::new(),
            psds: Vec::new(),
            top_ghz: max(self.solutions(replaced).map(|solution| solution.top_ghz)),
            worst_strain: max(self.solutions(replaced).map(|solution| solution.worst_strain)),
            own_cost: self.solutions(replaced).map(|solution| solution.own_cost).sum(),
        }
    }

    fn cost(&self, replaced: Option<(usize, &Solution)>) -> f64 {
        self.totals(replaced).cost(self.problem)
    }

    fn merged(&self) -> Solution {
        let count = self.problem.len();
        let mut merged =
            Solution { picks: vec![0; count], centers: vec![0.0; count], psds: vec![0.0; count], ..self.totals(None) };
        for (members, solution) in self.members.iter().zip(self.solutions(None)) {
            for (local, &channel) in members.iter().enumerate() {
                merged.picks[channel] = solution.picks[local];
                merged.centers[channel] = solution.centers[local];
                merged.psds[channel] = solution.psds[local];
            }
        }
        merged
    }
}
