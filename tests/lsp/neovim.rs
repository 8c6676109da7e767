//! A real editor, set up as the manual says.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::folder::{Folder, NAT, block};

#[test]
fn neovim_shows_an_error_and_its_mend_hovers_and_renames() {
    if Command::new("nvim").arg("--version").output().is_err() {
        assert!(std::env::var_os("MDBOOK_BELUGA_REQUIRE_NEOVIM").is_none(), "nvim is not on the PATH");
        // Not `eprintln!`, which the test harness would hide.
        std::io::stderr().write_all(b"skipped: nvim is not on the PATH\n").unwrap();
        return;
    }
    let chapter =
        |number, body| format!("On [`{number}`].\n\n{}", block(&format!("%{{😀}}% let two : [⊢ nat] = {body};\n")));
    let folder = Folder::book(&[&block(&format!("{NAT}let one = [⊢ s z];\n")), &chapter("one", "wrong")]);
    let manual = include_str!("../../docs/editors.md");
    folder.write("init.lua", manual.split("```").find_map(|block| block.strip_prefix("lua\n")).unwrap());
    folder.write("session.lua", include_str!("neovim.lua"));

    let binaries = Path::new(env!("CARGO_BIN_EXE_mdbook-beluga")).parent().map(Path::to_owned);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "src/2.md", "-S", "session.lua"])
        .env("PATH", std::env::join_paths(binaries.into_iter().chain(std::env::split_paths(&path))).unwrap())
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"].map(|name| (name, folder.path(".home"))))
        .current_dir(folder.path(""))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let read = |name| std::fs::read_to_string(folder.path(name)).unwrap();
    assert_eq!(read("src/2.md"), chapter("uno", "uno"));
    assert!(read("src/1.md").contains("let uno ="));
}
