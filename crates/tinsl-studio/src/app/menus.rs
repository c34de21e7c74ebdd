//! The menu bar and the keyboard's shortcuts.

use eframe::egui::{self, Button, Key, KeyboardShortcut, Modifiers, Ui};

use super::Studio;
use super::dialogs::{Dialog, Purpose};
use super::files::Next;
use crate::examples::EXAMPLES;
use crate::stage::sources::{MAIN, Origin};

struct Command {
    label: &'static str,
    shortcut: KeyboardShortcut,
    run: fn(&mut Studio),
}

const fn command(
    label: &'static str,
    modifiers: Modifiers,
    key: Key,
    run: fn(&mut Studio),
) -> Command {
    Command { label, shortcut: KeyboardShortcut::new(modifiers, key), run }
}

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

const FILE: [Command; 7] = [
    command("New", CTRL, Key::N, |studio| studio.ask_for(Next::Blank)),
    command("Open…", CTRL, Key::O, |studio| studio.browse(Purpose::Open)),
    command("Save", CTRL, Key::S, |studio| studio.save(None)),
    command("Save as…", CTRL_SHIFT, Key::S, |studio| studio.browse(Purpose::SaveAs(None))),
    command("Export PNG…", CTRL, Key::E, |studio| studio.browse(Purpose::Export)),
    command("Copy as a tinsl! block", CTRL, Key::R, Studio::copy_as_rust),
    command("Quit", CTRL, Key::Q, |studio| studio.ask_for(Next::Close)),
];

const RUN: [Command; 4] = [
    command("Run now", CTRL, Key::Enter, |studio| studio.is_run_wanted = true),
    command("Pause or play", Modifiers::NONE, Key::F5, |studio| studio.stage.is_playing ^= true),
    command("Step one frame", Modifiers::NONE, Key::F6, |studio| studio.stage.step()),
    command("Reset textures and time", Modifiers::NONE, Key::F7, |studio| studio.stage.reset()),
];

const SIZES: [(&str, Option<[u32; 2]>); 4] = [
    ("The source's own", None),
    ("360 rows", Some([640, 360])),
    ("720 rows", Some([1280, 720])),
    ("1080 rows", Some([1920, 1080])),
];

impl Studio {
    pub(super) fn shortcuts(&mut self) {
        // Backwards, because Ctrl+S also matches with Shift held.
        for command in FILE.iter().chain(&RUN).rev() {
            if self.ctx.input_mut(|input| input.consume_shortcut(&command.shortcut)) {
                (command.run)(self);
            }
        }
    }

    pub(super) fn menus(&mut self, ui: &mut Ui) {
        ui.menu_button("File", |ui| self.commands(ui, &FILE));
        ui.menu_button("Examples", |ui| {
            for (index, example) in EXAMPLES.iter().enumerate() {
                if ui.button(example.title).on_hover_text(example.about()).clicked() {
                    self.ask_for(Next::Example(index));
                }
            }
        });
        ui.menu_button("Input", |ui| self.input_menu(ui));
        ui.menu_button("Run", |ui| {
            let mut is_automatic = !self.is_manual;
            if ui.checkbox(&mut is_automatic, "Run on every edit").changed() {
                (self.is_manual, self.is_run_wanted) = (!is_automatic, is_automatic);
            }
            ui.separator();
            self.commands(ui, &RUN);
        });
    }

    fn commands(&mut self, ui: &mut Ui, commands: &[Command]) {
        for command in commands {
            let button = Button::new(command.label)
                .shortcut_text(self.ctx.format_shortcut(&command.shortcut));
            if ui.add(button).accessible_name(command.label).clicked() {
                (command.run)(self);
            }
        }
    }

    fn input_menu(&mut self, ui: &mut Ui) {
        let heading = |ui: &mut Ui, text| ui.label(crate::theme::caption(text));
        heading(ui, "Picture");
        for (label, origin) in
            [("Animated scene", Origin::Default), ("Test card", Origin::TestCard)]
        {
            if ui.button(label).clicked() {
                self.stage.sources.choose(MAIN, origin);
            }
        }
        if ui.button("Image or video…").clicked() {
            self.browse(Purpose::Input(MAIN.to_owned()));
        }
        if ui.button("Camera…").clicked() {
            self.dialog = Some(Dialog::Device { is_camera: true, name: String::new() });
        }
        ui.separator();
        heading(ui, "Sound, for fft0 to fft127");
        if ui
            .add_enabled(self.stage.sources.sound_label().is_some(), egui::Button::new("No sound"))
            .clicked()
        {
            self.stage.sources.listen(None);
        }
        if ui.button("Sound file…").clicked() {
            self.browse(Purpose::Sound);
        }
        if ui.button("Microphone…").clicked() {
            self.dialog = Some(Dialog::Device { is_camera: false, name: String::new() });
        }
        ui.separator();
        heading(ui, "Size of the output");
        for (label, size) in SIZES {
            if ui.radio(self.stage.size() == size, label).clicked() {
                self.stage.set_size(size);
            }
        }
    }
}
