import type { Command } from "commander";
import { addInputOptions, type InputOptions, withReports } from "./input";
import { addOutputOptions, checkOutput, type OutputOptions, writeReports } from "./output";

const EXAMPLES = `
Examples:
  zircon-wake decode dump.txt
  zircon-wake decode header.txt --entries entries.txt --count 2
  zircon-wake decode night.zxwake --format fxt -o night.fxt`;

export function addDecodeCommand(program: Command): void {
  const command = program.command("decode").description("read reports made anywhere, and say what woke the system");
  addOutputOptions(addInputOptions(command))
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, options: InputOptions & OutputOptions) => {
      checkOutput(options);
      await withReports(file, options, (reports, beforeWrite) =>
        writeReports(reports, options, { summary: true, beforeWrite }),
      );
    });
}
