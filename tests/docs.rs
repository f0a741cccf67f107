//! Runs the examples in the README and the docs.
//!
//! A `console` block is a shell session: each `$ ` line runs, and must print the lines after it. A block
//! whose fence names a file, as in ```` ```text file=rules.tag ````, is first written to that file. A
//! `treelab` block is a workspace, whose expectations must hold.

use std::path::Path;
use std::process::Command;

use treelab::workspace::Workspace;

fn run_session(session: &str, folder: &Path) -> usize {
    let binaries = Path::new(env!("CARGO_BIN_EXE_treelab")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let session = format!("\n{session}");
    for exchange in session.split("\n$ ").skip(1) {
        let (command, wanted) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let output = Command::new("sh")
            .args(["-c", &format!("({command}) 2>&1")])
            .env("PATH", &path)
            .current_dir(folder)
            .output()
            .unwrap();
        assert_eq!(
            String::from_utf8_lossy(&output.stdout).trim_end(),
            wanted.trim_end(),
            "$ {command}"
        );
    }
    session.matches("\n$ ").count()
}

#[test]
fn examples_in_the_docs_do_what_they_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in docs
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([root.join("README.md")])
    {
        let (text, folder, mut executed) =
            (std::fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap(), 0);
        for block in text.split("\n```").skip(1).step_by(2) {
            let (fence, body) = block.split_once('\n').unwrap();
            if let Some((_, name)) = fence.split_once("file=") {
                std::fs::write(folder.path().join(name), format!("{body}\n")).unwrap();
            }
            if fence == "console" {
                executed += run_session(body, folder.path());
            } else if fence.starts_with("treelab") {
                assert!(
                    Workspace::parse(body)
                        .unwrap()
                        .check()
                        .unwrap()
                        .iter()
                        .all(|check| check.passed),
                    "{body}"
                );
            }
        }
        let is_a_bench = root.join("www/examples").join(page.file_stem().unwrap()).exists();
        assert!(executed > 0 || !is_a_bench, "{} has no example that runs", page.display());
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|link| link.split([')', '#']).next())
            .filter(|target| !target.contains([':', ' ']))
        {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
