//! Colour and progress, seen through a pseudo-terminal.

use std::fs::File;
use std::io::Read;
use std::process::{Command, Stdio};

use rustix::pty::{OpenptFlags, grantpt, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::project::{NAT, Project, Run, UNBOUND};

/// What the command shows on a terminal, until it ends or shows `enough`.
fn on_terminal(mut command: Command, enough: &str) -> String {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let terminal = ioctl_tiocgptpeer(&screen, flags).unwrap();
    let mut child = command.env("TERM", "xterm").stdout(Stdio::null()).stderr(terminal).spawn().unwrap();
    drop(command);
    let (mut screen, mut shown, mut buffer) = (File::from(screen), String::new(), [0; 4096]);
    while !shown.contains(enough)
        && let Ok(count @ 1..) = screen.read(&mut buffer)
    {
        shown += &String::from_utf8_lossy(&buffer[..count]);
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    shown
}

#[test]
fn colour_is_for_a_terminal_without_no_color() {
    let project = Project::new(&[("a.bel", UNBOUND)]);
    let command = |no_color: &str| {
        let mut command = project.command(&["check", "a.bel"]);
        command.env("NO_COLOR", no_color).env_remove("CLICOLOR");
        command
    };
    assert!(on_terminal(command(""), "missing;").contains('\u{1b}'));
    let piped = Run::from(command("").output().unwrap()).stderr;
    for shown in [on_terminal(command("1"), "missing;"), piped] {
        assert!(shown.contains("error[scope]") && !shown.contains('\u{1b}'), "{shown}");
    }
}

#[test]
fn a_long_run_shows_progress() {
    let code = format!("{NAT}rec spin : [ |- nat] -> [ |- nat] = fn n => spin n;\nlet never = spin [ |- z];\n");
    let project = Project::new(&[]);
    for number in 0..2000 {
        project.write(&format!("slow/{number}.bel"), &code);
    }
    assert_eq!(on_terminal(project.command(&["check", "slow"]), " s)").get(..16), Some("\rchecking slow ("));
}
