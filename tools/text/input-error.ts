/** Input that cannot be used. The message names the place and the cause, and is fit to show a user as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}
