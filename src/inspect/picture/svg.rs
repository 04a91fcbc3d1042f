//! A snapshot as an SVG image.

use unicode_width::UnicodeWidthStr;

use super::layout::{CHARACTER_WIDTH, Grid, LINE_HEIGHT, PADDING, Tile, shown_text};
use super::routes::{MARGIN, Point, plan};
use super::{DANGLING_COLOUR, INK, Look, dangles, look};
use crate::inspect::snapshot::Snapshot;
use crate::source::wording::{listed, shortened, xml_escaped};

const FUNCTIONS_NAMED: usize = 8;
const FAINT: &str = "#475569";

pub fn draw(snapshot: &Snapshot) -> String {
    let grid = Grid::of(snapshot);
    let plan = plan(&grid);
    let mut body: String =
        grid.tiles.iter().zip(&plan.corners).map(|(it, &at)| tile(it, at, snapshot)).collect();
    body.extend(plan.arrows.iter().map(|(field, points)| arrow(points, dangles(field, snapshot))));
    let (mut width, mut height) = plan.size;
    for caption in captions(&grid, snapshot) {
        body += &text((MARGIN - PADDING, height - MARGIN / 2), &caption, FAINT);
        width = width.max(caption.width() * CHARACTER_WIDTH + 2 * MARGIN);
        height += LINE_HEIGHT;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"15\">\n\
         <title>Names and the heap</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

fn captions(grid: &Grid, snapshot: &Snapshot) -> impl Iterator<Item = String> {
    let named: Vec<String> =
        grid.functions.iter().take(FUNCTIONS_NAMED).map(|name| shortened(name, 20)).collect();
    let functions =
        (!named.is_empty()).then(|| format!("functions: {}", listed(&named, grid.functions.len())));
    let empty = snapshot.nodes.is_empty().then(|| "the heap is empty".to_owned());
    [empty, functions, snapshot.left_out()].into_iter().flatten()
}

fn tile(tile: &Tile, (x, y): Point, snapshot: &Snapshot) -> String {
    let mut svg = String::new();
    let look = tile.node.map(look);
    let stroke = look.as_ref().map_or(INK, |look| look.stroke);
    let dashes =
        if look.as_ref().is_some_and(|look| look.is_dashed) { " stroke-dasharray=\"5 3\"" } else { "" };
    let frame = |(x, y): Point, width: usize, fill: &str| {
        format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{LINE_HEIGHT}\" fill=\"{fill}\" stroke=\"{stroke}\"{dashes}/>\n"
        )
    };
    if let Some(Look { heading, fill, .. }) = &look {
        let corner = (x, y + tile.lines().start * LINE_HEIGHT);
        svg += &(frame(corner, tile.width, fill) + &text(corner, heading, stroke));
    }
    for (field, y) in tile.fields.iter().zip((1..).map(|line| y + line * LINE_HEIGHT)) {
        if look.is_some() && tile.label_width > 0 {
            svg += &frame((x, y), tile.label_width, "white");
        }
        let content = (x + tile.label_width, y);
        svg += &text((x, y), &field.label, if look.is_some() { FAINT } else { INK });
        svg += &frame(content, tile.width - tile.label_width, "white");
        svg += &text(
            content,
            &shown_text(field, snapshot),
            if dangles(field, snapshot) { DANGLING_COLOUR } else { INK },
        );
    }
    svg
}

/// Text in the line whose top left corner is given.
fn text((x, y): Point, text: &str, colour: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let (x, y) = (x + PADDING, y + LINE_HEIGHT / 2 + 5);
    format!(
        "<text x=\"{x}\" y=\"{y}\" fill=\"{colour}\" xml:space=\"preserve\">{}</text>\n",
        xml_escaped(text)
    )
}

/// Every arrow ends going right.
fn arrow(points: &[Point], is_dangling: bool) -> String {
    let (colour, dashes) =
        if is_dangling { (DANGLING_COLOUR, " stroke-dasharray=\"5 4\"") } else { (INK, "") };
    let ((start_x, start_y), (end_x, end_y)) = (points[0], points[points.len() - 1]);
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
    format!(
        "<circle cx=\"{start_x}\" cy=\"{start_y}\" r=\"4\" fill=\"{colour}\"/>\
         <polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\"{dashes}/>\
         <path d=\"M{end_x},{end_y} l-10,-5 v10 z\" fill=\"{colour}\"/>\n",
        points.join(" ")
    )
}
