import type { RecordedState } from "../updating/file-state.ts";

const NUMBERS_PER_ROW = 4;
const MARK = { none: 0, good: 1, failed: 2, damaged: 3 } as const;

/** Many recorded states, packed. A row may have none. */
export class StateColumn {
  #numbers = new Float64Array(16 * NUMBERS_PER_ROW);

  set(row: number, { size, mtime, inode, hasFailed, isDamaged }: RecordedState): void {
    const start = row * NUMBERS_PER_ROW;
    if (start >= this.#numbers.length) {
      const larger = new Float64Array(2 * start);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    const failure = isDamaged ? MARK.damaged : MARK.failed;
    this.#numbers.set([hasFailed ? failure : MARK.good, size, mtime, inode], start);
  }

  at(row: number): RecordedState | undefined {
    const start = row * NUMBERS_PER_ROW;
    const mark = this.#numbers[start] ?? MARK.none;
    if (mark === MARK.none) return undefined;
    const state = {
      size: this.#numbers[start + 1]!,
      mtime: this.#numbers[start + 2]!,
      inode: this.#numbers[start + 3]!,
    };
    if (mark === MARK.good) return state;
    return { ...state, hasFailed: true, isDamaged: mark === MARK.damaged };
  }
}
