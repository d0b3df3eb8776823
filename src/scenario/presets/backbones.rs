//! Backbone and metro networks, published or made up. All their traffic is made up.

use crate::scenario::generate::{all_pairs, random_traffic};
use crate::scenario::{Catalogue, Demand, Link, Model, Node, Roadm, Scenario, Transceivers};

/// Lists are kept as text, which takes a fraction of the space in the page's download.
struct Backbone {
    source: &'static str,
    /// The name, latitude and longitude of each node. `_` stands for a space.
    nodes: &'static str,
    /// The two nodes of each link, counted from 1, and its length in km.
    links: &'static str,
}

/// Nodes are named for their states.
const NSFNET: Backbone = Backbone {
    source: "NSFNET with the link lengths of the DeepRMSA paper, and positions, as the XLRON project lists them (MIT)",
    nodes: "\
        WA 47.61 -122.33, CA1 37.77 -122.41, CA2 34.05 -118.24, UT 40.76 -111.89, CO 39.74 -104.99, \
        TX 29.76 -95.36, NE 41.25 -95.93, IL 41.88 -87.62, PA 40.44 -79.99, GA 33.74 -84.39, MI 42.33 -83.04, \
        NY 42 -74, NJ 40.72 -74.17, DC 38.9 -77.03",
    links: "\
        1 2 1050, 1 3 1500, 1 8 2400, 2 3 600, 2 4 750, 3 6 1800, 4 5 600, 4 11 1950, 5 6 1200, 5 7 600, 6 10 1050, \
        6 14 1800, 7 8 750, 7 10 1350, 8 9 750, 9 10 750, 9 12 300, 9 13 300, 11 12 600, 11 13 750, 12 14 300, \
        13 14 150",
};

/// The source numbers its nodes. Each has the name here of the city that its links' lengths fit.
const COST239: Backbone = Backbone {
    source: "The European network of COST Action 239, with the link lengths that the XLRON project lists (MIT)",
    nodes: "\
        Copenhagen 55.67 12.56, London 51.5 -0.12, Amsterdam 52.37 4.89, Berlin 52.52 13.41, Brussels 50.85 4.35, \
        Luxembourg 49.61 6.13, Prague 50.08 14.43, Paris 48.85 2.35, Zurich 47.37 8.54, Vienna 48.21 16.37, \
        Milan 45.46 9.18",
    links: "\
        1 2 1310, 1 3 760, 1 4 390, 1 7 740, 2 3 550, 2 5 390, 2 8 450, 3 4 660, 3 5 210, 3 6 390, 4 7 340, \
        4 8 1090, 4 10 660, 5 6 294, 5 8 220, 5 11 900, 6 7 350, 6 8 730, 6 9 350, 7 9 560, 7 10 320, 8 9 600, \
        8 11 820, 9 10 730, 9 11 320, 10 11 820",
};

