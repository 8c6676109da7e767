//! Characters that a keyboard lacks, by their names in LaTeX.

#[rustfmt::skip]
const NAMED: &[(&str, char)] = &[
    ("vdash", '⊢'), ("to", '→'), ("rightarrow", '→'), ("leftarrow", '←'), ("gets", '←'), ("Rightarrow", '⇒'),
    ("ldots", '…'), ("dots", '…'),

    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'), ("eta", 'η'),
    ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'),
    ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'),
    ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'),
    ("Sigma", 'Σ'), ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),

    ("Leftarrow", '⇐'), ("leftrightarrow", '↔'), ("Leftrightarrow", '⇔'), ("longrightarrow", '⟶'),
    ("Longrightarrow", '⟹'), ("mapsto", '↦'), ("leadsto", '⇝'), ("multimap", '⊸'), ("uparrow", '↑'), ("downarrow", '↓'),
    ("Uparrow", '⇑'), ("Downarrow", '⇓'),

    ("approx", '≈'), ("equiv", '≡'), ("sim", '∼'), ("simeq", '≃'), ("cong", '≅'), ("neq", '≠'), ("leq", '≤'),
    ("geq", '≥'), ("prec", '≺'), ("in", '∈'), ("notin", '∉'), ("subseteq", '⊆'), ("supset", '⊃'), ("sqsubseteq", '⊑'),
    ("models", '⊨'), ("Vdash", '⊩'),

    ("forall", '∀'), ("exists", '∃'), ("neg", '¬'), ("wedge", '∧'), ("vee", '∨'), ("top", '⊤'), ("bot", '⊥'),
    ("times", '×'), ("otimes", '⊗'), ("oplus", '⊕'), ("circ", '∘'), ("cdot", '·'), ("bullet", '•'), ("star", '⋆'),
    ("cup", '∪'), ("cap", '∩'), ("emptyset", '∅'), ("Box", '□'), ("Diamond", '◇'), ("langle", '⟨'), ("rangle", '⟩'),
    ("llbracket", '⟦'), ("rrbracket", '⟧'),
];

/// Each with the command for it, less the backslash.
pub(crate) fn symbols() -> impl Iterator<Item = (String, char)> {
    let subscripts = (0..10).zip('₀'..='₉').map(|(digit, subscript)| (format!("_{digit}"), subscript));
    NAMED.iter().map(|&(name, symbol)| (name.to_owned(), symbol)).chain(subscripts)
}
