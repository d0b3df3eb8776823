//! Admits demands for a method, and lists their configurations on their first routes.

use std::sync::Arc;

use super::channel_limit::share_channels;
use super::choices::Lister;
use super::policy::Policy;
use super::pricing::{PriceSource, Pricing};
use super::reach_table::ReachTable;
use super::refusals::{Proof, Refusals};
use super::request::{self, Request};
use super::split::{self, Split};
use super::table::ChoiceTable;
use super::{admission, pairs, slots};
use crate::allocation::{
    Allocation, Assignment, Candidate, Checks, Choices, Configuration, Constraints, Member,
    grouped_ranks,
};
use crate::budget::{Allowance, Budget, Spend};
use crate::math::{max, min};
use crate::method::options::Options;
use crate::physics::{Carrier, FiberId, Lightpath, Mode, Network, Obstacles, power_mw};
use crate::plan::Method;
use crate::routing::Served;
use crate::scenario::{Limits, Ordering};
use crate::sort::Sort;

/// A reach table that gives a plan wider than its band is made again for this multiple of that width,
/// since its wider formats will widen the plan a little more.
const BAND_HEADROOM: f64 = 1.05;
/// One whose PSD overloads an amplifier is made again for this share of what that allows, for the
/// same reason.
const POWER_HEADROOM: f64 = 0.98;
/// A common PSD starts at no less than this multiple of what any demand needs for its amplifiers' noise.
const PSD_HEADROOM: f64 = 1.3;

pub(in crate::method) struct Prepared<'a> {
    pub network: &'a Network<'a>,
    pub options: Options,
    pub policy: Policy,
    pub constraints: Constraints<'a>,
    /// The admitted demands, on their first routes.
    pub first: ChoiceTable,
    /// One for each of those.
    pub(super) requests: Vec<Request>,
    /// Those that the fixed grid lights although they fail even alone.
    pub hopeless: Vec<Choices>,
    /// Every demand that is not lit and has a route, or a pair if it is protected.
    pub routed: Vec<Served>,
    pub refusals: Refusals,
}

impl<'a> Prepared<'a> {
    pub fn new(network: &'a Network<'a>, options: Options, budget: &mut Budget) -> Spend<Self> {
        let limits = &network.scenario.limits;
        let mut policy = match options.method {
            Method::Fixed => Policy::Fixed,
            Method::Flexible | Method::Reach => Policy::Flexible,
        };
        if options.method != Method::Reach {
            let mut prepared = Self::with_policy(network, options, |_, _| Ok(policy), budget)?;
            if limits.common_psd {
                prepared.guess_common_psd(budget)?;
            }
            return Ok(prepared);
        }
        // A plan wider than the band has more neighbours than a full band, so the table is made for
        // whichever is wider, and for a PSD that the amplifiers allow.
        let (mut band_ghz, mut max_psd) = (limits.band_ghz, network.max_psd());
        loop {
            let table = |requests: &[Request], budget: &mut Budget| {
                policy = Policy::Reach(ReachTable::new(
                    network, requests, band_ghz, max_psd, budget,
                )?);
                Ok(policy)
            };
            let prepared = Self::with_policy(network, options, table, budget)?;
            let fit = prepared.first_fit(&prepared.first.demands, budget)?;
            let (width_ghz, mut usage) = (fit.top_ghz(), power_usage(network, &fit));
            if limits.enforce_band {
                usage *= (band_ghz / width_ghz).min(1.0);
            }
            if width_ghz > band_ghz + prepared.constraints.shift_ghz() && !limits.enforce_band {
                band_ghz = BAND_HEADROOM * width_ghz;
            } else if let Some(psd) = policy.common_psd().filter(|_| usage > 1.0) {
                max_psd = POWER_HEADROOM * psd / usage;
            } else {
                return Ok(prepared);
            }
        }
    }

