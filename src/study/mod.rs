//! Sweeps over scenarios. A [`Study`] lists independent [`Job`]s, which any number of
//! threads or workers turn into [`Point`]s; whichever points are in make a table or a figure.

mod capacity;
#[doc(hidden)]
pub mod figure;
mod jobs;
mod panels;
mod table;

use serde::{Deserialize, Serialize};

use crate::scenario::Ordering;
use crate::scenario::generate::tandem;
use crate::{Error, Method, Options, Scenario, Status};

/// The capacity study has many large solves, and shows the ceiling beside them.
const CAPACITY_EFFORT: f64 = 0.1;

/// Which sweep to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Fig. 5: the chain's width under every ordering.
    Orderings,
    /// Fig. 6: the chain's width against spans per link, flexible and fixed.
    Distance,
    /// Fig. 8: the share of each format against spans per link, flexible and by reach.
    Formats,
    /// Figs. 9 and 10: width and solve time against ring size.
    Rings,
    /// Traffic carried against traffic offered, on the base's own network and within its band.
    Capacity,
}

/// A sweep and its parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Study {
    /// Which sweep.
    pub kind: Kind,
    /// Gives the fibre, model, limits, weights, grid, formats and seed. Only the capacity study uses
    /// its network.
    pub base: Scenario,
    /// The data rates to try.
    pub rates_gbps: Vec<f64>,
    /// The spans per link to try.
    pub spans: Vec<u32>,
    /// On the chain: the channels between each pair of nodes.
    pub channels: usize,
    /// For rings: the node counts to try.
    pub ring_sizes: Vec<usize>,
    /// For rings: the slot width whose cost is shown.
    pub slot_ghz: f64,
    /// For capacity: the traffic to offer, as multiples of the base's. Empty, it rises to about a full network.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub loads: Vec<f64>,
    /// The gap, effort and time limit of each solve.
    pub options: Options,
}

/// One solve of a study.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// The planning method.
    pub method: Method,
    /// The data rate of every demand.
    pub gbps: f64,
    /// The spans of every link.
    pub spans: u32,
    /// 3 for the chain, else the ring's size.
    pub nodes: usize,
    /// The flexible grid's slot width; 0 is gridless.
    pub slot_ghz: f64,
    /// For orderings: bit k is set when the k-th channel from the bottom runs from A to C.
    pub ordering: Option<u32>,
    /// For capacity: how many demands are offered beside the lit ones.
    #[serde(default)]
    pub demands: usize,
}

/// The outcome of a [`Job`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// What was solved.
    pub job: Job,
    /// The plan's status.
    pub status: Status,
    /// The plan's width, if it serves every demand.
    pub spectrum_ghz: Option<f64>,
    /// The traffic of all demands.
    #[serde(default)]
    pub offered_gbps: f64,
    /// The traffic that the plan carries.
    #[serde(default)]
    pub carried_gbps: Option<f64>,
    /// In a hard band: the most that any plan could carry.
    #[serde(default)]
    pub carried_ceiling_gbps: Option<f64>,
    /// The plan's proven gap.
    pub gap: Option<f64>,
    /// The plan's worst margin, which is negative where the fixed grid fails.
    pub worst_margin_db: Option<f64>,
    /// How long the solve took.
    pub seconds: f64,
    /// How many channels use each of the base scenario's formats.
    pub format_counts: Vec<usize>,
}

impl Study {
    /// The study on the paper's set-up.
    pub fn new(kind: Kind) -> Self {
        let (rates_gbps, spans) = match kind {
            Kind::Orderings => (vec![400.0], vec![5, 20, 35]),
            Kind::Distance | Kind::Formats => (vec![100.0, 200.0, 400.0], (1..=45).collect()),
            Kind::Rings | Kind::Capacity => (vec![100.0], vec![2]),
        };
        let ring_sizes = (3..=11).collect();
        let (mut base, mut options) = (Scenario::default(), Options::default());
        if kind == Kind::Capacity {
            base = Scenario {
                ordering: Ordering::Optimize,
                ..tandem(6, 200.0, 1)
            };
            options.effort = Some(CAPACITY_EFFORT);
        }
        Self {
            kind,
            base,
            rates_gbps,
            spans,
            channels: 6,
            ring_sizes,
            slot_ghz: 3.125,
            loads: Vec::new(),
            options,
        }
    }

    /// The options that `job` is solved with.
    pub fn options(&self, job: &Job) -> Options {
        Options {
            method: job.method,
            threads: self.options.threads.or(Some(1)),
            ..self.options
        }
    }

    /// Solves one job.
    pub fn run(&self, job: &Job) -> Result<Point, Error> {
        let plan = crate::solve(&self.scenario(job), &self.options(job))?;
        let count = |name: &str| {
            plan.channels
                .iter()
                .filter(|channel| channel.format == name)
                .count()
        };
        Ok(Point {
            job: *job,
            status: plan.status,
            spectrum_ghz: plan.serves_all().then_some(plan.spectrum_ghz),
            offered_gbps: plan.offered_gbps,
            carried_gbps: plan.carried_gbps.or(Some(0.0)),
            carried_ceiling_gbps: plan.carried_ceiling_gbps,
            gap: plan.gap,
            worst_margin_db: plan.worst_margin_db,
            seconds: plan.seconds,
            format_counts: self.base.format_names().into_iter().map(count).collect(),
        })
    }
}
