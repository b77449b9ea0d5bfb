// Gives the ABI to other languages: a table of layouts, generated bindings, and in verify/ the check of a C header.
import { cBindings } from "./c";
import { jsonBindings } from "./json";
import { pythonBindings } from "./python";
import { rustBindings } from "./rust";
import { layoutTable } from "./table";

export const generators = {
  table: layoutTable,
  c: cBindings,
  rust: rustBindings,
  python: pythonBindings,
  json: jsonBindings,
};
