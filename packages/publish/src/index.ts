export { Refusal } from "./problems.ts";
export { Publication, type PublicationResult } from "./publication.ts";
export { type Release, requestedRelease } from "./request.ts";
export { type FileChange, finishInterrupted, isInterrupted } from "./web-folder.ts";
