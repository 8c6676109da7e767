//! `build --draft` and `draft = true`.

use crate::project::{NAT, Project, UNBOUND, block};

const GOOD: &str = "rec good : [ |- nat] -> [ |- nat] = / total / fn n => n;\n";
const OPEN: &str = "rec open : [ |- nat] -> [ |- nat] = / total / fn count => ?;\n";
const USER: &str = "rec user : [ |- nat] -> [ |- nat] = / total / fn n => open n;\n";

fn words(project: &Project, page: &str) -> String {
    let page = project.read(page);
    let main = &page[page.rfind("</script>").filter(|&end| end < page.find("</main>").unwrap()).unwrap_or(0)..];
    let tokens = html5gum::Tokenizer::new(&main[main.find("<main>").unwrap_or(0)..main.find("</main>").unwrap()]);
    let text = |token| {
        if let html5gum::Token::String(text) = token { Some(String::from_utf8_lossy(&text).into_owned()) } else { None }
    };
    tokens.flatten().filter_map(text).collect()
}

fn faulty(settings: &str) -> Project {
    let code = [NAT, UNBOUND, "rec broken : = <script>;\n", GOOD, OPEN, USER].map(|code| block("", code)).concat();
    Project::book(
        settings,
        &[&code, "See [`nothing`].\n\n{{#beluga show absent}}\n\n{{#beluga index}}\n", "Prose alone.\n"],
    )
}

#[test]
fn a_draft_shows_each_error_and_goal_under_its_block() {
    let project = faulty("");
    project.run(&["build"]).exits(1);
    project.run(&["build", "--draft"]).exits(0).says("rejected with 5 errors");
    let first = words(&project, "book/1.html");
    let mut rest = first.as_str();
    for next in [
        "b:missing",
        "error[scope]",
        "rec broken",
        "error[syntax]",
        "good is verified",
        "Goal",
        "error[trust]",
        "user is unverified",
    ] {
        rest = rest.split_once(next).unwrap_or_else(|| panic!("no `{next}` in its place:\n{first}")).1;
    }
    assert_eq!(first.matches(" is verified").count(), 1, "{first}");
    let second = words(&project, "book/2.html");
    assert!(second.contains("no declaration is named `nothing`") && second.contains("See [nothing]."), "{second}");
    for page in ["book/1.html", "book/2.html", "book/3.html"] {
        assert!(words(&project, page).contains("This is a draft. The book has 5 errors"), "{page}");
    }
}

#[test]
fn the_setting_and_the_environment_make_a_draft_and_leave_the_verdict() {
    let project = faulty("draft = true");
    project.run(&["build"]).exits(0);
    project.run(&["check", "."]).exits(1);
    let project = faulty("");
    let built = project.command(&["build"]).env("MDBOOK_PREPROCESSOR__BELUGA__DRAFT", "true").output().unwrap();
    assert!(built.status.success() && words(&project, "book/3.html").contains("This is a draft"));
}

#[test]
fn a_draft_calls_nothing_verified_that_rests_on_a_refused_constant() {
    let empty = "rec empty : [ |- t] -> [ |- nat] = / total / fn x => impossible x;\n";
    for family in ["LF t : type = | c : missing -> t;\n", "t : type.\nc : missing -> t.\n", "t : type.\nc : ( t.\n"] {
        let project = Project::book("draft = true", &[&block("", &format!("{NAT}{family}{empty}"))]);
        project.run(&["build"]).exits(0);
        assert!(words(&project, "book/1.html").contains("empty is unverified"), "{family}");
    }
}
