//! The `auxo` command.

fn main() -> std::process::ExitCode {
    auxo::front::main()
}
