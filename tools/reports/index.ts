export { InputError } from "./input-error";
