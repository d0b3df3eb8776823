//! What a cut of one link does to a plan. Text between asterisks is shown in bold.

use gridless::Plan;
use gridless::plan::Channel;

use super::number::count;
use super::words::traffic;

/// More lost demands than this are counted and not named.
const MOST_NAMED: usize = 4;

/// It counts working carriers, since freezing a split demand makes a demand of each.
#[derive(Debug, Default)]
pub struct Cut<'a> {
    lost: Vec<&'a Channel>,
    /// Their backups carry on.
    saved: usize,
    /// They carry on without their backups.
    unprotected: usize,
    untouched: usize,
    has_splits: bool,
}

impl<'a> Cut<'a> {
    pub fn new(plan: &'a Plan, link: usize) -> Self {
        let (mut cut, is_hit) = (Self::default(), |channel: &Channel| {
            channel.links.contains(&link)
        });
        for channels in plan.channels.chunk_by(|a, b| a.demand == b.demand) {
            let (backups, working): (Vec<_>, Vec<_>) =
                channels.iter().partition(|it| it.is_backup());
            let mut hit_backups = backups.iter().filter(|it| is_hit(it)).count();
            let is_saved = !backups.is_empty() && hit_backups == 0;
            cut.has_splits |= working.len() > 1;
            for channel in working {
                match (is_hit(channel), is_saved) {
                    (true, true) => cut.saved += 1,
                    (true, false) => cut.lost.push(channel),
                    _ if hit_backups > 0 => {
                        (cut.unprotected, hit_backups) = (cut.unprotected + 1, hit_backups - 1)
                    }
                    _ => cut.untouched += 1,
                }
            }
        }
        cut
    }

    /// Such as `*Lost: 2 demands, 300 Gb/s.*`
    pub fn loss(&self) -> String {
        let noun = if self.has_splits { "carrier" } else { "demand" };
        let gbps = self
            .lost
            .iter()
            .fold(0.0, |sum, channel| sum + channel.gbps);
        match self.lost.len() {
            0 => "*Nothing is lost.*".to_owned(),
            lost => format!("*Lost: {}, {}.*", count(lost, noun), traffic(gbps)),
        }
    }

    /// The first of the demands that lose traffic. It holds the user's names, so nothing in it is bold.
    pub fn lost_demands(&self) -> String {
        let demands: Vec<_> = self.lost.chunk_by(|a, b| a.demand == b.demand).collect();
        let name = |own: &&[&Channel]| {
            Some(format!(
                "{}: {} → {}",
                own[0].demand,
                own[0].route.first()?,
                own[0].route.last()?
            ))
        };
        let mut names: Vec<String> = demands.iter().take(MOST_NAMED).filter_map(name).collect();
        names.extend(
            (demands.len() > MOST_NAMED)
                .then(|| format!("and {} more", demands.len() - MOST_NAMED)),
        );
        names.join(", ")
    }

    /// What is not lost.
    pub fn rest(&self) -> String {
        let counts = [
            ("Saved by protection", self.saved),
            ("Left without a backup", self.unprotected),
        ];
        let counts = counts.into_iter().filter(|(_, count)| *count > 0);
        let all = counts
            .chain([("Untouched", self.untouched)])
            .map(|(words, count)| format!("{words}: {count}."));
        all.collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::ring;
    use gridless::scenario::{Demand, Ordering, Protection};
    use gridless::{Options, Scenario, solve};

    use super::*;

    fn report(scenario: &Scenario, link: usize) -> String {
        let plan = solve(scenario, &Options::default()).unwrap();
        let cut = Cut::new(&plan, link);
        format!("{} {}", cut.loss(), cut.rest())
    }

    #[test]
    fn only_a_demand_whose_working_route_is_cut_is_saved_by_protection() {
        let mut square = ring(4, 2);
        square.demands = [("A", "B"), ("A", "B"), ("C", "D")]
            .map(|(from, to)| Demand::new(from, to, 100.0))
            .into();
        (square.demands[0].protection, square.ordering) = (Some(Protection::Link), Ordering::Given);
        assert_eq!(
            report(&square, 0),
            "*Lost: 1 demand, 100 Gb/s.* Saved by protection: 1. Untouched: 1."
        );
        assert_eq!(
            report(&square, 1),
            "*Nothing is lost.* Left without a backup: 1. Untouched: 2."
        );
    }

    #[test]
    fn a_split_demand_loses_the_same_traffic_before_and_after_it_is_frozen() {
        let mut square = ring(4, 2);
        (square.demands, square.limits.max_carriers) = (vec![Demand::new("A", "C", 800.0)], 2);
        let frozen =
            gridless::plan::freeze(&square, &solve(&square, &Options::default()).unwrap()).unwrap();
        assert_eq!(
            report(&square, 0),
            "*Lost: 1 carrier, 400 Gb/s.* Untouched: 1."
        );
        assert_eq!(
            report(&frozen, 0),
            "*Lost: 1 demand, 400 Gb/s.* Untouched: 1."
        );
    }
}
