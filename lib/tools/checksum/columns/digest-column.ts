import { DIGEST_BYTES, type Algorithm } from "../algorithms.ts";

const INITIAL_BYTES = 1024;

/** Many digests, packed. As strings they would take several times the memory. */
export class DigestColumn {
  readonly #width: number;
  #bytes = Buffer.alloc(INITIAL_BYTES);
  #used = 0;

  constructor(algorithm: Algorithm) {
    this.#width = DIGEST_BYTES[algorithm];
  }

  push(hex: string): void {
    if (this.#used + this.#width > this.#bytes.length) {
      this.#bytes = Buffer.concat([this.#bytes], 2 * this.#bytes.length);
    }
    this.#bytes.write(hex, this.#used, "hex");
    this.#used += this.#width;
  }

  set(index: number, hex: string): void {
    this.#bytes.write(hex, index * this.#width, "hex");
  }

  at(index: number): string {
    return this.#bytes.toString("hex", index * this.#width, (index + 1) * this.#width);
  }
}
