//! One HTML page that needs no other file and runs no script. All text is escaped on its way in.

use std::collections::HashSet;

use super::chart::{Chart, Mark};
use super::map::Map;
use crate::Result;

const STYLE: &str = include_str!("page.css");

/// A chart or a map.
#[derive(Debug, Clone)]
pub(crate) enum Picture {
    Chart(Chart),
    Map(Map),
}

impl From<Chart> for Picture {
    fn from(chart: Chart) -> Self {
        Self::Chart(chart)
    }
}

impl From<Map> for Picture {
    fn from(map: Map) -> Self {
        Self::Map(map)
    }
}

/// The body of a page, or a part of one.
#[derive(Debug, Clone, Default)]
pub(crate) struct Page(String);

impl Page {
    pub fn heading(&mut self, level: u8, text: &str) {
        self.0 += &format!("<h{level}>{}</h{level}>\n", marked_up(text));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.0 += &format!("<p>{}</p>\n", marked_up(text));
    }

    pub fn warning(&mut self, text: &str) {
        self.0 += &format!("<p class=\"warning\">{}</p>\n", marked_up(text));
    }

    /// A link to a file beside the page.
    pub fn link(&mut self, file: &str) {
        self.0 += &format!(
            "<p class=\"data\"><a href=\"./{0}\">{0}</a></p>\n",
            escaped(file)
        );
    }

    pub fn table(&mut self, header: &[&str], rows: &[Vec<String>]) {
        self.0 += "<div class=\"table\"><table>\n";
        self.row("th", header.iter().copied());
        rows.iter()
            .for_each(|row| self.row("td", row.iter().map(String::as_str)));
        self.0 += "</table></div>\n";
    }

    fn row<'t>(&mut self, tag: &str, cells: impl Iterator<Item = &'t str>) {
        let cells: String = cells
            .map(|cell| format!("<{tag}>{}</{tag}>", marked_up(cell)))
            .collect();
        self.0 += &format!("<tr>{cells}</tr>\n");
    }

    /// Pictures side by side, as far as the window allows.
    pub fn pictures(&mut self, pictures: &[Picture]) -> Result<()> {
        self.0 += if matches!(pictures.len(), 1 | 2 | 4) {
            "<div class=\"pictures pairs\">\n"
        } else {
            "<div class=\"pictures\">\n"
        };
        for picture in pictures {
            let (title, svg, legend) = match picture {
                Picture::Chart(chart) => (&chart.title, chart.svg()?, legend(chart)),
                Picture::Map(map) => (&map.title, map.svg()?, String::new()),
            };
            self.0 += &format!(
                "<figure><figcaption>{}</figcaption>{svg}{legend}</figure>\n",
                escaped(title)
            );
        }
        self.0 += "</div>\n";
        Ok(())
    }

    pub fn append(&mut self, part: &Self) {
        self.0 += &part.0;
    }

    pub fn to_html(&self, title: &str) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n{}</html>\n",
            self.0,
            title = escaped(title)
        )
    }
}

fn legend(chart: &Chart) -> String {
    let mut named = HashSet::from([""]);
    let entries = chart
        .series
        .iter()
        .filter(|series| named.insert(&series.name))
        .map(|series| {
            let key = match series.mark {
                Mark::Line | Mark::Path => "—",
                Mark::Dashes => "- -",
                Mark::Points => "●",
                Mark::Crosses => "×",
                Mark::Band => "<i>■</i>",
                Mark::Bar => "■",
            };
            format!(
                "<li><b style=\"color:{}\">{key}</b> {}</li>",
                series.css_colour(),
                escaped(&series.name)
            )
        });
    format!("<ul>{}</ul>", entries.collect::<String>())
}

/// Messages put names and flags between backticks, which a page shows as code.
fn marked_up(text: &str) -> String {
    let (mut html, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('`')
        && let Some((code, after)) = after.split_once('`')
    {
        html += &format!("{}<code>{}</code>", escaped(before), escaped(code));
        rest = after;
    }
    html + &escaped(rest)
}

fn escaped(text: &str) -> String {
    let entities = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
        ('\'', "&#39;"),
    ];
    entities
        .iter()
        .fold(text.to_owned(), |text, (sign, entity)| {
            text.replace(*sign, entity)
        })
}
