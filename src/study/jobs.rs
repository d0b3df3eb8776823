//! The jobs of each study, and the scenario of each job.

use super::{Job, Kind, Study};
use crate::scenario::generate::{all_pairs, ring, tandem};
use crate::scenario::{Demand, Ordering};
use crate::{Error, Method, Scenario};

/// Eight channels a pair have 12,870 orderings, and each one more has four times as many.
const MOST_ORDERED_CHANNELS: usize = 8;
const MOST_CHANNELS: usize = 100;
const MOST_RING_NODES: usize = 50;
const MOST_JOBS: usize = 100_000;

impl Study {
    /// Every solve that the study needs.
    pub fn jobs(&self) -> Result<Vec<Job>, Error> {
        if self.kind == Kind::Capacity {
            self.options.validate()?;
            return self.capacity_jobs();
        }
        self.validate()?;
        let variants = self.variants();
        let count = self
            .spans
            .len()
            .saturating_mul(self.rates_gbps.len())
            .saturating_mul(variants.len());
        if count > MOST_JOBS {
            return Err(Error::new(
                "study",
                format!("it has {count} solves, over the limit of {MOST_JOBS}; try fewer values"),
            ));
        }
        let mut jobs = Vec::with_capacity(count);
        for &spans in &self.spans {
            for &gbps in &self.rates_gbps {
                let first = jobs.len();
                jobs.extend(variants.iter().map(|variant| Job {
                    spans,
                    gbps,
                    ..*variant
                }));
                self.scenario(&jobs[first]).validate()?;
            }
        }
        Ok(jobs)
    }

    fn validate(&self) -> Result<(), Error> {
        self.options.validate()?;
        let within = |place: &str, values: &[f64], low: f64, high: f64| {
            if !values.is_empty() && values.iter().all(|value| (low..=high).contains(value)) {
                return Ok(());
            }
            Err(Error::new(
                place,
                format!("enter values from {low} to {high}"),
            ))
        };
        let most_channels = if self.kind == Kind::Orderings {
            MOST_ORDERED_CHANNELS
        } else {
            MOST_CHANNELS
        };
        within("rates_gbps", &self.rates_gbps, 1.0, 1e4)?;
        within(
            "spans",
            &self
                .spans
                .iter()
                .map(|&spans| f64::from(spans))
                .collect::<Vec<_>>(),
            1.0,
            1e3,
        )?;
        within(
            "channels",
            &[self.channels as f64],
            1.0,
            most_channels as f64,
        )?;
        within(
            "ring_sizes",
            &self
                .ring_sizes
                .iter()
                .map(|&size| size as f64)
                .collect::<Vec<_>>(),
            3.0,
            MOST_RING_NODES as f64,
        )?;
        within("slot_ghz", &[self.slot_ghz], 0.1, 1e3)
    }

    /// The jobs at one rate and length.
    fn variants(&self) -> Vec<Job> {
        let slot_ghz = self.base.grid.slot_ghz;
        let flexible = Job {
            method: Method::Flexible,
            gbps: 0.0,
            spans: 0,
            nodes: 3,
            slot_ghz,
            ordering: None,
            demands: 0,
        };
        match self.kind {
            Kind::Distance | Kind::Capacity => vec![
                flexible,
                Job {
                    method: Method::Fixed,
                    ..flexible
                },
            ],
            Kind::Formats => vec![
                flexible,
                Job {
                    method: Method::Reach,
                    ..flexible
                },
            ],
            // An ordering and its mirror image are the same problem, so one stands for both.
            Kind::Orderings => (0..1u32 << (2 * self.channels))
                .filter(|&bits| {
                    bits.count_ones() as usize == self.channels && bits <= self.mirror(bits)
                })
                .map(|bits| Job {
                    ordering: Some(bits),
                    ..flexible
                })
                .collect(),
            Kind::Rings => {
                let grids = [
                    (Method::Flexible, 0.0),
                    (Method::Fixed, 0.0),
                    (Method::Flexible, self.slot_ghz),
                ];
                let at_size = |&nodes: &usize| {
                    grids.map(|(method, slot_ghz)| Job {
                        method,
                        nodes,
                        slot_ghz,
                        ..flexible
                    })
                };
                self.ring_sizes.iter().flat_map(at_size).collect()
            }
        }
    }

    /// The channels on one link of the chain, as far as an ordering's bits can tell.
    pub(super) fn positions(&self) -> usize {
        2 * self.channels.clamp(1, MOST_ORDERED_CHANNELS)
    }

    pub(super) fn mirror(&self, ordering: u32) -> u32 {
        ordering.reverse_bits() >> (32 - self.positions())
    }

    /// The long channels lie side by side, and so do the short ones.
    pub(super) fn is_grouped(&self, ordering: u32) -> bool {
        ordering.min(self.mirror(ordering)) == (1 << (self.positions() / 2)) - 1
    }

    /// The scenario that `job` solves.
    pub fn scenario(&self, job: &Job) -> Scenario {
        if self.kind == Kind::Capacity {
            return self.capacity_scenario(job);
        }
        let mut network = tandem(job.spans, job.gbps, self.channels.min(MOST_CHANNELS));
        if self.kind == Kind::Rings {
            network = ring(job.nodes.min(MOST_RING_NODES), job.spans);
            network.demands = all_pairs(&network.nodes, job.gbps);
        } else if let Some(bits) = job.ordering {
            // Both links get the same order: an A–B and a B–C channel share each short position.
            let ends = |position: usize| {
                if bits >> position & 1 == 1 {
                    &[("A", "C")][..]
                } else {
                    &[("A", "B"), ("B", "C")]
                }
            };
            network.demands = (0..self.positions())
                .flat_map(ends)
                .map(|&(from, to)| Demand::new(from, to, job.gbps))
                .collect();
            network.ordering = Ordering::Given;
        }
        let Scenario {
            name,
            ordering,
            nodes,
            links,
            demands,
            ..
        } = network;
        let name = format!("{name}, {} spans, {} Gb/s", job.spans, job.gbps);
        let mut scenario = Scenario {
            name,
            source: String::new(),
            ordering,
            nodes,
            links,
            demands,
            ..self.base.clone()
        };
        scenario.grid.slot_ghz = job.slot_ghz;
        // The links are not the base's.
        scenario
            .limits
            .reserved
            .retain_mut(|range| range.link.is_none());
        scenario
    }
}
