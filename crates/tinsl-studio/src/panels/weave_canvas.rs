//! Draws a weave, and turns drags and keys into changes to it.

use eframe::egui::{
    self, Align2, Color32, CursorIcon, FontId, Key, Painter, Pos2, Rect, Response, Role, Sense,
    Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};
use tinsl_compiler::source::Span;
use tinsl_compiler::weaving::{Node, Supply, Weave};

use super::diagram::{self, Diagram};
use crate::compile::Checked;
use crate::text::weave::{Arrow, Change, arrows};
use crate::theme;

const FEATURE_COLORS: [Color32; 6] =
    [theme::TEAL, theme::ORANGE, theme::VIOLET, theme::GREEN, theme::BLUE, theme::GOLD];
const LINE_HEIGHT: f32 = 14.0;
const HEAD_HEIGHT: f32 = 24.0;
/// The distance between the outlines of features that overlap.
const RING: f32 = 4.0;
/// How near the pointer must be to an arrow.
const REACH: f32 = 7.0;

#[derive(Default)]
pub struct Canvas {
    pub selection: Option<Selection>,
    drag: Option<Drag>,
    /// The names of the nodes that `selection` and `drag` count.
    names: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    Node(usize),
    Arrow(Arrow),
}

/// An arrow with one end fixed to a node, and the other at the pointer.
#[derive(Clone, Copy)]
struct Drag {
    fixed: usize,
    holds_head: bool,
    old: Option<Arrow>,
}

impl Selection {
    pub fn deletion(self) -> Change {
        match self {
            Self::Node(node) => Change::Remove(node),
            Self::Arrow(arrow) => Change::Disconnect(arrow),
        }
    }

    pub fn arrow(self) -> Option<Arrow> {
        if let Self::Arrow(arrow) = self { Some(arrow) } else { None }
    }
}

impl Canvas {
    pub fn show(&mut self, ui: &mut Ui, weave: &Weave, checked: &Checked) -> Option<Change> {
        let arrows = arrows(weave);
        if !weave.nodes.iter().map(|node| &node.name).eq(&self.names) {
            *self = Self {
                names: weave.nodes.iter().map(|node| node.name.clone()).collect(),
                ..Self::default()
            };
        }
        self.selection
            .take_if(|selection| selection.arrow().is_some_and(|arrow| !arrows.contains(&arrow)));
        let rings = RING * weave.features.len().min(FEATURE_COLORS.len()) as f32;
        let sizes: Vec<_> = weave.nodes.iter().map(size).collect();
        let mut diagram =
            Diagram::new(&sizes, &arrows, vec2(36.0 + 2.0 * rings, 10.0 + 2.0 * rings));
        let (room, margin) = (ui.available_size(), vec2(32.0, 20.0) + Vec2::splat(2.0 * rings));
        let scale = diagram.fit(room - margin);
        let corner = ui.max_rect().left_bottom();
        let scroll = egui::ScrollArea::both().id_salt("weave").auto_shrink(false).show(ui, |ui| {
            let (area, canvas) = ui.allocate_exact_size(
                (diagram.size * scale + margin).max(room),
                Sense::click_and_drag(),
            );
            diagram.place(area, scale);
            let view = View { weave, checked, arrows: &arrows, diagram: &diagram, scale };
            let change = self.interact(ui, &canvas, &view);
            self.paint(ui, &canvas, &view);
            change
        });
        let mut at = corner + vec2(10.0, -6.0);
        for ((name, _), color) in weave.features.iter().zip(FEATURE_COLORS.iter().cycle()) {
            at.x += ui.painter().text(at, Align2::LEFT_BOTTOM, name, theme::SMALL, *color).width()
                + 12.0;
        }
        scroll.inner
    }

    fn interact(&mut self, ui: &Ui, canvas: &Response, view: &View<'_>) -> Option<Change> {
        let mut change = None;
        if canvas.clicked() || canvas.secondary_clicked() {
            self.selection = canvas.interact_pointer_pos().and_then(|at| view.hit(at));
            canvas.request_focus();
        }
        if canvas.drag_started() {
            self.drag = ui.input(|input| input.pointer.press_origin()).and_then(|at| view.grab(at));
        }
        if self.drag.is_none() {
            ui.scroll_with_delta_animation(
                canvas.drag_delta(),
                egui::style::ScrollAnimation::none(),
            );
        }
        if let Some(Drag { fixed, holds_head, old }) = self.drag.take_if(|_| !canvas.dragged()) {
            let target = canvas
                .interact_pointer_pos()
                .and_then(|at| view.node_at(at))
                .filter(|node| *node != fixed && canvas.drag_stopped());
            change = match (
                old,
                target.map(|node| if holds_head { (fixed, node) } else { (node, fixed) }),
            ) {
                (Some(old), Some(new)) if old != new => Some(Change::Move { old, new }),
                (None, Some(new)) => Some(Change::Connect(new)),
                _ => None,
            };
        }
        let mut deletes = canvas.has_focus()
            && ui
                .input(|input| input.key_pressed(Key::Delete) || input.key_pressed(Key::Backspace));
        if let Some(selection) = self.selection {
            let label = if selection.arrow().is_some() { "Delete arrow" } else { "Delete node" };
            canvas.context_menu(|ui| deletes |= ui.button(label).clicked());
        }
        change.or(self.selection.take_if(|_| deletes).map(Selection::deletion))
    }

