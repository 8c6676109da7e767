fn main() -> std::process::ExitCode {
    mdbook_beluga::run_command_line()
}
