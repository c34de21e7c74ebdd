//! Controls made from an effect's uniforms, options and inputs.

use eframe::egui::{self, Align, Button, DragValue, Layout, RichText, Slider, Ui};
use tinsl_plan::{
    Choice, Element, Field, Input, InputKind, Parameter, Plan, Scalar, Space, ValueType,
};

use crate::stage::sources::{Origin, Sources};
use crate::stage::values::{self, Values};
use crate::text::defaults::{color_byte, color_components};
use crate::theme;

const VALUE_WIDTH: f32 = 62.0;
/// What the caption needs with both of its buttons.
const HEADING_WIDTH: f32 = 200.0;

pub enum Wish {
    /// To write the value with this name into the source or, with none, all that were changed.
    WriteBack(Option<String>),
    Browse {
        input: String,
    },
}

pub fn show(ui: &mut Ui, plan: &Plan, values: &mut Values, sources: &mut Sources) -> Option<Wish> {
    let mut wish = None;
    let is_changed = plan.parameters.iter().any(|it| values.setting(it).is_some())
        || plan.options.iter().any(|it| values.choice(it) != it.default as usize);
    ui.horizontal(|ui| {
        if !is_changed || ui.available_width() >= HEADING_WIDTH {
            ui.label(theme::caption("Controls"));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if is_changed
                && small(ui, "Keep all")
                    .on_hover_text("Write every changed value into the source")
                    .clicked()
            {
                wish = Some(Wish::WriteBack(None));
            }
            if is_changed
                && small(ui, "Revert all")
                    .on_hover_text("Return to the source's defaults")
                    .clicked()
            {
                values.clear();
            }
        });
    });
    egui::ScrollArea::vertical().id_salt("controls").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.x = VALUE_WIDTH;
        for option in &plan.options {
            let mut is_kept = false;
            ui.push_id(&*option.name, |ui| is_kept = choice(ui, option, values));
            if is_kept {
                wish = Some(Wish::WriteBack(Some(option.name.to_string())));
            }
            ui.add_space(7.0);
        }
        for parameter in &plan.parameters {
            if ui.push_id(&*parameter.name, |ui| uniform(ui, parameter, plan.space, values)).inner {
                wish = Some(Wish::WriteBack(Some(parameter.name.to_string())));
            }
            ui.add_space(7.0);
        }
        for input in plan.inputs.iter().skip(1) {
            if feed(ui, input, sources) {
                wish = Some(Wish::Browse { input: input.name.to_string() });
            }
            ui.add_space(7.0);
        }
        if plan.parameters.is_empty() && plan.options.is_empty() {
            ui.weak("Each uniform gets a control here. For a slider, write:");
            ui.add_space(4.0);
            ui.label(
                RichText::new("#[range(0., 1.)]\nuniform float amount = .5;")
                    .font(theme::SMALL_CODE),
            );
        }
    });
    wish
}

fn small(ui: &mut Ui, label: &str) -> egui::Response {
    ui.add(Button::new(RichText::new(label).small()).small())
}

/// A control's name, with its declaration and doc as a tooltip.
struct Title<'a> {
    name: &'a str,
    ty: String,
    doc: &'a str,
    is_changed: bool,
}

impl Title<'_> {
    /// With a flag, it is a check box.
    fn show(self, ui: &mut Ui, flag: Option<&mut bool>) {
        let label =
            RichText::new(self.name).color(if self.is_changed { theme::GOLD } else { theme::INK });
        let response = match flag {
            Some(flag) => ui.checkbox(flag, label),
            None => ui.add(egui::Label::new(label).truncate().show_tooltip_when_elided(false)),
        };
        response.on_hover_ui(|ui| {
            ui.label(
                RichText::new(format!("{} {}", self.ty, self.name))
                    .font(theme::SMALL_CODE)
                    .color(theme::BLUE),
            );
            if !self.doc.is_empty() {
                ui.label(theme::prose(self.doc, theme::INK));
            }
        });
    }
}

/// A control's first row. Says whether Keep and Revert, which show once it is changed, were clicked.
fn heading(
    ui: &mut Ui,
    label: &str,
    is_changed: bool,
    title: impl FnOnce(&mut Ui),
) -> (bool, bool) {
    let buttons = |ui: &mut Ui| {
        let mut button = |verb: &str, tip: &str| {
            is_changed
                && small(ui, verb)
                    .accessible_name(format!("{verb} {label}"))
                    .on_hover_text(tip)
                    .clicked()
        };
        (
            button("Keep", "Write this value into the source, as the default"),
            button("Revert", "Return to the default"),
        )
    };
    egui::Sides::new().shrink_left().truncate().show(ui, title, buttons).1
}

