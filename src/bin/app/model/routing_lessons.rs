//! The lessons on continuity, first fit and protection. Their networks have one format and SNR to spare,
//! so that only spectrum matters.

use std::cmp::Reverse;

use gridless::chart::{fibers, gaps};
use gridless::scenario::generate::chain;
use gridless::scenario::{Demand, Link, Ordering, Protection};
use gridless::{Plan, Scenario, Turn};

use super::cut::Cut;
use super::number::count;
use super::turns::amount;
use super::words::ghz;

const FORMAT: &str = "PM-16QAM";
const SLOT_GHZ: f64 = 12.5;
/// One slot of that format.
pub const SLOT_GBPS: f64 = 100.0;
const LIT_PSD_UW_GHZ: f64 = 12.0;

/// A network of lettered nodes. `"AB 2"` is a link of two spans, or a demand of two slots.
pub fn slotted(links: &str, demands: &str) -> Scenario {
    let items = |list: &str| -> Vec<(String, String, u32)> {
        let item = |text: &str| {
            Some((
                text.get(..1)?.to_owned(),
                text.get(1..2)?.to_owned(),
                text.get(3..)?.parse().ok()?,
            ))
        };
        list.split(", ").filter_map(item).collect()
    };
    let last = links
        .bytes()
        .filter(u8::is_ascii_uppercase)
        .max()
        .unwrap_or(b'A');
    let mut scenario = chain(usize::from(last - b'A') + 1, 1);
    scenario.links = items(links)
        .into_iter()
        .map(|(from, to, spans)| Link::with_spans(from, to, spans))
        .collect();
    scenario.demands = items(demands)
        .into_iter()
        .map(|(from, to, slots)| Demand::new(from, to, SLOT_GBPS * f64::from(slots)))
        .collect();
    scenario.formats.retain(|format| format.name == FORMAT);
    (scenario.grid.slot_ghz, scenario.model.sci) = (SLOT_GHZ, true);
    scenario
}

