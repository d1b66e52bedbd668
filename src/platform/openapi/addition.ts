export const ADDITION_MARK = 'x-eers-addition';

/**
 * Marks part of the OpenAPI document as our addition to the standard, with a sentence for readers and a flag for tools.
 */
export const addition = (description: string): { description: string; [ADDITION_MARK]: true } => ({
  description: `**Added to the standard.** ${description}`,
  [ADDITION_MARK]: true,
});
