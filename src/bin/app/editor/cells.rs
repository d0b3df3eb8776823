//! What the editors' tables share: controls bound to one item of a list, and the table around them.

use gridless::Scenario;
use leptos::prelude::*;

use crate::model::edit;
use crate::state::{Edit, State, Store};
use crate::widgets::{Choice, Field, Icon, IconButton, Pager};

/// With more nodes than this a name is typed, since every row would hold the whole list twice.
const MOST_LISTED_NODES: usize = 80;
const PAGE_ROWS: usize = 10;

/// One item of one of the scenario's lists, such as `links[3]`.
#[derive(Clone, Copy)]
pub struct Item {
    pub store: Store,
    list: &'static str,
    noun: &'static str,
    pub index: usize,
}

impl Item {
    /// For screen readers, since a column's heading does not say which row.
    pub fn label(self, what: &str) -> String {
        format!("{what} of {} {}", self.noun, self.index)
    }

    /// `read` gives nothing once the item is gone, a moment before its row is.
    pub fn read<T: Default + Send + Sync + 'static>(
        self,
        read: fn(&Scenario, usize) -> Option<T>,
    ) -> Signal<T> {
        Signal::derive(move || read(&self.store.scenario.get(), self.index).unwrap_or_default())
    }

    /// Reads what the user gave with `parse`, and lets `write` put it under `key`.
    pub fn commit<In: 'static, T: 'static>(
        self,
        key: &'static str,
        parse: fn(&In) -> Result<T, String>,
        write: impl Fn(&mut Scenario, usize, T) -> Option<()> + Send + Sync + 'static,
    ) -> Callback<In, Edit> {
        Callback::new(move |input: In| {
            let value = parse(&input)?;
            self.store.edit(
                Some(&format!("{}[{}].{key}", self.list, self.index)),
                |scenario| _ = write(scenario, self.index, value),
            )
        })
    }

    /// The two nodes at the ends of a link or demand.
    pub fn ends(
        self,
        read: fn(&Scenario, usize) -> Option<[String; 2]>,
        write: fn(&mut Scenario, usize) -> Option<[&mut String; 2]>,
    ) -> [AnyView; 2] {
        let names = Memo::new(move |_| {
            let scenario = self.store.scenario.get();
            let names = scenario
                .nodes
                .iter()
                .map(|node| (node.name.clone(), node.name.clone()));
            (scenario.nodes.len() <= MOST_LISTED_NODES).then(|| names.collect::<Vec<_>>())
        });
        let ends = self.read(read);
        [(0, "from", "Start"), (1, "to", "End")].map(|(side, key, what)| {
            let value = Signal::derive(move || ends.get()[side].clone());
            let label = StoredValue::new(self.label(what));
            let commit = self.commit(
                key,
                |name: &String| Ok(name.clone()),
                move |scenario, index, name| {
                    let [from, to] = write(scenario, index)?;
                    if side == 0 {
                        edit::set_end(from, to, &name)
                    } else {
                        edit::set_end(to, from, &name)
                    }
                    edit::free_broken_routes(scenario);
                    Some(())
                },
            );
            let options = Signal::derive(move || names.get().unwrap_or_default());
            let typed = move || view! { <Field label=label.get_value() bare=true value commit /> };
            view! {
                <Show when=move || names.read().is_some() fallback=typed>
                    <Choice label=label.get_value() bare=true options value commit />
                </Show>
            }
            .into_any()
        })
    }
}

/// A table that edits one of the scenario's lists, a page at a time.
#[component]
pub fn ListTable(
    /// The list's key in the scenario.
    list: &'static str,
    /// What one item is called, if not the key's singular.
    #[prop(optional)]
    noun: Option<&'static str>,
    columns: &'static [&'static str],
    len: fn(&Scenario) -> usize,
    cells: fn(Item) -> Vec<AnyView>,
    add: fn(&mut Scenario),
    remove: fn(&mut Scenario, usize),
    /// How many nodes it takes before an item can be added.
    #[prop(optional)]
    least_nodes: usize,
) -> impl IntoView {
    let store = State::get().store;
    let noun = noun.unwrap_or(list.trim_end_matches('s'));
    let len = Memo::new(move |_| len(&store.scenario.get()));
    let pager = Pager::new(PAGE_ROWS, len.into());
    let row = move |index: usize| {
        let cells: Vec<_> = cells(Item {
            store,
            list,
            noun,
            index,
        })
        .into_iter()
        .map(|cell| view! { <td>{cell}</td> })
        .collect();
        let remove = move || store.act(|scenario| remove(scenario, index));
        view! {
            <tr>
                <th scope="row">{index}</th>
                {cells}
                <td><IconButton icon=Icon::Close label=format!("Remove {noun} {index}") action=remove /></td>
            </tr>
        }
    };
    let on_add = move |_| {
        store.act(add);
        pager.turn_to(len.get_untracked().saturating_sub(1));
    };
    let has_too_few_nodes = move || store.scenario.get().nodes.len() < least_nodes;
    view! {
        <div class="scroller" data-testid=list>
            <table class="editable">
                <thead>
                    <tr>
                        <th scope="col">"No."</th>
                        {columns.iter().map(|column| view! { <th scope="col">{*column}</th> }).collect::<Vec<_>>()}
                        <th scope="col"><span class="unseen">"Remove"</span></th>
                    </tr>
                </thead>
                <tbody><For each=move || pager.rows.get() key=|index| *index children=row /></tbody>
            </table>
        </div>
        <div class="card-bar table-foot">
            <button disabled=has_too_few_nodes on:click=on_add>{Icon::Plus.view()} {format!("Add {noun}")}</button>
            {pager.view(list)}
        </div>
    }
}

pub(super) fn field(
    label: String,
    placeholder: &'static str,
    value: Signal<String>,
    commit: Callback<String, Edit>,
) -> AnyView {
    view! { <Field label bare=true placeholder value commit /> }.into_any()
}
