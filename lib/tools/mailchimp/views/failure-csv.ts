import { RowPrinter } from "../../../script/mod.ts";
import { MIB } from "../../../text/units.ts";
import type { BatchResult } from "../batch-result.ts";
import { findEndpoints, type RequestSource } from "../request.ts";
import { RESULT_COLUMNS } from "./layouts.ts";

type Cells = (string | number | null)[];

const TITLES = [...RESULT_COLUMNS.map(({ title }) => title), "method", "path"];
const COLUMNS = TITLES.map((title, index) => ({ title, value: (cells: Cells) => cells[index] }));

const MAX_HELD_BYTES = 32 * MIB;
/** Roughly what a row takes besides its response. */
const ROW_BYTES = 500;
const ROWS_PER_WRITE = 500;

/**
 * Prints failures with the method and path of their operations. The request may be too large to keep, so the rows are
 * held back, and it is read once for many of them.
 */
export class FailureCsv {
  readonly #source: RequestSource;
  readonly #printer = new RowPrinter<Cells>({ format: "csv", columns: COLUMNS });
  /** Cells and not results, each of which keeps a whole chunk of the archive in memory. */
  readonly #held: { id: string; cells: Cells }[] = [];
  #heldBytes = 0;

  constructor(source: RequestSource) {
    this.#source = source;
  }

  async add(results: BatchResult[]): Promise<void> {
    for (const result of results) {
      const cells = RESULT_COLUMNS.map(({ value }) => value(result));
      this.#held.push({ id: result.operationId ?? "", cells });
      this.#heldBytes += ROW_BYTES + String(cells.at(-1)).length;
    }
    if (this.#heldBytes > MAX_HELD_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    if (this.#held.length === 0) return;
    const endpoints = await findEndpoints(new Set(this.#held.map(({ id }) => id)), this.#source);
    this.#heldBytes = 0;
    while (this.#held.length > 0) {
      const rows = this.#held.splice(0, ROWS_PER_WRITE).map(({ id, cells }) => {
        const { method = "", path = "" } = endpoints.get(id) ?? {};
        return [...cells, method, path];
      });
      await this.#printer.add(rows);
    }
  }

  async end(): Promise<void> {
    await this.flush();
    await this.#printer.end();
  }
}
