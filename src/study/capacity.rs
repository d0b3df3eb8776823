//! The capacity study: traffic carried against traffic offered, in a hard band.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::figure::{Color, Panel, Series, Style};
use super::panels::{marks, panel};
use super::{Job, Kind, Point, Study};
use crate::physics::{FiberId, Network};
use crate::routing::RouteTree;
use crate::scenario::{Demand, limit};
use crate::sort::Sort;
use crate::{Error, Method, Scenario, Status};

const METHODS: [Method; 3] = [Method::Flexible, Method::Reach, Method::Fixed];
/// Without loads of its own, the study has so many, up to a rough guess at a full network.
const STEPS: usize = 6;
/// That guess fills every fibre that the traffic uses with this many b/s/Hz.
const FULL_EFFICIENCY: f64 = 10.0;

impl Study {
    pub(super) fn capacity_jobs(&self) -> Result<Vec<Job>, Error> {
        let network = Network::new(&self.base)?;
        let (new, most) = (self.new_demands(), self.most_demands());
        if new.is_empty() {
            return Err(Error::new(
                "demands",
                "the study repeats those that are not lit, and there are none; add one",
            ));
        }
        let most_load = most as f64 / new.len() as f64;
        if let Some(load) = self
            .loads
            .iter()
            .find(|load| !(f64::MIN_POSITIVE..=most_load).contains(*load))
        {
            let message = format!(
                "{load} is out of range; enter multiples of the traffic above 0 and up to {most_load:.1}"
            );
            return Err(Error::new("loads", message));
        }
        let mut counts: Vec<usize> = self
            .loads
            .iter()
            .map(|load| ((load * new.len() as f64).round() as usize).max(1))
            .collect();
        if counts.is_empty() {
            let step = full_count(&network, &new).min(most) / STEPS;
            counts = (1..=STEPS)
                .map(|place| (place * step.max(1)).min(most))
                .collect();
        }
        counts.sort_unstable();
        counts.dedup();
        let (nodes, slot_ghz) = (self.base.nodes.len(), self.base.grid.slot_ghz);
        let job = |demands, method| Job {
            method,
            gbps: 0.0,
            spans: 0,
            nodes,
            slot_ghz,
            ordering: None,
            demands,
        };
        Ok(counts
            .into_iter()
            .flat_map(|count| METHODS.map(|method| job(count, method)))
            .collect())
    }

    /// Those that are not lit, in a random order, so that a part of them is like the whole.
    fn new_demands(&self) -> Vec<&Demand> {
        let mut new: Vec<&Demand> = self
            .base
            .demands
            .iter()
            .filter(|demand| !demand.is_lit())
            .collect();
        let mut random = Pcg64::seed_from_u64(self.base.seed);
        (1..new.len())
            .for_each(|last| new.swap(last, random.random_range(0..=last as u32) as usize));
        new
    }

    /// The most new demands that leave room for their backups, and for two carriers if they may split.
    fn most_demands(&self) -> usize {
        let demands = &self.base.demands;
        let routes = 1 + usize::from(demands.iter().any(|demand| demand.protection.is_some()));
        let lit = demands.iter().filter(|demand| demand.is_lit()).count();
        (limit::DEMANDS / routes / self.base.limits.max_carriers.clamp(1, 2)).saturating_sub(lit)
    }

    /// The base's lit demands, and its others again and again until there are `count` of them.
    fn offered(&self, count: usize) -> impl Iterator<Item = &Demand> {
        let lit = self.base.demands.iter().filter(|demand| demand.is_lit());
        lit.chain(
            self.new_demands()
                .into_iter()
                .cycle()
                .take(count.min(limit::DEMANDS)),
        )
    }

    pub(super) fn capacity_scenario(&self, job: &Job) -> Scenario {
        let mut scenario = Scenario {
            demands: self.offered(job.demands).cloned().collect(),
            ..self.base.clone()
        };
        scenario
            .demands
            .iter_mut()
            .for_each(|demand| demand.slot = None);
        scenario.name = format!(
            "{} demands in {} GHz",
            scenario.demands.len(),
            scenario.limits.band_ghz
        );
        (scenario.limits.enforce_band, scenario.exercise) = (true, None);
        scenario
    }

