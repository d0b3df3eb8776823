//! SNDlib networks, in their native text and in XML. Neither states lengths.

mod native;
mod xml;

pub(super) use native::{is_native, read as read_native};
pub(super) use xml::read as read_xml;

use super::notes::Notes;
use super::number::{Amount, Measure, Written, unit_key};
use super::parts::{Edge, Flow, Flows, Graph, Part, Site};
use crate::error::{Error, quote};

/// What both forms hold.
struct Instance {
    graph: Graph,
    flows: Flows,
    unit: Option<String>,
    has_paths: bool,
}

impl Instance {
    fn new() -> Self {
        Self {
            graph: Graph::default(),
            flows: Flows::by_id(),
            unit: None,
            has_paths: false,
        }
    }

    fn add_node(
        &mut self,
        place: &str,
        id: String,
        position: Option<[&str; 2]>,
    ) -> Result<(), Error> {
        let position = position
            .map(|[x, y]| Ok([number(x, place)?, number(y, place)?]))
            .transpose()?;
        self.graph
            .add_site(
                place,
                Site {
                    position,
                    ..Site::new(id)
                },
            )
            .map(drop)
    }

    fn add_link(&mut self, place: String, [from, to]: [String; 2]) -> Result<(), Error> {
        let ends = self.graph.ends(&place, [&from, &to])?;
        self.graph.add_edge(Edge::new(place, ends))
    }

    fn add_demand(
        &mut self,
        place: String,
        name: String,
        ends: [String; 2],
        value: &str,
    ) -> Result<(), Error> {
        let rate = Amount {
            value: number(value, &place)?,
            unit: None,
        };
        self.flows.add(Flow {
            name,
            ..Flow::new(place, ends, rate)
        });
        Ok(())
    }

    fn into_parts(mut self, notes: &mut Notes) -> Vec<Part> {
        if let Some(name) = &self.unit {
            let unit = Measure::Rate.of(&unit_key(name));
            self.flows
                .list
                .iter_mut()
                .for_each(|flow| flow.rate.unit = unit);
            if unit.is_none() {
                notes.unknown_unit_of_traffic(name);
            }
        }
        if self.has_paths {
            notes.ignored("the admissible paths and limits on hops of demands");
        }
        // SNDlib publishes measured traffic as networks without links.
        let is_traffic_only = self.graph.edges.is_empty() && self.flows.count > 0;
        let graph = (!is_traffic_only).then(|| {
            notes.ignored("the capacities and costs of links");
            Part::Graph(self.graph)
        });
        graph.into_iter().chain(self.flows.into_part()).collect()
    }
}

fn number(text: &str, place: &str) -> Result<f64, Error> {
    let value = Written::parse(text)
        .filter(|found| found.unit.is_empty())
        .and_then(|found| found.value_with_point());
    value.ok_or_else(|| {
        Error::new(
            place,
            format!("found {}; enter a number such as 12.5", quote(text)),
        )
    })
}
