//! The tokens of Beluga.

/// A token and its range of bytes, counted from the start of the text that was lexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

/// Declares [`Kind`] from the table below, so that each fixed spelling is written once.
macro_rules! kinds {
    (
        varying { $($(#[$doc:meta])* $varying:ident,)* }
        punctuation { $($punctuation:ident $written:literal,)* }
        symbols { $($symbol:ident $ascii:literal $(| $alias:literal)?,)* }
        keywords { $($keyword:ident $word:literal,)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($(#[$doc])* $varying,)*
            $($punctuation,)*
            $($symbol,)*
            $($keyword,)*
        }

        impl Kind {
            /// The keyword or symbol that a whole run of name characters spells.
            pub(super) fn reserved(run: &str) -> Option<Kind> {
                match run {
                    $($ascii $(| $alias)? => Some(Kind::$symbol),)*
                    $($word => Some(Kind::$keyword),)*
                    _ => None,
                }
            }

            /// How the token is written in ASCII, if it has a fixed spelling.
            pub(super) fn spelling(self) -> Option<&'static str> {
                match self {
                    $(Kind::$varying => None,)*
                    $(Kind::$punctuation => Some($written),)*
                    $(Kind::$symbol => Some($ascii),)*
                    $(Kind::$keyword => Some($word),)*
                }
            }

            pub(super) fn is_symbol(self) -> bool {
                matches!(self, $(Kind::$symbol)|*)
            }

            pub(crate) fn is_keyword(self) -> bool {
                matches!(self, $(Kind::$keyword)|*)
            }
        }
    };
}

kinds! {
    varying {
        Name,
        /// `#p` or `#_`.
        HashName,
        /// `$S` or `$_`.
        DollarName,
        Number,
        /// `?` or `?name`.
        Hole,
        /// `--infix` and the like.
        Pragma,
        /// `%{{ … }}%`
        Documentation,
        /// From a `%{` or `%{{` that is never closed to the end of the text.
        UnclosedComment,
        /// A string, a curly double quote, a control character or a lone `$`: nothing that the grammar uses.
        Invalid,
        /// The empty token after the last.
        EndOfText,
    }
    punctuation {
        Dot ".",
        // A dot that touches the name or number after it. It serves as a plain dot where the grammar needs one.
        GluedDot ".",
        Comma ",",
        Colon ":",
        DoubleColon "::",
        Semicolon ";",
        Bar "|",
        Backslash "\\",
        Hash "#",
        Turnstile "|-",
        RenamingTurnstile "|-#",
        OpenParen "(",
        CloseParen ")",
        OpenBracket "[",
        CloseBracket "]",
        OpenBrace "{",
        CloseBrace "}",
        OpenAngle "<",
        CloseAngle ">",
        HashParen "#(",
        HashBracket "#[",
        DollarParen "$(",
        DollarBracket "$[",
        StrayCommentEnd "}%",
    }
    symbols {
        Arrow "->" | "→",
        BackArrow "<-" | "←",
        FatArrow "=>" | "⇒",
        Identity ".." | "…",
        Caret "^",
        Star "*",
        Equals "=",
        Slash "/",
        Plus "+",
        Blank "_",
    }
    keywords {
        And "and",
        As "as",
        Block "block",
        By "by",
        Case "case",
        Coinductive "coinductive",
        Ctype "ctype",
        Else "else",
        End "end",
        Fn "fn",
        Fun "fun",
        If "if",
        Impossible "impossible",
        In "in",
        Inductive "inductive",
        Let "let",
        Lf "LF",
        Mlam "mlam",
        Module "module",
        Of "of",
        Proof "proof",
        Prop "prop",
        Rec "rec",
        Schema "schema",
        Some "some",
        Stratified "stratified",
        Struct "struct",
        Suffices "suffices",
        Then "then",
        Toshow "toshow",
        Total "total",
        Trust "trust",
        Type "type",
        Typedef "typedef",
    }
}

impl Kind {
    /// The bracket that closes this one.
    pub(crate) fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParen | Kind::HashParen | Kind::DollarParen => Some(Kind::CloseParen),
            Kind::OpenBracket | Kind::HashBracket | Kind::DollarBracket => Some(Kind::CloseBracket),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            Kind::OpenAngle => Some(Kind::CloseAngle),
            _ => None,
        }
    }

    pub(super) fn is_closer(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseAngle)
    }

    pub(crate) fn is_turnstile(self) -> bool {
        matches!(self, Kind::Turnstile | Kind::RenamingTurnstile)
    }

    pub(super) fn declares_data(self) -> bool {
        matches!(self, Kind::Inductive | Kind::Stratified | Kind::Coinductive)
    }

    /// The keywords that begin a declaration and nothing else, which `let` is not.
    pub(crate) fn declares(self) -> bool {
        self.declares_data()
            || matches!(self, Kind::Lf | Kind::Schema | Kind::Typedef | Kind::Rec | Kind::Proof | Kind::Module)
    }

    /// The keywords that begin an expression.
    pub(super) fn begins_expression(self) -> bool {
        matches!(self, Kind::Fn | Kind::Mlam | Kind::Fun | Kind::Case | Kind::Let | Kind::Impossible)
    }
}
