//! GraphML, whose attributes are declared as keys and given as data.

use std::collections::HashMap;

use roxmltree::Node;

use super::{Attributed, ordinal};
use crate::error::{Error, Place};
use crate::import::notes::Notes;
use crate::import::parts::Part;
use crate::import::tree::Tree;
use crate::import::xml;
use crate::scenario::limit;

/// Defaults are copied to every node or edge, so only a few short ones are.
const MOST_DEFAULTS: usize = 16;

pub(in crate::import) fn read(root: Node, notes: &mut Notes) -> Result<Vec<Part>, Error> {
    let graph = xml::child(root, "graph")
        .ok_or_else(|| Error::new(Place::File, "it has no <graph>; export it again"))?;
    if graph
        .next_siblings()
        .skip(1)
        .any(|sibling| sibling.tag_name().name() == "graph")
    {
        notes.ignored("every graph but the first");
    }
    if xml::all(graph, "hyperedge").next().is_some() {
        notes.ignored("hyperedges, since a link has two ends");
    }
    let keys = Keys::new(root)?;
    // One past each limit is enough for the error.
    let records = |kind, most| {
        xml::all(graph, kind)
            .take(most + 1)
            .map(|element| keys.record(element, kind))
            .collect()
    };
    let (nodes, edges): (Vec<Tree>, Vec<Tree>) = (
        records("node", limit::NODES),
        records("edge", 2 * limit::LINKS),
    );
    let found = Attributed {
        about: &keys.record(graph, "graph"),
        directed: graph
            .attribute("edgedefault")
            .is_some_and(|kind| kind.trim().eq_ignore_ascii_case("directed")),
        nodes: nodes.iter().collect(),
        edges: edges.iter().collect(),
        node_place: &ordinal("node"),
        edge_place: &ordinal("edge"),
    };
    Ok(vec![Part::Graph(found.into_graph(notes)?)])
}

struct Keys<'a> {
    names: HashMap<&'a str, &'a str>,
    /// What a key is for, its name and its default.
    defaults: Vec<(&'a str, &'a str, &'a str)>,
}

impl<'a> Keys<'a> {
    fn new(root: Node<'a, '_>) -> Result<Self, Error> {
        let mut keys = Self {
            names: HashMap::new(),
            defaults: Vec::new(),
        };
        let is_short = |text: &&str| text.len() <= limit::NAME_CHARS;
        for key in xml::all(root, "key") {
            let Some(id) = key.attribute("id").filter(is_short) else {
                continue;
            };
            let name = key.attribute("attr.name").filter(is_short).unwrap_or(id);
            keys.names.insert(id, name);
            let default = xml::child(key, "default")
                .and_then(|default| default.text())
                .filter(is_short);
            if let Some(default) = default.filter(|default| default.contains(char::is_numeric)) {
                keys.defaults
                    .push((key.attribute("for").unwrap_or("all"), name, default));
            }
        }
        if keys.defaults.len() > MOST_DEFAULTS {
            return Err(Error::over_limit(
                Place::File,
                MOST_DEFAULTS,
                "keys with a numeric default",
            ));
        }
        Ok(keys)
    }

    /// An element's own attributes, then its data, then the defaults: the first of a name counts.
    fn record(&self, element: Node, kind: &str) -> Tree {
        let own = element
            .attributes()
            .map(|attribute| (attribute.name(), attribute.value()));
        let data = element
            .children()
            .filter(|child| child.tag_name().name() == "data")
            .filter_map(|data| {
                let key = data.attribute("key")?;
                Some((self.names.get(key).copied().unwrap_or(key), data.text()?))
            });
        let defaults = self
            .defaults
            .iter()
            .filter(|(owner, ..)| [kind, "all"].contains(owner));
        let entries = own
            .chain(data)
            .chain(defaults.map(|&(_, name, default)| (name, default)));
        Tree::Map(
            entries
                .map(|(key, value)| (key.to_owned(), Tree::Text(value.to_owned())))
                .collect(),
        )
    }
}
