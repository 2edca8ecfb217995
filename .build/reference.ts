// Writes the library reference from the doc comments: npm run reference
import { writeFileSync } from "node:fs";
import { referencePages } from "./reference-page.ts";

for (const [path, text] of await referencePages()) writeFileSync(path, text);
