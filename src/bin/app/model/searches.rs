//! Makes the replies of a solve's searches, each from a worker of its own, read as those of one.

use gridless::chart::SearchPoint;
use gridless::portfolio::{Search, Standings};
use gridless::{Options, Plan, Scenario};

pub struct Searches {
    pub standings: Standings,
    /// Of the last point of the history that was passed on.
    seconds: f64,
}

impl Searches {
    pub fn new(scenario: &Scenario, options: Options) -> Self {
        Self {
            standings: Standings::new(scenario, &options),
            seconds: 0.0,
        }
    }

    /// What to show of a report: its plan if that is the best so far, and its history if it leads.
    /// A search that moves to a faster worker starts over, and its first plans are no news.
    pub fn progress(
        &mut self,
        search: Search,
        plan: Option<Plan>,
        mut history: Vec<SearchPoint>,
        spent: f64,
    ) -> (Option<Plan>, Vec<SearchPoint>) {
        let is_best = self.standings.report(search, plan, spent);
        let leader = self.standings.leader();
        let leads = leader.is_none_or(|(leader, _)| leader == search);
        history.retain(|point| leads && point.seconds >= self.seconds);
        self.seconds = history.last().map_or(self.seconds, |point| point.seconds);
        (
            leader.filter(|_| is_best).map(|(_, plan)| plan.clone()),
            history,
        )
    }

    /// Takes a search's final plan. Returns the solve's and the end of its history, once no other
    /// search can change them.
    pub fn end(&mut self, search: Search, plan: Plan) -> Option<(Plan, Option<SearchPoint>)> {
        let plan = self.standings.end(search, plan)?;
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
