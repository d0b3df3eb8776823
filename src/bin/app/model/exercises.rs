//! The exercises that come with the page: three on signals, and two on routes and slots.

use gridless::Scenario;
use gridless::scenario::generate::chain;
use gridless::scenario::{Demand, Exercise, Spans};

use super::arrange::place;
use super::hand::to_text;
use super::routing_lessons::{slotted, square};

pub struct Shipped {
    /// Its name in links.
    pub name: &'static str,
    pub title: &'static str,
    pub level: &'static str,
    pub text: &'static str,
    target_ghz: f64,
    network: fn() -> Scenario,
    /// Students start from first fit on the shortest routes, and not from the fixed grid.
    starts_from_first_fit: bool,
}

pub static ALL: [Shipped; 5] = [
    Shipped {
        name: "pack",
        title: "Pack one link",
        level: "Easy",
        text: "Three channels cross 800 km on a fixed grid, with SNR to spare. Trade it for spectrum: give them a \
               denser format and close the gaps. Why does the densest format not work?",
        target_ghz: 75.0,
        network: || chain_of(&[8], &[["A", "B"]; 3]),
        starts_from_first_fit: false,
    },
    Shipped {
        name: "crowd",
        title: "One too many",
        level: "Medium",
        text: "Five channels cross 1200 km. Side by side in PM-16QAM they would take 125 GHz, but no powers make \
               that work. Spend as little extra spectrum as you can. Where does it help most, and why there?",
        target_ghz: 135.0,
        network: || chain_of(&[12], &[["A", "B"]; 5]),
        starts_from_first_fit: false,
    },
    Shipped {
        name: "share",
        title: "Long and short",
        level: "Hard",
        text: "Ten channels share three links, of which the middle one is long. A channel holds the same carrier on \
               all its links, so look at every fibre. Which channels did you place first, and why?",
        target_ghz: 135.0,
        starts_from_first_fit: false,
        network: || {
            chain_of(
                &[4, 14, 4],
                &[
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
            )
        },
    },
    Shipped {
        name: "detour",
        title: "Take a detour",
        level: "Easy",
        text: "Every demand is on its shortest route, and one fibre carries most of the traffic. Select a channel, give it \
               another route, and move it to the lowest gap there. Why can no plan take fewer than six slots?",
        target_ghz: 75.0,
        network: || square("AC 4, AC 4, AC 2, AB 2, BC 2, DC 2, AD 2"),
        starts_from_first_fit: true,
    },
    Shipped {
        name: "first-fit",
        title: "Beat first fit",
        level: "Hard",
        text: "First fit has placed these demands in the order of their numbers, and left holes. Start from an empty \
               spectrum, and place them in a better order. Which fibre shows that the target cannot be beaten?",
        target_ghz: 112.5,
        network: || {
            slotted(
                "AB 1, BC 1, CD 1, DE 1",
                "AB 3, AD 2, AB 2, BE 1, AC 2, DE 3, BC 4, DE 1",
            )
        },
        starts_from_first_fit: true,
    },
];

/// A chain A, B, C and so on, with the `spans` of each link and the ends of each demand of 200 Gb/s.
fn chain_of(spans: &[u32], demands: &[[&str; 2]]) -> Scenario {
    let mut scenario = chain(spans.len() + 1, 1);
    for (link, &spans) in scenario.links.iter_mut().zip(spans) {
        link.spans = Some(Spans::Count(spans));
    }
    scenario.demands = demands
        .iter()
        .map(|&[from, to]| Demand::new(from, to, 200.0))
        .collect();
    scenario.model.sci = true;
    scenario
}

pub fn named(name: &str) -> Option<&'static Shipped> {
    ALL.iter().find(|exercise| exercise.name == name)
}

impl Shipped {
    pub fn scenario(&self) -> Scenario {
        let mut scenario = (self.network)();
        scenario.name = format!("Exercise: {}", self.title);
        let mut exercise = Exercise::default();
        exercise.text = self.text.to_owned();
        exercise.target_ghz = Some(self.target_ghz);
        exercise.hide_solution = true;
        exercise.start = self.starts_from_first_fit.then(|| {
            let mut placements = Vec::new();
            (0..scenario.demands.len())
                .for_each(|demand| _ = place(&scenario, &mut placements, demand));
            to_text(&placements)
        });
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
                best.serves_all() && best.spectrum_ghz <= exercise.target_ghz,
                "{}",
                exercise.name
            );
        }
        let by_rote =
            [0, 1, 2].map(|place| (0..6).any(|format| yields_to_one_format(&ALL[place], format)));
        assert_eq!(by_rote, [true, false, false]);
    }

    #[test]
    fn the_routing_exercises_start_from_a_first_fit_that_works_and_their_targets_are_the_least() {
        for exercise in &ALL[3..] {
            let mut scenario = exercise.scenario();
            let text = scenario.exercise.clone().unwrap().start.unwrap();
            let channels =
                hand::channels(&scenario, &hand::from_text(&scenario, &text).unwrap()).unwrap();
            let (start, faults) =
                evaluate(&scenario, &gridless::hand::draft(&scenario, channels)).unwrap();
            assert!(faults.is_empty() && start.spectrum_ghz > exercise.target_ghz + 25.0);
            assert_eq!(
                solve(&scenario, &Options::default()).unwrap().spectrum_ghz,
                exercise.target_ghz
            );
            scenario.ordering = gridless::scenario::Ordering::FirstFit;
            let centers = |plan: &Plan| {
                plan.channels
                    .iter()
                    .map(|it| it.center_ghz)
                    .collect::<Vec<_>>()
            };
            assert_eq!(
                centers(&start),
                centers(&solve(&scenario, &Options::default()).unwrap())
            );
        }
    }
}
