//! The `reflang` command.

/// Programs make and drop small values all the time, and this allocator is much faster at that.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    reflang::command_line()
}
