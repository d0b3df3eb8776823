//! A valid set of channels, whose changes can be undone.

use std::sync::Arc;

use super::neighbours::Neighbours;
use super::spectrum::Spectrum;
use super::{Assignment, Candidate, Configuration, Member};
use crate::math::max;
use crate::physics::{GridKind, Lightpath, Network, Obstacles, PerFiber, Range};

/// What every allocation of one solve keeps to.
pub(crate) struct Constraints<'a> {
    pub network: &'a Network<'a>,
    pub grid: GridKind,
    pub obstacles: Obstacles,
    /// If all new channels must have one PSD: that of a fresh start.
    pub common_psd: Option<f64>,
    /// Where the order is not free: each demand's place in it.
    pub ranks: Option<Vec<usize>>,
}

impl Constraints<'_> {
    /// The bottom of the slot that `demand` must take.
    pub fn pinned_ghz(&self, demand: usize) -> Option<f64> {
        match (self.grid, self.network.scenario.demands[demand].slot) {
            (GridKind::Fixed { spacing_ghz }, Some(slot)) => Some(slot as f64 * spacing_ghz),
            _ => None,
        }
    }

    /// If all new channels must have one PSD: the one that `candidate` has chosen.
    pub fn common_psd_of(&self, candidate: &Candidate) -> Option<f64> {
        let own = candidate.0.iter().map(|it| it.psd).find(|&psd| psd > 0.0);
        self.common_psd.map(|first| own.unwrap_or(first))
    }

    /// A pinned slot overrides the demand's place in the order.
    pub fn rank(&self, demand: usize) -> Option<usize> {
        let rank = self.ranks.as_ref()?[demand];
        self.pinned_ghz(demand).is_none().then_some(rank)
    }

    /// Sorts the demands that a first fit must take early first.
    pub(super) fn turn(&self, demand: usize) -> (bool, Option<usize>) {
        (self.pinned_ghz(demand).is_none(), self.rank(demand))
    }

    /// How far a held range's middle lies above its channel's carrier.
    pub fn shift_ghz(&self) -> f64 {
        self.grid
            .unused_guard_ghz(self.network.scenario.limits.guard_ghz)
            / 2.0
    }
}

#[derive(Clone)]
pub(super) struct LiveChannel {
    pub member: Arc<Member>,
    pub center_ghz: f64,
    /// The member's, at hand for the inner loops.
    pub demand: usize,
    pub psd: f64,
    pub xci: f64,
    /// What it tolerates at that PSD.
    pub most_xci: f64,
}

impl LiveChannel {
    /// It has no interference yet.
    pub fn new(member: Arc<Member>, center_ghz: f64, psd: f64) -> Self {
        Self {
            demand: member.lightpath.carrier.demand,
            most_xci: member.most_xci(psd),
            member,
            center_ghz,
            psd,
            xci: 0.0,
        }
    }
    pub fn range(&self) -> Range {
        Range::around(self.center_ghz, self.member.occupied_ghz())
    }
}

/// A demand that is carried, and the channels of those members that are in place.
#[derive(Clone)]
pub(super) struct CarriedDemand {
    /// That of its configuration.
    pub cost: f64,
    pub channels: Vec<usize>,
}

/// What undoes one change.
#[derive(Clone)]
pub(super) enum Undo {
    Psd {
        channel: usize,
        psd: f64,
        most_xci: f64,
        /// The length of `old_xci` before it.
        kept_xci: usize,
    },
    Added(usize),
    Removed(usize, LiveChannel),
    CarriedDemand(usize, Option<CarriedDemand>),
}

/// What an allocation keeps valid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Checks {
    /// Channels do not overlap. Their PSDs are the common one, or else 0.
    Spectrum,
    /// They also have their SNR, within the amplifiers' power. A move takes many times as long.
    SpectrumAndSnr,
}

#[derive(Clone)]
pub(crate) struct Allocation<'a> {
    pub(super) constraints: &'a Constraints<'a>,
    pub(super) checks: Checks,
    /// That of the candidate which was loaded, or else the constraints'.
    pub(super) common_psd: Option<f64>,
    /// No new channel reaches above this.
    pub(super) top_ghz: f64,
    /// The lit ones come first. Those that are `spare` hold nothing.
    pub(super) channels: Vec<LiveChannel>,
    pub(super) spare: Vec<usize>,
    pub(super) spectrum: Spectrum,
    /// The lit channels on each fibre. In the spectrum they are obstacles.
    pub(super) lit: Arc<PerFiber<Vec<usize>>>,
    /// By demand.
    pub(super) services: Vec<Option<CarriedDemand>>,
    pub(super) journal: Vec<Undo>,
    /// The interference that channels had before the journal's changes of PSD.
    pub(super) old_xci: Vec<(usize, f64)>,
    pub(super) neighbours: Neighbours,
    /// Done since it was last taken.
    pub(super) work: usize,
}

