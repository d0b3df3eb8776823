//! Which channel is selected, in a way that means the same in every plan of a scenario.

use std::fmt;

use gridless::Plan;

/// One carrier of one demand. In a link it is `3`, or `3.1` for the second carrier of demand 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelId {
    pub demand: usize,
    pub carrier: usize,
}

impl ChannelId {
    pub fn first_of(demand: usize) -> Self {
        Self { demand, carrier: 0 }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (demand, carrier) = text.split_once('.').unwrap_or((text, "0"));
        Some(Self {
            demand: demand.parse().ok()?,
            carrier: carrier.parse().ok()?,
        })
    }

    /// The channel at `index`, among channels that carry these `demands`.
    pub fn at(index: usize, demands: impl Iterator<Item = usize> + Clone) -> Option<Self> {
        let demand = demands.clone().nth(index)?;
        let carrier = demands.take(index).filter(|&other| other == demand).count();
        Some(Self { demand, carrier })
    }

    /// Undoes [`at`](Self::at). Where the demand has fewer carriers, its last stands in.
    pub fn index_among(self, demands: impl Iterator<Item = usize>) -> Option<usize> {
        let carriers = demands
            .enumerate()
            .filter(|&(_, demand)| demand == self.demand);
        carriers
            .take(self.carrier.saturating_add(1))
            .last()
            .map(|(index, _)| index)
    }

    pub fn in_plan(plan: &Plan, index: usize) -> Option<Self> {
        Self::at(index, plan.channels.iter().map(|channel| channel.demand))
    }

    pub fn index_in(self, plan: &Plan) -> Option<usize> {
        self.index_among(plan.channels.iter().map(|channel| channel.demand))
    }
}

impl fmt::Display for ChannelId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.carrier {
            0 => write!(formatter, "{}", self.demand),
            carrier => write!(formatter, "{}.{carrier}", self.demand),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_carrier_of_a_split_demand_is_found_again() {
        let id = ChannelId::at(2, [0, 3, 3, 4].into_iter()).unwrap();
        assert_eq!(
            (id.to_string().as_str(), ChannelId::parse("3.1")),
            ("3.1", Some(id))
        );
        assert_eq!(id.index_among([3, 3, 3].into_iter()), Some(1));
        assert_eq!(id.index_among([0, 3].into_iter()), Some(1));
        assert_eq!(id.index_among([0].into_iter()), None);
    }
}
