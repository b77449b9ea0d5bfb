// Reads the files that are dropped on the page or picked, with the readers of `decode`.
import { InputError } from "../../text/input-error";
import { printable } from "../../text/printable";
import { Recording } from "../explain/recording";
import { MIB } from "../read/input";
import { readReports } from "../read/read-reports";
import { contentOf } from "../write/page/content";
import { button, byId, make } from "./dom";
import { type Night, nightOf } from "./night";

/** A page has to hold its files in memory. */
const MAX_SIZE = 256 * MIB;

type OnOpen = (night: Night, names: string) => void;

function say(kind: "notice" | "error", lines: string[], ...buttons: HTMLElement[]): void {
  const message = Object.assign(byId("message"), { className: kind, hidden: lines.length === 0 });
  const dismiss = button("Dismiss", () => (message.hidden = true));
  const text = make("div", "", ...lines.map((line) => make("p", "", line)));
  message.replaceChildren(text, make("div", "buttons", ...buttons, dismiss));
  message.scrollIntoView({ block: "nearest" });
}

async function load(file: File): Promise<{ name: string; content: Uint8Array }> {
  try {
    return { name: file.name, content: new Uint8Array(await file.arrayBuffer()) };
  } catch {
    throw new InputError(`${printable(file.name)}: the browser cannot read it. If it is a folder, drop its files`);
  }
}

/** What is on show stays if the files are refused. */
async function open(files: File[], onOpen: OnOpen, salvage = false): Promise<void> {
  const names = files.map(({ name }) => printable(name)).join(", ");
  const notices: string[] = [];
  try {
    if (files.reduce((size, file) => size + file.size, 0) > MAX_SIZE) {
      throw new InputError(`${names}: a page reads at most ${MAX_SIZE / MIB} MiB. Use zircon-wake decode`);
    }
    say("notice", [`Reading ${names}…`]);
    const contents = await Promise.all(files.map(load));
    const reports = readReports(contents, { salvage, onNotice: (notice) => notices.push(notice) });
    onOpen(nightOf(contentOf(new Recording(reports)).items), names);
    say("notice", notices);
  } catch (error) {
    const cause = error instanceof InputError ? error.message : `${names}: ${String(error)}`;
    const retry = button("Take the whole reports", () => void open(files, onOpen, true));
    say("error", [cause], ...(!salvage && cause.includes("--salvage") ? [retry] : []));
  }
}

export function acceptFiles(onOpen: OnOpen): void {
  const [picker, cover] = [byId("files") as HTMLInputElement, byId("drop")];
  const openAll = (files: FileList | null | undefined): void => {
    if (files?.length) void open([...files], onOpen);
  };
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    openAll(picker.files);
    // Picking the same file again is then a change too.
    picker.value = "";
  };
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    cover.hidden = false;
  };
  cover.ondragleave = () => (cover.hidden = true);
  document.ondrop = (event) => {
    cover.hidden = true;
    if (event.dataTransfer?.files.length) event.preventDefault();
    openAll(event.dataTransfer?.files);
  };
}
