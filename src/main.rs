use std::process::ExitCode;

// Reading makes many small allocations on several threads, which the system allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let (status, leftovers) = git_owl::run_for_main(std::env::args_os());
    // Freeing a large ontology piece by piece would only delay the exit.
    std::mem::forget(leftovers);
    status
}
