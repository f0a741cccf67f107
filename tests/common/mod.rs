//! Runs the command line on texts.

use std::process::Command;

#[allow(dead_code, reason = "each test crate reads some of the fields")]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `treelab` with the words of `command`. Each `{}` stands for a file that holds the next of `files`.
pub fn treelab(command: &str, files: &[&dyn AsRef<[u8]>]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut files = files.iter().enumerate();
    let arguments = command.split_whitespace().map(|word| match word {
        "{}" => {
            let (i, content) = files.next().expect("a file for each {}");
            std::fs::write(folder.path().join(format!("file{}", i + 1)), content).unwrap();
            format!("file{}", i + 1)
        }
        word => word.to_owned(),
    });
    let output = Command::new(env!("CARGO_BIN_EXE_treelab"))
        .args(arguments)
        .current_dir(&folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code().expect("no signal"),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}
