use std::process::ExitCode;

// Reading makes many small allocations on several threads, which the system allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    git_owl::run(std::env::args_os())
}
