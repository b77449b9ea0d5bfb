// This folder is the script, markup and style of the page that `--format html` writes. It runs only in a browser, and
// viewer.config.ts bundles it. This file ties the parts of the page together.
import { plural } from "../../text/printable";
import { unpack } from "../write/page/packing";
import { showDetails } from "./details";
import { byId, make } from "./dom";
import { type Night, nightOf, type Row } from "./night";
import { acceptFiles } from "./open-files";
import { type Choice, SourceList } from "./source-list";
import { SuspendList } from "./suspend-list";
import { Timeline } from "./timeline";

const search = byId("search") as HTMLInputElement;
const bystanders = byId("bystanders") as HTMLInputElement;

const isCausedBy = (row: Row, choice: Choice): boolean => row.causes.some(({ rank }) => choice.has(rank));

function matching({ rows }: Night, choice: Choice | undefined): Row[] {
  const words = search.value.trim().toLowerCase();
  const hasSource = (row: Row): boolean =>
    !choice || isCausedBy(row, choice) || (bystanders.checked && row.sources.some((rank) => choice.has(rank)));
  const hasWords = ({ title, lines }: Row): boolean => `${title}: ${lines.join("\n")}`.toLowerCase().includes(words);
  return rows.filter((row) => hasSource(row) && (!words || hasWords(row)));
}

function countOf(shown: Row[], all: Row[]): string {
  const isSuspend = ({ suspend }: Row): boolean => suspend !== undefined;
  const [suspends, total] = [shown.filter(isSuspend).length, all.filter(isSuspend).length];
  const reports = shown.length > suspends ? `, ${plural(shown.length - suspends, "other report")}` : "";
  return `${shown.length < all.length ? `${suspends} of ` : ""}${plural(total, "suspend")}${reports}`;
}

/** Gives the function that takes the night off the page again. */
function show(night: Night): () => void {
  document.title = byId("answer").textContent = night.answer;
  byId("remarks").replaceChildren(...night.remarks.map((remark) => make("li", "", remark)));
  let choice: Choice | undefined;
  const sources = new SourceList(night.ranking, (chosen) => {
    choice = chosen;
    // A source that is only slow to acknowledge may have caused nothing.
    bystanders.checked = chosen !== undefined && !night.rows.some((row) => isCausedBy(row, chosen));
    filter();
  });
  const timeline = new Timeline(night, sources, (distanceTo) => list.chooseNearest(distanceTo));
  const list = new SuspendList(
    (row) => {
      timeline.choose(row);
      showDetails(row, timeline);
    },
    (row) => timeline.zoomToSuspend(row),
  );
  function filter(): void {
    const rows = matching(night, choice);
    byId("count").textContent = countOf(rows, night.rows);
    byId("filter").hidden = !choice;
    byId("unfilter").textContent = choice?.name ?? "";
    list.show(rows);
  }
  search.value = "";
  search.oninput = bystanders.onchange = filter;
  byId("unfilter").onclick = () => {
    sources.choose(undefined);
    byId("list").focus();
  };
  document.onkeydown = ({ key }) => {
    if (key === "Escape") sources.choose(undefined);
  };
  filter();
  return () => {
    timeline.close();
    list.close();
  };
}

(document.querySelector("main") as HTMLElement).hidden = false;
let close = show(nightOf(unpack(byId("content").textContent)));
acceptFiles((night, names) => {
  close();
  close = show(night);
  byId("origin").textContent = `Wake reports in ${names}`;
});
