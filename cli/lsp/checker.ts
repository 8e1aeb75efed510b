import { Worker } from 'node:worker_threads';
import {
  type CodeAction,
  CodeActionKind,
  type Connection,
  DiagnosticSeverity,
  type Diagnostic as Marker,
  type Range,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { extentOf, textOf } from '../../compiler/service/diagnostics.js';
import type { Facts } from '../../compiler/service/facts.js';
import { fixesFor } from '../../compiler/service/fixes.js';
import { Planner } from '../../compiler/service/planner.js';
import { type Review, review } from '../../compiler/service/review.js';
import { Source } from '../../compiler/service/source.js';
import type { Diagnostic } from '../../compiler/syntax/diagnostic.js';
import { pathOf, rangeOf, type Workspace } from './workspace.js';

/** Keeps each open document's diagnostics up to date: the front end's at once, and the planner's when they come. */
export class Checker {
  private readonly reviews = new Map<string, Review>();
  private readonly stale = new Set<string>();
  private readonly planner = new Planner((answer) => {
    const worker = new Worker(new URL('./planning-thread.js', import.meta.url));
    worker.on('message', answer).on('error', (error) => {
      this.connection.console.error(`planning failed: ${error.stack}`);
      answer(undefined);
    });
    worker.unref();
    return worker;
  });

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
  ) {}

  /** Checks a file again, and those that import it. Edits that have piled up are taken in first. */
  changed(uri: string): void {
    if (this.stale.size === 0) setTimeout(() => this.catchUp(), 5);
    this.stale.add(uri);
    for (const [other, { imports }] of this.reviews) if (imports.has(pathOf(uri))) this.stale.add(other);
  }

  closed(uri: string): void {
    this.reviews.delete(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
    this.changed(uri);
  }

  factsOf({ uri }: TextDocument): Promise<Facts | undefined> | undefined {
    this.catchUp();
    return this.reviews.get(uri)?.facts;
  }

  /** For the diagnostics on the lines of a range. */
  quickFixes(document: TextDocument, { start, end }: Range): CodeAction[] {
    this.catchUp();
    const source = new Source(pathOf(document.uri), document.getText());
    return (this.reviews.get(document.uri)?.diagnostics ?? []).flatMap((diagnostic) => {
      const marker = this.markerOf(diagnostic, document);
      if (marker.range.end.line < start.line || marker.range.start.line > end.line) return [];
      return fixesFor(diagnostic, source).map(({ title, edits }) => {
        const changes = {
          [document.uri]: edits.map((each) => ({ range: rangeOf(document, each), newText: each.text })),
        };
        return { title, kind: CodeActionKind.QuickFix, diagnostics: [marker], edit: { changes } };
      });
    });
  }

  private catchUp(): void {
    for (const uri of this.stale) {
      this.stale.delete(uri);
      const document = this.workspace.documents.get(uri);
      if (document) this.check(document);
    }
  }

  private check(document: TextDocument): void {
    const { uri, version } = document;
    const found = review(document.getText(), this.workspace.optionsFor(document), this.planner);
    const publish = (diagnostics: readonly Diagnostic[]): void =>
      void this.connection.sendDiagnostics({
        uri,
        version,
        diagnostics: diagnostics.map((each) => this.markerOf(each, document)),
      });
    this.reviews.set(uri, found);
    publish(found.diagnostics);
    void found.facts.then((facts) => {
      const isCurrent = this.reviews.get(uri) === found && !this.stale.has(uri);
      if (isCurrent && facts?.warnings.length) publish([...found.diagnostics, ...facts.warnings]);
    });
  }

  private markerOf(diagnostic: Diagnostic, document: TextDocument): Marker {
    const { severity, span, related = [] } = diagnostic;
    const notes = [...(span.file ? [{ message: diagnostic.message, span }] : []), ...related];
    return {
      range: rangeOf(document, extentOf(diagnostic)),
      severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
      source: 'blimp',
      message: textOf(diagnostic),
      relatedInformation: notes.map(({ message, span }) => ({
        message,
        location: span.file
          ? this.workspace.locationOf(span.file, span)
          : { uri: document.uri, range: rangeOf(document, span) },
      })),
    };
  }
}
