//! Hot reloading.
//!
//! Each effect is pointed at a copy of its source in a temporary folder, which the test then edits.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use tinsl::__private::{Origin, Place};
use tinsl::headless::Gpu;
use tinsl::{Effect, Reload};

use super::{create, frame};
use crate::harness::{BLUE, Picture};

on_each_backend!(
    an_edit_to_one_pass_of_eight_builds_one_pipeline,
    values_and_textures_survive_while_the_layout_moves,
    a_bad_edit_keeps_the_last_good_effect,
    imports_and_saves_by_renaming_are_followed,
    an_inline_effect_is_found_in_its_rust_file,
    untouched_sources_bring_no_news,
);

tinsl::tinsl! {
    effect Eight = "tests/gpu/macros/effects/eight_passes.tinsl";
    effect Counter = "tests/gpu/macros/effects/counter.tinsl";
    effect Importer {
        import "tests/gpu/macros/effects/paint.tinsl" as paint;
        { paint::coat(); }
    }
    effect Inline {
        /// Odd spacing and /* nested /* comments */ */ make no difference.
        uniform float r#type = .2;
        { vec4(type, 2. * .2, - -0., 1.); /* } /* } */ */ }
    }
}

const COUNTER: &str = "tests/gpu/macros/effects/counter.tinsl";

/// An effect that watches copies of its files.
struct Watched<E> {
    effect: E,
    origin: Origin,
    folder: tempfile::TempDir,
}

impl<E: Effect> Watched<E> {
    fn new(gpu: &Gpu, files: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for file in files {
            let copy = folder.path().join(file);
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(file), copy).unwrap();
        }
        let place = match E::__ORIGIN.place {
            Place::Inline { label, line, .. } => Place::Inline { file: file!(), label, line },
            place => place,
        };
        let origin =
            Origin { folder: folder.path().display().to_string().leak(), place, ..E::__ORIGIN };
        let mut watched = Self { effect: create(gpu), origin, folder };
        assert_eq!(watched.poll(), None);
        watched
    }

    fn poll(&mut self) -> Option<Reload> {
        tinsl::__private::poll(self.effect.__instance_mut(), self.origin, E::PLAN)
    }

    #[track_caller]
    fn news(&mut self) -> Reload {
        let deadline = Instant::now() + Duration::from_secs(60);
        loop {
            if let Some(news) = self.poll() {
                return news;
            }
            assert!(Instant::now() < deadline, "the edit was never noticed");
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// Replaces the first `old` in a file, and waits for the outcome.
    #[track_caller]
    fn edit(&mut self, file: &str, old: &str, new: &str) -> Reload {
        let (path, draft) = (self.folder.path().join(file), self.folder.path().join("draft"));
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains(old), "{old} is not in {file}");
        fs::write(&draft, text.replacen(old, new, 1)).unwrap();
        fs::rename(draft, path).unwrap();
        self.news()
    }

    /// Makes an edit that must be taken, and returns how many pipelines it took.
    #[track_caller]
    fn apply(&mut self, file: &str, old: &str, new: &str) -> usize {
        match self.edit(file, old, new) {
            Reload::Applied { pipelines_built, .. } => pipelines_built,
            other => panic!("{other}"),
        }
    }
}

fn an_edit_to_one_pass_of_eight_builds_one_pipeline(gpu: &Gpu) {
    let file = "tests/gpu/macros/effects/eight_passes.tinsl";
    let mut eight = Watched::<Eight>::new(gpu, &[file]);
    let input = Picture::flat([4, 4], [0.8; 4]).upload(gpu);
    frame(gpu, &mut eight.effect, &input).assert_flat([0.8; 4]);
    let before = eight.effect.runner().stats();
    assert_eq!((before.draws, before.pipelines_built), (8, 8));

    // The new line moves every later pass in the file too.
    assert_eq!(eight.apply(file, "* 1.000;", "*\n.5;"), 1);
    frame(gpu, &mut eight.effect, &input).assert_flat([0.4; 4]);
    let after = eight.effect.runner().stats();
    assert_eq!((after.pipelines_built, after.textures), (9, before.textures));
}

fn values_and_textures_survive_while_the_layout_moves(gpu: &Gpu) {
    let mut counter = Watched::<Counter>::new(gpu, &[COUNTER]);
    counter.effect.set_green(0.6);
    counter.effect.set_opaque(true);
    frame(gpu, &mut counter.effect, ()).assert_flat([0.2, 0.6, 0.0, 1.0]);

    let moved = "uniform mat4 padding := mat4(1.);\nuniform float green;\nuniform float rate = .4;";
    counter.apply(COUNTER, "uniform float rate = .2;\nuniform float green;", moved);
    assert_eq!(counter.effect.uniforms(), CounterUniforms { rate: 0.4, green: 0.6 });
    frame(gpu, &mut counter.effect, ()).assert_flat([0.6, 0.6, 0.0, 1.0]);

    counter.effect.set_rate(0.2);
    counter.effect.set_opaque(false);
    counter.apply(COUNTER, "green * 0.", "green / 3.");
    frame(gpu, &mut counter.effect, ()).assert_flat([0.8, 0.6, 0.2, 0.0]);
    assert_eq!(counter.effect.blueness(), 0.6 / 3.0);
}

