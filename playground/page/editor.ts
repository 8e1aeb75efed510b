import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, indentOnInput, indentUnit } from '@codemirror/language';
import { highlightSelectionMatches, searchKeymap } from '@codemirror/search';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { assistance } from './assistance.js';
import { highlighting } from './highlighting.js';

export function createEditor(parent: HTMLElement, on: { change(): void; run(): void }): EditorView {
  const run = (): boolean => {
    on.run();
    return true;
  };
  return new EditorView({
    parent,
    extensions: [
      keymap.of([{ key: 'Mod-Enter', run }, indentWithTab]),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      highlighting,
      assistance,
      lineNumbers(),
      history(),
      indentUnit.of('    '),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      highlightSelectionMatches(),
      highlightSpecialChars(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Program' }),
      // The page takes a dropped file, which would otherwise be pasted in.
      EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && on.change()),
    ],
  });
}
