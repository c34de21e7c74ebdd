//! Runs JavaScript in headless Chromium, with WebGPU and WebGL 2, on a page served from loopback.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(900);

const FLAGS: &[&str] = &[
    "--headless",
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-watchdog",
    "--disable-dev-shm-usage",
    "--no-first-run",
    // The browser talks to our page and to nothing else.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

const PAGE: &str = r#"<!doctype html><meta charset="utf-8"><script type="module">
try {
  const { default: main } = await import("/script.js");
  const inputs = (await (await fetch("/inputs")).text()).split("\0").slice(0, -1);
  const outputs = await main(inputs);
  await fetch("/outputs", { method: "POST", body: outputs.map((text) => text + "\0").join("") });
} catch (error) {
  await fetch("/error", { method: "POST", body: String(error.stack ?? error) });
}
</script>"#;

/// Calls the default export of the module `script` with `inputs`, and returns the strings it gives.
///
/// The function may be `async`. No string may contain NUL. The browser is the program in the
/// variable `CHROMIUM`, or else Chromium or Chrome on `PATH`.
///
/// # Panics
///
/// If there is no browser, or the script throws or does not finish.
pub fn run(script: &str, inputs: &[String]) -> Vec<String> {
    let listener = TcpListener::bind("127.0.0.1:0").expect("cannot listen on loopback");
    listener.set_nonblocking(true).expect("cannot poll the listener");
    let address = listener.local_addr().expect("the listener has no address");
    let inputs: String = inputs.iter().flat_map(|input| [input, "\0"]).collect();
    let mut browser = Browser::open(&format!("http://{address}/"), address.port());

    let (sender, receiver) = mpsc::channel();
    let deadline = Instant::now() + PATIENCE;
    let outcome = thread::scope(|scope| {
        let outcome = loop {
            // A thread for each connection, because Chromium opens spare ones and leaves them idle.
            while let Ok((stream, _)) = listener.accept() {
                scope.spawn(|| serve(stream, script, &inputs, &sender));
            }
            if let Ok(outcome) = receiver.recv_timeout(Duration::from_millis(10)) {
                break outcome;
            }
            if let Ok(Some(status)) = browser.process.try_wait() {
                break Err(format!("the browser ended with {status}\n{}", browser.log()));
            }
            if Instant::now() > deadline {
                break Err(format!("no answer in {PATIENCE:?}\n{}", browser.log()));
            }
        };
        drop(browser);
        outcome
    });
    let outputs = outcome.unwrap_or_else(|error| panic!("the page failed: {error}"));
    outputs.split_terminator('\0').map(String::from).collect()
}

fn serve(
    mut stream: TcpStream,
    script: &str,
    inputs: &str,
    outcome: &Sender<Result<String, String>>,
) -> io::Result<()> {
    stream.set_nonblocking(false)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    let mut reader = BufReader::new(&stream);
    let head = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let head: Vec<_> = head.map(|line| line.to_ascii_lowercase()).collect();
    let length =
        head.iter().find_map(|line| line.strip_prefix("content-length:")?.trim().parse().ok());
    let mut body = String::new();
    reader.take(length.unwrap_or(0)).read_to_string(&mut body)?;

    let path = head.first().and_then(|request| request.split(' ').nth(1)).unwrap_or("");
    let (kind, text) = match path {
        "/" => ("text/html", PAGE),
        "/script.js" => ("text/javascript", script),
        "/inputs" => ("text/plain", inputs),
        _ => ("text/plain", ""),
    };
    if let "/outputs" | "/error" = path {
        let _ = outcome.send(if path == "/error" { Err(body) } else { Ok(body) });
    }
    let headers = format!("Content-Type: {kind}; charset=utf-8\r\nContent-Length: {}", text.len());
    write!(stream, "HTTP/1.1 200 OK\r\nConnection: close\r\n{headers}\r\n\r\n{text}")
}

/// A browser with a profile of its own. Both end when it is dropped.
struct Browser {
    process: Child,
    profile: PathBuf,
}

impl Browser {
    fn open(url: &str, port: u16) -> Self {
        let profile =
            std::env::temp_dir().join(format!("tinsl-browser-{}-{port}", std::process::id()));
        fs::create_dir(&profile).expect("cannot make a folder for the browser's profile");
        let mut profile_flag = OsString::from("--user-data-dir=");
        profile_flag.push(&profile);
        let programs = match std::env::var_os("CHROMIUM") {
            Some(program) => vec![program],
            None => ["chromium", "chromium-browser", "google-chrome"].map(OsString::from).into(),
        };
        let process = programs.iter().find_map(|program| {
            Command::new(program)
                .args(FLAGS)
                // Chromium refuses to start as root with its sandbox on.
                .args(is_owned_by_root(&profile).then_some("--no-sandbox"))
                .arg(&profile_flag)
                .arg(url)
                .stdin(Stdio::null())
                .stdout(Stdio::null())
                .stderr(File::create(profile.join("stderr")).ok()?)
                .spawn()
                .ok()
        });
        let Some(process) = process else {
            let _ = fs::remove_dir_all(&profile);
            panic!(
                "cannot start any of {programs:?}: install Chromium, or set CHROMIUM to its path"
            );
        };
        Self { process, profile }
    }

    fn log(&self) -> String {
        fs::read_to_string(self.profile.join("stderr")).unwrap_or_default()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
        // Its other processes take a moment to notice, and may write to the profile until then.
        for _ in 0..20 {
            thread::sleep(Duration::from_millis(100));
            if fs::remove_dir_all(&self.profile).is_ok() {
                break;
            }
        }
    }
}

#[cfg(unix)]
fn is_owned_by_root(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| std::os::unix::fs::MetadataExt::uid(&metadata) == 0)
}

#[cfg(not(unix))]
fn is_owned_by_root(_: &Path) -> bool {
    false
}
