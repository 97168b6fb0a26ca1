export type * from "./package-set.ts";
