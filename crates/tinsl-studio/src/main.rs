//! The `tinsl-studio` program.

use std::ffi::OsString;
use std::process::ExitCode;

use tinsl_studio::{Launch, open_window, recovery_folder};

const USAGE: &str = "\
A live editor for Tinsl effects

Usage: tinsl-studio [OPTIONS] [FILE]

Arguments:
  [FILE]  The effect to edit, which need not exist yet. Without one, a menu of examples opens

Options:
  -i, --image <FILE>  An image or a video to apply the effect to
      --manual        Run nothing until Ctrl+Enter is pressed
  -h, --help          Print this help
  -V, --version       Print the version";

enum Request {
    Open(Launch),
    Print(&'static str),
}

fn main() -> ExitCode {
    match parse(std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => println!("{text}"),
        Ok(Request::Open(launch)) => {
            if let Err(message) = open_window(launch, |studio| Box::new(studio)) {
                eprintln!("error: {message}");
                return ExitCode::FAILURE;
            }
        }
        Err(message) => {
            eprintln!("error: {message}\n\n{USAGE}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Request, String> {
    let mut launch = Launch { recovery_folder: recovery_folder(), ..Launch::default() };
    let mut takes_options = true;
    while let Some(argument) = arguments.next() {
        match argument.to_str().filter(|text| takes_options && text.starts_with('-')) {
            Some("--") => takes_options = false,
            Some("-h" | "--help") => return Ok(Request::Print(USAGE)),
            Some("-V" | "--version") => {
                return Ok(Request::Print(concat!("tinsl-studio ", env!("CARGO_PKG_VERSION"))));
            }
            Some("--manual") => launch.is_manual = true,
            Some(flag @ ("-i" | "--image")) => {
                let path = arguments.next().ok_or_else(|| format!("`{flag}` needs a file"))?;
                launch.media = Some(path.into());
            }
            Some(unknown) => return Err(format!("there is no option `{unknown}`")),
            None if launch.file.is_some() => return Err("only one effect can be open".to_owned()),
            None => launch.file = Some(argument.into()),
        }
    }
    Ok(Request::Open(launch))
}
