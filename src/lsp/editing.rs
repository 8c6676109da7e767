//! Completions, code actions and renames. Each answer holds its edits.

use std::collections::HashMap;

use lsp_server::ErrorCode;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CompletionItem, CompletionItemKind, Diagnostic, Position,
    PrepareRenamePlaceholder, Range, RenameParams, TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};

use super::diagnostics::convert;
use super::navigation::Mentions;
use super::server::{Answer, Context, Refusal};
use super::workspace::Workspace;
use crate::diagnostic::{Certainty, Code, Mend};
use crate::engine::{Sort, Spot};
use crate::facts::NameKind;
use crate::report;

pub(super) fn completion(context: Context, params: TextDocumentPositionParams) -> Answer<Vec<CompletionItem>> {
    let Some(open) = context.workspace.open(&params.text_document.uri) else { return Ok(Vec::new()) };
    let byte = open.view.byte(params.position);
    let completions = open.atlas.complete((&open.file, byte), open.inspector, context.workers)?;
    let range = open.view.range(byte - completions.typed..byte);
    let items = completions.offers.into_iter().enumerate().map(|(rank, offer)| CompletionItem {
        label: offer.label,
        kind: Some(completion_kind(offer.sort)),
        detail: offer.detail,
        sort_text: Some(format!("{rank:06}")),
        text_edit: Some(TextEdit { range, new_text: offer.text }.into()),
        ..CompletionItem::default()
    });
    Ok(items.collect())
}

fn completion_kind(sort: Sort) -> CompletionItemKind {
    match sort {
        Sort::Word => CompletionItemKind::Keyword,
        Sort::Symbol => CompletionItemKind::Operator,
        Sort::Name(NameKind::LfFamily | NameKind::DataFamily | NameKind::Typedef) => CompletionItemKind::Enum,
        Sort::Name(NameKind::LfConstant | NameKind::Constructor) => CompletionItemKind::EnumMember,
        Sort::Name(NameKind::Schema) => CompletionItemKind::Interface,
        Sort::Name(NameKind::Observation) => CompletionItemKind::Method,
        Sort::Name(NameKind::Function) => CompletionItemKind::Function,
        Sort::Name(NameKind::Value) => CompletionItemKind::Constant,
        Sort::Name(NameKind::Module) => CompletionItemKind::Module,
        Sort::Name(_) => CompletionItemKind::Variable,
    }
}

/// Those of the hole in the range, or else on its lines, and the mends of the diagnostics on its lines.
pub(super) fn actions(mut context: Context, params: CodeActionParams) -> Answer<Vec<CodeAction>> {
    let uri = &params.text_document.uri;
    let Some(open) = context.workspace.open(uri) else { return Ok(Vec::new()) };
    let [start, end] = [params.range.start, params.range.end].map(|position| open.view.byte(position));
    let lines = open.view.file.line(start).1.start..open.view.file.line(end).1.end;
    let holes = open.atlas.holes(&open.file);
    let touched =
        |bytes: std::ops::Range<usize>| holes.iter().find(|it| it.start <= bytes.end && bytes.start <= it.end);
    let hole = touched(start..end).or_else(|| touched(lines)).map(|hole| open.view.position(hole.start));

    let own = open.view.uri.clone();
    let mut actions = hole.map_or(Ok(Vec::new()), |hole| moves(&mut context, uri, hole))?;
    for (diagnostic, converted) in diagnostics_on(context.workspace, &own, params.range) {
        let mut mends = Vec::new();
        for (mend, edit) in diagnostic.edits() {
            let view = context.workspace.documents.view(diagnostic.parts().0.file(edit.place.file));
            mends.push(action(mend, (view.uri.clone(), view.edit(edit.place.bytes, &edit.text))));
        }
        // An error that lists only some of the missing cases has no mend, since it takes more checks to find all.
        if mends.is_empty() && diagnostic.code() == Code::Coverage {
            mends = moves(&mut context, uri, converted.range.start)?;
        }
        mends.retain(|mend| actions.iter().all(|known| known.edit != mend.edit));
        actions.extend(mends.into_iter().map(|mend| CodeAction { diagnostics: Some(vec![converted.clone()]), ..mend }));
    }
    let is_wanted = |kind: &CodeActionKind| CodeActionKind::QuickFix.as_str().starts_with(kind.as_str());
    Ok(if params.context.only.is_none_or(|only| only.iter().any(is_wanted)) { actions } else { Vec::new() })
}

