//! A study's points as a table.

use super::{Kind, Point, Study};
use crate::export::csv;

const CAPACITY_COLUMNS: &str =
    "method demands offered_gbps carried_gbps carried_ceiling_gbps status seconds";

impl Study {
    /// A header, then a row for each point.
    #[doc(hidden)]
    pub fn table(&self, points: &[Point]) -> Vec<Vec<String>> {
        let columns = "method gbps spans nodes slot_ghz ordering grouped status spectrum_ghz gap worst_margin_db seconds";
        let columns = if self.kind == Kind::Capacity {
            CAPACITY_COLUMNS
        } else {
            columns
        };
        let formats = self
            .base
            .format_names()
            .into_iter()
            .map(|name| format!("channels_{name}"));
        let header = columns
            .split(' ')
            .map(str::to_owned)
            .chain(formats)
            .collect();
        let shown = self.best_so_far(points);
        std::iter::once(header)
            .chain(shown.iter().map(|(point, _)| self.row(point)))
            .collect()
    }

    /// The points as a CSV file.
    pub fn to_csv(&self, points: &[Point]) -> String {
        csv::write(&self.table(points))
    }

    fn row(&self, point: &Point) -> Vec<String> {
        let job = &point.job;
        let number =
            |value: Option<f64>| value.map_or_else(String::new, |value| csv::number(value, 5));
        // From the bottom of the band: L for a long channel (A–C), s for a short one.
        let letters = |bits: u32| {
            (0..self.positions())
                .map(|k| if bits >> k & 1 == 1 { 'L' } else { 's' })
                .collect()
        };
        let counts = point.format_counts.iter().map(usize::to_string);
        if self.kind == Kind::Capacity {
            let traffic = [
                Some(point.offered_gbps),
                point.carried_gbps,
                point.carried_ceiling_gbps,
            ]
            .map(number);
            let cells = [job.method.to_string(), job.demands.to_string()]
                .into_iter()
                .chain(traffic);
            return cells
                .chain([point.status.to_string(), number(Some(point.seconds))])
                .chain(counts)
                .collect();
        }
        let cells = [
            job.method.to_string(),
            job.gbps.to_string(),
            job.spans.to_string(),
            job.nodes.to_string(),
            job.slot_ghz.to_string(),
            job.ordering.map_or_else(String::new, letters),
            job.ordering
                .map_or_else(String::new, |bits| self.is_grouped(bits).to_string()),
            point.status.to_string(),
            number(point.spectrum_ghz),
            number(point.gap),
            number(point.worst_margin_db),
            number(Some(point.seconds)),
        ];
        cells.into_iter().chain(counts).collect()
    }
}
