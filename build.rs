//! Shortens the binary's start on Linux, which otherwise takes longer than checking a small file.

use std::path::PathBuf;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let variable = |key: &str| std::env::var(key).unwrap_or_default();
    let is_static = variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static");
    if variable("CARGO_CFG_TARGET_OS") != "linux" || variable("CARGO_CFG_TARGET_ENV") != "gnu" || is_static {
        return;
    }
    // At a fixed address, the 39,000 pointers in mdBook's tables need no relocation.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // With the unwinder inside, libgcc_s is not loaded. Another linker may bring an unwinder of its own.
    let links_with_cc = variable("HOST") == variable("TARGET") && variable("RUSTC_LINKER").is_empty();
    if let Some(unwinder) = links_with_cc.then(host_unwinder).flatten() {
        for argument in ["-Wl,--whole-archive", &unwinder.to_string_lossy(), "-Wl,--no-whole-archive"] {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
}

fn host_unwinder() -> Option<PathBuf> {
    let answer = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output().ok()?;
    Some(PathBuf::from(str::from_utf8(&answer.stdout).ok()?.trim())).filter(|path| path.is_file())
}
