//! Line icons on a grid of 20.

use leptos::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    Undo,
    Redo,
    Link,
    Open,
    Present,
    Theme,
    Plus,
    Minus,
    Fit,
    Close,
    Previous,
    Next,
    Enlarge,
    Share,
    More,
}

impl Icon {
    pub fn view(self) -> impl IntoView {
        let path = match self {
            Self::Undo => "M7 4 3 8l4 4M3 8h9a4.5 4.5 0 0 1 0 9H8",
            Self::Redo => "m13 4 4 4-4 4M17 8H8a4.5 4.5 0 0 0 0 9h4",
            Self::Link => {
                "M8 12l4-4M9 5.5 10.5 4A3.9 3.9 0 0 1 16 9.5L14.5 11M11 14.5 9.5 16A3.9 3.9 0 0 1 4 10.5L5.5 9"
            }
            Self::Open => "M2.5 16V4h5l2 2.5h8V16z",
            Self::Present => "M2.5 3.5h15v10h-15zM10 13.5V17M6.5 17h7",
            Self::Theme => "M16.5 12A7 7 0 1 1 8 3.5a6.2 6.2 0 0 0 8.5 8.5z",
            Self::Plus => "M10 4.5v11M4.5 10h11",
            Self::Minus => "M4.5 10h11",
            Self::Fit => "M2.5 5v10M17.5 5v10M6 10h8M8 7.5 5.5 10 8 12.5M12 7.5l2.5 2.5-2.5 2.5",
            Self::Close => "m5 5 10 10M15 5 5 15",
            Self::Previous => "M12 4.5 6.5 10l5.5 5.5",
            Self::Enlarge => "M3 7.5V3h4.5M12.5 3H17v4.5M17 12.5V17h-4.5M7.5 17H3v-4.5",
            Self::Share => {
                "M3 3h5v5H3zM12 3h5v5h-5zM3 12h5v5H3zM12 12v2.5h2.5V17H17v-5h-2M12 17h.01"
            }
            Self::More => "M3.5 5.5h13M3.5 10h13M3.5 14.5h13",
            Self::Next => "m8 4.5 5.5 5.5L8 15.5",
        };
        view! {
            <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
                <path d=path />
            </svg>
        }
    }
}

/// A button whose `label` is for screen readers and the tooltip.
#[component]
pub fn IconButton(
    icon: Icon,
    #[prop(into)] label: String,
    #[prop(into)] action: Callback<()>,
    #[prop(optional, into)] disabled: Signal<bool>,
) -> impl IntoView {
    let title = label.clone();
    view! {
        <button class="quiet square" aria-label=label title=title disabled=disabled on:click=move |_| action.run(())>
            {icon.view()}
        </button>
    }
}