    fn paint(&self, ui: &Ui, canvas: &Response, view: &View<'_>) {
        let View { weave, diagram, scale, .. } = *view;
        let painter = ui.painter();
        let pointer = canvas.interact_pointer_pos().or(canvas.hover_pos());
        let hovered = pointer.and_then(|at| view.hit(at));
        let ink = |part: Selection, is_faulty: bool, plain: Color32| match part {
            _ if self.selection == Some(part) => theme::GOLD,
            _ if hovered == Some(part) => Color32::WHITE,
            _ if is_faulty => theme::RED,
            _ => plain,
        };
        let name = |id: egui::Id, rect: Rect, label: String| {
            ui.interact(rect, id, Sense::hover())
                .widget_info(|| WidgetInfo::labeled(Role::GraphicsSymbol, true, &label));
        };
        view.outline_features(painter);
        for (&arrow, route) in view.arrows.iter().zip(&diagram.routes) {
            let color = ink(
                Selection::Arrow(arrow),
                view.fault(Selection::Arrow(arrow)).is_some(),
                theme::INK,
            );
            diagram::arrow(
                painter,
                route,
                Stroke::new(1.4, color),
                self.drag.is_some_and(|drag| drag.old == Some(arrow)),
            );
            let label = format!("{} -> {}", weave.nodes[arrow.0].name, weave.nodes[arrow.1].name);
            name(
                canvas.id.with(arrow),
                Rect::from_center_size(route[route.len() * 2 / 3], Vec2::splat(4.0)),
                label,
            );
        }
        for (index, (node, &rect)) in weave.nodes.iter().zip(&diagram.nodes).enumerate() {
            let border = ink(
                Selection::Node(index),
                view.fault(Selection::Node(index)).is_some(),
                theme::LINE,
            );
            painter.rect(rect, 5, theme::RAISED, Stroke::new(1.0, border), StrokeKind::Inside);
            let inner = rect.shrink2(vec2(8.0, 5.0) * scale);
            diagram::line(
                painter,
                inner.min,
                inner.width(),
                &node.name,
                (FontId::monospace(12.5), scale),
                theme::INK,
            );
            for (row, (text, color)) in lines(node).into_iter().enumerate() {
                let at =
                    inner.min + vec2(0.0, (HEAD_HEIGHT - 6.0 + LINE_HEIGHT * row as f32) * scale);
                diagram::line(
                    painter,
                    at,
                    inner.width(),
                    &text,
                    (FontId::proportional(11.5), scale),
                    color,
                );
            }
            painter.circle(rect.right_center(), 4.0, theme::PAPER, Stroke::new(1.5, theme::INK));
            name(canvas.id.with(index), rect, format!("node {}", node.name));
        }
        match (self.drag, pointer, hovered) {
            (Some(Drag { fixed, holds_head, .. }), Some(at), _) => {
                let rect = diagram.nodes[fixed];
                let route = if holds_head {
                    diagram::curve(rect.right_center(), at)
                } else {
                    diagram::curve(at, rect.left_center())
                };
                diagram::arrow(painter, &route, Stroke::new(1.8, theme::GOLD), false);
                ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
            }
            (None, _, Some(part)) => {
                ui.ctx().set_cursor_icon(CursorIcon::Grab);
                canvas.clone().on_hover_ui_at_pointer(|ui| view.describe(ui, part));
            }
            _ => {}
        }
    }
}

/// A weave, laid out on the screen.
struct View<'a> {
    weave: &'a Weave,
    checked: &'a Checked,
    arrows: &'a [Arrow],
    diagram: &'a Diagram,
    scale: f32,
}

