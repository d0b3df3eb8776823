//! Tables that show a page of rows at a time, so that thousands cost no more than ten.

use std::ops::Range;
use std::sync::Arc;

use leptos::prelude::*;

use super::{Icon, IconButton};
use crate::browser::apart_if;
use crate::model::rows::{Sort, arranged, number_in};

const PAGE_ROWS: usize = 20;
/// A longer table comes with a large plan, whose charts take long enough to draw.
const LIGHT_ROWS: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// A colour to show before the cell with this index.
    pub swatch: Option<(usize, String)>,
    pub fails: bool,
}

impl From<Vec<String>> for Row {
    fn from(cells: Vec<String>) -> Self {
        Self {
            cells,
            ..Self::default()
        }
    }
}

/// Rows are made only when they are shown.
#[derive(Clone)]
pub struct Table {
    columns: Vec<String>,
    len: usize,
    row: Arc<dyn Fn(usize) -> Row + Send + Sync>,
}

impl Table {
    pub fn new<T: Send + Sync + 'static>(
        columns: &[&str],
        items: Vec<T>,
        row: impl Fn(&T) -> Row + Send + Sync + 'static,
    ) -> Self {
        let columns = columns.iter().map(|column| (*column).to_owned()).collect();
        Self {
            columns,
            len: items.len(),
            row: Arc::new(move |index| row(&items[index])),
        }
    }

    /// The rows that `query` finds, in the order of `sort`. Only either of those makes every row.
    fn order(&self, query: &str, sort: Option<Sort>) -> Vec<usize> {
        if query.trim().is_empty() && sort.is_none() {
            return (0..self.len).collect();
        }
        let rows: Vec<_> = (0..self.len).map(|index| (self.row)(index).cells).collect();
        arranged(&rows, query, sort)
    }
}

/// Which rows of a long list are shown.
#[derive(Clone, Copy)]
pub struct Pager {
    page: RwSignal<usize>,
    size: usize,
    len: Signal<usize>,
    pub rows: Memo<Range<usize>>,
}

impl Pager {
    pub fn new(size: usize, len: Signal<usize>) -> Self {
        let page = RwSignal::new(0);
        let rows = Memo::new(move |_| {
            let start = size * usize::min(page.get(), len.get().saturating_sub(1) / size);
            start..len.get().min(start + size)
        });
        Self {
            page,
            size,
            len,
            rows,
        }
    }

    pub fn turn_to(self, row: usize) {
        self.page.set(row / self.size);
    }

    pub fn view(self, noun: &'static str) -> impl IntoView {
        let Self {
            rows, len, size, ..
        } = self;
        let has_pages = move || len.get() > size;
        let is_first = Signal::derive(move || rows.get().start == 0);
        let is_last = Signal::derive(move || rows.get().end == len.get());
        let on_seek = move |event: web_sys::Event| {
            self.page
                .set(event_target_value(&event).parse().unwrap_or(0))
        };
        view! {
            <Show when=has_pages>
                <div class="pager">
                    <input
                        type="range"
                        aria-label=format!("Page of {noun}")
                        max=move || len.get().saturating_sub(1) / size
                        prop:value=move || rows.get().start / size
                        on:input=on_seek
                    />
                    <span>{move || format!("{}–{} of {}", rows.get().start + 1, rows.get().end, len.get())}</span>
                    <IconButton
                        icon=Icon::Previous
                        label=format!("Earlier {noun}")
                        disabled=is_first
                        action=move || self.turn_to(rows.get_untracked().start.saturating_sub(1))
                    />
                    <IconButton
                        icon=Icon::Next
                        label=format!("Later {noun}")
                        disabled=is_last
                        action=move || self.turn_to(rows.get_untracked().end)
                    />
                </div>
            </Show>
        }
    }
}