/// Four nodes in a square with one diagonal, from A to C.
pub fn square(demands: &str) -> Scenario {
    let square = slotted("AB 1, BC 2, CD 2, DA 2, AC 2", demands);
    drawn_at(square, &[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
}

fn drawn_at(mut scenario: Scenario, places: &[(f64, f64)]) -> Scenario {
    for (node, &(x, y)) in scenario.nodes.iter_mut().zip(places) {
        (node.x, node.y) = (Some(x), Some(y));
    }
    scenario
}

/// Three links of twelve slots with lit channels, and one newcomer, which is the last demand.
pub fn continuity() -> Scenario {
    let mut chain = slotted(
        "AB 1, BC 1, CD 1",
        "AB 2, AB 1, AB 2, BC 1, BC 1, BC 1, CD 2, CD 1, CD 1, AB 2",
    );
    for (demand, slot) in chain.demands.iter_mut().zip([0, 5, 10, 0, 3, 9, 0, 6, 11]) {
        (demand.route, demand.format) = (
            Some(vec![demand.from.clone(), demand.to.clone()]),
            Some(FORMAT.to_owned()),
        );
        demand.center_ghz = Some(SLOT_GHZ * (f64::from(slot) + demand.gbps / SLOT_GBPS / 2.0));
        demand.psd_uw_ghz = Some(LIT_PSD_UW_GHZ);
    }
    (
        chain.limits.band_ghz,
        chain.limits.enforce_band,
        chain.ordering,
    ) = (12.0 * SLOT_GHZ, true, Ordering::FirstFit);
    chain
}

/// `before` is the plan that the newcomer finds.
pub fn notice_continuity(scenario: &Scenario, before: &Plan, turn: &Turn) -> String {
    let fit = &turn.fits[0];
    let route: Vec<usize> = fibers::of_route(scenario, &fit.route, &fit.links).collect();
    let slots = |width_ghz| amount(scenario, before, width_ghz);
    let widths_ghz = |route: &[usize]| {
        gaps::free_ranges(scenario, before, route)
            .into_iter()
            .map(|(low, high)| high - low)
    };
    let widest_ghz = |route: &[usize]| widths_ghz(route).fold(0.0, f64::max);
    let needs = format!("It needs *{}* side by side.", slots(fit.needed_ghz));
    let too_full = route
        .iter()
        .find(|&&fiber| widest_ghz(&[fiber]) < fit.needed_ghz - 1e-6);
    match (fit.low_ghz, too_full) {
        (Some(low_ghz), _) if turn.taken.is_some() => format!(
            "{needs} The lowest such gap on its whole route starts at *{}*, and it is *carried* there.",
            ghz(low_ghz)
        ),
        (Some(_), _) => {
            format!("{needs} There is such a gap, but too little SNR, so it is *refused*.")
        }
        (None, Some(&fiber)) => format!(
            "{needs} {} has {} free, but at most {} side by side. It is *refused*, for lack of *contiguity*.",
            fibers::label(scenario, fiber),
            slots(widths_ghz(&[fiber]).sum()),
            slots(widest_ghz(&[fiber]))
        ),
        (None, None) => format!(
            "{needs} Each fibre has such a gap, but the widest that they share has {}. It is *refused*, for lack of *continuity*.",
            slots(widest_ghz(&route))
        ),
    }
}

pub fn first_fit() -> Scenario {
    let house = slotted(
        "AB 1, BC 1, CD 1, DE 1, EA 2, BD 3",
        "BD 4, AC 3, BD 1, AD 2, BD 1, DE 4, CE 4, DE 2",
    );
    let places = [(0.0, 1.7), (0.0, 0.8), (0.5, 0.0), (1.0, 0.8), (1.0, 1.7)];
    drawn_at(house, &places)
}

/// The lesson's demands as they came, with the widest first, and with the narrowest first.
pub fn orders() -> [Vec<Demand>; 3] {
    let mut orders = [(); 3].map(|()| first_fit().demands);
    orders[1].sort_by_key(|demand| Reverse(demand.gbps as u32));
    orders[2].sort_by_key(|demand| demand.gbps as u32);
    orders
}

pub fn notice_first_fit(scenario: &Scenario, first_fit: &Plan, best: &Plan) -> String {
    let [own, least] = [first_fit, best].map(|plan| amount(scenario, plan, plan.spectrum_ghz));
    let proof = if best.overall_gap.is_some_and(|gap| gap < 1e-9) {
        ", and no plan takes fewer"
    } else {
        ""
    };
    match first_fit.serves_all() && best.serves_all() {
        true => {
            format!("In the end first fit takes *{own}*. The optimiser takes *{least}*{proof}.")
        }
        false => "One of the two plans leaves demands out.".to_owned(),
    }
}

pub fn protection() -> Scenario {
    square("AC 3, AB 2, BC 2, DC 1, BD 1")
}

pub fn set_protection(scenario: &mut Scenario, is_on: bool) {
    scenario
        .demands
        .iter_mut()
        .for_each(|demand| demand.protection = is_on.then_some(Protection::Link));
}

/// `bare` is the plan for the same demands without protection.
pub fn notice_protection(
    scenario: &Scenario,
    plan: &Plan,
    bare: &Plan,
    cut: Option<usize>,
) -> String {
    let cost = |plan: &Plan| {
        format!(
            "*{}* and *{}*",
            amount(scenario, plan, plan.spectrum_ghz),
            count(plan.transceiver_count, "transceiver")
        )
    };
    let without = plan
        .channels
        .iter()
        .any(|channel| channel.is_backup())
        .then(|| format!(", against {} without protection", cost(bare)));
    let after_cut = cut
        .map(|link| Cut::new(plan, link))
        .map(|cut| format!(" {} {}", cut.loss(), cut.rest()));
    format!(
        "The plan takes {}{}.{}",
        cost(plan),
        without.unwrap_or_default(),
        after_cut.unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use gridless::compare::Variant;
    use gridless::{Method, Options, first_fit_turns, solve};

    use super::super::turns::plan_before;
    use super::*;

    #[test]
    fn the_newcomer_is_refused_for_the_rule_that_it_breaks() {
        // Free on A → B: slots 2–4 and 6–9. Also on B → C: 2, 4 and 6–8. Also on C → D: 2, 4, 7 and 8.
        let expected = [
            (
                "B",
                [
                    "at *25 GHz*",
                    "at *25 GHz*",
                    "at *25 GHz*",
                    "at *75 GHz*",
                    "*contiguity*",
                ],
            ),
            (
                "C",
                [
                    "at *25 GHz*",
                    "at *75 GHz*",
                    "at *75 GHz*",
                    "*continuity*",
                    "*contiguity*",
                ],
            ),
            (
                "D",
                [
                    "at *25 GHz*",
                    "at *87.5 GHz*",
                    "*continuity*",
                    "*continuity*",
                    "*contiguity*",
                ],
            ),
        ];
        for (to, outcomes) in expected {
            for (slots, outcome) in (1..).zip(outcomes) {
                let mut scenario = continuity();
                scenario.demands[9] = Demand::new("A", to, SLOT_GBPS * f64::from(slots));
                let (plan, turns) = (
                    solve(&scenario, &Options::default()).unwrap(),
                    first_fit_turns(&scenario, &Options::default()).unwrap(),
                );
                let notice = notice_continuity(&scenario, &plan_before(&plan, &[]), &turns[0]);
                assert!(notice.contains(outcome), "{slots} slots to {to}: {notice}");
                assert_eq!(plan.serves_all(), notice.contains("*carried*"));
            }
        }
    }

    #[test]
    fn order_and_routes_both_change_first_fit_which_never_beats_the_optimiser() {
        let widths_ghz = orders().map(|demands| {
            let mut scenario = first_fit();
            scenario.demands = demands;
            let best = solve(&scenario, &Options::default()).unwrap();
            [1, 2, 3].map(|routes| {
                scenario.limits.candidate_routes = routes;
                let plan = solve(
                    &Variant::FirstFit.changed(&scenario).unwrap(),
                    &Options::new(Method::Reach),
                )
                .unwrap();
                assert!(
                    plan.serves_all()
                        && best.serves_all()
                        && plan.spectrum_ghz >= best.spectrum_ghz
                );
                plan.spectrum_ghz - best.spectrum_ghz
            })
        });
        let [as_they_came, widest_first, _] = widths_ghz;
        assert!(
            as_they_came[2] < as_they_came[0] && widest_first[0] < as_they_came[0],
            "{widths_ghz:?}"
        );
    }

    #[test]
    fn with_protection_no_cut_loses_anything_and_the_plan_is_wider() {
        let mut scenario = protection();
        let bare = solve(&scenario, &Options::default()).unwrap();
        set_protection(&mut scenario, true);
        let plan = solve(&scenario, &Options::default()).unwrap();
        assert!(plan.serves_all() && plan.spectrum_ghz > bare.spectrum_ghz);
        for link in 0..scenario.links.len() {
            assert!(
                notice_protection(&scenario, &plan, &bare, Some(link)).contains("Nothing is lost")
            );
        }
        assert!(notice_protection(&scenario, &bare, &bare, Some(4)).contains("*Lost: "));
    }
}
