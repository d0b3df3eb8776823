//! Our own CSV of a plan's channels, read back as demands on their routes and in their formats.

use super::cells::route_nodes;
use super::{Header, Row, Table};
use crate::error::Error;
use crate::export::csv::restore;
use crate::import::Options;
use crate::import::number::Amount;
use crate::import::parts::{Flow, Flows, check_name};

/// The columns that are read.
pub(super) struct Channels {
    ends: [usize; 2],
    route: usize,
    format: usize,
    /// The rate or, in a file without one, the bandwidth.
    amount: usize,
    has_rates: bool,
}

impl Channels {
    pub fn under(header: &Header) -> Option<Self> {
        let column = |key: &str| header.names.iter().position(|name| name == key);
        column("center_ghz").and(column("psd_uw_ghz"))?;
        Some(Self {
            ends: [column("from")?, column("to")?],
            route: column("route")?,
            format: column("format")?,
            amount: column("gbps").or(column("bandwidth_ghz"))?,
            has_rates: column("gbps").is_some(),
        })
    }

    pub fn read(&self, table: &Table, rows: &[&Row], options: &Options) -> Result<Flows, Error> {
        let mut flows = Flows {
            rates_are_bandwidths: !self.has_rates,
            ..Flows::default()
        };
        for row in rows {
            let (place, text) = (table.place(row), |column| restore(&row.cell(column).text));
            let value = table.number(row, self.amount, &[], options)?;
            let value = value.ok_or_else(|| table.refuse(row, self.amount, "a number"))?;
            check_name(&text(self.format), &place)?;
            flows.add(Flow {
                via: route_nodes(&text(self.route)),
                format: Some(text(self.format)),
                ..Flow::new(
                    place,
                    self.ends.map(text),
                    Amount {
                        value,
                        unit: Some(1.0),
                    },
                )
            });
        }
        Ok(flows)
    }
}
