//! The tab for weaves: which one is on show, and the menu of nodes to add.

use eframe::egui::{self, Button, RichText, Ui, vec2};
use tinsl_compiler::source::ROOT;
use tinsl_compiler::weaving::Weave;

use super::weave_canvas::{Canvas, Selection};
use crate::compile::Checked;
use crate::text::catalog::{self, Item, Kind};
use crate::text::weave::Change;
use crate::theme;

#[derive(Default)]
pub struct WeavePanel {
    index: usize,
    canvas: Canvas,
    filter: String,
}

/// The weaves in the text itself, which can be edited.
pub fn weaves(checked: &Checked) -> Vec<&Weave> {
    checked.compilation.weaving.weaves.iter().filter(|weave| weave.span.source == ROOT).collect()
}

impl WeavePanel {
    pub fn current<'a>(&self, checked: &'a Checked) -> Option<&'a Weave> {
        let weaves = weaves(checked);
        weaves.get(self.index).or(weaves.first()).copied()
    }

    /// Laid out from right to left.
    pub fn toolbar(&mut self, ui: &mut Ui, checked: &Checked) -> Option<Change> {
        let (weaves, weave) = (weaves(checked), self.current(checked)?);
        let mut change = None;
        let button =
            ui.button("Add node").on_hover_text("On the selected arrow, or else at the end");
        let menu = egui::Popup::menu(&button)
            .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        menu.show(|ui| change = self.menu(ui, checked, weave, button.clicked()));
        let selection = self.canvas.selection;
        if ui
            .add_enabled(selection.is_some(), Button::new("Delete"))
            .on_hover_text("The selected arrow or node")
            .clicked()
        {
            change = self.canvas.selection.take().map(Selection::deletion);
        }
        if weaves.len() > 1 {
            let sources = &checked.compilation.sources;
            self.index = self.index.min(weaves.len() - 1);
            let place = |index: usize| {
                format!("line {}", sources[ROOT].position(weaves[index].span.start).0)
            };
            let menu = egui::ComboBox::from_id_salt("weave").show_index(
                ui,
                &mut self.index,
                weaves.len(),
                place,
            );
            if menu.accessible_name("Which weave").changed() {
                self.canvas.selection = None;
            }
        }
        ui.add(
            egui::Label::new(
                RichText::new("Drag from a dot to connect; drag an arrow to move it").weak(),
            )
            .truncate(),
        );
        change
    }

    pub fn show(&mut self, ui: &mut Ui, checked: &Checked) -> Option<Change> {
        let Some(weave) = self.current(checked) else {
            theme::margin( 12, 10).show(ui, |ui| {
                ui.label(theme::prose("A `weave` is a graph of functions that finds its own arguments. Write one to edit it here:", theme::FAINT));
                ui.label(RichText::new("fn scene() { return frag; }\n{ weave { scene; }; }").font(theme::CODE));
            });
            return None;
        };
        self.canvas.show(ui, weave, checked)
    }

    fn menu(
        &mut self,
        ui: &mut Ui,
        checked: &Checked,
        weave: &Weave,
        is_opening: bool,
    ) -> Option<Change> {
        ui.set_width(300.0);
        let field = ui.add(
            egui::TextEdit::singleline(&mut self.filter)
                .hint_text("Find a function")
                .desired_width(f32::INFINITY),
        );
        if is_opening {
            self.filter.clear();
            ui.data_mut(|data| data.insert_temp(field.id, true));
        }
        // A popup is first laid out unseen, and cannot take the keyboard until it shows.
        if !ui.is_sizing_pass()
            && ui.is_visible()
            && ui.data_mut(|data| data.remove_temp::<bool>(field.id)).is_some()
        {
            field.request_focus();
        }
        let own = catalog::items(&checked.text()[..weave.span.start as usize]);
        let imported = catalog::imports(checked.text());
        let is_file = |alias: &str| {
            imported
                .iter()
                .any(|it| it.alias == alias && matches!(it.target, catalog::Target::File(_)))
        };
        let files: Vec<_> = catalog::modules(checked.text(), Some(checked))
            .into_iter()
            .filter(|module| is_file(&module.alias))
            .collect();
        let offers = own.iter().map(|item| (None, item.name.clone(), item));
        let offers = offers.chain(files.iter().flat_map(|module| {
            module.items.iter().map(|item| (None, format!("{}::{}", module.alias, item.name), item))
        }));
        let offers = offers.chain(catalog::library().iter().flat_map(|(module, items)| {
            items.iter().map(move |item| (Some(*module), format!("{module}::{}", item.name), item))
        }));
        let filter = self.filter.to_lowercase();
        let is_offered = |(_, name, item): &(_, String, &Item)| {
            item.kind == Kind::Function
                && name.to_lowercase().contains(&filter)
                && weave.nodes.iter().all(|node| node.name != *name)
        };
        let mut offers: Vec<_> = offers.filter(is_offered).collect();
        // Most of the library's nodes are wanted for their colour.
        offers.sort_by_key(|(module, _, item)| {
            module.is_some() && !item.signature.starts_with("vec4")
        });
        let mut takes_first =
            field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let mut change = None;
        egui::ScrollArea::vertical()
            .max_height(240.0)
            .min_scrolled_height(240.0)
            .auto_shrink(false)
            .show(ui, |ui| {
                for (module, name, item) in offers {
                    let row = ui.add(
                        Button::new(RichText::new(&name).font(theme::CODE))
                            .min_size(vec2(ui.available_width(), 0.0)),
                    );
                    let row = row.on_hover_ui(|ui| {
                        ui.label(
                            RichText::new(&item.signature)
                                .font(theme::SMALL_CODE)
                                .color(theme::BLUE),
                        );
                        ui.label(theme::prose(&item.doc, theme::INK));
                    });
                    if row.clicked() || std::mem::take(&mut takes_first) {
                        let on = self.canvas.selection.take().and_then(Selection::arrow);
                        change = Some(Change::Add {
                            module,
                            function: if module.is_some() { item.name.clone() } else { name },
                            on,
                        });
                        ui.close();
                    }
                }
            });
        change
    }
}
