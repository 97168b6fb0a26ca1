import type { Context, Cursor, Loader, SourceLocation, Word } from "@fcc/core";
import type { Session } from "@fcc/core/host";
import type { Location } from "vscode-languageserver";
import { rangeOf } from "../ranges.ts";

/** What the features need of an open guide. */
interface Opened {
  live: { diagnostics: ReturnType<Session["diagnostics"]> };
  preview: { urlOf(page: string): string };
  buffers: ReadonlyMap<string, unknown>;
  uriOf(file: string): string;
}

/** A request of the editor, at a cursor in a file of a guide. */
export interface Question {
  ctx: Context;
  session: Session;
  guide: Opened;
  cursor: Cursor;
  loader: Loader | undefined;
  word(at?: Pick<Cursor, "line" | "column">): Word | undefined;
  location(place: SourceLocation): Location;
}

export function questionIn(guide: Opened, session: Session, at: Omit<Cursor, "text"> & { text?: string }): Question {
  const { ctx } = session;
  const cursor = { ...at, text: at.text ?? ctx.readText(at.file) ?? "" };
  const loader = session.sources.loaderOf(at.file);
  return {
    ctx,
    session,
    guide,
    cursor,
    loader,
    word: (place) => loader?.wordAt?.({ ...cursor, ...place }, ctx),
    location: (place) => ({ uri: guide.uriOf(place.file), range: rangeOf(place) }),
  };
}
