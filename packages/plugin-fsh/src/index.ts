import type { Loader } from "@fcc/core";

export default function fsh(): Loader {
  return { name: "fsh", extensions: [".fsh"], declare: () => [], load: () => undefined };
}