/// Says whether its value is to be written back.
fn choice(ui: &mut Ui, option: &Choice, values: &mut Values) -> bool {
    let (was, default) = (values.choice(option), option.default as usize);
    let (mut is_on, is_flag) = (was == 1, option.type_name == "bool");
    let title = Title {
        name: &option.name,
        ty: format!("option {}", option.type_name),
        doc: &option.doc,
        is_changed: was != default,
    };
    let (is_kept, is_reverted) = heading(ui, &option.name, was != default, |ui| {
        title.show(ui, is_flag.then_some(&mut is_on))
    });
    let mut index = if is_flag { usize::from(is_on) } else { was };
    if !is_flag {
        let menu = egui::ComboBox::from_id_salt("option").width(ui.available_width());
        menu.show_index(ui, &mut index, option.values.len(), |index| &*option.values[index])
            .accessible_name(&*option.name);
    }
    if index != was || is_reverted {
        values.choose(option, if is_reverted { default } else { index });
    }
    is_kept
}

/// Says whether its value is to be written back.
fn uniform(ui: &mut Ui, parameter: &Parameter, space: Space, values: &mut Values) -> bool {
    let Parameter { name, ty, range, step, color, doc, .. } = parameter;
    let (mut value, is_changed) = (values.get(parameter), values.setting(parameter).is_some());
    let (mut is_on, is_flag) =
        (value == [1.0], ty.length.is_none() && ty.element == Element::Scalar(Scalar::Bool));
    let title = Title { name, ty: format!("uniform {ty}"), doc, is_changed };
    let (is_kept, is_reverted) =
        heading(ui, name, is_changed, |ui| title.show(ui, is_flag.then_some(&mut is_on)));
    if is_flag {
        if value != [f64::from(is_on)] {
            values.set(parameter, &[f64::from(is_on)]);
        }
    } else if let Some(level) = values.level(parameter) {
        ui.add(egui::ProgressBar::new(level).desired_height(6.0));
    } else if values::follows_pointer(parameter) {
        ui.label(
            RichText::new(format!("{:.2}, {:.2}: follows the pointer", value[0], value[1]))
                .small()
                .weak(),
        );
    } else {
        let range = range.or(values::band(parameter).map(|_| (0.0, 1.0)));
        if edit(ui, name, ty, Hints { range, step: *step, is_color: *color, space }, &mut value) {
            values.set(parameter, &value);
        }
    }
    if is_reverted {
        values.set(parameter, &parameter.default);
    }
    is_kept
}

#[derive(Clone, Copy)]
struct Hints {
    range: Option<(f64, f64)>,
    step: Option<f64>,
    is_color: bool,
    space: Space,
}

/// The widgets for a value of any type. Says whether it was changed.
fn edit(ui: &mut Ui, label: &str, ty: &ValueType, hints: Hints, value: &mut [f64]) -> bool {
    let mut has_changed = false;
    match (&ty.element, ty.length) {
        (element, Some(length)) => {
            let single = ValueType::new(element.clone(), None);
            let elements = egui::CollapsingHeader::new(RichText::new(ty.to_string()).weak())
                .id_salt(label)
                .default_open(length <= 4);
            elements.show(ui, |ui| {
                for (index, value) in value.chunks_mut(single.scalars().len().max(1)).enumerate() {
                    ui.label(RichText::new(format!("[{index}]")).small().weak());
                    has_changed |= edit(ui, &format!("{label}[{index}]"), &single, hints, value);
                }
            });
        }
        (Element::Struct(_, fields), None) => {
            let mut rest = value;
            ui.indent(label, |ui| {
                for Field { name: field, ty, range, step, color, doc, .. } in fields {
                    let own = rest.split_off_mut(..ty.scalars().len()).unwrap_or_default();
                    Title { name: field, ty: ty.to_string(), doc, is_changed: false }
                        .show(ui, None);
                    let hints = Hints {
                        range: range.or(hints.range),
                        step: *step,
                        is_color: *color,
                        ..hints
                    };
                    has_changed |= edit(ui, &format!("{label}.{field}"), ty, hints, own);
                    ui.add_space(3.0);
                }
            });
        }
        (Element::Vector(Scalar::Float, 3 | 4), None) if hints.is_color => {
            has_changed = color(ui, label, hints.space, value)
        }
        (Element::Scalar(scalar), None) => {
            has_changed = number(ui, label, *scalar, hints, &mut value[0])
        }
        (Element::Vector(scalar, _), None) => {
            let mut lanes = |ui: &mut Ui| {
                for (lane, value) in "xyzw".chars().zip(value.iter_mut()) {
                    has_changed |= number(ui, &format!("{label}.{lane}"), *scalar, hints, value);
                }
            };
            if hints.range.is_some() { lanes(ui) } else { drop(ui.horizontal_wrapped(lanes)) }
        }
        (Element::Matrix(columns, rows), None) => {
            for row in 0..usize::from(*rows) {
                ui.horizontal(|ui| {
                    ui.spacing_mut().interact_size.x = 40.0;
                    for column in 0..usize::from(*columns) {
                        let value = &mut value[column * usize::from(*rows) + row];
                        has_changed |= number(
                            ui,
                            &format!("{label}[{column}][{row}]"),
                            Scalar::Float,
                            Hints { range: None, ..hints },
                            value,
                        );
                    }
                });
            }
        }
        _ => drop(ui.weak("This type has no control.")),
    }
    has_changed
}

