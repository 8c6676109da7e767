/// mdBook and the facts for pages are made of small allocations, and on a large book the system's allocator takes a
/// third of the time. A debug build would have this one unoptimised, and slower.
#[cfg(not(debug_assertions))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    mdbook_beluga::run_command_line()
}