    fn with_policy(
        network: &'a Network<'a>,
        options: Options,
        policy: impl FnOnce(&[Request], &mut Budget) -> Spend<Policy>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let scenario = network.scenario;
        let mut refusals = Refusals::default();
        let mut requests = request::on_first_routes(network, &mut refusals, budget)?;
        pairs::block_unprotectable(network, &mut requests, &mut refusals, budget)?;
        let routed = requests.iter().map(served).collect();
        if options.method == Method::Fixed {
            slots::block_unfit(network, &mut requests, &mut refusals, budget)?;
        } else {
            admission::block_impossible(network, &mut requests, &mut refusals, budget)?;
        }
        let policy = policy(&requests, budget)?;
        if let Policy::Reach(table) = policy {
            table.block_beyond_reach(network, &mut requests, &mut refusals, budget)?;
        }
        share_channels(network, policy, &mut requests, &mut refusals, budget)?;

        // The band must not steer the search, or a plan might not be found again in its own width.
        let has_band = scenario.weights.spectrum == 0.0;
        let width_ghz = if has_band {
            scenario.limits.band_ghz
        } else {
            Limits::default().band_ghz
        };
        let grid = options.method.grid(scenario);
        let mut prepared = Self {
            network,
            options,
            policy,
            constraints: Constraints {
                network,
                grid,
                obstacles: Obstacles::new(network, grid),
                common_psd: policy.common_psd(),
                ranks: None,
            },
            first: ChoiceTable {
                demands: Vec::new(),
                pricing: Pricing::new(network, width_ghz, PriceSource::Area, &[]),
            },
            requests: Vec::new(),
            hopeless: Vec::new(),
            routed,
            refusals,
        };
        for request in requests {
            prepared.list(request, budget)?;
        }
        prepared.constraints.ranks = match scenario.ordering {
            Ordering::Given => Some((0..scenario.demands.len()).collect()),
            Ordering::Grouped => Some(grouped_ranks(
                network,
                &prepared.lightable(&prepared.first.demands),
                budget,
            )?),
            Ordering::Optimize | Ordering::FirstFit => None,
        };
        if options.method == Method::Flexible {
            let members =
                (prepared.first.demands.iter()).flat_map(|it| &it.configurations[0].members);
            let lightpaths = members.map(|member| &member.lightpath);
            admission::note_lack_of_power(network, grid, lightpaths, &mut prepared.refusals);
        }
        Ok(prepared)
    }

    /// Sets the PSD that a search starts from: the best in a full band as wide as a first fit, but
    /// enough for every demand alone, and no more than the amplifiers have.
    fn guess_common_psd(&mut self, budget: &mut Budget) -> Spend {
        let (network, max_psd) = (self.network, self.network.max_psd());
        self.constraints.common_psd = Some(1.0);
        let fit = self.first_fit(&self.first.demands, budget)?;
        let width_ghz = fit.top_ghz().min(self.constraints.obstacles.band_top_ghz);
        let table = ReachTable::new(network, &self.requests, width_ghz, max_psd, budget)?;
        let enough = |member: &Arc<Member>| {
            let mode = &member.mode;
            (PSD_HEADROOM * mode.least_psd()).min(mode.noise.best_psd(max_psd))
        };
        let least = |choices: &Choices| {
            min((choices.configurations.iter()).map(|it| max(it.members.iter().map(enough))))
        };
        let wanted = table
            .psd_uw_ghz
            .max(max(self.first.demands.iter().map(least)));
        let usage = power_usage(network, &fit).max(0.0) * (width_ghz / fit.top_ghz()).min(1.0);
        self.constraints.common_psd = Some(wanted.min(POWER_HEADROOM / usage));
        Ok(())
    }

    /// All new channels have one PSD, and the search may change it.
    pub fn chooses_common_psd(&self) -> bool {
        self.network.scenario.limits.common_psd && self.options.method != Method::Reach
    }

    /// Admits `request` if it has a configuration, on quieter routes if need be and allowed.
    fn list(&mut self, mut request: Request, budget: &mut Budget) -> Spend {
        let (network, is_free) = (self.network, self.is_free());
        let mut lister = Lister {
            network,
            policy: self.policy,
            pricing: &self.first.pricing,
        };
        let mut choices = lister.choices(&request, &[], budget)?;
        if choices.is_none() && is_free {
            admission::add_quieter_routes(network, &mut request, budget)?;
            let by_noise = |id: FiberId| network.fiber(id).ase_uw_ghz;
            choices = lister.choices(&request, &[&by_noise], budget)?;
        }
        if let Some(choices) = choices {
            self.first.demands.push(choices);
            self.requests.push(request);
            return Ok(());
        } else if self.shows_shortfall() {
            lister.policy = Policy::FixedWithShortfall;
            self.hopeless.extend(lister.choices(&request, &[], budget)?);
        }
        let demand = request.demand(network);
        let reason = format!(
            "no SNR: {} to {} has no format that works {} that was tried{}",
            demand.from,
            demand.to,
            demand
                .protection
                .map_or("on any route", |_| "on both routes of any pair"),
            if is_free {
                ""
            } else {
                r#"; the ordering "optimize" tries more"#
            }
        );
        self.refusals
            .block(request.carrier.demand, reason, Proof::None);
        Ok(())
    }

    /// The search chooses routes and order.
    pub fn is_free(&self) -> bool {
        self.network.scenario.ordering == Ordering::Optimize
    }