fn moves(context: &mut Context, uri: &Uri, position: Position) -> Answer<Vec<CodeAction>> {
    let Some(open) = context.workspace.open(uri) else { return Ok(Vec::new()) };
    let moves = open.atlas.actions((&open.file, open.view.byte(position)), open.inspector, context.workers)?;
    let present = |(mend, spot, text): (Mend, Spot, String)| {
        let view = open.documents.view(open.atlas.file(&spot.file)?);
        Some(action(&mend, (view.uri.clone(), view.edit(spot.bytes(), &text))))
    };
    Ok(moves.into_iter().filter_map(present).collect())
}

/// Those on the lines of a range. A check that is overdue was about another text.
fn diagnostics_on(workspace: &Workspace, uri: &Uri, range: Range) -> Vec<(report::Diagnostic, Diagnostic)> {
    let current = workspace.projects.values().filter(|project| !project.is_stale);
    let near = current.flat_map(|project| &project.diagnostics).filter_map(|diagnostic| {
        let (own, converted) = convert(diagnostic, &workspace.documents);
        let is_near = range.start.line <= converted.range.end.line && converted.range.start.line <= range.end.line;
        (own == *uri && is_near).then(|| (diagnostic.clone(), converted))
    });
    near.collect()
}

/// All are quick fixes, which editors offer most readily: a hole has its warning too.
fn action(mend: &Mend, edit: (Uri, TextEdit)) -> CodeAction {
    // A menu shows plain text.
    let mut letters = mend.title.chars().filter(|&letter| letter != '`');
    CodeAction {
        title: letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect(),
        kind: Some(CodeActionKind::QuickFix),
        is_preferred: (mend.certainty == Certainty::Certain).then_some(true),
        edit: Some(workspace_edit([edit])),
        ..CodeAction::default()
    }
}

fn workspace_edit(edits: impl IntoIterator<Item = (Uri, TextEdit)>) -> WorkspaceEdit {
    let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
    for (uri, edit) in edits {
        changes.entry(uri).or_default().push(edit);
    }
    WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }
}

pub(super) fn prepare_rename(
    Context { workspace, .. }: Context,
    params: TextDocumentPositionParams,
) -> Answer<Option<PrepareRenamePlaceholder>> {
    let Some(mention) = Mentions::at(workspace, &params) else { return Ok(None) };
    let range = mention.show(workspace, |view, spot| view.range(spot.bytes())).pop();
    Ok(range.map(|range| PrepareRenamePlaceholder { range, placeholder: mention.name }))
}

pub(super) fn rename(Context { workspace, workers, .. }: Context, params: RenameParams) -> Answer<WorkspaceEdit> {
    let refusal = |reason: String| Refusal(ErrorCode::RequestFailed, reason);
    // Its edits go into files that may have changed on the disk with no notice.
    workspace.reread();
    let mention = Mentions::at(workspace, &params.text_document_position_params);
    let mentions = mention.ok_or_else(|| refusal("there is no name here to rename".to_owned()))?.gather(workspace);
    let (projects, documents) = workspace.holding(&mentions.files());
    for project in projects {
        let unit = project.unit.clone();
        let (names, read) = ((&*mentions.name, &*params.new_name), |reader| unit.read(reader, Default::default()));
        if let Some(reason) = project.open(documents.files()).0.objection(names, &mentions.spots, read, workers)? {
            return Err(refusal(reason));
        }
    }
    Ok(workspace_edit(
        mentions.show(workspace, |view, spot| (view.uri.clone(), view.edit(spot.bytes(), &params.new_name))),
    ))
}
