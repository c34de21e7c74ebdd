//! The graph of draws, with what was merged into each and how long it takes.

use std::sync::Arc;

use eframe::egui::{
    self, Align2, Color32, Rect, RichText, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};
use tinsl_compiler::schedule::report::{Explanation, Fate, Origin, Rate};
use tinsl_compiler::source::{ROOT, Span};
use tinsl_plan::Scalar;
use tinsl_runtime::PassTime;

use super::diagram::{self, Diagram};
use crate::compile::Checked;
use crate::stage::Instance;
use crate::theme;

const MOST_DRAWS: usize = 150;
const MOST_LINES: usize = 4;
const LINE_HEIGHT: f32 = 15.0;
const HEAD_HEIGHT: f32 = 24.0;

#[derive(Default)]
pub struct Passes {
    graph: Option<Graph>,
}

struct Graph {
    checked: Arc<Checked>,
    /// The options and integers that it was made for, as they choose the variant and count loops.
    settings: Vec<u32>,
    summary: String,
    nodes: Vec<Node>,
    arrows: Vec<(usize, usize)>,
    /// For each arrow, its texture and whether that comes from an earlier frame.
    textures: Vec<(String, bool)>,
    /// The passes that became no draw.
    spared: Vec<Line>,
}

struct Node {
    title: String,
    /// An index into the plan's passes, unless it is an input.
    pass: Option<u32>,
    rate: Rate,
    lines: Vec<Line>,
}

/// A pass as written.
struct Line {
    text: String,
    outcome: String,
    is_merged: bool,
    span: Span,
}

impl Passes {
    /// The counts of passes, draws and textures.
    pub fn summary(&mut self, ui: &mut Ui, running: &Instance) {
        let Some(graph) = self.graph(running) else { return };
        if !graph.spared.is_empty() {
            ui.label(
                RichText::new(format!("{} dropped or renamed", graph.spared.len()))
                    .color(theme::GREEN),
            )
            .on_hover_ui(|ui| explain(ui, &graph.spared));
        }
        ui.add(egui::Label::new(RichText::new(&graph.summary).weak()).truncate());
    }

    /// Returns the place, in the running effect's text, of a draw that was clicked.
    pub fn show(&mut self, ui: &mut Ui, running: &Instance, timings: &[PassTime]) -> Option<Span> {
        let graph = self.graph(running)?;
        if graph.nodes.len() > MOST_DRAWS {
            ui.weak("There are too many draws to show. `tinsl explain` lists them.");
            return None;
        }
        let size = |node: &Node| match node.pass {
            None => vec2(node.title.chars().count() as f32 * 7.2 + 20.0, HEAD_HEIGHT + 2.0),
            Some(_) => vec2(
                196.0,
                HEAD_HEIGHT + 8.0 + LINE_HEIGHT * node.lines.len().min(MOST_LINES) as f32,
            ),
        };
        let mut diagram = Diagram::new(
            &graph.nodes.iter().map(size).collect::<Vec<_>>(),
            &graph.arrows,
            vec2(38.0, 14.0),
        );
        let (room, margin) = (ui.available_size(), vec2(24.0, 24.0));
        let scale = diagram.fit(room - margin);
        let mut chosen = None;
        ui.style_mut().always_scroll_the_only_direction = true;
        egui::ScrollArea::new([true, diagram.size.y * scale + margin.y > room.y + 0.5])
            .id_salt("passes")
            .auto_shrink(false)
            .show(ui, |ui| {
                let (area, background) = ui
                    .allocate_exact_size((diagram.size * scale + margin).max(room), Sense::drag());
                ui.scroll_with_delta_animation(
                    background.drag_delta(),
                    egui::style::ScrollAnimation::none(),
                );
                diagram.place(area, scale);
                for (route, (texture, is_earlier)) in diagram.routes.iter().zip(&graph.textures) {
                    let is_near =
                        background.hover_pos().is_some_and(|at| diagram::distance(route, at) < 6.0);
                    let color = if is_near {
                        theme::INK
                    } else if *is_earlier {
                        theme::VIOLET
                    } else {
                        theme::FAINT
                    };
                    diagram::arrow(ui.painter(), route, Stroke::new(1.3, color), *is_earlier);
                    if is_near {
                        let when = if *is_earlier { ", from an earlier frame" } else { "" };
                        background
                            .clone()
                            .on_hover_text_at_pointer(format!("texture {texture}{when}"));
                    }
                }
                let total: f32 = timings.iter().map(|timing| timing.time.as_secs_f32()).sum();
                for (index, (node, rect)) in graph.nodes.iter().zip(&diagram.nodes).enumerate() {
                    let time = timings
                        .iter()
                        .find(|timing| node.pass.is_some() && timing.pass == node.pass);
                    let time = time.map(|timing| timing.time.as_secs_f32());
                    let cost = match (time, node.rate) {
                        (Some(time), _) => format!("{:.2} ms", time * 1000.0),
                        (None, Rate::Always) => String::new(),
                        (None, Rate::Once) => "once".to_owned(),
                        (None, _) => "cached".to_owned(),
                    };
                    let response = ui.interact(*rect, background.id.with(index), Sense::click());
                    response.widget_info(|| {
                        WidgetInfo::labeled(
                            Role::Button,
                            true,
                            format!("{} {cost}", node.title).trim_end(),
                        )
                    });
                    if ui.is_rect_visible(*rect) {
                        paint(
                            ui,
                            node,
                            *rect,
                            scale,
                            (&cost, time.map_or(0.0, |time| time / total)),
                            response.hovered(),
                        );
                    }
                    if !node.lines.is_empty()
                        && response.on_hover_ui(|ui| explain(ui, &node.lines)).clicked()
                    {
                        chosen = node
                            .lines
                            .last()
                            .map(|line| line.span)
                            .filter(|span| span.source == ROOT);
                    }
                }
            });
        chosen
    }

