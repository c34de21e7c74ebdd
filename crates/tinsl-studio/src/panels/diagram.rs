//! Lays a graph out from left to right, and draws its parts.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2, vec2};

const SWEEPS: usize = 4;
const CURVE_STEPS: usize = 12;
/// The height that an arrow takes in a column that it passes through.
const LANE: f32 = 6.0;

/// Where the nodes and arrows of a graph go, from the origin.
pub struct Diagram {
    pub nodes: Vec<Rect>,
    pub routes: Vec<Vec<Pos2>>,
    pub size: Vec2,
}

/// A node, or a place where an arrow crosses a column.
struct Cell {
    column: usize,
    size: Vec2,
    middle: f32,
}

impl Diagram {
    /// An arrow that closes a cycle goes back underneath.
    pub fn new(sizes: &[Vec2], arrows: &[(usize, usize)], gap: Vec2) -> Self {
        let columns = columns(sizes.len(), arrows);
        let mut cells: Vec<_> = sizes
            .iter()
            .zip(&columns)
            .map(|(&size, &column)| Cell { column, size, middle: 0.0 })
            .collect();
        let mut chains = Vec::new();
        for &(from, to) in arrows {
            let first = cells.len();
            cells.extend((columns[from] + 1..columns[to]).map(|column| Cell {
                column,
                size: vec2(0.0, LANE),
                middle: 0.0,
            }));
            chains.push((columns[from] < columns[to]).then(|| {
                [from].into_iter().chain(first..cells.len()).chain([to]).collect::<Vec<_>>()
            }));
        }
        let mut members = vec![Vec::new(); columns.iter().max().map_or(0, |last| last + 1)];
        cells.iter().enumerate().for_each(|(index, cell)| members[cell.column].push(index));
        let mut neighbours = vec![[Vec::new(), Vec::new()]; cells.len()];
        for pair in chains.iter().flatten().flat_map(|chain| chain.windows(2)) {
            neighbours[pair[1]][0].push(pair[0]);
            neighbours[pair[0]][1].push(pair[1]);
        }
        // Each column in turn lines up with the one before it, and then with the one after.
        for sweep in 0..=SWEEPS {
            for step in 0..members.len() {
                let column = if sweep % 2 == 0 { step } else { members.len() - 1 - step };
                arrange(
                    &mut cells,
                    &mut members[column],
                    |cell| &neighbours[cell][sweep % 2],
                    gap.y,
                );
            }
        }

        let top =
            cells.iter().map(|cell| cell.middle - cell.size.y / 2.0).fold(f32::INFINITY, f32::min);
        let (mut rects, mut left) = (vec![Rect::ZERO; cells.len()], 0.0);
        for column in &members {
            let width = column.iter().map(|cell| cells[*cell].size.x).fold(0.0, f32::max);
            for &cell in column {
                let Cell { middle, size, .. } = cells[cell];
                rects[cell] = Rect::from_min_size(
                    pos2(left, middle - top - size.y / 2.0),
                    vec2(width, size.y),
                );
            }
            left += width + gap.x;
        }
        let mut size =
            vec2((left - gap.x).max(0.0), rects.iter().map(Rect::bottom).fold(0.0, f32::max));
        let route = |(chain, &(from, to)): (&Option<Vec<usize>>, &(usize, usize))| match chain {
            Some(chain) => chain
                .windows(2)
                .flat_map(|pair| curve(rects[pair[0]].right_center(), rects[pair[1]].left_center()))
                .collect(),
            None => {
                size.y += 10.0;
                let (start, end) = (
                    rects[from].center_bottom() + vec2(20.0, 0.0),
                    rects[to].center_bottom() - vec2(20.0, 0.0),
                );
                vec![start, pos2(start.x, size.y + 6.0), pos2(end.x, size.y + 6.0), end]
            }
        };
        let routes = chains.iter().zip(arrows).map(route).collect();
        rects.truncate(sizes.len());
        Self { nodes: rects, routes, size }
    }

    /// The scale, within reason, at which it fits in `room`.
    pub fn fit(&self, room: Vec2) -> f32 {
        (room / self.size.max(Vec2::splat(1.0))).min_elem().clamp(0.75, 1.0)
    }

    /// Scales it, and centres it in `area`.
    pub fn place(&mut self, area: Rect, scale: f32) {
        let origin = area.center() - self.size * scale / 2.0;
        let carry = |at: Pos2| origin + at.to_vec2() * scale;
        self.nodes.iter_mut().for_each(|rect| {
            *rect = Rect::from_min_max(carry(rect.min).round(), carry(rect.max).round())
        });
        self.routes.iter_mut().flatten().for_each(|at| *at = carry(*at));
    }
}

