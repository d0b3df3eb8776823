//! Splits a problem into parts that share no fibre, and lets them take turns.

use super::first::first;
use super::part::{MOST_RELAXED_CHANNELS, Part};
use super::{Brief, LEAST_GAP, Listener, Problem, Solution};
use crate::budget::{Budget, Spend};
use crate::math::{max, min_by};

/// Searches until the best solution is within the gap of the bound, or nothing more can be proved.
pub(crate) fn search(
    problem: &Problem,
    brief: Brief,
    listener: &mut dyn Listener,
    budget: &mut Budget,
) -> Spend {
    let Brief {
        start,
        gap,
        rival_cost,
        seed,
    } = brief;
    let members = problem.components();
    let mut problems = Vec::new();
    if members.len() > 1 {
        for members in &members {
            problems.push(problem.restrict(members, budget)?);
        }
    }
    let mut parts = Vec::new();
    for (part, members) in problems.iter().chain([problem]).zip(&members) {
        let solution = match start {
            Some(start) => start.restrict(part, members, budget)?,
            None => first(part, budget)?,
        };
        let Some(solution) = solution else {
            return Ok(());
        };
        parts.push(Part::new(part, solution, seed));
    }
    let mut whole = Whole {
        problem,
        members: &members,
        parts,
        gap: gap.max(LEAST_GAP),
        rival_cost,
        bound: 0.0,
        listener,
    };
    let mut ended = whole.run(budget)?;

    // Apart, the parts prove little about the terms that are sums over all of them.
    if ended.is_ok()
        && !whole.is_proved()
        && whole.parts.len() > 1
        && problem.len() <= MOST_RELAXED_CHANNELS
    {
        let (
            parts,
            Whole {
                gap,
                bound,
                listener,
                ..
            },
        ) = (vec![Part::new(problem, whole.merged(), seed)], whole);
        let members = [(0..problem.len()).collect()];
        ended = Whole {
            problem,
            members: &members,
            parts,
            gap,
            rival_cost,
            bound,
            listener,
        }
        .run(budget)?;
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
        self.listener
            .solution(self.problem, &self.merged(), budget)?;
        if self.cost(None) > self.rival_cost * (1.0 + 2.0 * self.gap) {
            return Ok(ended);
        }
        let top_ghz = max(self.parts.iter().map(|part| part.best.top_ghz));
        let polishing = budget.portion(0.8, |budget| {
            for index in 0..self.parts.len() {
                let polished = self.parts[index].polished(top_ghz, budget)?;
                if let Some(solution) =
                    polished.filter(|solution| self.cost(Some((index, solution))) < self.cost(None))
                {
                    self.parts[index].best = solution;
                }
                budget.spend(20 * self.parts.len())?;
            }
            Ok(())
        })?;
        self.listener
            .solution(self.problem, &self.merged(), budget)?;
        Ok(ended.and(polishing))
    }

    fn improve(&mut self, budget: &mut Budget) -> Spend {
        loop {
            // One part carries the shared terms, and the others add what they cost at least.
            let least_own: f64 = self.parts.iter().map(|part| part.lone.own_cost).sum();
            let bound = max(self
                .parts
                .iter()
                .map(|part| part.bound() + least_own - part.lone.own_cost));
            if bound > self.bound {
                self.bound = bound;
                self.listener.bound(bound, budget)?;
            }
            budget.spend(100 * self.parts.len())?;
            let open = (0..self.parts.len()).filter(|&index| !self.parts[index].is_finished());
            let Some(index) =
                min_by(open, |&index| -self.parts[index].cost()).filter(|_| !self.is_proved())
            else {
                return Ok(());
            };

            let part = &self.parts[index];
            let enough = self.enough() - (least_own - part.lone.own_cost);
            let cutoff = if enough < part.cost() * (1.0 - LEAST_GAP / 2.0) {
                enough
            } else {
                part.cost() * (1.0 - self.gap)
            };
            if let Some(solution) = self.parts[index].step(cutoff, budget)? {
                let before = self.cost(None);
                self.parts[index].best = solution;
                if self.cost(None) < before * (1.0 - 1e-3 * self.gap) {
                    self.listener
                        .solution(self.problem, &self.merged(), budget)?;
                }
            }
        }
    }

    /// The bound that ends the search, with a hair to spare for the plain model's rounding.
    fn enough(&self) -> f64 {
        self.rival_cost
            .min(self.cost(None) * (1.0 - self.gap + 1e-10))
    }

    fn is_proved(&self) -> bool {
        self.bound >= self.enough() * (1.0 - 1e-12)
    }

    /// Each part's best solution, with perhaps one replaced.
    fn solutions<'s>(
        &'s self,
        replaced: Option<(usize, &'s Solution)>,
    ) -> impl Iterator<Item = &'s Solution> {
        let solution = move |(index, part): (usize, &'s Part)| {
            replaced
                .filter(|(which, _)| *which == index)
                .map_or(&part.best, |(_, new)| new)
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
            worst_strain: max(self
                .solutions(replaced)
                .map(|solution| solution.worst_strain)),
            own_cost: self
                .solutions(replaced)
                .map(|solution| solution.own_cost)
                .sum(),
        }
    }

    fn cost(&self, replaced: Option<(usize, &Solution)>) -> f64 {
        self.totals(replaced).cost(self.problem)
    }

    fn merged(&self) -> Solution {
        let count = self.problem.len();
        let mut merged = Solution {
            picks: vec![0; count],
            centers: vec![0.0; count],
            psds: vec![0.0; count],
            ..self.totals(None)
        };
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
