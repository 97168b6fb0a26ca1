import { deflate } from "./deflate.ts";

declare const self: Worker;

self.onmessage = ({ data: contents }: MessageEvent<Uint8Array[]>) => self.postMessage(contents.map(deflate));
