import { type Message, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";

/** Set for the process that runs the guide's code. */
export const serverVariable = "FCC_LSP_SERVER";

/**
 * Runs this command again, and passes the protocol's messages to and from it. The standard output of that process is
 * standard error, so nothing that a plugin prints, by any means, can reach the editor as protocol.
 */
export async function relay(): Promise<number> {
  const writer = new StreamMessageWriter(process.stdout);
  let written: Promise<unknown> = Promise.resolve();
  const server = Bun.spawn([process.execPath, ...process.execArgv, ...process.argv.slice(1)], {
    env: { ...process.env, [serverVariable]: "1" },
    stdio: ["ignore", 2, 2],
    serialization: "json",
    ipc(message: Message | "listening") {
      if (message === "listening") listen();
      else written = writer.write(message).catch(() => {});
    },
  });
  const send = (message: Message): void => {
    if (server.exitCode === null) server.send(message);
  };
  const stop = (): void => send({ jsonrpc: "2.0", method: "exit" } as Message);
  function listen(): void {
    const reader = new StreamMessageReader(process.stdin);
    reader.onError((error) => console.error(`fcc lsp cannot read a message: ${error.message}`));
    reader.listen(send);
    // The reader passes its last messages on a moment after the stream has ended.
    process.stdin.once("end", () => setTimeout(stop, 100));
  }
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.once(signal, () => server.kill());

  const code = await server.exited;
  await written;
  process.stdin.destroy();
  return code;
}
