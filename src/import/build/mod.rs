//! Joins what the files hold into one valid scenario, and assumes the rest.

mod demands;
mod doubts;
mod generate;
mod geography;
mod lengths;
mod links;
mod naming;
mod nodes;
mod reverses;

use super::notes::Notes;
use super::number::rounded;
use super::parts::{Flows, Graph, Part, Unequipped};
use super::tree::Tree;
use super::{Options, Setting, TransceiverSource, line_system, typical_roadm};
use crate::error::{Error, ErrorKind};
use crate::scenario::{Scenario, limit};
use crate::units::Db;
use nodes::Directory;

enum Network {
    Scenario(Box<Scenario>),
    Graph(Graph),
    Plant(Box<dyn Unequipped>),
}

/// The parts by kind, each with its file's name.
#[derive(Default)]
struct Sorted<'a> {
    networks: Vec<(&'a str, Network)>,
    equipment: Vec<(&'a str, Tree)>,
    places: Vec<(&'a str, Graph)>,
    flows: Vec<(&'a str, Flows)>,
}

pub(super) fn scenario(
    parts: Vec<(&str, Part)>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Scenario, Error> {
    let mut sorted = Sorted::default();
    for (name, part) in parts {
        match part {
            Part::Equipment(file) => sorted.equipment.push((name, file)),
            Part::Places(places) => sorted.places.push((name, places)),
            Part::Flows(flows) => sorted.flows.push((name, flows)),
            Part::Scenario(scenario) => sorted.networks.push((name, Network::Scenario(scenario))),
            Part::Graph(graph) => sorted.networks.push((name, Network::Graph(graph))),
            Part::Plant(plant) => sorted.networks.push((name, Network::Plant(plant))),
        }
    }
    if let [(first, _), (second, _), ..] = sorted.networks[..] {
        let remedy =
            "import one at a time, or if one is traffic, give it a column of rates headed gbps";
        let cause = if first == second {
            "it holds two lists of links".to_owned()
        } else {
            format!("it holds a network, and so does {first}")
        };
        return Err(Error::new(second, format!("{cause}; {remedy}")));
    }
    let Some((name, network)) = sorted.networks.pop() else {
        let mut message =
            "no file holds nodes and links; add the topology that these files go with".to_owned();
        if sorted.flows.iter().any(|(_, flows)| flows.is_matrix) {
            message += ", or if the matrix holds lengths, write km in its corner";
        }
        return Err(Error::new("network", message).of_kind(ErrorKind::NoNetwork));
    };

    if !matches!(network, Network::Plant(_)) {
        let what = match options.transceivers {
            Some(TransceiverSource::Equipment) => "all but the transceivers of equipment",
            _ => "equipment",
        };
        for (name, _) in &sorted.equipment {
            notes
                .ignored(format!("{what} without a GNPy topology"))
                .about(name);
        }
    }
    let (mut scenario, directory) = match network {
        Network::Scenario(scenario) => {
            sorted.places.iter().for_each(|(name, _)| {
                notes
                    .ignored("positions for a scenario's nodes")
                    .about(name)
            });
            let directory = Directory::new(&scenario.nodes, &[]);
            (*scenario, directory)
        }
        Network::Plant(plant) => {
            let graph = plant.into_graph(name, &sorted.equipment, options, notes)?;
            from_graph(name, graph, sorted.places, options, notes)?
        }
        Network::Graph(mut graph) => {
            if graph.is_numbered {
                nodes::number(&mut graph, &sorted.flows, &sorted.places, options, notes);
            }
            typical_roadm::add(&mut graph.base, options, notes);
            from_graph(name, graph, sorted.places, options, notes)?
        }
    };
    line_system::set_transceivers(&mut scenario, &sorted.equipment, options, notes)?;
    demands::set(
        &mut scenario,
        &directory,
        name,
        sorted.flows,
        options,
        notes,
    )?;
    line_system::allow_carriers(&mut scenario, options, notes);
    scenario.validate()?;
    doubts::check_traffic_and_links(&scenario, options.traffic.is_some(), notes);
    Ok(scenario)
}

fn from_graph(
    name: &str,
    mut graph: Graph,
    places: Vec<(&str, Graph)>,
    options: &Options,
    notes: &mut Notes,
) -> Result<(Scenario, Directory), Error> {
    for (name, places) in places {
        nodes::add_places(&mut graph, places).map_err(|error| error.in_file(name))?;
    }
    let mut scenario = std::mem::take(&mut *graph.base);
    (scenario.model.sci, scenario.model.manakov) = (true, true);
    scenario.name = scenario.name.chars().take(limit::NAME_CHARS).collect();
    scenario.fiber.span_km = options.span_km.unwrap_or(scenario.fiber.span_km);
    // At high gain a noise figure is twice n_sp.
    scenario.fiber.n_sp = rounded(Db(options.noise_figure_db).ratio() / 2.0, 3);

    let build = |scenario: &mut Scenario, notes: &mut Notes| {
        let plane = nodes::set(scenario, &graph, options, notes)?;
        links::set(scenario, &graph, plane, options, notes)?;
        doubts::check_lengths(scenario, notes)
    };
    build(&mut scenario, notes).map_err(|error| error.in_file(name))?;
    if links::has_unstated_amplifiers(&scenario) {
        let message = format!(
            "amplifiers that state no noise figure have {} dB",
            options.noise_figure_db
        );
        notes.assumed(Setting::NoiseFigureDb, message);
    }
    let mut directory = Directory::new(&scenario.nodes, &graph.sites);
    directory.amplifier_sites = graph.amplifier_sites;
    Ok((scenario, directory))
}
