/** An expression is not FHIRPath, or cannot be evaluated on its input. */
export class FhirPathError extends Error {
  override readonly name: string = "FhirPathError";

  constructor(
    message: string,
    /** Where in the text the fault is, if it is in one place. */
    public offset?: number,
  ) {
    super(message);
  }
}
