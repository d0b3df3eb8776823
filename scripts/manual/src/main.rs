//! Writes the manual: `gridless-manual PROJECT FOLDER`. The README is its first page.

mod page;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use page::Page;

const TEMPLATE: &str = include_str!("template.html");
const STYLES: [&str; 2] = ["style/theme.css", "style/manual.css"];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [project, folder] = &arguments[..] else {
        return Err("usage: gridless-manual PROJECT FOLDER".into());
    };
    let pages = read_pages(project)?;
    let style = STYLES
        .iter()
        .map(|path| fs::read_to_string(project.join(path)))
        .collect::<Result<String, _>>()?;
    fs::create_dir_all(folder.join("images"))?;
    for page in &pages {
        if let Some(link) = page.broken_link(&pages) {
            return Err(format!("{}: the link {link} leads nowhere", page.name).into());
        }
        let html = TEMPLATE
            .replace("{title}", &page.title_html)
            .replace("{style}", &style)
            .replace("{contents}", &contents(&pages, page))
            .replace("{body}", &page.html);
        fs::write(folder.join(&page.name), html)?;
        for (source, name) in &page.files {
            fs::copy(project.join(source), folder.join(name))
                .map_err(|error| format!("{}: {source}: {error}", page.name))?;
        }
    }
    Ok(())
}

/// The README, and then the pages that it links to, in its order.
fn read_pages(project: &Path) -> Result<Vec<Page>, Box<dyn Error>> {
    let read = |path: &str| -> Result<Page, Box<dyn Error>> {
        let markdown =
            fs::read_to_string(project.join(path)).map_err(|error| format!("{path}: {error}"))?;
        Ok(Page::new(path, &markdown))
    };
    let mut pages = vec![read("README.md")?];
    // The table of pages comes last, so each page's last link gives its place.
    for link in pages[0].links.clone().iter().rev() {
        let name = link.split('#').next().unwrap_or_default();
        if pages.iter().all(|page| page.name != name) {
            pages.insert(1, read(&format!("docs/{}", name.replace(".html", ".md")))?);
        }
    }
    Ok(pages)
}

fn contents(pages: &[Page], own: &Page) -> String {
    let item = |page: &Page| {
        let current = if page.name == own.name {
            r#" aria-current="page""#
        } else {
            ""
        };
        format!(
            r#"<li><a href="{}"{current}>{}</a></li>"#,
            page.name, page.title_html
        )
    };
    pages.iter().map(item).collect()
}
