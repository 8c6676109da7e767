//! Completions, code actions and renames. Each answer holds its edits.

use std::collections::HashMap;

use lsp_server::ErrorCode;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CompletionItem, CompletionItemKind, PrepareRenamePlaceholder, Range,
    RenameParams, TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};

use super::diagnostics::convert;
use super::navigation::Mentions;
use super::server::{Answer, Context, Refusal};
use super::workspace::Workspace;
use crate::diagnostic::{Certainty, Mend};
use crate::engine::Sort;
use crate::facts::NameKind;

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
pub(super) fn actions(context: Context, params: CodeActionParams) -> Answer<Vec<CodeAction>> {
    let uri = &params.text_document.uri;
    let Some(open) = context.workspace.open(uri) else { return Ok(Vec::new()) };
    let mut actions: Vec<CodeAction> = Vec::new();
    let own = open.view.uri.clone();
    for mend in mends(context.workspace, &own, params.range) {
        if actions.iter().all(|known| known.edit != mend.edit) {
            actions.push(mend);
        }
    }
    if let Some(only) = params.context.only {
        let is_wanted = |kind: &CodeActionKind| only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str()));
        actions.retain(|action| action.kind.as_ref().is_some_and(is_wanted));
    }
    Ok(actions)
}

fn mends(Workspace { projects, documents, .. }: &Workspace, uri: &Uri, range: Range) -> Vec<CodeAction> {
    let mut actions = Vec::new();
    // The diagnostics of a check that is overdue are about another text.
    for diagnostic in projects.values().filter(|project| !project.is_stale).flat_map(|project| &project.diagnostics) {
        let (own, converted) = convert(diagnostic, documents);
        if own != *uri || converted.range.end.line < range.start.line || range.end.line < converted.range.start.line {
            continue;
        }
        for (mend, edit) in diagnostic.edits() {
            let view = documents.view(diagnostic.parts().0.file(edit.place.file));
            let edit = (view.uri.clone(), view.edit(edit.place.bytes, &edit.text));
            let diagnostics = Some(vec![converted.clone()]);
            actions.push(CodeAction { diagnostics, ..action(mend, CodeActionKind::QuickFix, edit) });
        }
    }
    actions
}

fn action(mend: &Mend, kind: CodeActionKind, edit: (Uri, TextEdit)) -> CodeAction {
    // A menu shows plain text.
    let mut letters = mend.title.chars().filter(|&letter| letter != '`');
    CodeAction {
        title: letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect(),
        kind: Some(kind),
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
