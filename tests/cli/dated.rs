//! What `fix` makes of old syntax and of slips. In a sample, `«old¦new»` marks each change.

use crate::project::Project;

const PRELUDE: &str = "\
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | c : tm | app : tm -> tm -> tm | lam : (tm -> tm) -> tm;
LF ok : tm -> type = | any : ok M;
schema ctx = tm;
schema pairs = block x:tm, u:ok x;
";

fn version(sample: &str, is_new: bool) -> String {
    let mut parts = sample.split('«');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let (change, rest) = part.split_once('»').unwrap();
        let (old, new) = change.split_once('¦').unwrap();
        text.extend([if is_new { new } else { old }, rest]);
    }
    text
}

fn with_prelude(sample: &str) -> Project {
    Project::new(&[("all.cfg", "prelude.bel\na.bel\n"), ("prelude.bel", PRELUDE), ("a.bel", &version(sample, false))])
}

/// The old text is rejected, and the new one accepted.
#[track_caller]
fn fixes(sample: &str) {
    let project = with_prelude(sample);
    project.run(&["check", "all.cfg"]).exits(1);
    let run = project.run(&["fix", "all.cfg"]);
    assert_eq!(project.read("a.bel"), version(sample, true), "\n{}", run.stderr);
    run.exits(0);
}

#[track_caller]
fn leaves(code: &str, status: i32) {
    let project = with_prelude(code);
    project.run(&["fix", "all.cfg"]).exits(status);
    assert_eq!(project.read("a.bel"), code);
}

