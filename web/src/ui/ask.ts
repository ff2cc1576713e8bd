import { byId } from './dom';

const dialog = byId('ask', 'dialog');
const input = byId('ask-input', 'input');

/** Asks for a line of text. The answer is `undefined` if the user cancels. */
export function ask(question: string, suggestion: string): Promise<string | undefined> {
  byId('ask-label', 'label').textContent = question;
  input.value = suggestion;
  dialog.returnValue = '';
  dialog.showModal();
  input.select();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      resolve(dialog.returnValue === 'ok' ? input.value.trim() : undefined);
    };
  });
}
