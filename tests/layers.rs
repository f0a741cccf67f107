//! The order of the modules, as `src/lib.rs` declares it.

use std::path::{Path, PathBuf};

fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(path)
}

fn files_of(module: &str) -> Vec<PathBuf> {
    let (mut files, mut folders) = (vec![source(&format!("{module}.rs"))], vec![source(module)]);
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).into_iter().flatten().map(|it| it.unwrap().path()) {
            if path.is_dir() { folders.push(path) } else { files.push(path) }
        }
    }
    files.retain(|file| file.is_file() && file.extension().is_some_and(|it| it == "rs"));
    assert!(!files.is_empty(), "{module} has no files");
    files
}

/// Every word of the paths in `code` that start with `root`, but only from their first level:
/// `a` and `c` for `crate::{a::b, c}`.
fn names_after(root: &str, code: &str) -> Vec<String> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<Vec<_>>().join("\n");
    let mut names = Vec::new();
    for path in code.split(root).skip(1) {
        let (mut depth, mut starts) = (0, vec![0]);
        for (at, c) in path.char_indices().take_while(|_| path.starts_with('{')) {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (c, depth) {
                (_, 0) => break,
                ('{' | ',', 1) => starts.push(at + 1),
                _ => {}
            }
        }
        let word = |start: usize| {
            let rest = path[start..].trim_start().chars();
            rest.take_while(|&c| c.is_alphanumeric() || c == '_').collect::<String>()
        };
        names.extend(starts.into_iter().map(word).filter(|name| !name.is_empty()));
    }
    names
}

/// Each use of a module that is not in an earlier layer. `folder` holds the modules.
fn uses_against(layers: &[Vec<&str>], folder: &str) -> Vec<String> {
    let mut faults = Vec::new();
    for (level, layer) in layers.iter().enumerate() {
        let later = layers[level..].concat();
        for (module, file) in layer.iter().flat_map(|module| {
            files_of(&format!("{folder}{module}")).into_iter().map(move |file| (module, file))
        }) {
            let code = std::fs::read_to_string(&file).unwrap();
            let mut used = names_after(&format!("crate::{}", folder.replace('/', "::")), &code);
            if file.with_extension("") == source(&format!("{folder}{module}"))
                || file == source(&format!("{folder}{module}/mod.rs"))
            {
                used.extend(names_after("super::", &code));
            }
            used.retain(|name| name != module && later.contains(&name.as_str()));
            faults.extend(used.iter().map(|name| format!("{} uses {name}", file.display())));
        }
    }
    faults
}

#[test]
fn a_module_uses_only_those_above_it() {
    let lib = std::fs::read_to_string(source("lib.rs")).unwrap();
    let modules = |paragraph| {
        let lines = str::lines(paragraph).map(|line| line.trim_start_matches("pub "));
        lines.filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect()
    };
    let mut layers: Vec<Vec<&str>> = lib.split("\n\n").map(modules).collect();
    layers.retain(|layer| !layer.is_empty());
    assert_eq!(uses_against(&layers, ""), [""; 0]);

    layers.reverse();
    assert!(uses_against(&layers, "").iter().any(|fault| fault.ends_with("uses automata")));
}

#[test]
fn drawing_goes_one_way() {
    let stages = [
        "labels", "place", "regions", "overlay", "sentence", "paint", "stacking", "beats",
        "compose",
    ];
    assert_eq!(uses_against(&stages.map(|stage| vec![stage]), "draw/"), [""; 0]);
}

#[test]
fn the_command_line_knows_no_view_and_the_page_no_engine() {
    let engines = ["automata", "gncn", "stcg", "ttt", "xtop"];
    for (module, unknown) in
        [("cli", &["views", "contract", "session"][..]), ("ui", &engines), ("draw", &engines)]
    {
        for file in files_of(module) {
            let used = names_after("crate::", &std::fs::read_to_string(&file).unwrap());
            assert!(
                !used.iter().any(|name| unknown.contains(&name.as_str())),
                "{}",
                file.display()
            );
        }
    }
}
