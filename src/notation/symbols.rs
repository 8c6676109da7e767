//! Characters beyond ASCII, as commands of LaTeX and `amssymb`. pdfLaTeX knows no others in a formula.

use std::borrow::Cow;

/// Each character is followed by its command.
const GREEK: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
    κ\kappa λ\lambda μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega";
const OTHERS: &str = r"→\rightarrow ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow
    ⟶\longrightarrow ⟵\longleftarrow ⟷\longleftrightarrow ⟹\Longrightarrow ⟸\Longleftarrow ⟺\Longleftrightarrow
    ↦\mapsto ⟼\longmapsto ↑\uparrow ↓\downarrow ⇑\Uparrow ⇓\Downarrow ↪\hookrightarrow ↠\twoheadrightarrow
    ⇝\rightsquigarrow ↝\leadsto ⇀\rightharpoonup ⊸\multimap ⇉\rightrightarrows ⇛\Rrightarrow ↛\nrightarrow
    ⊢\vdash ⊣\dashv ⊨\vDash ⊩\Vdash ⊬\nvdash ≡\equiv ≈\approx ≃\simeq ≅\cong ∼\sim ≠\neq ≤\leq ≥\geq ≐\doteq
    ≜\triangleq ≺\prec ≻\succ ⪯\preceq ⪰\succeq ≼\preccurlyeq ≲\lesssim ≪\ll ≫\gg ∈\in ∉\notin ∋\ni ⊂\subset ⊃\supset
    ⊆\subseteq ⊇\supseteq ⊑\sqsubseteq ⊒\sqsupseteq ⊏\sqsubset ⊐\sqsupset ∣\mid ∥\parallel ⋈\bowtie ▷\triangleright
    ◁\triangleleft ×\times ÷\div ±\pm ·\cdot ⋅\cdot ∘\circ •\bullet ∙\bullet ∗\ast ⋆\star ★\bigstar ⊕\oplus ⊗\otimes
    ⊙\odot ⊖\ominus ⊎\uplus ∪\cup ∩\cap ⊔\sqcup ⊓\sqcap ∧\wedge ∨\vee ∖\setminus ⋄\diamond ◇\Diamond □\Box †\dagger
    ¬\neg ∀\forall ∃\exists ⊤\top ⊥\bot ∅\emptyset ∞\infty ∂\partial ∇\nabla ∑\sum ∏\prod ℓ\ell ♯\sharp ♭\flat
    ✓\checkmark …\ldots ⋯\cdots ⟨\langle ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⌜\ulcorner ⌝\urcorner
    ⟦\llbracket ⟧\rrbracket ≔\coloneqq ℕ\mathbb{N} ℤ\mathbb{Z} ℚ\mathbb{Q} ℝ\mathbb{R} 𝔹\mathbb{B} −- ′{}'
    ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9 ¹{}^1 ²{}^2 ³{}^3 ⁺{}^+ ⁻{}^-";

fn pairs(table: &'static str) -> impl Iterator<Item = (char, &'static str)> {
    table.split_whitespace().filter_map(|pair| {
        let mut characters = pair.chars();
        Some((characters.next()?, characters.as_str()))
    })
}

/// The Greek letter that a command such as `\Gamma` stands for.
pub(crate) fn character_of(command: &str) -> Option<char> {
    greek_letter(command.strip_prefix('\\')?)
}

/// The Greek letter of a name such as `Gamma`.
pub(crate) fn greek_letter(name: &str) -> Option<char> {
    pairs(GREEK).find(|(_, command)| command[1..] == *name).map(|(letter, _)| letter)
}

/// The capital of a Greek letter, unless it looks like a Latin one.
pub(crate) fn greek_capital(letter: char) -> Option<char> {
    letter.to_uppercase().find(|capital| pairs(GREEK).any(|(other, _)| other == *capital))
}

/// A token as pdfLaTeX can read it, in a formula or in text. For a character that has no command, the package defines
/// `\BelugaCharacter`, which takes it and its code point.
pub(crate) fn portable(token: &str) -> Cow<'_, str> {
    let Some(character) = token.chars().next().filter(|character| !character.is_ascii()) else { return token.into() };
    match pairs(GREEK).chain(pairs(OTHERS)).find(|(other, _)| *other == character) {
        Some((_, command)) => format!("\\ensuremath{{{command}}}").into(),
        None if character.is_whitespace() => "~".into(),
        None => format!("\\BelugaCharacter{{{character}}}{{{:04X}}}", u32::from(character)).into(),
    }
}
