//! The sliders scale a scenario from where it was before they moved. So rounding does not add up, and
//! what one step drops comes back with the next.

use gridless::Scenario;

use super::dials::Dial;

#[derive(Clone)]
pub struct Slides {
    start: Scenario,
    /// By dial, for those that have moved.
    values: [Option<f64>; 3],
    pub result: Scenario,
}

impl Slides {
    /// Sets `dial` in the scenario `now`. The links and the demands each go on from the `last` slides,
    /// unless something else has changed them since.
    pub fn new(last: Option<Self>, now: &Scenario, dial: Dial, value: f64) -> Self {
        let (mut start, mut values) = (now.clone(), [None; 3]);
        if let Some(last) = last {
            let [distance, rate, channels] = last.values;
            if last.result.links == now.links && last.result.fiber == now.fiber {
                (start.links, values[0]) = (last.start.links, distance);
            }
            if last.result.demands == now.demands {
                (start.demands, values[1], values[2]) = (last.start.demands, rate, channels);
            }
        }
        values[dial as usize] = Some(value);
        let mut result = start.clone();
        // The count comes before the rate, since a copy of a lit demand is not lit and so has a rate to set.
        for dial in [Dial::Distance, Dial::Channels, Dial::Rate] {
            values[dial as usize]
                .into_iter()
                .for_each(|value| dial.set(&mut result, value));
        }
        Self {
            start,
            values,
            result,
        }
    }
}

#[cfg(test)]
mod tests {
    use gridless::scenario::Link;
    use gridless::scenario::generate::tandem;

    use super::*;

    #[test]
    fn sliders_come_back_to_the_same_network_whatever_happens_between() {
        let mut first = tandem(10, 200.0, 6);
        first.links[0] = Link::with_spans("A", "B", 2);
        first.demands.truncate(14);
        first.demands[0].gbps = 215.5;
        let (mut now, mut slides) = (first.clone(), None);
        for (dial, value) in [
            (Dial::Distance, 1.0),
            (Dial::Channels, 1.0),
            (Dial::Rate, 10.0),
            (Dial::Distance, 10.0),
            (Dial::Channels, 6.0),
            (Dial::Rate, 200.0),
        ] {
            let next = Slides::new(slides, &now, dial, value);
            now = next.result.clone();
            assert_eq!(dial.read(&now), Some(value));
            now.limits.guard_ghz += 1.0;
            slides = Some(next);
        }
        assert_eq!((now.links, now.demands), (first.links, first.demands));
    }

    #[test]
    fn a_link_that_is_edited_between_slides_keeps_its_edit() {
        let slides = Slides::new(None, &tandem(10, 200.0, 1), Dial::Distance, 4.0);
        let mut now = slides.result.clone();
        now.links[0] = Link::with_spans("A", "B", 1);
        let links = Slides::new(Some(slides), &now, Dial::Distance, 8.0)
            .result
            .links;
        assert_eq!(
            links,
            [Link::with_spans("A", "B", 2), Link::with_spans("B", "C", 8)]
        );
    }
}
