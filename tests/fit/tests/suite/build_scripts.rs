//! `Build`, run as Cargo runs a build script. `.ci/install-check` has Cargo itself do so.

use std::fs;
use std::process::Command;
use std::time::UNIX_EPOCH;

use tempfile::TempDir;

const SOURCE: &str = "/// Doubles é.\npub transducer T: bytes -> bytes {\n    variables out; // all\n    \
    state Run { _ => { out += [curr, \"a\nb\"]; } end => [out] }\n}\n";

struct Package(TempDir);

struct Run {
    ok: bool,
    instructions: String,
    messages: String,
}

impl Package {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let package = Self(TempDir::new().unwrap());
        for (name, content) in files {
            let path = package.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        package
    }

    fn build(&self, builds: &[&str]) -> Run {
        let output = Command::new(env!("CARGO_BIN_EXE_build_script"))
            .args(builds)
            .current_dir(&self.0)
            .env("OUT_DIR", self.0.path().join("out"))
            .output()
            .unwrap();
        Run {
            ok: output.status.success(),
            instructions: String::from_utf8(output.stdout).unwrap(),
            messages: String::from_utf8(output.stderr).unwrap().replace('\\', "/"),
        }
    }

    fn generated(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(format!("out/ssrt/{name}.rs"))).ok()
    }
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(unit)
        .collect()
}

#[test]
fn files_are_named_by_their_paths_and_cargo_watches_only_what_was_given() {
    let source = SOURCE.as_bytes();
    let package = Package::with(&[
        ("machines/logs/filter.v2.ssrt", source),
        ("machines/.#lock.ssrt", b"an editor's file"),
        ("machines/notes.txt", b"not a source"),
        ("elsewhere/one.ssrt", source),
    ]);
    let run = package.build(&["machines", "elsewhere/one.ssrt"]);
    assert!(run.ok, "{}", run.messages);
    let watched = "cargo:rerun-if-changed=machines\ncargo:rerun-if-changed=elsewhere/one.ssrt\n";
    assert_eq!(run.instructions, watched);
    assert!(
        package
            .generated("logs/filter.v2")
            .unwrap()
            .contains("\npub struct T;\n")
    );
    assert!(package.generated("one").is_some());

    fs::remove_dir_all(package.0.path().join("machines/logs")).unwrap();
    let run = package.build(&["machines", "elsewhere/one.ssrt"]);
    assert!(
        run.instructions
            .contains("cargo:warning=no .ssrt file in machines")
    );
    assert_eq!(package.generated("logs/filter.v2"), None);
    assert!(package.generated("one").is_some());
}

#[test]
fn the_code_is_the_same_in_any_folder_process_encoding_and_line_end() {
    let code = |folder: &str, content: &[u8]| {
        let package = Package::with(&[(&format!("{folder}/t.ssrt"), content)]);
        assert!(package.build(&[folder]).ok);
        package.generated("t").unwrap()
    };
    let (plain, crlf) = (code("a", SOURCE.as_bytes()), SOURCE.replace('\n', "\r\n"));
    for saved in [
        format!("\u{feff}{crlf}").into_bytes(),
        SOURCE.replace('\n', "\r").into_bytes(),
        SOURCE.trim_end().into(),
        utf16(&crlf, u16::to_le_bytes),
        utf16(SOURCE, u16::to_be_bytes),
    ] {
        assert_eq!(code("another/földer name", &saved), plain);
    }
    let machines = concat!(env!("CARGO_MANIFEST_DIR"), "/../conformance/runs");
    let [first, second] = [(); 2].map(|()| Package::with(&[]));
    assert!(first.build(&[machines]).ok && second.build(&[machines]).ok);
    for name in (0..12).map(|i| format!("random_{i:02}")) {
        assert_eq!(
            first.generated(&name).unwrap(),
            second.generated(&name).unwrap()
        );
    }
}