    pub fn is_first_fit(&self) -> bool {
        self.network.scenario.ordering == Ordering::FirstFit
    }

    /// The admitted demands as first fit takes them, with modes whose inverse margin in a full band is within `limit`.
    pub fn in_turn(&self, limit: f64, budget: &mut Budget) -> Spend<Vec<Choices>> {
        let lister = Lister {
            network: self.network,
            policy: self.policy,
            pricing: &self.first.pricing,
        };
        let mut demands = Vec::new();
        for request in &self.requests {
            demands.extend(lister.one_for_each_route(request, limit, budget)?);
        }
        Ok(demands)
    }

    /// The fixed grid lights the demands that it cannot serve, so that the plan shows what they lack.
    /// That takes turning them down. With a common PSD, and in a network in service, it blocks them.
    pub fn shows_shortfall(&self) -> bool {
        let scenario = self.network.scenario;
        self.options.method == Method::Fixed
            && !scenario.is_constrained()
            && !scenario.limits.common_psd
    }

    /// `demands` and the hopeless ones, ascending.
    pub fn lightable(&self, demands: &[Choices]) -> Vec<Choices> {
        let mut all = [demands, &self.hopeless].concat();
        all.order_by_key(|choices| choices.demand);
        all
    }

    /// The admitted demands, as the master takes them.
    pub fn served(&self) -> Vec<Served> {
        self.requests.iter().map(served).collect()
    }

    /// A `share` of the whole budget.
    pub fn allowance(&self, share: f64) -> Allowance {
        self.options.allowance(self.network.scenario).times(share)
    }

    /// A carrier of each rate that the search tries for an admitted `demand`.
    pub fn carriers(&self, demand: usize) -> Vec<Carrier> {
        let place = self
            .requests
            .binary_search_by_key(&demand, |it| it.carrier.demand);
        let splits = place.map(|place| split::worth_trying(self.network, &self.requests[place]));
        let mut carriers: Vec<Carrier> = splits
            .into_iter()
            .flatten()
            .flat_map(Split::carriers)
            .collect();
        carriers.dedup();
        carriers
    }

    /// Another grid's `candidate`, with its modes for this one.
    pub fn regridded(&self, candidate: &Candidate) -> Candidate {
        let regridded = |old: &Assignment| {
            let (lightpath, format) = (old.member.lightpath.clone(), old.member.mode.format);
            let Lightpath { carrier, route } = &lightpath;
            let mode = Mode::new(
                self.network,
                format,
                carrier.gbps,
                route,
                self.constraints.grid,
            );
            Assignment {
                member: Member::new(lightpath, mode).into(),
                ..*old
            }
        };
        Candidate(candidate.0.iter().map(regridded).collect())
    }

    /// Whether `candidate` leaves no spectrum empty for the sake of SNR: a first fit of its channels is no lower.
    pub fn is_compact(&self, candidate: &Candidate, budget: &mut Budget) -> Spend<bool> {
        let choices = |own: Vec<&Assignment>| {
            let members = own.iter().map(|it| it.member.clone()).collect();
            let configurations = vec![Configuration { members, cost: 0.0 }.into()];
            Choices {
                demand: own[0].member.demand(),
                gbps: 0.0,
                configurations,
            }
        };
        let demands: Vec<Choices> = candidate.by_demand().into_iter().map(choices).collect();
        Ok(self.first_fit(&demands, budget)?.top_ghz() >= candidate.top_ghz() - 1e-6)
    }

    /// Each of `demands` as low as it fits, whatever its SNR.
    pub fn first_fit(&self, demands: &[Choices], budget: &mut Budget) -> Spend<Candidate> {
        let mut allocation = Allocation::new(&self.constraints, Checks::Spectrum, f64::INFINITY);
        if self.is_first_fit() {
            allocation.fit_in_turn(demands, budget)?;
        } else {
            allocation.fit_all(demands, &vec![0; demands.len()], || 0.0, budget)?;
        }
        Ok(allocation.candidate())
    }
}

fn served(request: &Request) -> Served {
    Served {
        demand: request.carrier.demand,
        route: request.first_route().clone(),
    }
}

/// The highest total power in any fibre, over its limit.
fn power_usage(network: &Network, candidate: &Candidate) -> f64 {
    let mut totals_mw = network.per_fiber(0.0);
    for it in &candidate.0 {
        let own_mw = power_mw(it.psd, it.member.mode.symbol_rate_gbd);
        (it.member.lightpath.route.iter()).for_each(|&id| totals_mw[id] += own_mw);
    }
    max((network.fibers()).map(|id| totals_mw[id] / network.fiber(id).max_power_mw))
}