/// With `pick`, each row's first cell is a button. `selected` and `pick` go by row.
#[component]
pub fn DataTable(
    noun: &'static str,
    #[prop(into)] table: Signal<Option<Table>>,
    #[prop(optional, into)] selected: Signal<Option<usize>>,
    #[prop(optional_no_strip)] pick: Option<Callback<usize>>,
    /// Its headings sort it, and it has a field to search it with.
    #[prop(optional)]
    is_sortable: bool,
) -> impl IntoView {
    let source = table;
    let table = RwSignal::new(None::<Table>);
    Effect::new(move || {
        let is_heavy = source
            .get()
            .is_some_and(|new| new.len > LIGHT_ROWS || table.read_untracked().is_none());
        apart_if(is_heavy, move || {
            _ = source.try_get_untracked().map(|newest| table.set(newest))
        });
    });
    let selected = Memo::new(move |_| selected.get());
    let query = RwSignal::new(String::new());
    let sort = RwSignal::new(None::<Sort>);
    let order = Memo::new(move |_| {
        table
            .read()
            .as_ref()
            .map(|table| table.order(&query.read(), sort.get()))
            .unwrap_or_default()
    });
    let pager = Pager::new(PAGE_ROWS, Signal::derive(move || order.read().len()));
    Effect::new(move || {
        let selected = selected.get();
        if let Some(place) = order
            .read_untracked()
            .iter()
            .position(|&row| Some(row) == selected)
        {
            pager.turn_to(place);
        }
    });
    let sort_by = Callback::new(move |column| {
        sort.update(|sort| {
            let rising = Sort {
                column,
                is_falling: false,
            };
            *sort = Some(Sort {
                column,
                is_falling: *sort == Some(rising),
            });
        });
        pager.turn_to(0);
    });
    let on_search = move |event| {
        query.set(event_target_value(&event));
        pager.turn_to(0);
    };
    let search = is_sortable.then(|| view! {
    <div class="input table-search">
        <input type="search" aria-label=format!("Search the {noun}") placeholder="Search" on:input=on_search />
    </div>
});
    let finds_nothing = move || order.read().is_empty() && !query.read().is_empty();

    let content = move || {
        let table = table.get()?;
        let order = order.get();
        let rows: Vec<(usize, Row)> = pager
            .rows
            .get()
            .filter_map(|place| order.get(place).copied())
            .map(|index| (index, (table.row)(index)))
            .collect();
        let is_number = |cell: &String| cell.is_empty() || number_in(cell).is_some();
        let is_numeric = |column: usize| {
            column > 0
                && rows
                    .iter()
                    .all(|(_, row)| row.cells.get(column).is_none_or(is_number))
        };
        let numeric: Vec<bool> = (0..table.columns.len()).map(is_numeric).collect();
        let head = |(column, text): (usize, String)| {
            let own_sort = sort.get().filter(|sort| sort.column == column);
            let direction = own_sort.map(|sort| {
                if sort.is_falling {
                    "descending"
                } else {
                    "ascending"
                }
            });
            let content = if is_sortable {
                view! { <button class="sort" on:click=move |_| sort_by.run(column)>{text}</button> }
                    .into_any()
            } else {
                text.into_any()
            };
            let is_numeric = numeric[column];
            view! { <th scope="col" class:number=is_numeric aria-sort=direction>{content}</th> }
        };
        let line = |(index, row): (usize, Row)| {
            row_view(index, row, &numeric, selected.get() == Some(index), pick)
        };
        let heads: Vec<_> = table.columns.into_iter().enumerate().map(head).collect();
        let lines: Vec<_> = rows.into_iter().map(line).collect();
        Some(view! {
            <table>
                <thead><tr>{heads}</tr></thead>
                <tbody>{lines}</tbody>
            </table>
        })
    };
    view! {
        {search}
        <div class="scroller" role="group" aria-label=format!("Table of {noun}") tabindex="0">{content}</div>
        <Show when=finds_nothing><p class="hint">"No row holds all of that."</p></Show>
        {pager.view(noun)}
    }
}

fn row_view(
    index: usize,
    row: Row,
    numeric: &[bool],
    is_selected: bool,
    pick: Option<Callback<usize>>,
) -> AnyView {
    let cell = |(column, (text, &is_numeric)): (usize, (String, &bool))| {
        let swatch = row.swatch.clone().filter(|(place, _)| *place == column);
        let swatch =
            swatch.map(|(_, color)| view! { <span class="swatch" style:background=color></span> });
        let content = match column == 0 && pick.is_some() {
            true => {
                view! { <button class="link" aria-pressed=is_selected.to_string()>{text}</button> }
                    .into_any()
            }
            false => text.into_any(),
        };
        view! { <td class:number=is_numeric>{swatch}{content}</td> }
    };
    let cells: Vec<_> = row
        .cells
        .into_iter()
        .zip(numeric)
        .enumerate()
        .map(cell)
        .collect();
    let on_click = move |_| _ = pick.map(|pick| pick.run(index));
    view! {
        <tr class:pickable=pick.is_some() class:selected=is_selected class:fails=row.fails on:click=on_click>
            {cells}
        </tr>
    }
    .into_any()
}
