//! What can be seen in the files of a site, with no browser.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use percent_encoding::percent_decode_str;

use crate::site::Site;

#[test]
fn every_link_of_the_case_study_leads_somewhere() {
    assert!(follow_links(&Site::case_study()) > 10_000);
}

#[test]
fn every_link_of_the_sample_leads_somewhere() {
    assert!(follow_links(&Site::sample()) > 500);
}

/// Also requires that ids are unique and that nothing loads from a network. Gives the number of links followed.
fn follow_links(site: &Site) -> usize {
    let files = site.files();
    let names = site.chapters().into_iter().chain(["print.html".to_owned()]);
    let pages: BTreeMap<_, _> = names.map(|name| (name.clone(), site.page(&name))).collect();
    let mut ids = BTreeSet::new();
    for (name, page) in &pages {
        for id in page.attributes("id") {
            assert!(ids.insert((name.clone(), id.to_owned())), "{name} has the id {id} twice");
        }
    }
    let mut followed = 0;
    for (name, page) in &pages {
        for (tag, attributes) in &page.tags {
            let Some(url) = attributes.get("href").or(attributes.get("src")) else { continue };
            if url.starts_with("http://") || url.starts_with("https://") {
                assert_eq!(tag, "a", "{name} loads {url}");
                continue;
            }
            let (path, fragment) = url.split_once('#').unwrap_or((url, ""));
            let decode = |text| percent_decode_str(text).decode_utf8().unwrap().into_owned();
            let target = if path.is_empty() { name.clone() } else { resolve(name, &decode(path)) };
            assert!(files.contains_key(&target), "{name} links to {url}, which is no file");
            if !fragment.is_empty() {
                assert!(name != "print.html" || path.is_empty(), "the link to {url} leaves print.html");
                assert!(ids.contains(&(target, decode(fragment))), "{name} links to {url}, which is no anchor");
            }
            followed += 1;
        }
    }
    followed
}

fn resolve(page: &str, link: &str) -> String {
    let mut parts: Vec<_> = page.split('/').collect();
    parts.pop();
    for part in link.split('/') {
        match part {
            "" => panic!("{page} has the link {link}, which would not work under a sub-path"),
            "." => {}
            ".." => assert!(parts.pop().is_some(), "the link {link} of {page} leaves the site"),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

#[test]
fn the_case_study_is_small_and_the_same_in_every_build() {
    let site = Site::case_study();
    let (first, second) = (site.files(), Site::case_study().files());
    assert!(first.keys().eq(second.keys()));
    for (name, bytes) in &first {
        assert!(*bytes == second[name], "{name} differs between two builds");
    }
    for name in site.chapters() {
        assert!(first[&name].len() <= 400_000, "{name} has {} bytes", first[&name].len());
    }
}

#[test]
fn a_page_grows_in_step_with_its_code() {
    let size = |functions: usize| {
        let mut markdown =
            "```beluga\nLF nat : type = | z : nat;\nrec f0 : [ |- nat] -> [ |- nat] = / total / fn x => x;\n"
                .to_owned();
        for number in 0..functions {
            let next = number + 1;
            markdown += &format!("rec f{next} : [ |- nat] -> [ |- nat] = / total / fn x => f{number} (f0 x);\n");
        }
        fs::metadata(Site::of_chapter(&(markdown + "```\n")).path("page.html")).unwrap().len()
    };
    let (none, some, many) = (size(0), size(30), size(300));
    assert!(some > none && many - none < 11 * (some - none), "{none}, {some}, {many}");
}

#[test]
fn declarations_have_their_documented_anchors() {
    let site = Site::sample();
    let (numbers, proofs) = (site.page("numbers.html"), site.page("more/proofs.html"));
    for id in ["nat", "plus", "plus_s", "(27f9)", "plus_s,M"] {
        assert_eq!(numbers.tag_of(id), Some("a"), "{id}");
    }
    assert_eq!(numbers.tag_of("section:plus"), Some("h2"));
    for id in ["plus_zero", "both,x", "both,x:2", "Again.nat", "Again.zero", "zero"] {
        assert!(proofs.tag_of(id).is_some(), "{id}");
    }
    assert_eq!(proofs.tag_of("nat"), None);
}

#[test]
fn anchors_survive_edits_elsewhere() {
    let code = "```beluga\nLF ≈ : type = ;\nLF a : type = ;\nLF a : type = | c : a -> a;\n```\n";
    let added = "Prose.\n\n```beluga\nLF b : type = ;\n```\n\n```beluga,scratch\nLF a : type = ;\n```\n\n";
    for (before, expected) in
        [("", &["(2248)", "a", "a:2", "c"][..]), (added, &["b", "a:3", "(2248)", "a", "a:2", "c"])]
    {
        let page = Site::of_chapter(&format!("{before}{code}")).page("page.html");
        let links = page.tags.iter().filter(|(tag, _)| tag == "a").filter_map(|(_, attributes)| attributes.get("id"));
        assert_eq!(links.filter(|id| !id.starts_with("mdbook-")).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn search_finds_code_and_no_hover_text() {
    let files = Site::sample().files();
    let (_, index) = files.iter().find(|(name, _)| name.starts_with("searchindex")).unwrap();
    let index = String::from_utf8_lossy(index);
    assert!(index.contains("mlam") && index.contains("plus_zero"));
    for hover_text in ["is smaller than", "meta-variable", "addEventListener"] {
        assert!(!index.contains(hover_text), "{hover_text}");
    }
}

#[test]
fn blocks_show_what_the_checker_found() {
    let site = Site::sample();
    let text = site.page("more/proofs.html").text;
    for expected in [
        "plus_zero is verified. Used by two, twenty.",
        "plus_s (plus_s plus_z)",
        "Proof tree, 3 steps",
        "Proof tree, 21 steps",
        "error[typing]",
        "exercise is unverified because it has a hole.",
        "corollary is unverified because it rests on exercise, which is unverified because it has a hole.",
    ] {
        assert!(text.contains(expected), "{expected} is not in {text}");
    }
    let numbers = site.page("numbers.html");
    assert!(numbers.text.contains("Not checked") && !numbers.text.contains("unseen"));
    assert_eq!(numbers.tags.iter().filter(|(tag, _)| tag == "math").count(), 2);
    assert!(site.page("overview.html").text.contains("2 declarations, all in partial blocks"));
}

#[test]
fn the_hash_is_that_of_the_checked_code() {
    let page = Site::of_chapter("```beluga\nLF a : type = ;\n```\n\n{{#beluga trust}}\n").page("page.html");
    // From `printf 'LF a : type = ;\n' | sha256sum`.
    assert!(page.text.contains("9bb886c946759ea34940bc5029ad526a00f8f32b117a0d06e96a45bd8b2445b6"), "{}", page.text);
}

#[test]
fn awkward_text_stays_text() {
    let site = Site::sample();
    let awkward = site.page("awkward.html").text;
    for expected in [
        "% </code></pre><script>window.escaped = true</script> &lt; \"double\" 'single' `tick` *star*",
        "LF &amp : type = | it's`a`*b* : &amp -> &amp;",
        "% {{#include secret.txt}} </script>",
    ] {
        assert!(awkward.contains(expected), "{expected} is not in {awkward}");
    }
    let overview = site.page("overview.html").text;
    assert!(overview.contains("<script>alert(\"title\")</script> & {{#include secret.txt}}"), "{overview}");
    assert!(overview.contains("it's`a`*b* : &amp"), "{overview}");
    for (name, bytes) in site.files() {
        assert_eq!(String::from_utf8_lossy(&bytes).contains("xyzzy"), name == "secret.txt", "{name}");
    }
}