/// Lengths are rounded to whole km.
const CORONET_CONUS: Backbone = Backbone {
    source: "DARPA's CORONET CONUS network, as GNPy publishes it (© Telecom Infra Project, BSD-3-Clause)",
    nodes: "\
        Abilene 32.45 -99.74, Albany 42.67 -73.8, Albuquerque 35.12 -106.62, Atlanta 33.76 -84.42, \
        Austin 30.31 -97.75, Baltimore 39.3 -76.61, Baton_Rouge 30.45 -91.13, Billings 45.79 -108.54, \
        Birmingham 33.53 -86.8, Bismarck 46.81 -100.77, Boston 42.34 -71.02, Buffalo 42.89 -78.86, \
        Charleston 32.79 -79.99, Charlotte 35.2 -80.83, Chicago 41.84 -87.68, Cincinnati 39.14 -84.51, \
        Cleveland 41.48 -81.68, Columbus 39.99 -82.99, Dallas 32.79 -96.77, Denver 39.77 -104.87, \
        Detroit 42.38 -83.1, El_Paso 31.85 -106.44, Fresno 36.78 -119.79, Greensboro 36.08 -79.83, \
        Hartford 41.77 -72.68, Houston 29.77 -95.39, Jacksonville 30.33 -81.66, Kansas_City 39.12 -94.73, \
        Las_Vegas 36.21 -115.22, Little_Rock 34.72 -92.35, Long_Island 40.59 -73.67, Los_Angeles 34.11 -118.41, \
        Louisville 38.22 -85.74, Memphis 35.11 -90.01, Miami 25.78 -80.21, Milwaukee 43.06 -87.97, \
        Minneapolis 44.96 -93.27, Nashville 36.17 -86.78, New_Orleans 30.07 -89.93, New_York 40.67 -73.94, \
        Newark 40.72 -74.17, Norfolk 36.92 -76.24, Oakland 37.77 -122.22, Oklahoma_City 35.47 -97.51, \
        Omaha 41.26 -96.01, Orlando 28.5 -81.37, Philadelphia 40.01 -75.13, Phoenix 33.54 -112.07, \
        Pittsburgh 40.3 -80.13, Portland 45.54 -122.66, Providence 41.82 -71.42, Raleigh 35.82 -78.66, \
        Richmond 37.53 -77.47, Rochester 43.17 -77.62, Sacramento 38.57 -121.47, Salt_Lake_City 40.78 -111.93, \
        San_Antonio 29.46 -98.51, San_Diego 32.81 -117.14, San_Francisco 37.66 -122.42, San_Jose 37.3 -121.85, \
        Santa_Barbara 34.43 -119.72, Scranton 41.4 -75.67, Seattle 47.62 -122.35, Spokane 47.67 -117.41, \
        Springfield 39.5 -89.4, St_Louis 38.64 -90.24, Syracuse 43.04 -76.14, Tallahassee 30.46 -84.28, \
        Tampa 27.96 -82.48, Toledo 41.66 -83.58, Tucson 32.2 -110.89, Tulsa 36.13 -95.92, \
        Washington_DC 38.91 -77.02, West_Palm_Beach 26.75 -80.13, Wilmington 39.74 -75.53",
    links: "\
        1 19 337, 1 22 761, 2 11 277, 2 67 234, 3 19 1133, 3 20 648, 3 22 437, 3 29 944, 4 9 266, 4 14 439, \
        4 27 554, 5 26 282, 5 57 144, 6 47 179, 6 49 385, 6 73 67, 7 26 500, 7 39 147, 8 10 729, 8 20 880, \
        8 64 849, 9 38 352, 9 39 582, 10 37 739, 11 51 80, 12 17 336, 12 54 127, 13 27 379, 13 52 430, 14 24 160, \
        15 21 459, 15 36 165, 15 65 358, 16 18 193, 16 33 177, 16 73 777, 17 18 239, 17 70 191, 18 49 295, \
        19 26 433, 19 30 554, 19 44 367, 20 45 920, 20 56 731, 21 70 107, 22 57 964, 22 71 506, 23 29 496, \
        23 32 387, 23 43 290, 24 33 690, 24 52 131, 24 53 318, 25 31 186, 25 51 126, 27 46 247, 28 45 314, \
        28 66 471, 28 72 418, 29 48 496, 29 56 700, 30 34 261, 31 40 29, 32 58 224, 32 61 151, 33 38 295, \
        33 66 474, 34 38 378, 35 69 397, 35 74 130, 36 37 568, 37 45 561, 39 68 653, 40 41 24, 40 62 200, \
        40 75 204, 41 47 136, 42 52 299, 42 75 384, 43 55 133, 43 56 1136, 43 59 26, 44 72 193, 46 74 276, \
        47 62 193, 48 58 575, 48 71 222, 49 62 474, 50 55 938, 50 56 1221, 50 63 279, 53 73 190, 54 67 145, \
        59 60 77, 60 61 447, 62 67 224, 63 64 444, 65 66 144, 68 69 394",
};

/// Each link is 1.3 times as long as the great circle between its cities.
const GERMANY: Backbone = Backbone {
    source: "Made up: 16 German cities, with links 1.3 times as long as the direct distance",
    nodes: "\
        Hamburg 53.55 9.99, Bremen 53.08 8.8, Hanover 52.37 9.74, Berlin 52.52 13.41, Rostock 54.09 12.1, \
        Leipzig 51.34 12.37, Dresden 51.05 13.74, Erfurt 50.98 11.03, Dortmund 51.51 7.47, Cologne 50.94 6.96, \
        Frankfurt 50.11 8.68, Saarbrücken 49.24 7, Stuttgart 48.78 9.18, Freiburg 47.99 7.85, \
        Nuremberg 49.45 11.08, Munich 48.14 11.58",
    links: "\
        1 2 123, 1 3 172, 1 5 196, 1 4 332, 5 4 254, 2 3 132, 2 9 256, 3 4 324, 3 9 237, 3 8 232, 4 6 194, \
        4 7 215, 6 7 131, 6 8 132, 7 15 338, 8 11 250, 8 15 221, 9 10 94, 9 11 231, 10 11 198, 10 12 246, \
        11 13 198, 11 15 243, 12 14 198, 12 11 201, 14 13 171, 13 16 248, 15 16 195",
};

const METRO_RING: Backbone = Backbone {
    source: "Made up: a ring of 8 data centres around one city",
    nodes: "\
        DC1 0.3 0, DC2 0.22 0.24, DC3 0 0.34, DC4 -0.2 0.22, DC5 -0.28 0, DC6 -0.22 -0.26, DC7 0 -0.36, DC8 0.2 -0.2",
    links: "1 2 37, 2 3 35, 3 4 34, 4 5 34, 5 6 39, 6 7 35, 7 8 37, 8 1 32",
};