impl View<'_> {
    fn node_at(&self, at: Pos2) -> Option<usize> {
        self.diagram.nodes.iter().position(|rect| rect.expand(5.0).contains(at))
    }

    fn hit(&self, at: Pos2) -> Option<Selection> {
        let distances = self.diagram.routes.iter().map(|route| diagram::distance(route, at));
        let nearest = distances
            .zip(self.arrows)
            .filter(|(distance, _)| *distance < REACH)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        self.node_at(at).map(Selection::Node).or(nearest.map(|(_, arrow)| Selection::Arrow(*arrow)))
    }

    /// A node starts a new arrow. An arrow comes loose at the nearer end.
    fn grab(&self, at: Pos2) -> Option<Drag> {
        Some(match self.hit(at)? {
            Selection::Node(fixed) => Drag { fixed, holds_head: true, old: None },
            Selection::Arrow((from, to)) => {
                let nodes = &self.diagram.nodes;
                let holds_head =
                    at.distance(nodes[to].left_center()) <= at.distance(nodes[from].right_center());
                Drag {
                    fixed: if holds_head { from } else { to },
                    holds_head,
                    old: Some((from, to)),
                }
            }
        })
    }

    /// The message of an error on a node's name, or between the names at an arrow's ends.
    fn fault(&self, part: Selection) -> Option<&str> {
        let strands = self.weave.strands.iter();
        let spans: Vec<Span> = match part {
            Selection::Node(node) => strands
                .flat_map(|strand| &strand.nodes)
                .filter(|named| named.0 == node)
                .map(|named| named.1)
                .collect(),
            Selection::Arrow(arrow) => {
                let pairs = strands
                    .flat_map(|strand| strand.nodes.windows(2))
                    .filter(|pair| (pair[0].0, pair[1].0) == arrow);
                pairs
                    .map(|pair| Span { start: pair[0].1.end, end: pair[1].1.start, ..pair[0].1 })
                    .collect()
            }
        };
        let mut errors =
            self.checked.compilation.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        Some(&errors.find(|error| spans.iter().any(|span| span.contains(error.span)))?.message)
    }

    /// Each feature is a band round its own nodes and arrows, so it encloses no others.
    fn outline_features(&self, painter: &Painter) {
        let count = self.weave.features.len();
        for (feature, color) in (0..count).zip(FEATURE_COLORS.iter().cycle()) {
            let width =
                RING * self.scale * (1 + (count - 1 - feature) % FEATURE_COLORS.len()) as f32;
            let strands =
                self.weave.strands.iter().filter(|strand| strand.feature == Some(feature));
            let own: Vec<_> = strands
                .flat_map(|strand| strand.nodes.windows(2))
                .map(|pair| (pair[0].0, pair[1].0))
                .collect();
            for (border, color) in [(1.3, *color), (0.0, theme::PAPER.lerp_to_gamma(*color, 0.16))]
            {
                for (_, rect) in self
                    .weave
                    .nodes
                    .iter()
                    .zip(&self.diagram.nodes)
                    .filter(|(node, _)| node.features.contains(&feature))
                {
                    painter.rect_filled(rect.expand(width + border), 5.0 + width + border, color);
                }
                for (_, route) in self
                    .arrows
                    .iter()
                    .zip(&self.diagram.routes)
                    .filter(|(arrow, _)| own.contains(arrow))
                {
                    painter
                        .line(route.clone(), Stroke::new(width * 1.5 + 3.0 + 2.0 * border, color));
                }
            }
        }
    }

    fn describe(&self, ui: &mut Ui, part: Selection) {
        let nodes = &self.weave.nodes;
        let mut say = |text: String, color| drop(ui.label(theme::prose(&text, color)));
        let (Selection::Node(node) | Selection::Arrow((_, node))) = part;
        match part {
            Selection::Node(_) => {
                say(format!("`{}` gives `{}`", nodes[node].name, nodes[node].result), theme::INK)
            }
            Selection::Arrow((from, _)) => {
                say(format!("`{} -> {}`", nodes[from].name, nodes[node].name), theme::INK)
            }
        }
        for (parameter, supply) in &nodes[node].inputs {
            let source = match supply {
                Supply::Node { node, .. }
                    if part.arrow().is_some_and(|(from, _)| from != *node) =>
                {
                    continue;
                }
                Supply::Node { node, field, steps } => {
                    let field = field.as_ref().map_or(String::new(), |field| format!(".{field}"));
                    let steps: String =
                        steps.iter().map(|step| format!(", through `{step}`")).collect();
                    format!("`{}{field}`{steps}", nodes[*node].name)
                }
                _ if part.arrow().is_some() => continue,
                Supply::Default => "its default".to_owned(),
                Supply::Uniform(name) => format!("the uniform `{name}`"),
            };
            say(format!("`{parameter}` comes from {source}"), theme::FAINT);
        }
        for &feature in nodes[node].features.iter().filter(|_| part.arrow().is_none()) {
            say(
                format!("Part of {}", self.weave.features[feature].0),
                FEATURE_COLORS[feature % FEATURE_COLORS.len()],
            );
        }
        if let Some(fault) = self.fault(part) {
            say(fault.to_owned(), theme::RED);
        }
    }
}

/// Under a node's name: the conversions in front of it, the uniforms made for it, and its type.
fn lines(node: &Node) -> Vec<(String, Color32)> {
    let line = |(parameter, supply): &(String, Supply)| match supply {
        Supply::Node { steps, .. } if !steps.is_empty() => {
            let steps: Vec<_> =
                steps.iter().map(|step| step.rsplit("::").next().unwrap_or(step)).collect();
            Some((format!("{parameter}: {}", steps.join(", ")), theme::GREEN))
        }
        Supply::Uniform(_) => Some((format!("{parameter}: uniform"), theme::GOLD)),
        _ => None,
    };
    node.inputs.iter().filter_map(line).chain([(node.result.clone(), theme::FAINT)]).collect()
}

fn size(node: &Node) -> Vec2 {
    let lines = lines(node);
    let widest =
        lines.iter().map(|(text, _)| text.chars().count() as f32 * 5.9).fold(0.0, f32::max);
    let width = widest.min(150.0).max(node.name.chars().count() as f32 * 7.6) + 18.0;
    vec2(width, HEAD_HEIGHT + 4.0 + LINE_HEIGHT * lines.len() as f32)
}
