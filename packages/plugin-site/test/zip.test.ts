import { expect, spyOn, test } from "bun:test";
import { unzipSync } from "fflate";
import { zip, zipStream } from "../src/downloads/zip.ts";

const members = Array.from({ length: 60 }, (_, n) => [
  `site/${n}.${n % 7 ? "html" : "png"}`,
  Buffer.from(n === 5 ? "" : `página ${n} ${n * n} `.repeat(n * 200)),
]);

async function streamed(workers) {
  const before = process.env.FCC_WORKERS;
  process.env.FCC_WORKERS = workers;
  using sent = spyOn(Worker.prototype, "postMessage");
  async function* parts() {
    for (const [path, content] of members) yield { path, content };
  }
  try {
    return { bytes: Buffer.concat(await Array.fromAsync(zipStream(parts()))), threaded: sent.mock.calls.length > 0 };
  } finally {
    if (before === undefined) delete process.env.FCC_WORKERS;
    else process.env.FCC_WORKERS = before;
  }
}

test("an archive has the same bytes whole, in pieces, and from a second thread", async () => {
  const whole = Buffer.from(zip(members));
  expect(Object.entries(unzipSync(whole)).map(([path, content]) => [path, Buffer.from(content)])).toEqual(members);
  expect(await streamed("0")).toEqual({ bytes: whole, threaded: false });
  expect(await streamed("1")).toEqual({ bytes: whole, threaded: true });
});