pub(super) fn germany() -> Scenario {
    with_mixed_rates(GERMANY.network(), 100)
}

pub(super) fn metro_ring() -> Scenario {
    with_mixed_rates(METRO_RING.network(), 40)
}

/// Random traffic of 100 to 800 Gb/s on OpenROADM's modes, with an operator's margin. Any demand may
/// be split down to carriers of 100 Gb/s, so that every fixed spacing can carry it.
fn with_mixed_rates(network: Scenario, demands: usize) -> Scenario {
    let mut scenario = with_line_system(network, Catalogue::OpenRoadm);
    scenario.demands = random_traffic(&scenario.nodes, demands, &[100.0, 200.0, 400.0, 800.0], 1);
    (scenario.limits.margin_db, scenario.limits.max_carriers) = (2.0, 8);
    scenario
}

pub(super) fn nsfnet() -> Scenario {
    let network = NSFNET.network();
    Scenario {
        demands: all_pairs(&network.nodes, 100.0),
        ..network
    }
}

pub(super) fn cost239() -> Scenario {
    let network = COST239.network();
    Scenario {
        demands: all_pairs(&network.nodes, 400.0),
        ..network
    }
}

pub(super) fn coronet_conus() -> Scenario {
    let mut network = CORONET_CONUS.network();
    network.fiber.attenuation_db_km = 0.2;
    Scenario {
        demands: random_traffic(&network.nodes, 120, &[100.0, 200.0, 400.0], 1),
        ..network
    }
}

/// 400 Gb/s between the nodes that one or two links join within 2,700 km. No OpenROADM mode takes
/// the dispersion of much more.
pub(super) fn nsfnet_openroadm() -> Scenario {
    const REACH_KM: f64 = 2_700.0;
    let mut scenario = with_line_system(NSFNET.network(), Catalogue::OpenRoadm);
    let direct_km = |from: &str, to: &str| {
        let joins = |link: &&Link| {
            [[&link.from, &link.to], [&link.to, &link.from]]
                .iter()
                .any(|ends| *ends == [from, to])
        };
        scenario.links.iter().find(joins)?.length_km
    };
    let is_near = |Demand { from, to, .. }: &Demand| {
        let by_way_of =
            |node: &Node| Some(direct_km(from, &node.name)? + direct_km(&node.name, to)?);
        scenario
            .nodes
            .iter()
            .filter_map(by_way_of)
            .chain(direct_km(from, to))
            .any(|km| km <= REACH_KM)
    };
    scenario.demands = all_pairs(&scenario.nodes, 400.0)
        .into_iter()
        .filter(is_near)
        .collect();
    scenario
}

pub(super) fn coronet_conus_openzr() -> Scenario {
    let mut scenario = with_line_system(coronet_conus(), Catalogue::OpenZrPlus);
    scenario.grid.fixed_spacing_ghz = 75.0;
    scenario
}

/// The ROADMs, amplifiers and ports of GNPy's example equipment, roughly, on the ITU's flexible grid.
fn with_line_system(mut scenario: Scenario, catalogue: Catalogue) -> Scenario {
    scenario.fiber.attenuation_db_km = 0.2;
    scenario.fiber.span_km = 80.0;
    scenario.fiber.max_output_dbm = Some(23.0);
    scenario.roadm = Some(Roadm::default());
    scenario.model.add_drop_osnr_db = Some(38.0);
    scenario.model.droop = true;
    scenario.transceivers = Some(Transceivers::Catalogue(catalogue));
    scenario.limits.max_carriers = 4;
    scenario.grid.slot_ghz = 12.5;
    scenario
}

impl Backbone {
    fn network(&self) -> Scenario {
        let number = |text: &str| {
            text.parse::<f64>()
                .expect("the lists above hold numbers here")
        };
        let node = |[name, latitude, longitude]: [&str; 3]| Node {
            latitude: Some(number(latitude)),
            longitude: Some(number(longitude)),
            ..Node::new(name.replace('_', " "))
        };
        let nodes: Vec<Node> = triples(self.nodes).map(node).collect();
        let name = |ordinal| &nodes[number(ordinal) as usize - 1].name;
        let links = triples(self.links)
            .map(|[from, to, km]| Link::with_length(name(from), name(to), number(km)));
        Scenario {
            source: self.source.to_owned(),
            model: Model {
                sci: true,
                manakov: true,
                ..Model::default()
            },
            links: links.collect(),
            nodes,
            ..Scenario::default()
        }
    }
}

fn triples(list: &str) -> impl Iterator<Item = [&str; 3]> {
    list.split(", ").map(|item| {
        let mut words = item.split(' ');
        [(); 3].map(|()| words.next().unwrap_or_default())
    })
}
