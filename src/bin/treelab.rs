fn main() -> std::process::ExitCode {
    treelab::cli::main()
}
