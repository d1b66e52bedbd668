export const ADDITION_MARK = 'x-eers-addition';

/** Marks part of the OpenAPI document as ours, not the standard's: for readers in words, and for tools by a flag. */
export const addition = (description: string): { description: string; [ADDITION_MARK]: true } => ({
  description: `**Added to the standard.** ${description}`,
  [ADDITION_MARK]: true,
});
