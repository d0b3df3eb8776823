//! The paper's sweeps over scenarios. A [`Study`] lists independent [`Job`]s, which any number of
//! threads or workers turn into [`Point`]s; whichever points are in make a table or a figure.

#[doc(hidden)]
pub mod figure;
mod jobs;
mod panels;
mod table;

use serde::{Deserialize, Serialize};

use crate::{Error, Method, Options, Scenario, Status};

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
}

/// A sweep and its parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Study {
    /// Which sweep.
    pub kind: Kind,
    /// Gives the fibre, model, limits, weights, grid, formats and seed. Its network is not used.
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
            Kind::Rings => (vec![100.0], vec![2]),
        };
        let ring_sizes = (3..=11).collect();
        let (base, options) = (Scenario::default(), Options::default());
        Self {
            kind,
            base,
            rates_gbps,
            spans,
            channels: 6,
            ring_sizes,
            slot_ghz: 3.125,
            options,
        }
    }

    /// The options that `job` is solved with.
    pub fn options(&self, job: &Job) -> Options {
        Options {
            method: job.method,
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
            gap: plan.gap,
            worst_margin_db: plan.worst_margin_db,
            seconds: plan.seconds,
            format_counts: self.base.format_names().into_iter().map(count).collect(),
        })
    }
}