    /// Each point as tables and figures show it, with the job whose plan that is.
    ///
    /// A load of the capacity study holds the demands of every smaller one, whose plans are therefore
    /// valid for it too. So a point takes the best of them by its method, if that beats its own.
    #[doc(hidden)]
    pub fn best_so_far(&self, points: &[Point]) -> Vec<(Point, Job)> {
        let own = |point: &Point| (point.clone(), point.job);
        let mut shown: Vec<_> = points.iter().map(own).collect();
        if self.kind != Kind::Capacity {
            return shown;
        }
        let mut rising: Vec<usize> = (0..points.len()).collect();
        rising.order_by(|&a, &b| points[a].job.demands.cmp(&points[b].job.demands));
        for method in METHODS {
            let mut best: Option<&Point> = None;
            for &index in rising.iter().filter(|&&it| points[it].job.method == method) {
                let (point, source) = &mut shown[index];
                match best.filter(|best| best.carried_gbps > point.carried_gbps) {
                    Some(best) => {
                        point.carried_gbps = best.carried_gbps;
                        point.format_counts.clone_from(&best.format_counts);
                        if point.status == Status::Unknown {
                            point.status = Status::Feasible;
                        }
                        *source = best.job;
                    }
                    None => best = Some(&points[index]),
                }
            }
        }
        shown
    }

    pub(super) fn capacity_panel(&self, points: &[Point]) -> Panel {
        let (points, sources): (Vec<Point>, Vec<Job>) =
            self.best_so_far(points).into_iter().unzip();
        let offered_tbps = |job: &Job| {
            self.offered(job.demands)
                .map(|demand| demand.gbps)
                .sum::<f64>()
                / 1e3
        };
        let last = self
            .capacity_jobs()
            .ok()
            .and_then(|jobs| jobs.last().map(offered_tbps));
        let (band_ghz, nodes) = (self.base.limits.band_ghz, self.base.nodes.len());
        let title = format!("Traffic carried in {band_ghz} GHz, between {nodes} nodes");
        let mut panel = panel(
            title,
            "Offered (Tb/s)",
            "Carried (Tb/s)",
            [0.0, last.unwrap_or(0.0)],
        );
        let carried: fn(&Point) -> Option<f64> = |point| point.carried_gbps;
        let lines = [
            (
                Method::Flexible,
                "Flexible".to_owned(),
                Style::Line,
                carried,
            ),
            (
                Method::Fixed,
                format!("Fixed, {} GHz", self.base.grid.fixed_spacing_ghz),
                Style::Line,
                carried,
            ),
            (Method::Reach, "By reach".to_owned(), Style::Line, carried),
            (
                Method::Flexible,
                "Ceiling of the flexible grid".to_owned(),
                Style::Dashed,
                |point| point.carried_ceiling_gbps,
            ),
        ];
        for (index, (method, label, style, gbps)) in lines.into_iter().enumerate() {
            let mut marks = marks(
                &points,
                |job| job.method == method,
                offered_tbps,
                |point| Some(gbps(point)? / 1e3),
            );
            // The ceiling is each job's own.
            for mark in marks.iter_mut().filter(|_| style == Style::Line) {
                let index = points.iter().position(|point| point.job == mark.job);
                mark.job = index.map_or(mark.job, |index| sources[index]);
            }
            panel.series.push(Series {
                label,
                style,
                color: Color::Series(index),
                marks,
            });
        }
        panel
    }
}

/// About how many of `demands`, repeated, would fill the fibres of their shortest routes.
fn full_count(network: &Network, demands: &[&Demand]) -> usize {
    let mut loads_gbps = network.per_fiber(0.0);
    let mut trees: Vec<Option<RouteTree>> = (0..network.node_count()).map(|_| None).collect();
    for demand in demands {
        let (source, target) = network.ends(demand);
        let route = trees[source]
            .get_or_insert_with(|| RouteTree::shortest_from(network, source))
            .route(target);
        route
            .into_iter()
            .flatten()
            .for_each(|id: FiberId| loads_gbps[id] += demand.gbps);
    }
    let used = loads_gbps
        .iter()
        .filter(|load_gbps| **load_gbps > 0.0)
        .count() as f64;
    let capacity_gbps = used * FULL_EFFICIENCY * network.scenario.limits.band_ghz;
    (demands.len() as f64 * capacity_gbps / loads_gbps.iter().sum::<f64>()) as usize
}
