//! The `express-xmi` command.

fn main() -> std::process::ExitCode {
    express_xmi::internal::main()
}
