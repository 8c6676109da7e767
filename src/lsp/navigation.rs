//! Definitions, references and symbols.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lsp_types::{
    BaseSymbolInformation, DocumentHighlight, DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location,
    ReferenceParams, SymbolInformation, SymbolKind, TextDocumentPositionParams, WorkspaceSymbolParams,
};

use super::documents::{Documents, View};
use super::server::{Answer, Context};
use super::workspace::Workspace;
use crate::engine::{Atlas, Heading, Options, Spot};
use crate::facts::NameKind;
use crate::project::{Unit, units_below};
use crate::source::Reader;

/// Where one name is written with one meaning.
pub(super) struct Mentions {
    pub name: String,
    pub spots: BTreeSet<Spot>,
}

impl Mentions {
    /// Only the one at this position.
    pub fn at(workspace: &mut Workspace, params: &TextDocumentPositionParams) -> Option<Self> {
        let open = workspace.open(&params.text_document.uri)?;
        let (name, spot) = open.atlas.name_at(&open.file, open.view.byte(params.position))?;
        Some(Mentions { name, spots: [spot].into() })
    }

    pub fn files(&self) -> BTreeSet<PathBuf> {
        self.spots.iter().map(|spot| spot.file.clone()).collect()
    }

    /// Adds all the others, in each book and development that shares a file with one of them.
    pub fn gather(mut self, workspace: &mut Workspace) -> Self {
        let mut searched = BTreeSet::new();
        loop {
            let (known, files) = (self.spots.len(), self.files());
            workspace.visit(files.difference(&searched).cloned());
            let (projects, documents) = workspace.holding(&files);
            for project in projects {
                project.open(documents.files()).0.gather(&self.name, &mut self.spots);
            }
            if self.spots.len() == known {
                return self;
            }
            searched = files;
        }
    }

    /// What `show` makes of each, in order.
    pub fn show<T>(&self, workspace: &mut Workspace, show: impl Fn(&View, &Spot) -> T) -> Vec<T> {
        self.show_others(workspace, |_| self.spots.clone(), show).into_values().collect()
    }

    /// The same for the spots that `find` gives, in any atlas that holds one of these.
    fn show_others<T>(
        &self,
        workspace: &mut Workspace,
        find: impl Fn(&Atlas) -> BTreeSet<Spot>,
        show: impl Fn(&View, &Spot) -> T,
    ) -> BTreeMap<Spot, T> {
        let (projects, documents) = workspace.holding(&self.files());
        let mut shown = BTreeMap::new();
        for project in projects {
            let atlas = project.open(documents.files()).0;
            for spot in find(atlas) {
                shown
                    .extend(atlas.file(&spot.file).map(|file| show(&documents.view(file), &spot)).map(|it| (spot, it)));
            }
        }
        shown
    }

    fn definitions(&self, workspace: &mut Workspace) -> BTreeMap<Spot, Location> {
        self.show_others(workspace, |atlas| atlas.definitions(&self.name, &self.spots), location)
    }
}

fn location(view: &View, spot: &Spot) -> Location {
    view.location(spot.bytes())
}

pub(super) fn definition(context: Context, params: TextDocumentPositionParams) -> Answer<Option<Vec<Location>>> {
    let mention = Mentions::at(context.workspace, &params);
    Ok(mention.map(|mention| mention.definitions(context.workspace).into_values().collect()))
}

pub(super) fn references(Context { workspace, .. }: Context, params: ReferenceParams) -> Answer<Option<Vec<Location>>> {
    let Some(mention) = Mentions::at(workspace, &params.text_document_position_params) else { return Ok(None) };
    let mut mentions = mention.gather(workspace);
    if !params.context.include_declaration {
        let definitions = mentions.definitions(workspace);
        mentions.spots.retain(|spot| !definitions.contains_key(spot));
    }
    Ok(Some(mentions.show(workspace, location)))
}

pub(super) fn highlights(context: Context, params: TextDocumentPositionParams) -> Answer<Vec<DocumentHighlight>> {
    let Some(Mentions { name, mut spots }) = Mentions::at(context.workspace, &params) else { return Ok(Vec::new()) };
    let Some(open) = context.workspace.open(&params.text_document.uri) else { return Ok(Vec::new()) };
    open.atlas.gather(&name, &mut spots);
    let own = spots.iter().filter(|spot| spot.file == open.file);
    Ok(own.map(|spot| DocumentHighlight { range: open.view.range(spot.bytes()), kind: None }).collect())
}

