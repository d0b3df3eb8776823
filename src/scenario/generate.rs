//! Regular networks and traffic for them.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Demand, Link, Node, Ordering, Scenario, limit};

/// `count` nodes in a row, named A, B, C and so on, with `spans` spans between neighbours.
pub fn chain(count: usize, spans: u32) -> Scenario {
    let nodes: Vec<Node> = (0..count).map(|index| Node::new(letters(index))).collect();
    let links = nodes
        .windows(2)
        .map(|pair| Link::with_spans(&pair[0].name, &pair[1].name, spans))
        .collect();
    Scenario {
        name: format!("Chain of {count}"),
        nodes,
        links,
        ..Scenario::default()
    }
}

/// A [`chain`] whose ends are linked too.
pub fn ring(count: usize, spans: u32) -> Scenario {
    let mut ring = Scenario {
        name: format!("Ring of {count}"),
        ..chain(count, spans)
    };
    if count > 2 {
        ring.links
            .push(Link::with_spans(letters(count - 1), letters(0), spans));
    }
    ring
}

/// The paper's chain A–B–C (Fig. 2), with `channels` demands of `gbps` for each of A–C, A–B and B–C.
pub fn tandem(spans: u32, gbps: f64, channels: usize) -> Scenario {
    let pairs = [("A", "C"), ("A", "B"), ("B", "C")];
    let demands = pairs
        .iter()
        .flat_map(|&(from, to)| vec![Demand::new(from, to, gbps); channels])
        .collect();
    Scenario {
        name: "Three-node chain".to_owned(),
        ordering: Ordering::Grouped,
        demands,
        ..chain(3, spans)
    }
}

/// One demand of `gbps` from every node to every other. Stops one past the limit on demands, so
/// that validation refuses a list that is too long before it is built.
pub fn all_pairs(nodes: &[Node], gbps: f64) -> Vec<Demand> {
    let pairs = nodes
        .iter()
        .flat_map(|from| nodes.iter().map(move |to| (&from.name, &to.name)));
    pairs
        .filter(|(from, to)| from != to)
        .take(limit::DEMANDS + 1)
        .map(|(from, to)| Demand::new(from, to, gbps))
        .collect()
}

/// `count` demands between random different nodes, each at a random one of `rates_gbps`.
/// Stops where [`all_pairs`] does.
pub fn random_traffic(nodes: &[Node], count: usize, rates_gbps: &[f64], seed: u64) -> Vec<Demand> {
    let mut random = Pcg64::seed_from_u64(seed);
    // Drawing u32 keeps the traffic the same where usize has 32 bits.
    let node_count = nodes.len() as u32;
    let demand = |_| {
        let gbps = *rates_gbps.choose(&mut random).filter(|_| node_count > 1)?;
        let from = random.random_range(0..node_count);
        let to = (from + random.random_range(1..node_count)) % node_count;
        Some(Demand::new(
            &nodes[from as usize].name,
            &nodes[to as usize].name,
            gbps,
        ))
    };
    (0..count.min(limit::DEMANDS + 1))
        .map_while(demand)
        .collect()
}

/// A to Z, then AA, AB and so on.
pub fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 {
        last.to_string()
    } else {
        format!("{}{last}", letters(index / 26 - 1))
    }
}
