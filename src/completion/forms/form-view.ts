import { isWithin } from '../../reading/paths';
import type { Problem } from '../../reading/place';
import type { Fault } from '../../reading/read-document';
import { errorsView } from '../setback';
import type { Visit } from '../visit';
import { draftOf } from './draft';
import { type Form, type Group, questionFor, questionsIn } from './form';
import { type Boxes, controlId, type Question } from './questions';

/** A problem in the design system's style: it names its question, and has no full stop. */
function inWords(problem: Problem & Partial<Fault>, question: Question | undefined): string {
  const message = question?.messages?.[problem.rule ?? ''] ?? problem.message;
  return message.replace(/^Must /, () => `${question?.label ?? 'This'} must `).replace(/\.$/, '');
}

function rivalNote({ options }: Question, rival: Boxes): string {
  const answer = Object.values(rival).join(' ').trim();
  const shown = options?.find(({ value }) => value === answer)?.text ?? answer;
  return `This was ${shown ? `changed elsewhere to “${shown}”` : 'cleared elsewhere'}. Saving will replace that with what is here.`;
}

/** What the template needs to draw a form, with whatever was typed, each warning and each problem in its place. */
export function formView(form: Form, { referral: { details, warnings }, answers }: Visit, found: Problem[]): object {
  const draft = (question: Question): ReturnType<typeof draftOf> => draftOf(question, details, answers);
  const holdsAnswer = (group: Group): boolean =>
    questionsIn([group]).some((question) => Object.values(draft(question).boxes).some(Boolean));
  const groups = form.groups.filter((group) => !group.applies || group.applies(details) || holdsAnswer(group));
  const questions = questionsIn(groups);

  const problems = found.map((problem) => {
    const question = questionFor(form, problem.field);
    return { field: question?.path ?? '', message: inWords(problem, question) };
  });
  const inPageOrder = ['', ...questions.map(({ path }) => path)];
  problems.sort((a, b) => inPageOrder.indexOf(a.field) - inPageOrder.indexOf(b.field));
  const anchors = new Map(questions.map((question) => [question.path, `#${controlId(question)}`]));
  const { errors, errorList } = errorsView(problems, (path) => anchors.get(path));

  const control = (question: Question): object => {
    const { path, options } = question;
    const { boxes, isEdited, rival } = draft(question);
    // A warning is about the stored value, so it goes once that is typed over or an error speaks for it.
    const warned = isEdited || errors[path] ? [] : warnings.filter(({ field }) => isWithin(field, path));
    return {
      ...question,
      values: Object.values(boxes),
      options: options?.map((option) => ({ ...option, checked: option.value === boxes[path] })),
      notes: [...warned.map(({ message }) => message), ...(rival ? [rivalNote(question, rival)] : [])],
      error: errors[path],
    };
  };
  return {
    title: form.title,
    table: form.table?.(details),
    drawn: questions.map((question) => draft(question).digest).join(' '),
    errorList,
    groups: groups.map(({ heading, eyeRows = [], questions: others = [] }) => ({
      heading,
      eyeRows: eyeRows.map((row) => ({ ...row, eyes: row.eyes.map(control) })),
      questions: others.map(control),
    })),
  };
}