fn a_bad_edit_keeps_the_last_good_effect(gpu: &Gpu) {
    let mut counter = Watched::<Counter>::new(gpu, &[COUNTER]);
    let news = counter.edit(COUNTER, "+ rate", "+ rat");
    let Reload::Broken { diagnostics, .. } = &news else { panic!("{news}") };
    let error = diagnostics.iter().find(|it| it.is_error).unwrap();
    assert_eq!((error.code, &*error.file, error.line, error.column), ("T0201", COUNTER, 8, 18));
    assert!(news.to_string().contains("frag1.r + rat,"), "{news}");
    frame(gpu, &mut counter.effect, ()).assert_flat([0.2, 0.0, 0.0, 0.0]);

    // Going back to the running source is news too, so that a host can clear its message.
    assert_eq!(counter.apply(COUNTER, "+ rat", "+ rate"), 0);

    let news = counter.edit(COUNTER, "uniform float green;", "uniform int more; def green .5");
    let Reload::NeedsRebuild { changes, .. } = &news else { panic!("{news}") };
    assert_eq!(changes[..], ["removed `uniform float green`", "added `uniform int more`"]);
    assert!(news.to_string().contains("a rebuild is needed"), "{news}");

    fs::remove_file(counter.folder.path().join(COUNTER)).unwrap();
    let news = counter.news();
    assert!(matches!(&news, Reload::Failed { reason, .. } if reason.contains(COUNTER)), "{news}");
    frame(gpu, &mut counter.effect, ()).assert_flat([0.4, 0.0, 0.0, 0.0]);

    let source = include_str!("effects/counter.tinsl").replace("+ rate", "+ rate + frag.r");
    fs::write(counter.folder.path().join(COUNTER), source).unwrap();
    assert!(counter.news().to_string().contains("no longer takes `()`"));
}

fn imports_and_saves_by_renaming_are_followed(gpu: &Gpu) {
    let thin = "tests/gpu/macros/effects/thin.tinsl";
    let files = [file!(), "tests/gpu/macros/effects/paint.tinsl", thin];
    let mut importer = Watched::<Importer>::new(gpu, &files);
    importer.effect.set_paint_can(ImporterCan { color: [0.0, 0.0, 2.0] });
    frame(gpu, &mut importer.effect, ()).assert_flat(BLUE);
    importer.apply(thin, "2.", "5.");
    frame(gpu, &mut importer.effect, ()).assert_flat([0.0, 0.0, 0.4, 1.0]);

    let import = "import \"later.tinsl\" as later;\npub fn halved(vec3 c) { return later::k * c";
    let news = importer.edit(thin, "pub fn halved(vec3 c) { return c", import);
    assert!(matches!(news, Reload::Broken { .. }), "{news}");
    let later = importer.folder.path().join(thin).with_file_name("later.tinsl");
    fs::write(later, "pub def k 2.").unwrap();
    assert!(matches!(importer.news(), Reload::Applied { .. }));
    frame(gpu, &mut importer.effect, ()).assert_flat([0.0, 0.0, 0.8, 1.0]);
}

fn an_inline_effect_is_found_in_its_rust_file(gpu: &Gpu) {
    let mut inline = Watched::<Inline>::new(gpu, &[file!()]);
    frame(gpu, &mut inline.effect, ()).assert_flat([0.2, 0.4, 0.0, 1.0]);
    assert_eq!(inline.apply(file!(), "2. * .2", "3. * .2"), 1);
    frame(gpu, &mut inline.effect, ()).assert_flat([0.2, 0.6, 0.0, 1.0]);

    let news = inline.edit(file!(), "3. * .2", "three");
    let Reload::Broken { diagnostics, .. } = &news else { panic!("{news}") };
    let line = include_str!("live.rs").lines().nth(diagnostics[0].line as usize - 1).unwrap();
    assert!(line[diagnostics[0].column as usize - 1..].starts_with("2. * .2"), "{news}");
    assert_eq!(diagnostics[0].file, file!());
}

fn untouched_sources_bring_no_news(gpu: &Gpu) {
    let (mut inline, mut counter) = (create::<Inline>(gpu), create::<Counter>(gpu));
    let objects = counter.runner().stats().objects_created;
    for _ in 0..30 {
        assert_eq!((inline.reload(), counter.reload()), (None, None));
        std::thread::sleep(Duration::from_millis(10));
    }
    assert_eq!(counter.runner().stats().objects_created, objects);
}
