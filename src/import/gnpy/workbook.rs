//! GNPy's workbooks: sheets of nodes, links and, optionally, amplifiers and services.

use std::collections::HashMap;

use super::roadm::Roadm;
use super::{ATTENUATION_DB_KM, Amplifier, Device, FUSED_LOSS_DB, Fiber, Plant};
use crate::error::{Error, quote};
use crate::import::Options;
use crate::import::notes::Notes;
use crate::import::number::Measure;
use crate::import::parts::{Edge, Graph, Part, Site, check_name};
use crate::import::reading::Reading;
use crate::import::table::{self, Row, Table};
use crate::import::text::squash;

/// GNPy's length of a link whose cell is empty.
const LENGTH_KM: f64 = 80.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Roadm,
    Amplifier,
    Fused,
    /// An amplifier site if it has two links and ends no demand.
    Unstated,
}

/// Every row of the Nodes and Links sheets, amplifier sites included.
struct Layout {
    graph: Graph,
    kinds: Vec<Kind>,
    roadms: Vec<Roadm>,
    /// Twice a link's index is its fibre east, from A to Z; the next is its fibre west.
    fibers: Vec<Fiber>,
    /// By node and neighbour: the device that sends to it, and the one that receives from it.
    devices: HashMap<[usize; 2], [Device; 2]>,
}

/// What the workbook holds, if it has GNPy's sheets.
pub(in crate::import) fn read(
    sheets: &[Table],
    reading: &mut Reading,
) -> Result<Option<Vec<Part>>, Error> {
    let options = reading.options;
    let find = |name: &str, columns: &[&str]| {
        let is_named = |sheet: &&Table| {
            sheet
                .sheet
                .as_deref()
                .is_some_and(|own| squash(own) == name)
        };
        sheets
            .iter()
            .filter(is_named)
            .find_map(|table| Sheet::new(table, columns, options))
    };
    let (Some(nodes), Some(links)) = (find("nodes", &["city"]), find("links", &["nodea", "nodez"]))
    else {
        return Ok(None);
    };
    let amplifiers = find("eqpt", &["nodea", "nodez"]);
    let mut layout = Layout::of_nodes(&nodes)?;
    layout.add_links(&links, &mut reading.notes)?;
    amplifiers
        .iter()
        .try_for_each(|sheet| layout.add_amplifiers(sheet))?;

    let is_read = |table| {
        [&nodes, &links]
            .into_iter()
            .chain(&amplifiers)
            .any(|sheet| std::ptr::eq(sheet.table, table))
    };
    let others =
        table::read_further_sheets(sheets.iter().filter(|&table| !is_read(table)), reading)?;
    for (site, kind) in layout.graph.sites.iter().zip(&mut layout.kinds) {
        if *kind != Kind::Roadm && reading.ends_a_demand(site.aliases.iter().chain([&site.id])) {
            if *kind != Kind::Unstated {
                let message = "ILA and FUSED nodes at which a demand ends are ROADMs";
                reading.notes.assumed(None, message).about(quote(&site.id));
            }
            *kind = Kind::Roadm;
        }
    }
    let plant = Part::Plant(Box::new(layout.into_plant(&mut reading.notes)?));
    Ok(Some([plant].into_iter().chain(others).collect()))
}

struct Sheet<'a> {
    table: &'a Table,
    header: &'a Row,
    /// The header's names, squashed, with `length` read as `distance`.
    names: Vec<String>,
    rows: &'a [Row],
    options: &'a Options,
}

impl<'a> Sheet<'a> {
    fn new(table: &'a Table, needed: &[&str], options: &'a Options) -> Option<Self> {
        table
            .rows
            .iter()
            .enumerate()
            .take(table::TITLE_ROWS)
            .find_map(|(index, header)| {
                let names: Vec<String> = header
                    .cells
                    .iter()
                    .take(200)
                    .map(|cell| squash(&cell.text).replace("length", "distance"))
                    .collect();
                let is_header = needed
                    .iter()
                    .all(|name| names.iter().any(|own| own == name));
                is_header.then(|| Self {
                    table,
                    header,
                    names,
                    rows: &table.rows[index + 1..],
                    options,
                })
            })
    }

    /// The column whose name starts with `name`: the first for side 0, east, and the second for side 1, west.
    fn column(&self, name: &str, side: usize) -> Option<usize> {
        self.names
            .iter()
            .enumerate()
            .filter(|(_, own)| own.starts_with(name))
            .map(|(index, _)| index)
            .nth(side)
    }

