//! Sites into nodes: a name of its own for each, and positions as degrees or as a drawing.

use std::collections::{HashMap, HashSet};

use super::naming::at_origin;
use crate::error::{Error, ErrorKind, Place, quote};
use crate::import::notes::Notes;
use crate::import::parts::{Flows, Graph, Site, unknown_node};
use crate::import::text::clean;
use crate::import::{Coordinates, Options, Setting};
use crate::scenario::{Node, Scenario};

/// Up to this many nodes, positions that are all whole degrees may have been typed so.
pub(super) const FEW_NODES: usize = 10;

/// Sets the nodes, and tells what their positions are taken to be.
pub(super) fn set(
    scenario: &mut Scenario,
    graph: &Graph,
    options: &Options,
    notes: &mut Notes,
) -> Result<Coordinates, Error> {
    let positions: Vec<[f64; 2]> = graph
        .sites
        .iter()
        .filter_map(|site| site.position)
        .collect();
    // GNPy files put every site at 0, 0 to say nothing.
    let says_nothing =
        positions.len() > 1 && positions.iter().all(|&position| position == [0.0; 2]);
    let coordinates = options
        .coordinates
        .unwrap_or_else(|| guess(&positions, graph.coordinates));
    if !positions.is_empty()
        && !says_nothing
        && Some(coordinates) != options.coordinates.or(graph.coordinates)
    {
        let message = match coordinates {
            Coordinates::Degrees => "positions are longitude and latitude",
            Coordinates::Plane => {
                "positions are points in a drawing, since they do not look like degrees"
            }
        };
        notes.assumed(Setting::Coordinates, message);
    }
    for (site, name) in graph.sites.iter().zip(names(&graph.sites, notes)) {
        let mut node = Node::new(name);
        node.add_drop_osnr_db = site.add_drop_osnr_db;
        let (x, y) = site
            .position
            .filter(|_| !says_nothing)
            .map(<(f64, f64)>::from)
            .unzip();
        match coordinates {
            Coordinates::Degrees => (node.longitude, node.latitude) = (x, y),
            Coordinates::Plane => (node.x, node.y) = (x, y),
        }
        scenario.nodes.push(node);
    }
    scenario.validate().map_err(|error| {
        let may_be_drawing = coordinates == Coordinates::Degrees
            && error.kind == Some(ErrorKind::BadValue)
            && positions.iter().copied().any(is_off_earth);
        let error = at_origin(error, "nodes", graph, |index| {
            Some(format!("node {}", quote(&graph.sites.get(index)?.id)))
        });
        if may_be_drawing {
            Setting::Coordinates.remedies(error)
        } else {
            error
        }
    })?;
    Ok(coordinates)
}

pub(super) fn is_off_earth([x, y]: [f64; 2]) -> bool {
    x.abs() > 180.0 || y.abs() > 90.0
}

fn guess(positions: &[[f64; 2]], claimed: Option<Coordinates>) -> Coordinates {
    let off_earth = positions
        .iter()
        .filter(|position| is_off_earth(**position))
        .count();
    let all = |test: fn(f64) -> bool| positions.iter().flatten().all(|&value| test(value));
    let is_whole = all(|value| value.fract() == 0.0);
    let is_plane = match claimed {
        Some(Coordinates::Plane) => true,
        // A few positions off the earth are slips, which get an error.
        Some(Coordinates::Degrees) => {
            2 * off_earth > positions.len() || is_whole && positions.len() > FEW_NODES
        }
        // Layout programs draw in a unit square.
        None => off_earth > 0 || is_whole || all(|value| value.abs() <= 1.0),
    };
    if is_plane {
        Coordinates::Plane
    } else {
        Coordinates::Degrees
    }
}

/// Each site's label, with its identifier added where labels repeat.
fn names(sites: &[Site], notes: &mut Notes) -> Vec<String> {
    let label = |site: &'_ Site| site.label.clone().unwrap_or_else(|| site.id.clone());
    let mut counts = HashMap::new();
    sites
        .iter()
        .for_each(|site| *counts.entry(label(site)).or_insert(0) += 1);
    let mut taken: HashSet<String> = counts.keys().cloned().collect();
    let name = |site: &Site| {
        let mut name = label(site);
        if counts[&name] > 1 {
            notes
                .assumed(
                    None,
                    "nodes that share a name are different, and get their identifier added",
                )
                .about(quote(&name));
            name = format!("{name} ({})", site.id);
            while !taken.insert(name.clone()) {
                name.push('′');
            }
        }
        name
    };
    sites.iter().map(name).collect()
}

/// Numbers the nodes of a matrix without labels from 0, or from 1 if the other files do.
pub(super) fn number(
    graph: &mut Graph,
    flows: &[(&str, Flows)],
    places: &[(&str, Graph)],
    options: &Options,
    notes: &mut Notes,
) {
    let named = flows
        .iter()
        .filter(|(_, flows)| flows.numbered_nodes.is_none());
    let ends = named
        .flat_map(|(_, flows)| &flows.list)
        .flat_map(|flow| &flow.ends);
    let ids = places
        .iter()
        .flat_map(|(_, places)| &places.sites)
        .map(|site| &site.id);
    let used: HashSet<&str> = ends.chain(ids).map(String::as_str).collect();
    let (has_zero, has_last) = (
        used.contains("0"),
        used.contains(&*graph.sites.len().to_string()),
    );
    let first = options
        .first_node
        .unwrap_or(usize::from(has_last && !has_zero));
    graph.number_from(first);
    notes.assumed(
        Setting::FirstNode,
        format!("the matrix has no labels, so its nodes are numbered from {first}"),
    );
    if !used.is_empty() && !has_zero && !has_last && options.first_node.is_none() {
        notes.warn(
            Setting::FirstNode,
            "the other files may count nodes from 0 or from 1; check that it is from 0",
        );
    }
}

