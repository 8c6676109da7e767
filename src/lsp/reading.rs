//! Hovers and colours.

use lsp_types::{
    Hover, MarkupContent, MarkupKind, SemanticToken, SemanticTokens, SemanticTokensParams, TextDocumentPositionParams,
};
use serde_json::{Value, json};

use super::server::{Answer, Context};
use crate::engine::{Colour, Section};
use crate::facts::NameKind;
use crate::literate::fence_for;

/// All are among those that the protocol defines, so every theme has a colour for them.
const TOKEN_TYPES: [&str; 14] = [
    "type",
    "enumMember",
    "interface",
    "method",
    "function",
    "namespace",
    "parameter",
    "typeParameter",
    "variable",
    "keyword",
    "operator",
    "number",
    "macro",
    "comment",
];

pub(super) fn hover(context: Context, params: TextDocumentPositionParams) -> Answer<Option<Hover>> {
    let Some(open) = context.workspace.open(&params.text_document.uri) else { return Ok(None) };
    let place = (open.file.as_path(), open.view.byte(params.position));
    let Some((spot, sections)) = open.atlas.hover(place, open.inspector, context.workers)? else { return Ok(None) };

    let formats = context.capabilities["textDocument"]["hover"]["contentFormat"].as_array();
    let is_markdown = formats.is_none_or(|formats| formats.contains(&json!("markdown")));
    let show = |section| match section {
        Section::Code(code) if is_markdown => format!("{0}beluga\n{code}\n{0}", fence_for(&code)),
        Section::Code(text) | Section::Prose(text) => text,
    };
    let value = sections.into_iter().map(show).collect::<Vec<_>>().join("\n\n");
    let contents =
        MarkupContent { kind: if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText }, value };
    Ok(Some(Hover {
        contents: contents.into(),
        range: (spot.file == open.file).then(|| open.view.range(spot.bytes())),
    }))
}

pub(super) fn legend() -> Value {
    json!({ "tokenTypes": TOKEN_TYPES, "tokenModifiers": ["declaration"] })
}

pub(super) fn tokens(context: Context, params: SemanticTokensParams) -> Answer<SemanticTokens> {
    let Some(open) = context.workspace.open(&params.text_document.uri) else { return Ok(SemanticTokens::default()) };
    let (view, mut data) = (&open.view, Vec::new());
    // Counting from the last token keeps a long line from being measured once for each.
    let (mut line, mut last_byte) = (0, None);
    for (bytes, colour) in open.atlas.colours(&open.file) {
        let delta_line = view.file.line(bytes.start).0 as u32 - 1 - line;
        let delta_start = match last_byte.filter(|_| delta_line == 0) {
            Some(last_byte) => view.width(last_byte..bytes.start),
            None => view.position(bytes.start).character,
        };
        (line, last_byte) = (line + delta_line, Some(bytes.start));
        let name = token_type(colour);
        data.push(SemanticToken {
            delta_line,
            delta_start,
            length: view.width(bytes),
            token_type: TOKEN_TYPES.iter().take_while(|other| **other != name).count() as u32,
            token_modifiers_bitset: u32::from(matches!(colour, Colour::Name { is_defined_here: true, .. })),
        });
    }
    Ok(SemanticTokens { result_id: None, data })
}

fn token_type(colour: Colour) -> &'static str {
    match colour {
        Colour::Name { kind, .. } => match kind {
            NameKind::LfFamily | NameKind::DataFamily | NameKind::Typedef => "type",
            NameKind::LfConstant | NameKind::Constructor => "enumMember",
            NameKind::Schema => "interface",
            NameKind::Observation => "method",
            NameKind::Function | NameKind::Value => "function",
            NameKind::Module => "namespace",
            NameKind::MetaVariable | NameKind::ParameterVariable | NameKind::SubstitutionVariable => "parameter",
            NameKind::ContextVariable => "typeParameter",
            NameKind::LfVariable | NameKind::ProgramVariable => "variable",
        },
        Colour::Keyword => "keyword",
        Colour::Symbol => "operator",
        Colour::Number => "number",
        Colour::Hole => "macro",
        Colour::Comment => "comment",
    }
}