/// Each node stands right of those that lead to it, and a source just left of its first reader.
fn columns(count: usize, arrows: &[(usize, usize)]) -> Vec<usize> {
    let mut columns: Vec<Option<usize>> = vec![None; count];
    let arriving = |node: usize| {
        arrows.iter().filter(move |(from, to)| *to == node && *from != node).map(|arrow| arrow.0)
    };
    let mut waiting: Vec<_> = (0..count).map(|node| arriving(node).count()).collect();
    // In a cycle no node is ready, and the earliest goes first.
    while let Some(node) =
        (0..count).filter(|node| columns[*node].is_none()).min_by_key(|node| waiting[*node] > 0)
    {
        columns[node] =
            Some(arriving(node).filter_map(|from| Some(columns[from]? + 1)).max().unwrap_or(0));
        arrows
            .iter()
            .filter(|(from, to)| *from == node && *to != node)
            .for_each(|(_, to)| waiting[*to] -= 1);
    }
    let mut columns: Vec<_> = columns.into_iter().flatten().collect();
    for node in (0..count).filter(|node| arriving(*node).next().is_none()) {
        let readers = arrows
            .iter()
            .filter(|(from, to)| *from == node && *to != node)
            .map(|(_, to)| columns[*to]);
        columns[node] = readers.min().map_or(0, |column| column.saturating_sub(1));
    }
    columns
}

/// Stacks a column as near as it can to the average height of each cell's neighbours.
fn arrange<'a>(
    cells: &mut [Cell],
    column: &mut [usize],
    neighbours: impl Fn(usize) -> &'a Vec<usize>,
    gap: f32,
) {
    let wish = |cell: usize| match neighbours(cell).len() {
        0 => cells[cell].middle,
        count => {
            neighbours(cell).iter().map(|other| cells[*other].middle).sum::<f32>() / count as f32
        }
    };
    column.sort_by(|a, b| wish(*a).total_cmp(&wish(*b)));
    let wishes: Vec<_> = column.iter().map(|cell| wish(*cell)).collect();
    let (mut floor, mut pushed) = (f32::NEG_INFINITY, 0.0);
    for (&cell, wish) in column.iter().zip(wishes) {
        let half = cells[cell].size.y / 2.0;
        cells[cell].middle = wish.max(floor + half);
        pushed += cells[cell].middle - wish;
        floor = cells[cell].middle + half + gap;
    }
    column.iter().for_each(|cell| cells[*cell].middle -= pushed / column.len() as f32);
}

/// A curve that leaves and arrives level.
pub fn curve(from: Pos2, to: Pos2) -> Vec<Pos2> {
    let point = |step: usize| {
        let t = step as f32 / CURVE_STEPS as f32;
        let rise = (t / 0.85).min(1.0);
        pos2(
            from.x + (to.x - from.x) * t,
            from.y + (to.y - from.y) * rise * rise * (3.0 - 2.0 * rise),
        )
    };
    (0..=CURVE_STEPS).map(point).collect()
}

pub fn arrow(painter: &Painter, route: &[Pos2], stroke: Stroke, is_dashed: bool) {
    let [.., before, tip] = *route else { return };
    if is_dashed {
        painter.extend(Shape::dashed_line(route, stroke, 5.0, 4.0));
    } else {
        painter.line(route.to_vec(), stroke);
    }
    let back = (before - tip).normalized() * 8.0;
    let side = back.rot90() * 0.5;
    painter.add(Shape::convex_polygon(
        vec![tip, tip + back - side, tip + back + side],
        stroke.color,
        Stroke::NONE,
    ));
}

/// How far `at` is from a route.
pub fn distance(route: &[Pos2], at: Pos2) -> f32 {
    let from_segment = |pair: &[Pos2]| {
        let along = pair[1] - pair[0];
        let t = ((at - pair[0]).dot(along) / along.length_sq().max(1e-6)).clamp(0.0, 1.0);
        at.distance(pair[0] + along * t)
    };
    route.windows(2).map(from_segment).fold(f32::INFINITY, f32::min)
}

/// One line of text, cut to a width.
pub fn line(
    painter: &Painter,
    at: Pos2,
    width: f32,
    text: &str,
    (font, scale): (FontId, f32),
    color: Color32,
) {
    let font = FontId { size: (font.size * scale * 2.0).floor() / 2.0, ..font };
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, color);
    job.wrap = TextWrapping::truncate_at_width(width);
    painter.galley(at, painter.layout_job(job), color);
}
