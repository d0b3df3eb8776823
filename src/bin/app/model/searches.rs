//! Makes the replies of a solve's searches, each from a worker of its own, read as those of one.

use gridless::chart::SearchPoint;
use gridless::portfolio::{self, Search};
use gridless::{Options, Plan, Scenario};

pub struct Searches {
    options: Options,
    pub all: &'static [Search],
    /// The final plan of each search that has ended.
    ended: [Option<Plan>; 2],
    spent: [f64; 2],
    /// The best plan that was passed on, and whose it is.
    leader: Option<(Search, Plan)>,
    /// Of the last point of the history that was passed on.
    seconds: f64,
}

impl Searches {
    pub fn new(scenario: &Scenario, options: Options) -> Self {
        Self {
            options,
            all: Search::all(scenario, &options),
            ended: [None, None],
            spent: [0.0; 2],
            leader: None,
            seconds: 0.0,
        }
    }

    /// What to show of a report: its plan if that is the best so far, and its history if it leads.
    pub fn progress(
        &mut self,
        search: Search,
        plan: Option<Plan>,
        history: Vec<SearchPoint>,
        spent: f64,
    ) -> (Option<Plan>, Vec<SearchPoint>) {
        self.spent[search as usize] = spent;
        // A search that moves to a faster worker starts over, and its first plans are no news.
        let leads = |plan: &Plan| {
            self.leader
                .as_ref()
                .is_none_or(|(_, best)| portfolio::is_better(plan, best))
        };
        let plan = plan.filter(leads);
        if let Some(plan) = &plan {
            self.leader = Some((search, plan.clone()));
        }
        (plan, self.continued(search, history))
    }

    fn continued(&mut self, search: Search, mut history: Vec<SearchPoint>) -> Vec<SearchPoint> {
        let leads = self
            .leader
            .as_ref()
            .is_none_or(|(leader, _)| *leader == search);
        history.retain(|point| leads && point.seconds >= self.seconds);
        self.seconds = history.last().map_or(self.seconds, |point| point.seconds);
        history
    }

    pub fn spent(&self) -> f64 {
        self.spent.iter().sum::<f64>() / self.all.len() as f64
    }

    /// Takes a search's final plan. Returns the solve's, once no other search can change it.
    pub fn end(&mut self, search: Search, plan: Plan) -> Option<(Plan, Option<SearchPoint>)> {
        self.ended[search as usize] = Some(plan);
        let mut plan = match &self.ended {
            [Some(main), _]
                if self.all.len() == 1 || portfolio::is_decisive(main, &self.options) =>
            {
                main.clone()
            }
            [Some(main), Some(later)] => portfolio::merged(main, later),
            _ => return None,
        };
        plan.seconds = self
            .ended
            .iter()
            .flatten()
            .map(|plan| plan.seconds)
            .fold(0.0, f64::max);
        let point = plan.objective.map(|objective| SearchPoint {
            seconds: plan.seconds.max(self.seconds),
            objective,
            lower_bound: plan.lower_bound,
        });
        Some((plan, point))
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use gridless::scenario::Preset;

    use super::*;

    #[test]
    fn searches_that_end_in_either_order_give_the_librarys_plan() {
        let scenario = Preset::named("cost239").unwrap().scenario();
        let mut options = Options::default();
        options.effort = Some(0.03);
        let run = |search| {
            (
                search,
                gridless::search_with(&scenario, &options, search, &mut |_| {
                    ControlFlow::Continue(())
                })
                .unwrap(),
            )
        };
        let mut plans = [Search::Main, Search::Allocation].map(run);
        let expected = gridless::solve(&scenario, &options).unwrap();
        for _ in 0..2 {
            let mut searches = Searches::new(&scenario, options);
            let [first, second] = plans
                .clone()
                .map(|(search, plan)| searches.end(search, plan));
            let (mut merged, _) = second.unwrap();
            merged.seconds = expected.seconds;
            assert!(first.is_none() && merged == expected);
            plans.reverse();
        }
    }
}
