fn main() -> std::process::ExitCode {
    linesmith::cli::main()
}
