//! A user's crate, for what a snapshot cannot show.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::{env, fs};

use serde_json::Value;

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// Where trybuild builds. Sharing it means that wgpu is checked once.
pub fn build_folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let output = cargo().args(["metadata", "--no-deps", "--format-version=1"]).output();
        let metadata: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        Path::new(metadata["target_directory"].as_str().unwrap()).join("tests/trybuild")
    });
    &FOLDER
}

fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// An error or a warning from rustc.
#[derive(Debug)]
pub struct Message {
    pub is_error: bool,
    pub file: String,
    pub line: usize,
    pub text: String,
    pub rendered: String,
}

pub struct Project(PathBuf);

impl Project {
    /// A library that depends on `tinsl` under the name `dependency`.
    pub fn new(name: &str, edition: &str, dependency: &str) -> Self {
        let project = Self(build_folder().join(name));
        let _ = fs::remove_dir_all(&project.0);
        let workspace = fs::read_to_string(root().join("Cargo.toml")).unwrap();
        let profiles = &workspace[workspace.find("[profile.").unwrap()..];
        let profiles = profiles.split("\n[[").next().unwrap();
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = {edition:?}\n\n[workspace]\n\n\
             [dependencies.{dependency}]\npackage = \"tinsl\"\npath = {:?}\n\
             default-features = false\nfeatures = [\"wgpu-31\"]\n\n{profiles}",
            root()
        );
        project.write("Cargo.toml", manifest);
        project.write("Cargo.lock", fs::read(root().join("Cargo.lock")).unwrap());
        project
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Runs a subcommand such as `check`, and returns what rustc said about this crate.
    pub fn messages(&self, subcommand: &[&str]) -> Vec<Message> {
        // These are trybuild's flags: with any others, cargo would check every dependency again.
        let flags = r#"["--cfg","trybuild","--verbose","--diagnostic-width=140","-A","dead_code"]"#;
        let output = self.cargo(
            &[
                subcommand,
                &["--message-format=json", "--target", &HOST],
                &[&format!("--config=build.rustflags={flags}")],
                &[&format!("--config=target.{}.rustflags={flags}", *HOST)],
            ]
            .concat(),
        );
        let lines = output.stdout.split(|&byte| byte == b'\n');
        let messages: Vec<_> = (lines.filter_map(|line| serde_json::from_slice(line).ok()))
            .filter(|line: &Value| line["manifest_path"].as_str().is_some_and(|it| self.owns(it)))
            .filter_map(|line| Message::read(&line["message"]))
            .collect();
        let has_errors = messages.iter().any(|message| message.is_error);
        assert_eq!(output.status.success(), !has_errors, "{}", text(&output.stderr));
        messages
    }

    #[track_caller]
    pub fn assert_clean(&self, subcommand: &[&str]) {
        let messages = self.messages(subcommand);
        let shown: String = messages.iter().map(|message| message.rendered.as_str()).collect();
        assert!(messages.is_empty(), "{shown}");
    }

    pub fn cargo(&self, arguments: &[&str]) -> Output {
        let mut command = cargo();
        command.current_dir(&self.0).env("CARGO_TARGET_DIR", build_folder());
        command.env_remove("RUSTFLAGS").env("CARGO_INCREMENTAL", "0");
        command.args(arguments).arg("--offline").output().unwrap()
    }

    fn owns(&self, manifest: &str) -> bool {
        Path::new(manifest).parent().and_then(Path::file_name) == self.0.file_name()
    }
}

static HOST: LazyLock<String> = LazyLock::new(|| {
    let version = text(&cargo().arg("-vV").output().unwrap().stdout);
    version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap().to_owned()
});

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

impl Message {
    /// Summaries, such as the count of errors, have no place and are left out.
    fn read(message: &Value) -> Option<Self> {
        let place = message["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
        Some(Self {
            is_error: message["level"] == "error",
            file: place["file_name"].as_str()?.replace('\\', "/"),
            line: place["line_start"].as_u64()? as usize,
            text: message["message"].as_str()?.to_owned(),
            rendered: message["rendered"].as_str()?.to_owned(),
        })
    }
}
