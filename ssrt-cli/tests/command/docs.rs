//! Runs the examples of the manual.
//!
//! An `ssrt` block that starts with `// NAME` is saved as that file. In a `console` block,
//! `$ cat NAME` makes a file of the lines below it, and any other command must print them.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{ssrt, workspace};

fn shell(folder: &Path, line: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_ssrt")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {line}")])
        .env(
            "PATH",
            format!("{}:{}", binaries.display(), env::var("PATH").unwrap()),
        )
        .env_remove("CLICOLOR_FORCE")
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn run_examples(page: &str) {
    let page = fs::read_to_string(workspace().join("docs").join(page)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(source) = block.strip_prefix("ssrt\n// ") {
            let (name, text) = source.split_once('\n').unwrap();
            fs::write(folder.join(name), text).unwrap();
            ssrt("check", folder.join(name), &[], "").success();
            continue;
        }
        // Rustdoc runs the Rust, and `sh` is for commands that need a checkout.
        if block.starts_with("rust") || block.starts_with("sh\n") {
            continue;
        }
        let session = block.strip_prefix("console").expect("every block is run");
        for step in session.trim_end().split("\n$ ").skip(1) {
            let step = format!("{step}\n");
            let (line, shown) = step.split_once('\n').unwrap();
            if let Some(name) = line.strip_prefix("cat ") {
                fs::write(folder.join(name), shown).unwrap();
            } else {
                assert_eq!(shell(folder, line), shown, "{line}");
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

#[test]
fn the_readme_is_true() {
    run_examples("../README.md");
}

#[test]
fn the_command_page_is_true() {
    run_examples("command.md");
}

#[test]
fn the_cookbook_is_true() {
    run_examples("cookbook.md");
}

#[test]
fn the_theory_page_is_true() {
    run_examples("theory.md");
}

#[test]
fn the_proofs_page_is_true() {
    run_examples("proofs.md");
}

#[test]
fn the_picture_is_current() {
    let saved = fs::read_to_string(workspace().join("docs/images/failed_logins.dot")).unwrap();
    let source = workspace().join("machines/failed_logins.ssrt");
    assert_eq!(
        ssrt("graph", source, &[], "").success(),
        saved,
        "in docs/images, run: ssrt graph ../../machines/failed_logins.ssrt \
         | tee failed_logins.dot | dot -Tsvg > failed_logins.svg"
    );
}
