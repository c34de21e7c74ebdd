//! A file browser, which needs no system toolkit.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use eframe::egui::{self, Button, Key, RichText, Ui, vec2};
use tinsl_media::describe_io;

use crate::theme;

const WIDTH: f32 = 520.0;

pub struct Browser {
    title: &'static str,
    /// What is listed unless all files are asked for. A name to save under gets the first.
    extensions: &'static [&'static str],
    is_saving: bool,
    /// A folder, and after its last separator a file's name.
    typed: String,
    shows_all: bool,
    listing: Option<(String, Result<Vec<Entry>, String>)>,
    /// The existing file that the user has been asked about replacing.
    replacing: Option<PathBuf>,
    wants_focus: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    is_file: bool,
    order: String,
    name: String,
}

pub enum Outcome {
    Chosen(PathBuf),
    Cancelled,
}

impl Browser {
    /// With a name to suggest, it is for saving.
    pub fn new(
        title: &'static str,
        extensions: &'static [&'static str],
        folder: &Path,
        name: Option<&str>,
    ) -> Self {
        let typed = folder.join(name.unwrap_or_default()).to_string_lossy().into_owned();
        Self {
            title,
            extensions,
            is_saving: name.is_some(),
            typed,
            shows_all: false,
            listing: None,
            replacing: None,
            wants_focus: true,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Outcome> {
        ui.set_width(WIDTH);
        ui.heading(self.title);
        let field = ui
            .add(egui::TextEdit::singleline(&mut self.typed).font(theme::CODE).desired_width(WIDTH))
            .accessible_name("Path");
        let mut is_confirmed =
            field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if field.changed() {
            self.replacing = None;
        }
        if std::mem::take(&mut self.wants_focus) || is_confirmed {
            field.request_focus();
            let mut state = egui::TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
            let [start, end] = [self.split().0, &self.typed].map(egui::text::CCursor::end_of_str);
            state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
            state.store(ui.ctx(), field.id);
        }
        is_confirmed |= theme::margin(4, 4).fill(theme::WELL).show(ui, |ui| self.list(ui)).inner;
        if let Some(path) = &self.replacing {
            ui.label(theme::prose(&format!("`{}` exists already.", path.display()), theme::GOLD));
        }
        let mut is_cancelled = false;
        ui.horizontal(|ui| {
            let verb = if self.replacing.is_some() {
                "Replace"
            } else if self.is_saving {
                "Save"
            } else {
                "Open"
            };
            is_confirmed |= ui.button(verb).clicked();
            is_cancelled = ui.button("Cancel").clicked();
            if ui.checkbox(&mut self.shows_all, "All files").changed() {
                self.listing = None;
            }
        });
        if is_cancelled {
            Some(Outcome::Cancelled)
        } else {
            is_confirmed.then(|| self.confirm()).flatten().map(Outcome::Chosen)
        }
    }

    fn confirm(&mut self) -> Option<PathBuf> {
        let mut path = expand(&self.typed);
        if path.is_dir() || self.split().1.is_empty() {
            self.enter(&path, "");
            return None;
        }
        if self.is_saving && path.extension().is_none() {
            path.set_extension(self.extensions[0]);
        }
        if self.is_saving && path.exists() && self.replacing.as_ref() != Some(&path) {
            self.replacing = Some(path);
            return None;
        }
        Some(path)
    }

    fn enter(&mut self, folder: &Path, name: &str) {
        self.typed = folder.join(name).to_string_lossy().into_owned();
        (self.replacing, self.wants_focus) = (None, true);
    }

    fn split(&self) -> (&str, &str) {
        self.typed.split_at(self.typed.rfind(is_separator).map_or(0, |at| at + 1))
    }

    /// Says whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let (folder, name) = (self.split().0.to_owned(), self.split().1.to_owned());
        let path = std::path::absolute(expand(&folder).join(".")).unwrap_or_default();
        let listing = self
            .listing
            .take()
            .filter(|(listed, _)| *listed == folder)
            .unwrap_or_else(|| (folder, self.read(&path)));
        let mut is_confirmed = false;
        let height = (ui.ctx().content_rect().height() - 220.0).clamp(100.0, 300.0);
        let scroll = egui::ScrollArea::vertical()
            .id_salt(&listing.0)
            .max_height(height)
            .min_scrolled_height(height)
            .auto_shrink(false);
        match &listing.1 {
            Err(cause) => drop(scroll.show(ui, |ui| ui.colored_label(theme::GOLD, cause))),
            Ok(entries) => drop(scroll.show_rows(
                ui,
                ui.spacing().interact_size.y,
                entries.len(),
                |ui, rows| {
                    for entry in &entries[rows] {
                        let label = match entry.is_file {
                            true => RichText::new(&entry.name),
                            false => RichText::new(format!("{}{MAIN_SEPARATOR}", entry.name))
                                .color(theme::BLUE),
                        };
                        let row = ui.add(
                            Button::selectable(entry.name == name, label)
                                .right_text("")
                                .min_size(vec2(ui.available_width(), 0.0)),
                        );
                        let kept = if self.is_saving { &name } else { "" };
                        match (row.clicked(), entry.is_file) {
                            (true, true) => self.enter(&path, &entry.name),
                            (true, false) if entry.name == ".." => {
                                self.enter(path.parent().unwrap_or(&path), kept)
                            }
                            (true, false) => self.enter(&path.join(&entry.name), kept),
                            (false, _) => {}
                        }
                        is_confirmed |= entry.is_file && entry.name == name && row.double_clicked();
                    }
                },
            )),
        }
        self.listing = Some(listing);
        is_confirmed
    }

    fn read(&self, folder: &Path) -> Result<Vec<Entry>, String> {
        let listed = std::fs::read_dir(folder)
            .map_err(|error| format!("Cannot list this folder: {}.", describe_io(&error)))?;
        let entry = |found: std::fs::DirEntry| {
            let (name, is_file) = (found.file_name().into_string().ok()?, !found.path().is_dir());
            let is_wanted = !name.starts_with('.')
                && (!is_file || has_extension(Path::new(&name), self.extensions));
            (self.shows_all || is_wanted).then(|| Entry {
                is_file,
                order: name.to_lowercase(),
                name,
            })
        };
        let mut entries: Vec<_> = listed.flatten().filter_map(entry).collect();
        entries.push(Entry { is_file: false, order: String::new(), name: "..".to_owned() });
        entries.sort();
        Ok(entries)
    }
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|wanted| own.eq_ignore_ascii_case(wanted)))
}

/// Reads a leading `~` as the home folder.
fn expand(typed: &str) -> PathBuf {
    match (Path::new(typed).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => typed.into(),
    }
}
