import type { Format, Row, TraceOptions } from '../row.js';
import { createWarnings } from '../warnings.js';
import { type Body, createBody } from './body.js';
import { createHeaderSearch } from './first-header.js';

export function csv(options: TraceOptions): Format {
  const warnings = createWarnings(options.file);
  const search = createHeaderSearch(options, warnings);
  let body: Body | undefined;
  return {
    *rows(batch) {
      const start = body ? undefined : search.take(batch);
      if (start) body = createBody(start.header, options, warnings);
      const lines = start?.lines ?? batch;
      // The whole batch is read before any is used, so that a later row can settle an earlier one's decimal mark.
      const rows: Row[] = [];
      try {
        for (const [at, line] of lines.entries()) {
          const row = body?.take(line, lines[at + 1]);
          if (row) rows.push(row);
        }
      } finally {
        yield* rows;
      }
    },
    end: () => (body ?? search).end(),
    close: warnings.close,
  };
}
