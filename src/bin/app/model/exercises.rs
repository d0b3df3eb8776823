//! Three exercises, from easy to hard.

use gridless::Scenario;
use gridless::scenario::generate::chain;
use gridless::scenario::{Demand, Exercise, Spans};

pub struct Shipped {
    /// Its name in links.
    pub name: &'static str,
    pub title: &'static str,
    pub level: &'static str,
    pub text: &'static str,
    target_ghz: f64,
    /// Of each link of a chain A, B, C and so on.
    spans: &'static [u32],
    /// The ends of each demand of 200 Gb/s.
    demands: &'static [[&'static str; 2]],
}

pub static ALL: [Shipped; 3] = [
    Shipped {
        name: "pack",
        title: "Pack one link",
        level: "Easy",
        text: "Three channels cross 800 km on a fixed grid, with SNR to spare. Trade it for spectrum: give them a \
               denser format and close the gaps. Why does the densest format not work?",
        target_ghz: 75.0,
        spans: &[8],
        demands: &[["A", "B"]; 3],
    },
    Shipped {
        name: "crowd",
        title: "One too many",
        level: "Medium",
        text: "Five channels cross 1200 km. Side by side in PM-16QAM they would take 125 GHz, but no powers make \
               that work. Spend as little extra spectrum as you can. Where does it help most, and why there?",
        target_ghz: 135.0,
        spans: &[12],
        demands: &[["A", "B"]; 5],
    },
    Shipped {
        name: "share",
        title: "Long and short",
        level: "Hard",
        text: "Ten channels share three links, of which the middle one is long. A channel holds the same carrier on \
               all its links, so look at every fibre. Which channels did you place first, and why?",
        target_ghz: 135.0,
        spans: &[4, 14, 4],
        demands: &[
            ["A", "D"],
            ["A", "C"],
            ["B", "D"],
            ["A", "B"],
            ["A", "B"],
            ["A", "B"],
            ["C", "D"],
            ["C", "D"],
            ["C", "D"],
            ["B", "C"],
        ],
    },
];

pub fn named(name: &str) -> Option<&'static Shipped> {
    ALL.iter().find(|exercise| exercise.name == name)
}

impl Shipped {
    pub fn scenario(&self) -> Scenario {
        let mut scenario = chain(self.spans.len() + 1, 1);
        for (link, &spans) in scenario.links.iter_mut().zip(self.spans) {
            link.spans = Some(Spans::Count(spans));
        }
        scenario.demands = self
            .demands
            .iter()
            .map(|&[from, to]| Demand::new(from, to, 200.0))
            .collect();
        scenario.model.sci = true;
        scenario.name = format!("Exercise: {}", self.title);
        let mut exercise = Exercise::default();
        exercise.text = self.text.to_owned();
        exercise.target_ghz = Some(self.target_ghz);
        exercise.hide_solution = true;
        scenario.exercise = Some(exercise);
        scenario
    }
}

#[cfg(test)]
mod tests {
    use gridless::hand::best_psds;
    use gridless::plan::evaluate;
    use gridless::{Method, Options, Plan, solve};

    use super::super::hand;
    use super::*;

    /// Gives all channels of the starting plan one format, closes the gaps and takes the best powers.
    fn yields_to_one_format(exercise: &Shipped, format: usize) -> bool {
        let scenario = exercise.scenario();
        let start = solve(&scenario, &Options::new(Method::Fixed)).unwrap();
        assert!(start.serves_all() && start.spectrum_ghz > exercise.target_ghz);
        let mut placements = hand::from_plan(&scenario, &start);
        placements
            .iter_mut()
            .for_each(|placement| placement.format = format);
        hand::close_gaps(&scenario, &mut placements);
        let mut plan = Plan::default();
        plan.channels = hand::channels(&scenario, &placements).unwrap();
        let psds = best_psds(&scenario, &plan).unwrap();
        plan.channels
            .iter_mut()
            .zip(psds)
            .for_each(|(channel, psd)| channel.psd_uw_ghz = psd);
        let (plan, faults) = evaluate(&scenario, &plan).unwrap();
        faults.is_empty() && plan.spectrum_ghz <= exercise.target_ghz
    }

    #[test]
    fn every_target_can_be_met_and_only_the_first_by_rote() {
        for exercise in &ALL {
            let best = solve(&exercise.scenario(), &Options::default()).unwrap();
            assert!(
                best.serves_all() && best.spectrum_ghz < exercise.target_ghz,
                "{}",
                exercise.name
            );
        }
        let by_rote = ALL
            .each_ref()
            .map(|exercise| (0..6).any(|format| yields_to_one_format(exercise, format)));
        assert_eq!(by_rote, [true, false, false]);
    }
}
