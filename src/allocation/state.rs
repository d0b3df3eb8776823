//! A valid set of channels, whose changes can be undone.

use std::rc::Rc;

use super::neighbours::Neighbours;
use super::spectrum::Spectrum;
use super::{Configuration, Member};
use crate::math::max;
use crate::physics::{GridKind, Lightpath, Network, Obstacles, PerFiber, Range};

/// What every allocation of one solve keeps to.
pub(crate) struct Rules<'a> {
    pub network: &'a Network<'a>,
    pub grid: GridKind,
    pub obstacles: Obstacles,
    /// That of all new channels, if the method has one.
    pub common_psd: Option<f64>,
    /// Where the order is not free: each demand's place in it.
    pub ranks: Option<Vec<usize>>,
}

impl Rules<'_> {
    /// The bottom of the slot that `demand` must take.
    pub fn pinned_ghz(&self, demand: usize) -> Option<f64> {
        match (self.grid, self.network.scenario.demands[demand].slot) {
            (GridKind::Fixed { spacing_ghz }, Some(slot)) => Some(slot as f64 * spacing_ghz),
            _ => None,
        }
    }

    /// A pinned slot overrides the demand's place in the order.
    pub fn rank(&self, demand: usize) -> Option<usize> {
        let rank = self.ranks.as_ref()?[demand];
        self.pinned_ghz(demand).is_none().then_some(rank)
    }

    /// How far a held range's middle lies above its channel's carrier.
    pub fn shift_ghz(&self) -> f64 {
        self.grid
            .unused_guard_ghz(self.network.scenario.limits.guard_ghz)
            / 2.0
    }
}

/// What is chosen for one member.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    /// The middle of its held range.
    pub center_ghz: f64,
    pub psd: f64,
}

/// A demand as an allocation carries it.
#[derive(Clone)]
pub(crate) struct Placed {
    pub configuration: Rc<Configuration>,
    /// For each member.
    pub settings: Vec<Setting>,
}

#[derive(Clone)]
pub(super) struct Channel {
    pub member: Rc<Member>,
    pub center_ghz: f64,
    /// The member's, at hand for the inner loops.
    pub demand: usize,
    pub psd: f64,
    pub xci: f64,
    /// What it tolerates at that PSD.
    pub most_xci: f64,
}

impl Channel {
    /// It has no interference yet.
    pub fn new(member: Rc<Member>, center_ghz: f64, psd: f64) -> Self {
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

/// A demand's configuration, and the channels of those members that are in place.
#[derive(Clone)]
pub(super) struct Service {
    pub configuration: Rc<Configuration>,
    /// The configuration's, at hand for the inner loops.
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
    Removed(usize, Channel),
    Service(usize, Option<Service>),
}

#[derive(Clone)]
pub(crate) struct Allocation<'a> {
    pub(super) rules: &'a Rules<'a>,
    /// No new channel reaches above this.
    pub(super) top_ghz: f64,
    /// The lit ones come first. Those that are `spare` hold nothing.
    pub(super) channels: Vec<Channel>,
    pub(super) spare: Vec<usize>,
    pub(super) spectrum: Spectrum,
    /// The lit channels on each fibre. In the spectrum they are obstacles.
    pub(super) lit: Rc<PerFiber<Vec<usize>>>,
    /// By demand.
    pub(super) services: Vec<Option<Service>>,
    pub(super) journal: Vec<Undo>,
    /// The interference that channels had before the journal's changes of PSD.
    pub(super) old_xci: Vec<(usize, f64)>,
    pub(super) neighbours: Neighbours,
    /// Done since it was last taken.
    pub(super) work: usize,
}

impl<'a> Allocation<'a> {
    /// With the lit channels alone.
    pub fn new(rules: &'a Rules<'a>, top_ghz: f64) -> Self {
        let network = rules.network;
        let mut lit = network.per_fiber(Vec::new());
        let mut channels = Vec::new();
        for (index, channel) in network.lit.iter().enumerate() {
            let signal = &channel.signal;
            signal.route.iter().for_each(|&id| lit[id].push(index));
            let lightpath = Lightpath {
                carrier: channel.carrier,
                route: signal.route.clone(),
            };
            let member = Rc::new(Member::new(lightpath, signal.mode));
            channels.push(Channel::new(
                member,
                signal.center_ghz + rules.shift_ghz(),
                signal.psd_uw_ghz,
            ));
        }
        let mut allocation = Self {
            rules,
            top_ghz,
            channels,
            spare: Vec::new(),
            spectrum: Spectrum::new(&rules.obstacles),
            lit: Rc::new(lit),
            services: vec![None; network.scenario.demands.len()],
            journal: Vec::new(),
            old_xci: Vec::new(),
            neighbours: Neighbours::default(),
            work: 0,
        };
        allocation.recompute_interference();
        allocation
    }

    pub(super) fn is_lit(&self, channel: usize) -> bool {
        channel < self.rules.network.lit.len()
    }

    pub fn carries(&self, demand: usize) -> bool {
        self.services[demand].is_some()
    }

    /// A pinned slot or the order limits where `demand` may lie.
    pub fn is_confined(&self, demand: usize) -> bool {
        self.rules.ranks.is_some() || self.rules.pinned_ghz(demand).is_some()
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
        max(tops).max(self.rules.obstacles.lit_top_ghz)
    }

    /// The sum over the configurations that it carries.
    pub(super) fn cost(&self) -> f64 {
        let services = self.services.iter().flatten();
        services.map(|service| service.cost).sum()
    }

    /// Every demand that it carries and that is not lit.
    pub fn placed(&self) -> Vec<Placed> {
        let setting = |&index: &usize| {
            let Channel {
                center_ghz, psd, ..
            } = self.channels[index];
            Setting { center_ghz, psd }
        };
        let placed = |service: &Service| Placed {
            configuration: Rc::clone(&service.configuration),
            settings: service.channels.iter().map(setting).collect(),
        };
        self.services.iter().flatten().map(placed).collect()
    }

    /// The work that was done since the last call, for the budget.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Starts to carry a demand in `configuration`, whose members must all be added next.
    pub(super) fn begin(&mut self, configuration: &Rc<Configuration>) {
        let service = Service {
            configuration: Rc::clone(configuration),
            cost: configuration.cost,
            channels: Vec::new(),
        };
        let demand = configuration.demand();
        self.journal.push(Undo::Service(
            demand,
            self.services[demand].replace(service),
        ));
    }

    /// Gives `channel` its spectrum, and returns its number. It disturbs no other yet.
    pub(super) fn occupy(&mut self, channel: Channel) -> usize {
        let index = self.spare.pop().unwrap_or(self.channels.len());
        self.spectrum
            .insert(&channel.member.lightpath.route, channel.range(), index);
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
            self.set_psd(index, 0.0, &mut Vec::new());
            self.spectrum
                .remove(&self.channels[index].member.lightpath.route, index);
            self.spare.push(index);
            self.journal
                .push(Undo::Removed(index, self.channels[index].clone()));
        }
        self.journal.push(Undo::Service(demand, service));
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
                Undo::Service(demand, service) => self.services[demand] = service,
            }
        }
    }

    /// Keeps every change.
    pub(super) fn commit(&mut self) {
        self.journal.clear();
        self.old_xci.clear();
    }
}