#[test]
fn substitution_variables() {
    fixes(
        "rec apply : {g:ctx} {h:ctx} {«#¦$»S : «¦$»[h |- g]} [g |- tm] -> [h |- tm] = % #S stays in a comment
           mlam g, h, «#¦$»S => fn m => let [g |- M] = m in [h |- M[«#¦$»S]];
         rec under : {g:ctx} {h:ctx} {«#¦$»R : «¦$»[h |-# g]} [g, x:tm |- tm] -> [h, x:tm |- tm] =
           mlam g, h, «#¦$»R => apply [g, x:tm] [h, x:tm] «¦$»[h, x:tm |- «#¦$»R[..], x];
         rec again : {g:ctx} {h:ctx} {«#¦$»R : «¦$»[h |-#g]} [g |- tm] -> [h |- tm] =
           mlam g, h, «# ¦$»R => apply [g] [h] «¦$»[h |-«#¦ $»R];
         inductive Sub : {g:ctx} (h:ctx) {«#¦$»S : «¦$»[h |- g]} ctype =
         | Nil : Sub [] «¦$»[h |- ^]
         | Cons : Sub [g] «¦$»[h |- «#¦$»S] -> Sub [g, x:tm] «¦$»[h |- «#¦$»S, M];
         rec same : Sub [g] «¦$»[h |- «#¦$»S] -> Sub [g] «¦$»[h |- «#¦$»S] = fn d => d;
         rec free : {M : [g |- tm]} Sub [g] «¦$»[h |- «#¦$»S] -> [h |- ok M[«#¦$»S]] = mlam M => fn d => [_ |- any];
         rec take : {g:ctx} {«#¦$»S : «¦$»[ |- g]} [ |- nat] = mlam g, «#¦$»S => case «¦$»[ |- «#¦$»S] of
           | «¦$»[ |- ] => [ |- z]
           | «¦$»[ |- «#¦$»T, M] => take [_] «¦$»[ |- «#¦$»T];
         rec blank : Sub [g] «¦$»[ |- «#¦$»S] -> {«#¦$»T : «¦$»[ |- g]} Sub [g] «¦$»[ |- «#¦$»T] -> [ |- nat] =
           fn d => mlam «#¦$»T => fn e => blank d «¦$»[ |- «¦$»_] e;
         let two = apply [x:tm, y:tm] [] «¦$»[ |- «^, ¦»c, c] [x:tm, y:tm |- x];
         rec identity : {g:ctx} [g |- tm] -> [g |- tm] = mlam g => apply [g] [g] «¦$»[g |- ..];",
    );
    fixes("rec f : {g:ctx} {$S : «¦$»[ ⊢ g]} [ ⊢ nat] = mlam g, $S ⇒ f [g] «¦$»[ ⊢ $S];");
    fixes("rec f : {g:ctx} {«¦$»π : «¦$»[ ⊢ g]} [ ⊢ nat] = / trust / mlam g, «¦$»π ⇒ f [g] «¦$»[ ⊢ «¦$»π];");
    fixes("inductive Maps : (g:ctx) (h:ctx) «¦$»[h |- g] -> ctype = ;");
}

#[test]
fn parameters() {
    fixes(
        "rec f : (g:ctx) {#p : «¦#»[g |- tm]} [g |- tm] = mlam #p => [_ |-«¦ »#p];
         rec first : (g:pairs) {#P : «¦#»[g |- block x:tm, u:ok x]} [g |- tm] = mlam #P => [_ |- #P.1];
         rec g : (g:ctx) [g |- tm] -> [g |- tm] = fn m => let {#q : «¦#»[g |- tm]} [g |- #q] = m in f [g |-«¦ »#q];",
    );
    // A parameter may now have a capital, and be all of a substitution.
    leaves("rec f : (g:ctx) [g |- tm] -> [ |- nat] = fn m => case m of [g |- #P] => [ |- c];", 1);
    leaves("rec f : (g:ctx) {M : [x:tm |- tm]} {#P : #[g |- tm]} [g |- ok M[#P]] = mlam M, #P => [ |- z];", 1);
}

#[test]
fn groups_and_keywords() {
    fixes(
        "«datatype¦LF» even : nat -> type = | ez : even z«.¦» | es : odd N -> even (s N)«.¦»
         and odd : nat -> type = | os : even N -> odd (s N)
         and none : type« ¦ = »;
         «datatype¦inductive» A : ctype = | A1 : B -> A and «¦inductive »B : «prop¦ctype» = | B1 : B;
         «datatype¦stratified» R : [ |- nat] -> ctype = | R0 : R [ |- z] | R1 : (R [ |- N] -> A) -> R [ |- s N];
         «#positive datatype¦inductive» P : ctype = ;
         rec f : A -> A = fn a => g a
         and «¦rec »g : A -> A = fn a => f a;
         rec h : {g:ctx} P -> A = «FN¦mlam» g => fn p => «case¦impossible» p« of {}¦»;
         «#¦--»infix app 5 left.
         «#¦--»name nat N«¦.»
         let v = [ |- c app c];",
    );
    fixes(
        "LF rule : type = | «by¦by_» : rule | «fun¦fun_» : rule;
         rec f : [ |- rule] -> [ |- rule] = fn «as¦as_» => case «as¦as_» of [ |- «by¦by_»] => [ |- «fun¦fun_»];",
    );
    leaves("rec f : [ |- nat] -> [ |- nat] = fn n => case n as | [ |- z] => n;", 1);
}

#[test]
fn observations() {
    fixes(
        "«codatatype¦coinductive» Stream : ctype = | Hd : Stream «->¦::» [ |- nat] | Tl : Stream :: Stream;
         rec zeros : Stream = fun .Hd => [ |- z] | .Tl => zeros;
         rec second : Stream -> [ |- nat] = fn t => «Hd ¦»(«Tl ¦»t«¦ .Tl»)«¦ .Hd»;
         rec copy : Stream -> Stream = fun t .Hd => «.Hd ¦»t«¦ .Hd» | t .Tl => copy (t .Tl);",
    );
}

#[test]
fn boxes_before_the_turnstile() {
    fixes(
        "rec f : (g:ctx) [g«.¦ |-» tm] -> [«.¦|-» nat] = fn m => case m of
         | [g«.¦ |-» app (M« ..¦[..]») (N« ..¦[..]»)] => f [g«.¦ |- »M« ..¦[..]»]
         | [g«.¦ |-» lam \\x. M« ..¦[..,» x«¦]»] => f [g, x:tm«.¦ |-» M[..«¦,» x]]
         | [g«.¦ |-» #p« ..¦[..]»] => [«¦|- »z];
         rec g : [«¦|- »nat] -> [«¦|- »nat] = fn n => let [ |- N] = n in g [«¦|- »N];
         rec h : {M «::¦:» [x:tm, u:ok x |- tm]} [ |- tm] = mlam M => [ |- M[c, any]];
         rec t : {M : [b:block (x:tm, u:ok x) |- tm]} [ |- tm] = mlam M => [ |- M[<c«,¦;» any>]];",
    );
}

#[test]
fn one_name_for_two_sorts() {
    fixes(
        "LF unit : type = | «unit¦unit'» : unit;
         inductive One : [ |- unit] -> ctype = | «One¦One'» : One [ |- «unit¦unit'»];
         rec «nat¦nat'» : One [ |- U] -> [ |- unit] = / total d («nat¦nat'» u d) / fn «One¦One'» => [ |- «unit¦unit'»];
         rec f : [ |- nat] -> [ |- nat] = fn «s¦s'» => let [ |- N] = «s¦s'» in [ |- s N];
         rec g : One [ |- «unit¦unit'»] -> [ |- unit] = fn d => case d of «One¦One'» => «nat¦nat'» «One¦One'»;",
    );
    fixes("rec f : [ |- nat] -> [ |- nat] = fn «s¦s'» => case «s¦s'» of [ |- z] => «s¦s'» | [ |- s N] => [ |- N];");
    fixes(
        "LF eq : tm -> tm -> type = | refl : eq M M;
         rec «refl¦refl'» : [ |- eq M N] -> [ |- eq N M] = fn d => let [ |- refl] = d in d;",
    );
    leaves("rec f : [ |- nat] -> [ |- tm] = fn n => let g : [ |- nat] -> [ |- nat] = fn s => s in [ |- s z];", 1);
    // The program variable may be meant.
    leaves("rec f : [ |- nat] -> [ |- nat] = fn z => [ |- z];", 1);
}

#[test]
fn a_new_name_reaches_every_file() {
    let files = [("a.bel", "LF a : type = | «a¦a'» : a;\n"), ("b.bel", "let v : [ |- a] = [ |- «a¦a'»];\n")];
    let project = Project::new(&[("all.cfg", "a.bel\nb.bel\n")]);
    for (name, sample) in files {
        project.write(name, version(sample, false));
    }
    project.run(&["fix", "all.cfg"]).exits(0);
    assert_eq!(files.map(|(name, _)| project.read(name)), files.map(|(_, sample)| version(sample, true)));
}

#[test]
fn slips_of_today() {
    fixes(
        "--coverage«.¦»
         LF a : type«¦ »= | b : nat«->¦ -> »nat «–¦-»> a«¦;»
         LF e : type«¦ =» | d : e;«;¦»
         «—¦--»name e E.
         rec f : [ |«−¦-» nat] -> [ |- nat] = «/total/¦/ total /» fn n «->¦=>» let m«¦ »= n in m;
         let g : [ |- nat] -> [ |- tm] = fn n«¦ »=> [ |- lam \\x«..¦.»x]«¦;»",
    );
}

#[test]
fn the_help_for_an_old_substitution_variable_leads_to_its_mend() {
    let project = with_prelude("rec f : {g:ctx} {#S:[|- g]} [|- nat] = mlam g, #S => [|- z];");
    let [found] = &project.diagnostics(&["all.cfg"])[..] else { panic!("not one diagnostic") };
    assert!(found["help"].as_str().unwrap().contains("{$S:$["));
    assert_eq!(found["edits"][0]["new_text"], "$S:$[|- g]} [|- nat] = mlam g, $S");
}

#[test]
fn rarer_forms() {
    fixes(
        "inductive Empty : «[¦{_:»ctx«]¦}» -> ctype = ;
         rec f : {g:ctx} {«#¦$»S : «¦$»[ |- g]} Empty [g] -> [ |- nat] = / total e (f g «#¦»S e) /
           mlam g, «#¦$»S => fn e => impossible e« in [g]¦»;
         rec unused : {«#¦$»S : «¦$»[ |- ]} [ |- nat] = mlam «#¦$»T => [ |- z];
         rec late : (g:ctx) -> (h:ctx) [g |- tm] -> «¦(»(k:ctx) [k |- tm] -> [h |- tm]«¦)» = fn m, n => [_ |- c];
         let v = unused «¦$»[ |- «·¦^»];
         inductive M : ctype = ;
         rec k : [ |- ok «M¦M'»] -> [ |- ok «M¦M'»] = fn d => d;",
    );
    // A constructor may have been taken for a constant.
    leaves("inductive N : ctype = | Zero : N; rec k : [ |- ok Zero] -> N = fn d => Zero;", 1);
    leaves("rec f : [ |- nat] -> [ |- nat] = fn n => let m = impossible n in [ |- c];", 1);
}

#[test]
fn a_comment_becomes_a_pragma_only_where_code_needs_it() {
    fixes("%name tm M.\n%coverage\n«%infix left 5 app¦--infix app 5 left».\nlet v = [ |- c app c];");
    fixes("«%¦--»infix app 5 left.\nlet v = [ |- c app c];");
    leaves("%infix app 5 left.\nlet v : [ |- nat] = [ |- app c c];", 1);
}

#[test]
fn a_padded_substitution_is_spelled_out() {
    let sample = "rec f : (g:ctx) [g, x:tm |- tm] -> [g, x:tm, y:tm |- tm] =
                    fn m => let [g, x:tm |- M] = m in [g, x:tm, y:tm |- M[..«¦, y»]];";
    let project = with_prelude(sample);
    project.expect("all.cfg", &["warning padded a.bel:2"]);
    project.run(&["fix", "all.cfg"]).exits(0);
    assert_eq!(project.read("a.bel"), version(sample, true));
}
