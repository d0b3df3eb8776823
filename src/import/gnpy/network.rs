//! Designs every line of a plant as GNPy would, and states the result as a graph of links.

use std::collections::{BTreeSet, HashSet};

use super::design::{Designer, Tuned};
use super::equipment::Library;
use super::placement::Placed;
use super::roadm::{Equalisation, Installed};
use super::spans::{Builder, Fibers};
use super::{Line, NOISELESS_OSNR_DB, Plant, brief, settings, to_places};
use crate::error::{Error, quote};
use crate::import::notes::Notes;
use crate::import::parts::{Edge, Graph, Unequipped};
use crate::import::tree::Tree;
use crate::import::{Options, typical_roadm};
use crate::scenario::limit;

/// Levels this close count as equal.
const SAME_DB: f64 = 0.01;

/// A line with its design.
struct Designed<'a> {
    placed: Placed<'a>,
    amplifiers: Vec<Tuned<'a>>,
    /// What its start gives out, above the reference power.
    start_db: f64,
    /// None without a ROADM at its start, or for a typical one.
    equalisation: Option<Equalisation>,
    /// It starts at a ROADM that the options leave out.
    lacks_roadm: bool,
}

struct Context<'a> {
    library: &'a Library,
    options: &'a Options,
    /// For each site.
    roadms: Vec<Option<Installed<'a>>>,
}

impl Unequipped for Plant {
    fn outline(&self) -> &Graph {
        &self.graph
    }

    fn into_graph(
        self: Box<Self>,
        name: &str,
        equipment: &[(&str, Tree)],
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Graph, Error> {
        let Self {
            mut graph,
            lines,
            roadms,
        } = *self;
        let library = &Library::read(equipment, notes)?;
        let installed = roadms
            .iter()
            .map(|roadm| Some(library.install(roadm.as_ref()?, notes)));
        let context = Context {
            library,
            options,
            roadms: installed.collect(),
        };
        let designs = context
            .design_all(&lines, &graph.edges, notes)
            .map_err(|error| error.in_file(name))?;

        let amplifiers = designs.iter().flat_map(|design| &design.amplifiers);
        let varieties = amplifiers.filter_map(|amplifier| amplifier.variety);
        settings::set_signal(&mut graph.base, library, varieties, notes);
        graph.base.model.droop = library.is_given || options.roadm_loss_db > 0.0;
        context.set_ports(&mut graph, notes);
        let mut builder = Builder {
            library,
            options,
            frequency_hz: graph.base.model.frequency_thz * 1e12,
            notes,
        };
        let build = |(design, edge): (&Designed, &Edge)| {
            let (line, amplifiers) = (&design.placed, &design.amplifiers);
            let mut fibers = builder.fibers(line, amplifiers, design.start_db, &edge.place);
            fibers.booster.take_if(|_| design.lacks_roadm);
            fibers
        };
        let fibers: Vec<Fibers> = designs.iter().zip(&graph.edges).map(build).collect();
        context.note_design(&designs, notes);
        context.note_roadms(&designs, &fibers, &graph, notes);
        brief::state(&mut graph, fibers);
        Ok(graph)
    }
}

impl<'a> Context<'a> {
    fn design_all(
        &self,
        lines: &'a [Line],
        edges: &[Edge],
        notes: &mut Notes,
    ) -> Result<Vec<Designed<'a>>, Error> {
        let (mut designs, mut spans) = (Vec::new(), 0);
        for (line, edge) in lines.iter().zip(edges) {
            let design = self.design(line, edge, notes)?;
            spans += design.amplifiers.len().saturating_sub(1);
            if spans > limit::LISTED_SPANS {
                return Err(Error::over_limit(&edge.place, limit::LISTED_SPANS, "spans"));
            }
            designs.push(design);
        }
        Ok(designs)
    }