fn number(ui: &mut Ui, label: &str, scalar: Scalar, hints: Hints, value: &mut f64) -> bool {
    let was = *value;
    let is_whole = scalar != Scalar::Float;
    // The shortest digits of the `f32`, rather than those of the `f64` that holds it.
    let digits = move |number: f64, _| {
        if is_whole { format!("{number:.0}") } else { (number as f32).to_string() }
    };
    let response = match (scalar, hints.range) {
        (Scalar::Bool, _) => {
            let mut is_on = was != 0.0;
            let response = ui.checkbox(&mut is_on, (was != 0.0).to_string());
            *value = f64::from(is_on);
            response
        }
        (_, Some((min, max))) => {
            ui.spacing_mut().slider_width = (ui.available_width() - VALUE_WIDTH - 8.0).max(40.0);
            let decimals = if is_whole {
                0
            } else {
                (3.0 - (max - min).log10().floor()).clamp(0.0, 9.0) as usize
            };
            let slider = Slider::new(value, min..=max)
                .clamping(egui::SliderClamping::Edits)
                .custom_formatter(digits);
            ui.add(match hints.step.or(is_whole.then_some(1.0)) {
                Some(step) => slider.step_by(step),
                None => slider.max_decimals(decimals),
            })
        }
        (_, None) => {
            let speed =
                hints.step.unwrap_or(if is_whole { 0.1 } else { (was.abs() / 200.0).max(0.005) });
            ui.add(DragValue::new(value).speed(speed).custom_formatter(digits))
        }
    };
    if is_whole {
        *value = value.round();
    }
    response.accessible_name(label).changed() && value.is_finite() && *value != was
}

fn color(ui: &mut Ui, label: &str, space: Space, value: &mut [f64]) -> bool {
    let mut bytes =
        [0, 1, 2, 3].map(|lane| value.get(lane).map_or(255, |it| color_byte(*it, lane, space)));
    let picked = ui.horizontal(|ui| {
        ui.spacing_mut().interact_size.x = ui.available_width() - VALUE_WIDTH - 14.0;
        let response = match bytes.first_chunk_mut::<3>().filter(|_| value.len() == 3) {
            Some(opaque) => ui.color_edit_button_srgb(opaque),
            None => ui.color_edit_button_srgba_unmultiplied(&mut bytes),
        };
        let digits: String =
            bytes[..value.len()].iter().map(|byte| format!("{byte:02x}")).collect();
        ui.label(RichText::new(format!("#{digits}")).font(theme::SMALL_CODE).weak());
        response.accessible_name(label).changed()
    });
    if picked.inner {
        value.copy_from_slice(&color_components(&bytes[..value.len()], space));
    }
    picked.inner
}

/// The menu for what a named input shows. Says whether a file is to be chosen.
fn feed(ui: &mut Ui, input: &Input, sources: &mut Sources) -> bool {
    let title =
        Title { name: &input.name, ty: "input".to_owned(), doc: &input.doc, is_changed: false };
    heading(ui, &input.name, false, |ui| title.show(ui, None));
    let default =
        if input.kind == InputKind::Depth { "The scene's depth" } else { "The main image" };
    let current = sources.label(&input.name).unwrap_or(default).to_owned();
    let menu = egui::ComboBox::from_id_salt(("input", &*input.name))
        .width(ui.available_width())
        .truncate()
        .selected_text(current);
    let shown = menu.show_ui(ui, |ui| {
        for (label, origin) in [(default, Origin::Default), ("Test card", Origin::TestCard)] {
            if ui.selectable_label(false, label).clicked() {
                sources.choose(&input.name, origin);
            }
        }
        ui.selectable_label(false, "Image or video…").clicked()
    });
    shown.response.accessible_name(&*input.name);
    shown.inner == Some(true)
}
