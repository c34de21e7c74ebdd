//! The window example, on a virtual screen.

#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const WIDTH: usize = 1024;
const HEIGHT: usize = 600;

/// A process that ends with the test, however that ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and Vulkan"]
fn the_window_example_fills_its_window_at_every_size() {
    let program = build_example();
    for backend in ["gl", "vulkan"] {
        let folder = tempfile::tempdir().unwrap();
        let (_server, display) = start_server(folder.path());
        let mut example = Command::new(&program);
        example.env("DISPLAY", &display).env("WGPU_BACKEND", backend).env_remove("WAYLAND_DISPLAY");
        let mut example = Running(example.spawn().unwrap());

        let xdotool = |arguments: &[&str]| {
            let mut command = Command::new("xdotool");
            command
                .args(["search", "--name", "Tinsl ink"])
                .args(arguments)
                .env("DISPLAY", &display);
            assert!(command.status().expect("install xdotool").success());
        };
        let mut wait_for = |what: &str, is_shown: &dyn Fn(&Screenshot) -> bool| {
            let deadline = Instant::now() + Duration::from_secs(60);
            while !is_shown(&Screenshot::take(folder.path())) {
                assert_eq!(example.0.try_wait().unwrap(), None, "the example ended on {backend}");
                assert!(Instant::now() < deadline, "never saw {what} on {backend}");
                std::thread::sleep(Duration::from_millis(100));
            }
        };
        let is_ink = |screen: &Screenshot, x, y| screen.at(x, y).iter().any(|level| *level > 150);
        let is_lit = |screen: &Screenshot, x, y| screen.at(x, y) != [0; 3];

        wait_for("the first frame", &|screen| is_lit(screen, 959, 539));
        for (width, height) in [(300, 500), (1, 1), (1000, 100)] {
            xdotool(&["windowsize", &width.to_string(), &height.to_string()]);
            wait_for("the new size", &|screen| {
                let (right, bottom) = (width - 1, height - 1);
                is_lit(screen, right, bottom)
                    && !is_lit(screen, width, bottom)
                    && !is_lit(screen, right, height)
            });
        }
        xdotool(&["mousemove", "--window", "%1", "900", "20"]);
        wait_for("ink at the top right", &|screen| is_ink(screen, 900, 20));
    }
}

/// Returns the path of the program, which depends on how cargo is set up.
fn build_example() -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--package", "tinsl", "--example", "window", "--message-format=json"]);
    let output = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages = String::from_utf8(output.stdout).unwrap();
    let (_, rest) = messages.rsplit_once(r#""executable":""#).unwrap();
    rest.split('"').next().unwrap().to_owned()
}

/// Starts a server on a free display, with its screen in a file in `folder`.
fn start_server(folder: &Path) -> (Running, String) {
    let mut command = Command::new("Xvfb");
    command.args([
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-nocursor",
        "-br",
        "-screen",
        "0",
        &format!("{WIDTH}x{HEIGHT}x24"),
        "-fbdir",
    ]);
    let mut server =
        Running(command.arg(folder).stdout(Stdio::piped()).spawn().expect("install xvfb"));
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    assert!(!number.trim().is_empty(), "Xvfb did not start");
    (server, format!(":{}", number.trim()))
}

/// A file in XWD format, which ends with rows of blue, green, red and a spare byte.
struct Screenshot(Vec<u8>);

impl Screenshot {
    fn take(folder: &Path) -> Self {
        Self(std::fs::read(folder.join("Xvfb_screen0")).unwrap())
    }

    fn at(&self, x: usize, y: usize) -> &[u8] {
        &self.0[self.0.len() - 4 * ((HEIGHT - y) * WIDTH - x)..][..3]
    }
}
