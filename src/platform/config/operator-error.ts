/** A mistake that whoever ran the command can put right. It is printed as a sentence, with no stack. */
export class OperatorError extends Error {}