    fn design(
        &self,
        line: &'a Line,
        edge: &Edge,
        notes: &mut Notes,
    ) -> Result<Designed<'a>, Error> {
        let (library, signal) = (self.library, &self.library.signal);
        let ends = [0, 1].map(|end| self.roadms[edge.ends[end]].filter(|_| !line.is_direct[end]));
        let placed = Placed::new(line, &edge.place, library, self.options, notes)?;
        let lacks_roadm = ends[0].is_some_and(|roadm| self.leaves_out(roadm));
        let target = ends[0]
            .and_then(|roadm| roadm.target(placed.degree))
            .filter(|_| !lacks_roadm);
        let start_db = match target {
            Some(target) => {
                target.power_dbm(signal.symbol_rate_gbd, signal.spacing_ghz) - signal.power_dbm
            }
            None if ends[0].is_some() => {
                typical_roadm::note(self.options, notes);
                -self.options.roadm_loss_db
            }
            None => signal.tx_power_dbm - signal.power_dbm,
        };
        Ok(Designed {
            amplifiers: Designer::new(library, &placed, ends).amplifiers(start_db),
            placed,
            start_db,
            equalisation: target.map(|target| target.kind),
            lacks_roadm,
        })
    }

    fn leaves_out(&self, roadm: Installed) -> bool {
        roadm.variety.is_none() && self.options.roadm_loss_db == 0.0
    }

    /// Gives the model the commonest OSNR of add and drop ports, and the other sites their own.
    fn set_ports(&self, graph: &mut Graph, notes: &mut Notes) {
        let mut osnr_db = |roadm: Installed| match roadm.variety {
            Some(_) => roadm.add_drop_osnr_db(NOISELESS_OSNR_DB),
            None if self.leaves_out(roadm) => NOISELESS_OSNR_DB,
            None => {
                typical_roadm::note(self.options, notes);
                roadm.add_drop_osnr_db(typical_roadm::ADD_DROP_OSNR_DB)
            }
        };
        let osnrs_db: Vec<f64> = (self.roadms.iter())
            .map(|roadm| to_places(roadm.map_or(NOISELESS_OSNR_DB, &mut osnr_db)))
            .collect();
        let common_db = brief::commonest(osnrs_db.iter().copied());
        graph.base.model.add_drop_osnr_db = common_db.filter(|db| *db < NOISELESS_OSNR_DB);
        for (site, own_db) in graph.sites.iter_mut().zip(osnrs_db) {
            site.add_drop_osnr_db = Some(own_db).filter(|_| Some(own_db) != common_db);
        }
    }

    fn note_design(&self, designs: &[Designed], notes: &mut Notes) {
        for design in designs {
            for (tuned, stated) in design.amplifiers.iter().zip(&design.placed.amplifiers) {
                if let Some(variety) = tuned.variety.filter(|_| tuned.stated_variety.is_none()) {
                    let message = "amplifiers that the topology leaves out or leaves open are those that GNPy's design picks";
                    notes.assumed(None, message).about(quote(&variety.name));
                }
                let gain_db = stated.and_then(|amplifier| amplifier.gain_db);
                let is_reset = gain_db.is_some_and(|db| (db - tuned.gain_db).abs() > SAME_DB);
                if is_reset && self.library.rules.is_power_mode {
                    notes.ignored("the gain_target of amplifiers, which are set by their output power as in GNPy's power mode");
                }
                if stated.is_some_and(|amplifier| amplifier.bands.is_some()) {
                    notes.ignored("the other bands of multi-band amplifiers");
                }
            }
        }
        let kinds: BTreeSet<_> = designs.iter().filter_map(|it| it.equalisation).collect();
        settings::note_equalisation(&kinds, &self.library.signal, notes);
    }

    fn note_roadms(&self, designs: &[Designed], all: &[Fibers], graph: &Graph, notes: &mut Notes) {
        // For each site, the least level that arrives and the most that leaves.
        let mut levels_db = vec![(f64::INFINITY, f64::NEG_INFINITY); graph.sites.len()];
        let mut degrees = HashSet::new();
        for ((design, fibers), edge) in designs.iter().zip(all).zip(&graph.edges) {
            let [from, to] = edge.ends;
            levels_db[to].0 = levels_db[to].0.min(fibers.arriving_db);
            if design.equalisation.is_some() {
                levels_db[from].1 = levels_db[from].1.max(design.start_db);
            }
            degrees.insert((from, design.placed.degree));
        }
        for (site, roadm) in self.roadms.iter().enumerate() {
            let Some(Installed { own, variety }) = roadm else {
                continue;
            };
            let (arriving_db, leaving_db) = levels_db[site];
            if arriving_db - variety.map_or(0.0, |it| it.express_loss_db) < leaving_db - SAME_DB {
                let message = "too little power reaches some ROADMs for their targets, which plans take to be met";
                notes
                    .warn(None, message)
                    .about(quote(&graph.sites[site].id));
            }
            for degree in own.degree_targets.keys() {
                if !degrees.contains(&(site, Some(degree.as_str()))) {
                    let message = "as in GNPy, targets for degrees that are not next to their ROADM once boosters are added";
                    notes.ignored(message).about(quote(degree));
                }
            }
        }
    }
}