impl<'a> Allocation<'a> {
    /// With the lit channels alone.
    pub fn new(constraints: &'a Constraints<'a>, checks: Checks, top_ghz: f64) -> Self {
        let network = constraints.network;
        let mut lit = network.per_fiber(Vec::new());
        let mut channels = Vec::new();
        for (index, channel) in network.lit.iter().enumerate() {
            let signal = &channel.signal;
            signal.route.iter().for_each(|&id| lit[id].push(index));
            let lightpath = Lightpath {
                carrier: channel.carrier,
                route: signal.route.clone(),
            };
            let member = Arc::new(Member::new(lightpath, signal.mode));
            channels.push(LiveChannel::new(
                member,
                signal.center_ghz + constraints.shift_ghz(),
                signal.psd_uw_ghz,
            ));
        }
        let mut allocation = Self {
            constraints,
            checks,
            common_psd: constraints.common_psd,
            top_ghz,
            channels,
            spare: Vec::new(),
            spectrum: Spectrum::new(&constraints.obstacles),
            lit: Arc::new(lit),
            services: vec![None; network.scenario.demands.len()],
            journal: Vec::new(),
            old_xci: Vec::new(),
            neighbours: Neighbours::default(),
            work: 0,
        };
        if checks == Checks::SpectrumAndSnr {
            allocation.recompute_interference();
        }
        allocation
    }

    pub(super) fn is_lit(&self, channel: usize) -> bool {
        channel < self.constraints.network.lit.len()
    }

    pub fn carries(&self, demand: usize) -> bool {
        self.services[demand].is_some()
    }

    /// A pinned slot or the order limits where `demand` may lie.
    pub fn is_confined(&self, demand: usize) -> bool {
        self.constraints.ranks.is_some() || self.constraints.pinned_ghz(demand).is_some()
    }

    /// The channels that are not lit.
    pub(super) fn new_channels(&self) -> Vec<usize> {
        self.services
            .iter()
            .flatten()
            .flat_map(|service| service.channels.iter().copied())
            .collect()
    }

    /// The top of the highest channel.
    pub fn height_ghz(&self) -> f64 {
        let tops = self
            .new_channels()
            .into_iter()
            .map(|index| self.channels[index].range().high_ghz);
        max(tops).max(self.constraints.obstacles.lit_top_ghz)
    }

    /// The sum over the configurations that it carries.
    pub(super) fn cost(&self) -> f64 {
        let services = self.services.iter().flatten();
        services.map(|service| service.cost).sum()
    }

    /// Its channels that are not lit.
    pub fn candidate(&self) -> Candidate {
        let assignment = |index: usize| {
            let channel = &self.channels[index];
            Assignment {
                member: Arc::clone(&channel.member),
                center_ghz: channel.center_ghz - self.constraints.shift_ghz(),
                psd: channel.psd,
            }
        };
        Candidate(self.new_channels().into_iter().map(assignment).collect())
    }

    /// The work that was done since the last call, for the budget.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Starts to carry a demand in `configuration`, whose members must all be added next.
    pub(super) fn begin(&mut self, configuration: &Arc<Configuration>) {
        let service = CarriedDemand {
            cost: configuration.cost,
            channels: Vec::new(),
        };
        let demand = configuration.demand();
        self.journal.push(Undo::CarriedDemand(
            demand,
            self.services[demand].replace(service),
        ));
    }

    /// Gives `channel` its spectrum, and returns its number. It disturbs no other yet.
    pub(super) fn occupy(&mut self, channel: LiveChannel) -> usize {
        let index = self.spare.pop().unwrap_or(self.channels.len());
        self.spectrum
            .insert(&channel.member.lightpath.route, channel.range(), index);
        self.work += self.spectrum.edit_work(&channel.member.lightpath.route);
        if let Some(service) = &mut self.services[channel.demand] {
            service.channels.push(index);
        }
        match self.channels.get_mut(index) {
            Some(place) => *place = channel,
            None => self.channels.push(channel),
        }
        self.journal.push(Undo::Added(index));
        index
    }

    /// Stops carrying `demand`.
    pub(super) fn remove(&mut self, demand: usize) {
        let service = self.services[demand].take();
        for &index in service.iter().flat_map(|service| &service.channels) {
            if self.checks == Checks::SpectrumAndSnr {
                self.set_psd(index, 0.0, &mut Vec::new());
            }
            self.work += self
                .spectrum
                .edit_work(&self.channels[index].member.lightpath.route);
            self.spectrum
                .remove(&self.channels[index].member.lightpath.route, index);
            self.spare.push(index);
            self.journal
                .push(Undo::Removed(index, self.channels[index].clone()));
        }
        self.journal.push(Undo::CarriedDemand(demand, service));
    }

    /// Undoes all but the first `kept` changes.
    pub(super) fn roll_back(&mut self, kept: usize) {
        while self.journal.len() > kept
            && let Some(undo) = self.journal.pop()
        {
            self.work += 3;
            match undo {
                Undo::Psd {
                    channel,
                    psd,
                    most_xci,
                    kept_xci,
                } => {
                    (self.channels[channel].psd, self.channels[channel].most_xci) = (psd, most_xci);
                    self.work += self.old_xci.len() - kept_xci;
                    for (other, xci) in self.old_xci.drain(kept_xci..) {
                        self.channels[other].xci = xci;
                    }
                }
                Undo::Added(index) => {
                    let channel = &self.channels[index];
                    self.spectrum.remove(&channel.member.lightpath.route, index);
                    self.services[channel.demand]
                        .iter_mut()
                        .for_each(|service| service.channels.retain(|&own| own != index));
                    self.spare.push(index);
                }
                Undo::Removed(index, channel) => {
                    self.spare.pop();
                    self.spectrum
                        .insert(&channel.member.lightpath.route, channel.range(), index);
                    self.channels[index] = channel;
                }
                Undo::CarriedDemand(demand, service) => self.services[demand] = service,
            }
        }
    }

    /// Keeps every change.
    pub(super) fn commit(&mut self) {
        self.journal.clear();
        self.old_xci.clear();
    }
}