    fn graph(&mut self, running: &Instance) -> Option<&Graph> {
        let (plan, words) = (running.runner.plan(), running.runner.words());
        let counts = plan
            .parameters
            .iter()
            .filter(|it| it.range.is_some() && it.ty.scalars() == [Scalar::Int])
            .map(|it| it.words[0]);
        let settings: Vec<_> = plan
            .options
            .iter()
            .map(|option| option.word)
            .chain(counts)
            .map(|word| words[word as usize])
            .collect();
        if !self.graph.as_ref().is_some_and(|graph| {
            Arc::ptr_eq(&graph.checked, &running.checked) && graph.settings == settings
        }) {
            self.graph = Graph::new(&running.checked, words, settings);
        }
        self.graph.as_ref()
    }
}

impl Graph {
    fn new(checked: &Arc<Checked>, words: &[u32], settings: Vec<u32>) -> Option<Self> {
        let sources = &checked.compilation.sources;
        let explanation = Explanation::new(checked.compilation.planned.as_ref()?, sources, words);
        let line = |index: usize, draw: Option<u32>| {
            let note = &explanation.passes[index];
            let span = note.written.calls.first().copied().unwrap_or(note.written.span);
            Line {
                text: format!("{} {}", sources[span.source].position(span.start).0, note.excerpt),
                outcome: format!("pass {}: {}", index + 1, note.outcomes.join("; ")),
                is_merged: note
                    .written
                    .fates
                    .iter()
                    .any(|fate| matches!(fate, Fate::Merged { pass, .. } if Some(*pass) == draw)),
                span,
            }
        };
        let mut nodes = Vec::new();
        for (index, draw) in explanation.draws.iter().enumerate() {
            let own = draw.target.as_deref().map(|name| name.rsplit('/').next().unwrap_or(name));
            let targets: Vec<_> =
                own.into_iter().chain(draw.presents.then_some("output")).collect();
            let runs = if draw.runs > 1 { format!(" ×{}", draw.runs) } else { String::new() };
            let title = format!("{}{runs} → {}", index + 1, targets.join(", "));
            let lines = draw.holds.iter().map(|held| line(*held, Some(draw.pass))).collect();
            nodes.push(Node { title, pass: Some(draw.pass), rate: draw.rate, lines });
        }
        let (mut arrows, mut textures) = (Vec::new(), Vec::new());
        for edge in &explanation.edges {
            let from = match edge.from {
                Origin::Draw(draw) => draw,
                Origin::Input(input) => {
                    let title = explanation.plan.inputs[input as usize].name.to_string();
                    nodes
                        .iter()
                        .position(|node| node.pass.is_none() && node.title == title)
                        .unwrap_or_else(|| {
                            nodes.push(Node {
                                title,
                                pass: None,
                                rate: Rate::Always,
                                lines: Vec::new(),
                            });
                            nodes.len() - 1
                        })
                }
            };
            arrows.push((from, edge.to));
            textures.push((edge.texture.clone(), edge.is_from_earlier_frame));
        }
        let is_spared =
            |index: &usize| explanation.draws.iter().all(|draw| !draw.holds.contains(index));
        let spared = (0..explanation.passes.len())
            .filter(is_spared)
            .map(|index| line(index, None))
            .collect();
        let summary = format!(
            "{} written, {} a frame, {}",
            theme::count(explanation.passes.len(), "pass", "passes"),
            theme::count(explanation.draws_per_frame, "draw", "draws"),
            theme::count(explanation.textures, "texture", "textures"),
        );
        Some(Self {
            checked: Arc::clone(checked),
            settings,
            summary,
            nodes,
            arrows,
            textures,
            spared,
        })
    }
}

