//! A study's parameters as text, which is how both its form and the address hold them.

use gridless::Scenario;
use gridless::study::{Kind, Study};

use super::edit::replace_network;
use super::number::{list, optional, parse, parse_list, parse_whole};

/// Each study's name in links, its title, and what it shows.
pub const KINDS: [(Kind, &str, &str, &str); 5] = [
    (
        Kind::Distance,
        "distance",
        "Distance (Fig. 6)",
        "The width of the three-node chain as its links grow. The fixed grid's dashed lines rise once it needs empty slots, \
         until they leave the chart or it stops working.",
    ),
    (
        Kind::Formats,
        "formats",
        "Formats (Fig. 8)",
        "The share of each format as the links grow. A reach table gives one format to each route length; the \
         optimiser mixes them.",
    ),
    (
        Kind::Orderings,
        "orderings",
        "Orderings (Fig. 5)",
        "The chain's width under every order of its long and short channels, sorted. Rings mark the orders that keep \
         each kind together.",
    ),
    (
        Kind::Rings,
        "rings",
        "Rings (Figs. 9, 10)",
        "Width and solve time for rings with a channel from every node to every other: on a fixed grid, gridless and \
         with slots.",
    ),
    (
        Kind::Capacity,
        "capacity",
        "Capacity",
        "Traffic carried against traffic offered, in a hard band. No plan on the flexible grid carries more than the \
     dashed ceiling.",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Rates,
    Spans,
    Channels,
    Sizes,
    Slot,
    Loads,
    Band,
}

impl Parameter {
    /// The ones that `kind` uses.
    pub fn of(kind: Kind) -> &'static [Self] {
        match kind {
            Kind::Rings => &[Self::Sizes, Self::Rates, Self::Spans, Self::Slot],
            Kind::Capacity => &[Self::Band, Self::Loads],
            _ => &[Self::Rates, Self::Spans, Self::Channels],
        }
    }

    /// Its key in links, its label and its unit.
    pub fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Rates => ("rates", "Data rates", "Gb/s"),
            Self::Spans => ("spans", "Spans per link", ""),
            Self::Channels => ("channels", "Channels per pair of nodes", ""),
            Self::Sizes => ("sizes", "Nodes in the ring", ""),
            Self::Slot => ("slot", "Slot width", "GHz"),
            Self::Loads => (
                "loads",
                "Multiples of the traffic, or empty to fill the band",
                "",
            ),
            Self::Band => ("band", "Band, or empty for the scenario's", "GHz"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct StudyForm {
    /// On the paper's parameters, whatever `uses_mine` says.
    study: Study,
    /// Take the fibre, formats, limits and weights from the open scenario.
    pub uses_mine: bool,
    /// In place of the scenario's.
    band_ghz: Option<f64>,
}

impl Default for StudyForm {
    fn default() -> Self {
        Self::new(KINDS[0].0, false)
    }
}

impl StudyForm {
    pub fn new(kind: Kind, uses_mine: bool) -> Self {
        Self {
            study: Study::new(kind),
            uses_mine,
            band_ghz: None,
        }
    }

    /// The capacity study is not the paper's, so it starts on the open network.
    pub fn switched_to(&self, kind: Kind) -> Self {
        Self::new(
            kind,
            kind == Kind::Capacity || self.uses_mine && self.kind() != Kind::Capacity,
        )
    }

    pub fn kind(&self) -> Kind {
        self.study.kind
    }

    pub fn name(&self) -> &'static str {
        KINDS
            .iter()
            .find(|entry| entry.0 == self.kind())
            .map_or("", |entry| entry.1)
    }

    pub fn get(&self, parameter: Parameter, separator: &str) -> String {
        let values = match parameter {
            Parameter::Rates => self.study.rates_gbps.clone(),
            Parameter::Spans => self
                .study
                .spans
                .iter()
                .map(|&spans| f64::from(spans))
                .collect(),
            Parameter::Channels => vec![self.study.channels as f64],
            Parameter::Sizes => self
                .study
                .ring_sizes
                .iter()
                .map(|&size| size as f64)
                .collect(),
            Parameter::Slot => vec![self.study.slot_ghz],
            Parameter::Loads => self.study.loads.clone(),
            Parameter::Band => self.band_ghz.into_iter().collect(),
        };
        list(&values, separator)
    }

    /// Changes nothing unless the study can run with the new value.
    pub fn set(&mut self, parameter: Parameter, text: &str) -> Result<(), String> {
        fn whole<T: TryFrom<u64>>(text: &str) -> Result<Vec<T>, String> {
            parse_list(text)?
                .iter()
                .map(|value| parse_whole(&value.to_string()))
                .collect()
        }
        let (mut study, mut band_ghz) = (self.study.clone(), self.band_ghz);
        match parameter {
            Parameter::Loads => study.loads = optional(text, parse_list)?.unwrap_or_default(),
            Parameter::Band => band_ghz = optional(text, parse)?,
            Parameter::Rates => study.rates_gbps = parse_list(text)?,
            Parameter::Spans => study.spans = whole(text)?,
            Parameter::Channels => study.channels = parse_whole(text)?,
            Parameter::Sizes => study.ring_sizes = whole(text)?,
            Parameter::Slot => study.slot_ghz = parse(text)?,
        }
        // Most studies draw a chart or two for each rate, and rings for each length as well.
        if study.rates_gbps.len()
            * if study.kind == Kind::Rings {
                study.spans.len()
            } else {
                1
            }
            > 12
        {
            return Err("That makes too many charts; enter fewer values.".to_owned());
        }
        let changed = Self {
            study,
            band_ghz,
            ..*self
        };
        changed
            .on(None)
            .jobs()
            .map_err(|error| super::keys::beside_field(&error))?;
        *self = changed;
        Ok(())
    }

    /// The study to run while `open` is the open scenario.
    pub fn study(&self, open: &Scenario) -> Study {
        self.on(Some(open).filter(|_| self.uses_mine))
    }

    fn on(&self, own: Option<&Scenario>) -> Study {
        let mut study = self.study.clone();
        if let Some(own) = own {
            study.base = own.clone();
            if study.kind != Kind::Capacity {
                replace_network(&mut study.base, Scenario::default());
            }
        }
        study.base.limits.band_ghz = self.band_ghz.unwrap_or(study.base.limits.band_ghz);
        study
    }
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::ring;

    use super::*;

    #[test]
    fn a_value_that_the_study_refuses_changes_nothing() {
        let mut form = StudyForm::new(Kind::Orderings, false);
        assert!(
            form.set(Parameter::Channels, "40").is_err()
                && form.set(Parameter::Spans, "1.5").is_err()
        );
        assert_eq!(form, StudyForm::new(Kind::Orderings, false));
    }

    #[test]
    fn my_parameters_bring_the_fibre_but_not_the_network() {
        let mut open = ring(5, 2);
        open.fiber.span_km = 80.0;
        let [paper, mine] = [false, true]
            .map(|uses_mine| StudyForm::new(Kind::Distance, uses_mine).study(&open).base);
        assert_eq!(
            (paper.fiber.span_km, mine.fiber.span_km, mine.nodes.len()),
            (100.0, 80.0, 0)
        );
    }
}