    fn text(&self, row: &'a Row, name: &str, side: usize) -> Result<Option<&'a str>, Error> {
        let text = self
            .column(name, side)
            .map(|column| row.cell(column).text.as_str());
        check_name(text.unwrap_or_default(), self.table.place(row))?;
        Ok(text.filter(|text| !text.is_empty()))
    }

    fn number(&self, row: &Row, name: &str, side: usize) -> Result<Option<f64>, Error> {
        self.column(name, side).map_or(Ok(None), |column| {
            self.table
                .number(row, column, &["db", "dbkm"], self.options)
        })
    }

    /// The nodes A and Z of a row; none for a row of remarks or totals.
    fn ends(&self, row: &'a Row, graph: &Graph) -> Result<Option<[usize; 2]>, Error> {
        let place = self.table.place(row);
        match (self.text(row, "nodea", 0)?, self.text(row, "nodez", 0)?) {
            (Some(from), Some(to)) => graph.ends(&place, [from, to]).map(Some),
            (Some(end), None) | (None, Some(end)) if graph.find(end).is_some() => {
                Err(Error::new(place, "Node A or Node Z is empty; enter both"))
            }
            _ => Ok(None),
        }
    }

    fn fiber(&self, row: &'a Row, side: usize, fallback: &Fiber) -> Result<Fiber, Error> {
        let unit = self
            .column("distance", side)
            .and_then(|column| table::stated_km(&self.header.cell(column).text));
        let length = |column| {
            self.table
                .amount(row, column, (Measure::Length, unit), self.options)
        };
        let length = self.column("distance", side).map_or(Ok(None), length)?;
        Ok(Fiber {
            variety: self
                .text(row, "fibertype", side)?
                .map(str::to_owned)
                .or(fallback.variety.clone()),
            length_km: length.map_or(fallback.length_km, |length| {
                length.value * length.unit.unwrap_or(1.0)
            }),
            attenuation_db_km: self
                .number(row, "lineicatt", side)?
                .unwrap_or(fallback.attenuation_db_km),
            connectors_db: [
                self.number(row, "conin", side)?
                    .or(fallback.connectors_db[0]),
                self.number(row, "conout", side)?
                    .or(fallback.connectors_db[1]),
            ],
            ..Fiber::default()
        })
    }

    fn device(&self, row: &'a Row, side: usize) -> Result<Device, Error> {
        Ok(match self.text(row, "amptype", side)? {
            Some(variety) if variety.eq_ignore_ascii_case("fused") => {
                Device::Fused { loss_db: 0.0 }
            }
            variety => Device::Amplifier(Amplifier {
                variety: variety.map(str::to_owned),
                gain_db: self.number(row, "ampgain", side)?,
                attenuator_db: self.number(row, "attin", side)?.unwrap_or(0.0),
                offset_db: self.number(row, "deltap", side)?,
                output_attenuator_db: self.number(row, "attout", side)?,
                ..Amplifier::default()
            }),
        })
    }
}

impl Layout {
    fn of_nodes(sheet: &Sheet) -> Result<Self, Error> {
        let (mut graph, mut kinds, mut roadms) = (Graph::default(), Vec::new(), Vec::new());
        let columns = sheet
            .column("longitude", 0)
            .zip(sheet.column("latitude", 0));
        for row in sheet
            .rows
            .iter()
            .filter(|row| !row.cells.iter().any(|cell| cell.is_total()))
        {
            let Some(city) = sheet.text(row, "city", 0)? else {
                continue;
            };
            let position = columns.map_or(Ok(None), |columns| {
                sheet.table.position(row, columns.into(), sheet.options)
            })?;
            let aliases = vec![format!("roadm {city}"), format!("trx {city}")];
            graph.add_site(
                &sheet.table.place(row),
                Site {
                    aliases,
                    position,
                    ..Site::new(city)
                },
            )?;
            let [boosters, preamps] = ["booster", "preamp"].map(|name| sheet.text(row, name, 0));
            roadms.push(Roadm::restricted(boosters?, preamps?));
            kinds.push(
                match squash(sheet.text(row, "type", 0)?.unwrap_or_default()).as_str() {
                    "roadm" | "transceiver" => Kind::Roadm,
                    "ila" => Kind::Amplifier,
                    "fused" => Kind::Fused,
                    _ => Kind::Unstated,
                },
            );
        }
        Ok(Self {
            graph,
            kinds,
            roadms,
            fibers: Vec::new(),
            devices: HashMap::new(),
        })
    }

