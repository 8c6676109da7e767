//! Books whose blocks are split, hidden and marked at random: what a page calls verified is what was checked.

use fastrand::Rng;

use crate::project::{Project, block};

/// Entries whose tokens stand apart. A cut at the wrong place leaves a false statement in sight.
const PRELUDE: &str = "LF void : type = ; LF nat : type = | z : nat | s : nat -> nat ;";
const THEOREMS: [(&str, &str, &str); 4] = [
    ("same", "[|-void] -> [|-void]", "/ total / fn x => x ;"),
    ("pred", "[|-nat] -> [|-nat]", "/ total / fn n => case n of | [|-z] => n | [|-s(N)] => [|-N] ;"),
    ("first", "[|-void] -> [|-nat] -> [|-void]", "/ total / fn x => fn y => x ;"),
    ("absurd", "[|-void]", "/ total / ? ;"),
];
const MARKS: [&str; 8] = ["", "", "", ",fold", ",hidden", ",hidden", ",partial", ",hidden,partial"];

fn random_chapter(random: &mut Rng) -> String {
    let mut code = PRELUDE.to_owned();
    for (name, statement, proof) in
        THEOREMS.into_iter().filter(|(name, ..)| random.u8(..8) > u8::from(*name == "absurd") * 5)
    {
        code += &format!(" rec {name} : {statement} = {proof}");
    }
    let mut tokens: Vec<&str> = code.split(' ').collect();
    if random.u8(..5) == 0 {
        // A comment around the last theorem.
        let last = tokens.iter().rposition(|&token| token == "rec").unwrap_or(tokens.len());
        tokens.insert(last, "%{");
        tokens.push("}%");
    }
    let mut cuts: Vec<usize> = (0..random.usize(1..4)).map(|_| random.usize(..=tokens.len())).collect();
    cuts.extend([0, tokens.len()]);
    cuts.sort_unstable();
    let mut fenced =
        |cut: &[usize]| block(MARKS[random.usize(..MARKS.len())], &(tokens[cut[0]..cut[1]].join(" ") + "\n"));
    cuts.windows(2).map(&mut fenced).collect()
}

/// The text of some HTML without its blanks.
fn ink(html: &str) -> String {
    let mut text = String::new();
    for token in html5gum::Tokenizer::new(html).flatten() {
        if let html5gum::Token::String(string) = token {
            text.extend(String::from_utf8_lossy(&string).chars().filter(|character| !character.is_whitespace()));
        }
    }
    text
}

#[test]
fn a_statement_shown_as_verified_is_the_one_that_was_checked() {
    let (mut accepted, mut rejected, mut shown) = (0, 0, 0);
    for seed in 0..40 {
        let chapter = random_chapter(&mut Rng::with_seed(seed));
        let project = Project::book("", &[&chapter]);
        let succeeds = |arguments: &[&str]| project.command(arguments).output().unwrap().status.code() == Some(0);
        let is_accepted = succeeds(&["check", "."]);
        assert_eq!(succeeds(&["build"]), is_accepted, "seed {seed}:\n{chapter}");
        if is_accepted {
            accepted += 1;
        } else {
            rejected += 1;
            project.run(&["build", "--draft"]).exits(0);
        }

        let page = project.read("book/1.html");
        let page = &page[page.find("<main>").unwrap()..];
        let listings =
            page.split("<code").skip(1).map(|rest| ink(&format!("<code{}", rest.split("</code>").next().unwrap())));
        let (code, words) = (listings.collect::<String>(), ink(page));
        assert!(!words.contains("absurdisverified"), "seed {seed}:\n{chapter}");
        for (name, statement, _) in
            THEOREMS.into_iter().filter(|(name, ..)| words.contains(&format!("{name}isverified")))
        {
            // The page may hide all of a statement. Else it shows all, and what follows does not go on with it.
            let Some((_, rest)) = code.split_once(name) else { continue };
            let rest = rest.strip_prefix(&format!(":{}", statement.replace(' ', "")));
            assert!(rest.is_some_and(|rest| !rest.starts_with("->")), "seed {seed}, `{name}`:\n{chapter}");
            shown += 1;
        }
        assert!(!is_accepted || !code.contains("?") || words.contains("Partial"), "seed {seed}:\n{chapter}");
    }
    assert!(accepted >= 8 && rejected >= 8 && shown >= 20, "{accepted} accepted, {rejected} rejected, {shown} shown");
}