/// Gives the graph's sites the names and positions in a table of nodes, and adds those that it lacks.
pub(super) fn add_places(graph: &mut Graph, places: Graph) -> Result<(), Error> {
    graph.coordinates = places.coordinates;
    let mut known = HashMap::new();
    for (index, site) in graph.sites.iter_mut().enumerate().rev() {
        known.extend(
            site.label
                .iter()
                .chain([&site.id])
                .map(|name| (name.to_lowercase(), index)),
        );
        site.position = None;
    }
    for place in places.sites {
        let find = |name: &String| known.get(&name.to_lowercase()).copied();
        match find(&place.id).or(place.label.as_ref().and_then(find)) {
            Some(index) => {
                let site = &mut graph.sites[index];
                (site.position, site.label) = (place.position, place.label.or(site.label.take()));
                site.aliases.push(place.id);
            }
            None => drop(graph.add_site(&Place::File, place)?),
        }
    }
    Ok(())
}

/// Finds a node by what any file calls it.
pub(super) struct Directory {
    names: Vec<String>,
    by_name: Index,
    by_id: Index,
    by_alias: Index,
    by_lowercase: Index,
    /// Where no demand can end, for the error to say so.
    pub amplifier_sites: Vec<String>,
}

/// None where several nodes share a key.
#[derive(Default)]
struct Index(HashMap<String, Option<usize>>);

impl FromIterator<(String, usize)> for Index {
    fn from_iter<I: IntoIterator<Item = (String, usize)>>(keys: I) -> Self {
        let mut index = Self::default();
        for (key, node) in keys {
            index
                .0
                .entry(key)
                .or_insert(Some(node))
                .take_if(|other| *other != node);
        }
        index
    }
}

impl Directory {
    /// `sites` are those that the nodes were made from, if any.
    pub fn new(nodes: &[Node], sites: &[Site]) -> Self {
        let names: Vec<String> = nodes.iter().map(|node| node.name.clone()).collect();
        let by_name = names.iter().cloned().zip(0..);
        let by_id = sites.iter().map(|site| site.id.clone()).zip(0..);
        let by_alias = sites
            .iter()
            .zip(0..)
            .flat_map(|(site, node)| site.aliases.iter().map(move |it| (it.clone(), node)));
        let every_key = by_name.clone().chain(by_id.clone()).chain(by_alias.clone());
        Self {
            by_lowercase: every_key
                .map(|(key, node)| (clean(&key).to_lowercase(), node))
                .collect(),
            by_name: by_name.collect(),
            by_id: by_id.collect(),
            by_alias: by_alias.collect(),
            amplifier_sites: Vec::new(),
            names,
        }
    }

    /// The name of the node that `key` stands for. Where one node's name is another's identifier, `by_id` decides.
    pub fn find(&self, key: &str, by_id: bool) -> Option<&str> {
        let exact = if by_id {
            [&self.by_id, &self.by_alias, &self.by_name]
        } else {
            [&self.by_name, &self.by_id, &self.by_alias]
        };
        let loosely = || {
            let key = key.to_lowercase();
            // GNPy's services name transceivers, which a scenario made from its topology no longer has.
            let site = key.strip_prefix("trx ").or(key.strip_prefix("roadm "));
            self.by_lowercase
                .0
                .get(&key)
                .or_else(|| self.by_lowercase.0.get(site?))
        };
        let node = (*exact
            .into_iter()
            .find_map(|index| index.0.get(key))
            .or_else(loosely)?)?;
        Some(&self.names[node])
    }

    /// The nodes as a matrix without labels has them: in order if all are numbers, letters or like `N7`,
    /// and else as listed.
    pub fn in_order(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let number = |name: &&str| name[stem(name)..].parse::<u64>().ok();
        let is_like_first = |name: &&str| {
            number(name).is_some() && name[..stem(name)] == names[0][..stem(names[0])]
        };
        if names.iter().all(is_like_first) {
            names.sort_by_key(number);
        } else if names.iter().all(|name| name.len() == 1) {
            names.sort_unstable();
        }
        names
    }

    pub fn needed(&self, key: &str, by_id: bool, place: &str) -> Result<&str, Error> {
        let is_amplifier_site = || {
            self.amplifier_sites
                .iter()
                .any(|site| site.eq_ignore_ascii_case(key))
        };
        self.find(key, by_id).ok_or_else(|| {
            if is_amplifier_site() {
                let cause = format!("{} lies along a link and has no ROADM", quote(key));
                return Error::new(
                    place,
                    format!("{cause}; give it one in the topology, or end the demand elsewhere"),
                );
            }
            unknown_node(place, key, self.names.iter().map(String::as_str))
        })
    }
}