pub(super) fn document_symbols(
    context: Context,
    params: DocumentSymbolParams,
) -> Answer<Option<DocumentSymbolResponse>> {
    let Some(open) = context.workspace.open(&params.text_document.uri) else { return Ok(None) };
    let headings = open.atlas.headings(Some(&open.file));
    if context.capabilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"] != true {
        let symbols: Vec<_> = headings.iter().map(|heading| flat_symbol(heading, &headings, &open.view)).collect();
        return Ok(Some(symbols.into()));
    }
    let mut children: BTreeMap<Option<usize>, Vec<DocumentSymbol>> = BTreeMap::new();
    let in_order = |mut symbols: Vec<DocumentSymbol>| {
        symbols.reverse();
        symbols
    };
    for (number, Heading { name, kind, spot, bytes, parent }) in headings.into_iter().enumerate().rev() {
        #[expect(deprecated, reason = "the field must be given")]
        let symbol = DocumentSymbol {
            name,
            detail: None,
            kind: symbol_kind(kind),
            tags: None,
            deprecated: None,
            range: open.view.range(bytes),
            selection_range: open.view.range(spot.bytes()),
            children: children.remove(&Some(number)).map(in_order),
        };
        children.entry(parent).or_default().push(symbol);
    }
    Ok(Some(in_order(children.remove(&None).unwrap_or_default()).into()))
}

/// Those of the open projects, and of all that lies in the editor's folders.
pub(super) fn workspace_symbols(context: Context, params: WorkspaceSymbolParams) -> Answer<Vec<SymbolInformation>> {
    let Workspace { documents, projects, roots, .. } = context.workspace;
    let (query, files) = (params.query.to_lowercase(), documents.files());
    let (mut symbols, mut seen) = (BTreeMap::new(), BTreeSet::new());
    for project in projects.values_mut() {
        symbols.extend(matching(project.open(files.clone()).0, &query, documents));
        seen.extend(project.files.iter().cloned());
    }
    let mut units: Vec<Unit> = roots.iter().flat_map(|root| units_below(root, usize::MAX)).collect();
    // Books come first, and take their chapters with them.
    units.sort();
    for unit in units.iter().filter(|unit| !projects.contains_key(unit)) {
        context.workers.go_on()?;
        if !seen.contains(&files.identity(unit.path())) {
            let manuscript = unit.read(Reader::new(files.clone()), Options::default());
            seen.extend(manuscript.reader.identities());
            symbols.extend(matching(&Atlas::new(manuscript), &query, documents));
        }
    }
    let mut symbols: Vec<SymbolInformation> = symbols.into_values().collect();
    symbols.sort_by_key(|symbol| symbol.base_symbol_information.name.len() * usize::from(!query.is_empty()));
    Ok(symbols)
}

/// The declarations whose names hold the letters of the query in their order.
fn matching(atlas: &Atlas, query: &str, documents: &Documents) -> Vec<(Spot, SymbolInformation)> {
    let headings = atlas.headings(None);
    let is_sought = |heading: &&Heading| {
        let mut letters = heading.name.chars().flat_map(char::to_lowercase);
        query.chars().all(|sought| letters.any(|letter| letter == sought))
    };
    let symbol = |heading: &Heading| {
        let view = documents.view(atlas.file(&heading.spot.file)?);
        Some((heading.spot.clone(), flat_symbol(heading, &headings, &view)))
    };
    headings.iter().filter(is_sought).filter_map(symbol).collect()
}

#[expect(deprecated, reason = "the field must be given")]
fn flat_symbol(heading: &Heading, all: &[Heading], view: &View) -> SymbolInformation {
    let base_symbol_information = BaseSymbolInformation {
        name: heading.name.clone(),
        kind: symbol_kind(heading.kind),
        tags: None,
        container_name: heading.parent.map(|parent| all[parent].name.clone()),
    };
    SymbolInformation { base_symbol_information, location: location(view, &heading.spot), deprecated: None }
}

fn symbol_kind(kind: NameKind) -> SymbolKind {
    match kind {
        NameKind::LfFamily | NameKind::DataFamily => SymbolKind::Enum,
        NameKind::LfConstant => SymbolKind::EnumMember,
        NameKind::Constructor => SymbolKind::Constructor,
        NameKind::Schema => SymbolKind::Interface,
        NameKind::Typedef => SymbolKind::Class,
        NameKind::Observation => SymbolKind::Method,
        NameKind::Function => SymbolKind::Function,
        NameKind::Value => SymbolKind::Constant,
        NameKind::Module => SymbolKind::Module,
        _ => SymbolKind::Variable,
    }
}