/// `cost` is the draw's time in words, and its share of the frame.
fn paint(
    ui: &Ui,
    node: &Node,
    rect: Rect,
    scale: f32,
    (cost, share): (&str, f32),
    is_hovered: bool,
) {
    let painter = ui.painter();
    let (fill, ink) =
        if node.pass.is_some() { (theme::RAISED, theme::INK) } else { (theme::PANEL, theme::TEAL) };
    painter.rect(
        rect,
        5,
        fill,
        Stroke::new(1.0, if is_hovered { theme::INK } else { theme::LINE }),
        StrokeKind::Inside,
    );
    let inner = rect.shrink2(vec2(8.0, 6.0) * scale);
    let font = egui::FontId::proportional((11.5 * scale).round());
    let taken = painter.text(inner.right_top(), Align2::RIGHT_TOP, cost, font, theme::GOLD).width();
    diagram::line(
        painter,
        inner.min,
        inner.width() - taken,
        &node.title,
        (egui::FontId::monospace(12.0), scale),
        ink,
    );
    if node.pass.is_some() {
        let y = rect.top() + HEAD_HEIGHT * scale;
        painter.hline(rect.x_range(), y, Stroke::new(1.0, theme::LINE));
        painter.hline(
            rect.left()..=rect.left() + rect.width() * share,
            y,
            Stroke::new(2.0, theme::GOLD),
        );
    }
    // The last pass gives the draw its value, so it is the one that always shows.
    let hidden = if node.lines.len() > MOST_LINES { node.lines.len() - MOST_LINES + 1 } else { 0 };
    let more = (hidden > 0).then(|| (format!("{hidden} more, merged"), theme::GREEN));
    let lines = node.lines[hidden..].iter().map(|line| (line.text.clone(), ink_of(line)));
    for (row, (text, color)) in more.into_iter().chain(lines).enumerate() {
        let at = egui::pos2(
            inner.left(),
            rect.top() + (HEAD_HEIGHT + 5.0 + LINE_HEIGHT * row as f32) * scale,
        );
        diagram::line(painter, at, inner.width(), &text, (theme::SMALL_CODE, scale), color);
    }
}

fn ink_of(line: &Line) -> Color32 {
    if line.is_merged { theme::GREEN } else { theme::FAINT }
}

fn explain(ui: &mut Ui, lines: &[Line]) {
    for line in lines.iter().take(12) {
        ui.label(
            RichText::new(format!("line {}", line.text))
                .font(theme::SMALL_CODE)
                .color(ink_of(line)),
        );
        ui.label(theme::prose(&line.outcome, theme::INK));
    }
}