    fn add_links(&mut self, sheet: &Sheet, notes: &mut Notes) -> Result<(), Error> {
        let standard = Fiber {
            length_km: LENGTH_KM,
            attenuation_db_km: ATTENUATION_DB_KM,
            ..Fiber::default()
        };
        for row in sheet.rows {
            let place = sheet.table.place(row);
            let Some(ends) = sheet.ends(row, &self.graph)? else {
                notes.ignored("rows that name no nodes").about(place);
                continue;
            };
            if sheet.text(row, "distance", 0)?.is_none() {
                notes
                    .assumed(
                        None,
                        format!("as in GNPy, a link without a distance is {LENGTH_KM} km long"),
                    )
                    .about(&place);
            }
            if sheet.text(row, "lineicatt", 0)?.is_none() {
                notes.assumed(
                    None,
                    format!(
                        "as in GNPy, a link without an attenuation loses {ATTENUATION_DB_KM} dB/km"
                    ),
                );
            }
            let east = sheet.fiber(row, 0, &standard)?;
            let west = sheet.fiber(row, 1, &east)?;
            self.fibers.extend([east, west]);
            self.graph.add_edge(Edge::new(place, ends))?;
        }
        Ok(())
    }

    fn add_amplifiers(&mut self, sheet: &Sheet) -> Result<(), Error> {
        for row in sheet.rows {
            if let Some(ends) = sheet.ends(row, &self.graph)? {
                self.devices
                    .insert(ends, [sheet.device(row, 0)?, sheet.device(row, 1)?]);
            }
        }
        Ok(())
    }

    fn tail(&self, fiber: usize) -> usize {
        self.graph.edges[fiber / 2].ends[fiber % 2]
    }

    /// The fibres from each site to the next, through the nodes that are none.
    fn lines(&self, leaving: &[Vec<usize>], is_site: &[bool]) -> Vec<Vec<usize>> {
        let onward = |&fiber: &usize| {
            let node = self.tail(fiber ^ 1);
            leaving[node]
                .iter()
                .copied()
                .find(|&next| !is_site[node] && next != fiber ^ 1)
        };
        let firsts = (0..self.fibers.len()).filter(|&fiber| is_site[self.tail(fiber)]);
        firsts
            .map(|first| std::iter::successors(Some(first), onward).collect())
            .collect()
    }

    fn devices_along(&self, line: &[usize]) -> Vec<Device> {
        let stated = |node, neighbour, side: usize| {
            Some(self.devices.get(&[node, neighbour])?[side].clone())
        };
        let booster = stated(self.tail(line[0]), self.tail(line[0] ^ 1), 0);
        let mut devices = Vec::from_iter(booster);
        for (step, &fiber) in line.iter().enumerate() {
            let (from, to) = (self.tail(fiber), self.tail(fiber ^ 1));
            devices.push(Device::Fiber(self.fibers[fiber].clone().into()));
            devices.extend(match line.get(step + 1) {
                None => stated(to, from, 1),
                Some(_) if self.kinds[to] == Kind::Fused => Some(Device::Fused {
                    loss_db: FUSED_LOSS_DB,
                }),
                Some(&next) => stated(to, self.tail(next ^ 1), 0).or(stated(to, from, 1)),
            });
        }
        devices
    }

    fn into_plant(mut self, notes: &mut Notes) -> Result<Plant, Error> {
        let mut leaving = vec![Vec::new(); self.kinds.len()];
        (0..self.fibers.len()).for_each(|fiber| leaving[self.tail(fiber)].push(fiber));
        let is_site: Vec<bool> = (self.kinds.iter().zip(&leaving))
            .map(|(&kind, own)| kind == Kind::Roadm || own.len() != 2)
            .collect();
        // Nodes on a ring with fewer than two sites would otherwise vanish with it.
        let mut is_passed = vec![false; is_site.len()];
        for line in self.lines(&leaving, &is_site) {
            let is_loop = self.tail(line[0]) == self.tail(line[line.len() - 1] ^ 1);
            line[1..]
                .iter()
                .for_each(|&fiber| is_passed[self.tail(fiber)] = !is_loop);
        }
        let is_site: Vec<bool> = is_passed.iter().map(|passed| !passed).collect();

        let mut plant = Plant::default();
        let mut site_of = vec![0; is_site.len()];
        for (node, site) in std::mem::take(&mut self.graph.sites)
            .into_iter()
            .enumerate()
        {
            if !is_site[node] {
                notes
                    .read("amplifier and splice sites are within links, and end no demands")
                    .about(quote(&site.id));
                continue;
            }
            if matches!(self.kinds[node], Kind::Amplifier | Kind::Fused) {
                notes
                    .assumed(
                        None,
                        "ILA and FUSED nodes that lie on no line between two sites are ROADMs",
                    )
                    .about(quote(&site.id));
            }
            site_of[node] = plant.graph.add_site("sheet \"Nodes\"", site)?;
            plant
                .roadms
                .push(Some(std::mem::take(&mut self.roadms[node])));
        }
        for line in self.lines(&leaving, &is_site) {
            let ends = [line[0], line[line.len() - 1] ^ 1].map(|fiber| site_of[self.tail(fiber)]);
            plant.add_line(
                self.graph.edges[line[0] / 2].place.clone(),
                ends,
                self.devices_along(&line),
            )?;
        }
        Ok(plant)
    }
}
