//! Splits a problem into components that share no fibre, and lets them take turns.

use super::component::Component;
use super::first::first;
use super::objective::Totals;
use super::{Callback, LEAST_GAP, MOST_DENSE_CHANNELS, Problem, SearchOptions, Solution};
use crate::budget::{Budget, Spend};
use crate::math::{max, min_by};

/// The share of the budget for the search. The rest polishes and verifies its plan.
const SEARCH_SHARE: f64 = 0.93;
/// The share of that rest for polishing.
const POLISH_SHARE: f64 = 0.8;
/// Polishing gains less than this many gaps, so a solution further above the cutoff is left rough.
const POLISH_REACH_IN_GAPS: f64 = 2.0;
/// A gain of less than this share of the gap is not worth verifying a plan for.
const REPORTED_GAIN_IN_GAPS: f64 = 1e-3;
/// The gap is closed by this much more, for the plain model's rounding.
const GAP_CLEARANCE: f64 = 1e-10;

/// Searches until the incumbent is within the gap of the bound, or nothing more can be proved.
pub(crate) fn search(
    problem: &Problem,
    options: SearchOptions,
    callback: &mut dyn Callback,
    budget: &mut Budget,
) -> Spend {
    let members = problem.components();
    let mut restricted = Vec::new();
    if members.len() > 1 {
        for members in &members {
            restricted.push(problem.restrict(members, budget)?);
        }
    }
    let mut components = Vec::new();
    for (own_problem, members) in restricted.iter().chain([problem]).zip(&members) {
        let solution = match options.start {
            Some(start) => start.restrict(own_problem, members, budget)?,
            None => first(own_problem, budget)?,
        };
        let Some(solution) = solution else {
            return Ok(());
        };
        components.push(Component::new(own_problem, solution, options.seed));
    }
    let mut search = Decomposition {
        problem,
        members,
        components,
        gap: options.gap.max(LEAST_GAP),
        cutoff: options.cutoff,
        bound: 0.0,
        callback,
    };
    let mut ended = search.run(budget)?;

    // Apart, the components prove little about the terms that are sums over all of them.
    let can_join = search.components.len() > 1 && problem.len() <= MOST_DENSE_CHANNELS;
    if ended.is_ok() && !search.is_proved() && can_join {
        search.components = vec![Component::new(problem, search.merged(), options.seed)];
        search.members = vec![(0..problem.len()).collect()];
        ended = search.run(budget)?;
    }
    ended
}

/// Components that are tied only by the width and the worst margin.
struct Decomposition<'a> {
    problem: &'a Problem,
    /// Each component's channels.
    members: Vec<Vec<usize>>,
    components: Vec<Component<'a>>,
    gap: f64,
    cutoff: f64,
    bound: f64,
    callback: &'a mut dyn Callback,
}

impl Decomposition<'_> {
    /// Searches, and then polishes with the work that was held back. The inner result is the search's.
    fn run(&mut self, budget: &mut Budget) -> Spend<Spend> {
        let ended = budget.portion(SEARCH_SHARE, |budget| self.improve(budget))?;
        self.report(budget)?;
        if self.cost() > self.cutoff * (1.0 + POLISH_REACH_IN_GAPS * self.gap) {
            return Ok(ended);
        }
        let polishing = budget.portion(POLISH_SHARE, |budget| self.polish(budget))?;
        self.report(budget)?;
        Ok(ended.and(polishing))
    }

    /// Works on the component that costs most, a step at a time.
    fn improve(&mut self, budget: &mut Budget) -> Spend {
        loop {
            // One component carries the shared terms, and the others add what they cost at least.
            let least_own = |component: &Component| component.lone.0.channel_costs;
            let least_of_all: f64 = self.components.iter().map(least_own).sum();
            let bound = max(self
                .components
                .iter()
                .map(|component| component.bound() + least_of_all - least_own(component)));
            if bound > self.bound {
                self.bound = bound;
                self.callback.bound(bound, budget)?;
            }
            budget.spend(100 * self.components.len())?;
            let open =
                (0..self.components.len()).filter(|&index| !self.components[index].is_finished());
            let dearest = min_by(open, |&index| -self.components[index].cost());
            let Some(index) = dearest.filter(|_| !self.is_proved()) else {
                return Ok(());
            };

            let component = &self.components[index];
            let enough = self.sufficient_bound() - (least_of_all - least_own(component));
            let can_prove_all = enough < component.cost() * (1.0 - LEAST_GAP / 2.0);
            let cutoff = if can_prove_all {
                enough
            } else {
                component.cost() * (1.0 - self.gap)
            };
            if let Some(solution) = self.components[index].step(cutoff, budget)? {
                let before = self.cost();
                self.components[index].incumbent = solution;
                if self.cost() < before * (1.0 - REPORTED_GAIN_IN_GAPS * self.gap) {
                    self.report(budget)?;
                }
            }
        }
    }

    fn polish(&mut self, budget: &mut Budget) -> Spend {
        let top_ghz = self.totals().top_ghz;
        for index in 0..self.components.len() {
            if let Some(polished) = self.components[index].polished(top_ghz, budget)? {
                let before = self.cost();
                let rough = std::mem::replace(&mut self.components[index].incumbent, polished);
                if self.cost() >= before {
                    self.components[index].incumbent = rough;
                }
            }
            budget.spend(20 * self.components.len())?;
        }
        Ok(())
    }

    fn report(&mut self, budget: &mut Budget) -> Spend {
        self.callback.solution(self.problem, &self.merged(), budget)
    }

    /// The bound that ends the search.
    fn sufficient_bound(&self) -> f64 {
        self.cutoff
            .min(self.cost() * (1.0 - self.gap + GAP_CLEARANCE))
    }

    fn is_proved(&self) -> bool {
        self.bound >= self.sufficient_bound() * (1.0 - 1e-12)
    }

    fn totals(&self) -> Totals {
        let each = || {
            self.components
                .iter()
                .map(|component| component.incumbent.totals)
        };
        Totals {
            top_ghz: max(each().map(|totals| totals.top_ghz)),
            worst_inverse_margin: max(each().map(|totals| totals.worst_inverse_margin)),
            channel_costs: each().map(|totals| totals.channel_costs).sum(),
        }
    }

    fn cost(&self) -> f64 {
        self.problem.rules.objective.cost(self.totals())
    }

    fn merged(&self) -> Solution {
        let count = self.problem.len();
        let mut merged = Solution {
            picks: vec![0; count],
            centers: vec![0.0; count],
            psds: vec![0.0; count],
            totals: self.totals(),
        };
        for (members, Component { incumbent, .. }) in self.members.iter().zip(&self.components) {
            for (local, &channel) in members.iter().enumerate() {
                merged.picks[channel] = incumbent.picks[local];
                merged.centers[channel] = incumbent.centers[local];
                merged.psds[channel] = incumbent.psds[local];
            }
        }
        merged
    }
}