#[test]
fn every_files_faults_are_reported_together() {
    let package = Package::with(&[
        (
            "m/copy.ssrt",
            SOURCE.replace("[out]", "[out, out]").as_bytes(),
        ),
        ("m/latin1.ssrt", b"\n// caf\xe9\n"),
        ("m/no_mark.ssrt", &utf16(SOURCE, u16::to_le_bytes)[2..]),
        ("m/cut.ssrt", &utf16(SOURCE, u16::to_le_bytes)[..9]),
        ("m/huge.ssrt", &vec![b' '; (8 << 20) + 1]),
        ("m/twice.ssrt", SOURCE.as_bytes()),
        ("n/twice.ssrt", SOURCE.as_bytes()),
    ]);
    let run = package.build(&["m,n,absent,absent.ssrt"]);
    assert!(!run.ok);
    for expected in [
        "error[copy]: the content of `out` is copied",
        "--> m/copy.ssrt:5:21",
        "error[syntax]: m/latin1.ssrt:2: this line is not UTF-8; save the file as UTF-8",
        "m/no_mark.ssrt:1: this looks like UTF-16 with no byte-order mark",
        "m/cut.ssrt:1: the file ends inside a UTF-16 character",
        "error[limit]: m/huge.ssrt is past the source size limit of 8 MiB",
        "m/twice.ssrt and n/twice.ssrt are both named \"twice\"",
        "cannot read the folder absent",
        "cannot read absent.ssrt",
    ] {
        assert!(
            run.messages.contains(expected),
            "{expected}\n{}",
            run.messages
        );
    }
}

#[test]
fn warnings_go_to_cargo_and_do_not_stop_the_build() {
    let source = SOURCE.replace("variables out", "variables out, idle");
    let run = Package::with(&[("t.ssrt", source.as_bytes())]).build(&["t.ssrt"]);
    assert!(run.ok);
    assert!(
        run.instructions
            .contains("cargo:warning=warning[unused_variable]: variable `idle`")
    );
    assert!(
        run.instructions
            .lines()
            .all(|line| line.starts_with("cargo:"))
    );
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_ends() {
    let package = Package::with(&[("m/t.ssrt", SOURCE.as_bytes())]);
    std::os::unix::fs::symlink(".", package.0.path().join("m/again")).unwrap();
    assert!(package.build(&["m"]).ok);
    assert!(package.generated("t").is_some() && package.generated("again/t").is_none());
}

#[test]
fn a_name_belongs_to_one_source_in_all_builds() {
    let other = SOURCE.replace("transducer T", "transducer Other");
    let package = Package::with(&[
        ("m/t.ssrt", SOURCE.as_bytes()),
        ("n/t.ssrt", other.as_bytes()),
    ]);
    assert!(package.build(&["m", "n/../m/t.ssrt"]).ok);
    let run = package.build(&["m", "n"]);
    assert!(!run.ok);
    assert!(
        run.messages
            .contains("m/t.ssrt and n/t.ssrt are both named \"t\"")
    );
    assert!(package.generated("t").unwrap().contains("pub struct T;"));
}

#[test]
fn only_a_changed_source_is_compiled_and_written_again() {
    let warned = SOURCE.replace("variables out", "variables out, idle");
    let package = Package::with(&[
        ("m/edited.ssrt", SOURCE.as_bytes()),
        ("n/kept.ssrt", warned.as_bytes()),
    ]);
    let path = |name| package.0.path().join(name);
    let first = package.build(&["m", "n"]);
    let files = ["out/ssrt/kept.rs", "out/ssrt-cache/compiled/kept.rs/code"].map(path);
    for file in &files {
        let file = fs::File::options().write(true).open(file).unwrap();
        file.set_modified(UNIX_EPOCH).unwrap();
    }

    fs::write(
        path("m/edited.ssrt"),
        SOURCE.replace("transducer T", "transducer U"),
    )
    .unwrap();
    let second = package.build(&["m", "n"]);
    assert!(
        package
            .generated("edited")
            .unwrap()
            .contains("pub struct U;")
    );
    for file in files {
        assert_eq!(file.metadata().unwrap().modified().unwrap(), UNIX_EPOCH);
    }
    assert!(second.instructions.contains("variable `idle`"));
    assert_eq!(first.instructions, second.instructions);
}
