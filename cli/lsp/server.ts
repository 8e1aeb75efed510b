import { setTimeout as sleep } from 'node:timers/promises';
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { completionsAt } from '../../compiler/service/completion.js';
import { hoverAt } from '../../compiler/service/hover.js';
import { outlineOf } from '../../compiler/service/outline.js';
import { VERSION } from '../../compiler/version.js';
import { Checker } from './checker.js';
import { definition, highlights, type Point, references, rename, renameRange } from './navigation.js';
import { completionItem, formattingEdits, hoverResult, symbolOf } from './presentation.js';
import { Workspace } from './workspace.js';

/** After this long, a hover says what it can without the plan. */
const HOVER_PATIENCE_MS = 10_000;

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: 'utf-16',
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  completionProvider: {},
  definitionProvider: true,
  documentFormattingProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  hoverProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

export function startServer(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = createConnection(input, output);
  const workspace = new Workspace();
  const checker = new Checker(connection, workspace);
  const { documents, folders } = workspace;

  connection.onInitialize(({ workspaceFolders, rootUri, capabilities }) => {
    for (const uri of workspaceFolders?.map((folder) => folder.uri) ?? (rootUri ? [rootUri] : [])) folders.add(uri);
    connection.onInitialized(() => {
      if (capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
        const watchers = [{ globPattern: '**/*.blimp' }];
        connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
      }
      if (!capabilities.workspace?.workspaceFolders) return;
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        for (const { uri } of removed) folders.delete(uri);
        for (const { uri } of added) folders.add(uri);
      });
    });
    return { capabilities: CAPABILITIES, serverInfo: { name: 'blimp', version: VERSION } };
  });

  documents.onDidChangeContent(({ document }) => checker.changed(document.uri));
  documents.onDidSave(({ document }) => checker.changed(document.uri));
  documents.onDidClose(({ document }) => checker.closed(document.uri));
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri } of changes) checker.changed(uri);
  });

  /** A request about a document that is not open has no answer. */
  const inDocument =
    <Params extends { textDocument: TextDocumentIdentifier }, Result>(
      answer: (document: TextDocument, params: Params) => Result,
    ) =>
    (params: Params): Result | null => {
      const document = documents.get(params.textDocument.uri);
      return document ? answer(document, params) : null;
    };
  const atPoint = <Params extends TextDocumentPositionParams, Result>(
    answer: (point: Point, params: Params) => Result,
  ): ((params: Params) => Result | null) =>
    inDocument((document, params: Params) => {
      const point = {
        workspace,
        document,
        names: workspace.namesOf(document),
        offset: document.offsetAt(params.position),
      };
      return answer(point, params);
    });

  connection.onCodeAction(inDocument((document, { range }) => checker.quickFixes(document, range)));
  connection.onDocumentFormatting(inDocument(formattingEdits));
  connection.onDocumentSymbol(
    inDocument((document) => outlineOf(workspace.namesOf(document)).map((each) => symbolOf(each, document))),
  );
  connection.onCompletion(atPoint(({ names, offset }) => completionsAt(names, offset).map(completionItem)));
  connection.onDefinition(atPoint(definition));
  connection.onDocumentHighlight(atPoint(highlights));
  connection.onReferences(atPoint((point, { context }) => references(point, context?.includeDeclaration ?? true)));
  connection.onPrepareRename(atPoint(renameRange));
  connection.onRenameRequest(atPoint((point, { newName }) => rename(point, newName)));
  connection.onHover(
    atPoint(async ({ document, names, offset }) => {
      const facts = Promise.race([checker.factsOf(document), sleep(HOVER_PATIENCE_MS, undefined, { ref: false })]);
      const hover = await hoverAt(names, offset, facts);
      return hover && hoverResult(hover, document);
    }),
  );

  documents.listen(connection);
  connection.listen();
}
