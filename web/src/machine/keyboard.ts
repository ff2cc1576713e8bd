// Text is read from a text area, since the browser knows the layout, dead keys and a phone's keyboard.

export interface KeySink {
  press(code: number): void;
  edit(key: string): void;
  paste(text: string): void;
  refuse(reason: string): void;
}

const RETURN = 0x0d;
const CODES: Record<string, number | undefined> = {
  Enter: RETURN,
  Escape: 0x1b,
  ArrowRight: 0x15,
  ArrowUp: 0x0b,
  ArrowDown: 0x0a,
};
const EDITING_KEYS = ['Backspace', 'Delete', 'ArrowLeft', 'Home', 'End', 'PageUp', 'PageDown'];
const WITH_CTRL: Record<string, string | undefined> = { Home: 'FileStart', End: 'FileEnd' };
/** What a phone's keyboard makes of quotes and dashes. */
const PLAIN: Record<string, string | undefined> = { '‘': "'", '’': "'", '“': '"', '”': '"', '–': '-', '\u00a0': ' ' };
/** A phone reports Backspace only if there is something to delete. */
const PADDING = ' ';
const LONGEST_PASTE = 1 << 20;

export class Keyboard {
  /** The keys that are down, by their place on the keyboard. */
  readonly held = new Set<string>();
  arrowsAreJoystick = false;
  /** Set by the on-screen Ctrl key, for the next character. */
  isCtrlLatched = false;
  onUnlatch: () => void = () => undefined;
  private text = PADDING;

  constructor(
    private readonly area: HTMLTextAreaElement,
    private readonly sink: KeySink,
  ) {
    this.clear();
    area.addEventListener('keydown', (event) => {
      if (event.code && event.key !== 'AltGraph' && !event.metaKey) this.held.add(event.code);
      if (!event.isComposing && this.takeKey(event)) event.preventDefault();
    });
    area.addEventListener('keyup', (event) => {
      this.held.delete(event.code);
      // Alt alone would open the browser's menu.
      if (event.key === 'Alt') event.preventDefault();
    });
    area.addEventListener('blur', () => {
      this.held.clear();
    });
    area.addEventListener('input', (event) => {
      this.takeText();
      if (!(event as InputEvent).isComposing) this.clear();
    });
    area.addEventListener('compositionend', () => {
      this.takeText();
      this.clear();
    });
    area.addEventListener('paste', (event) => {
      event.preventDefault();
      const text = event.clipboardData?.getData('text/plain') ?? '';
      if (text.length > LONGEST_PASTE) sink.refuse('That is too much to paste: the limit is 1 MB.');
      else sink.paste(text);
    });
  }

  /** Whether a key that types something is down. */
  get isTyping(): boolean {
    return [...this.held].some((code) => !/^(Alt|Control|Shift|Meta|CapsLock|Tab)/.test(code) && !this.steers(code));
  }

  /** Presses a key that has a name and no character. False if the Apple has no such key. */
  pressNamed(key: string): boolean {
    const code = CODES[key];
    if (code !== undefined) this.sink.press(code);
    else if (EDITING_KEYS.includes(key)) this.sink.edit(key);
    else return false;
    return true;
  }

  private steers(key: string): boolean {
    return this.arrowsAreJoystick && key.startsWith('Arrow');
  }

  private takeKey(event: KeyboardEvent): boolean {
    const { key, code, ctrlKey, altKey, metaKey } = event;
    if (metaKey || event.getModifierState('AltGraph') || (ctrlKey && altKey)) return false;
    if (this.steers(key)) return true;
    if (ctrlKey) {
      const editing = WITH_CTRL[key];
      // On a layout without Latin letters, Ctrl goes with the key's place.
      const letter = /^[@-_a-z]$/.test(key) ? key : /^Key(.)$/.exec(code)?.[1];
      if (editing) this.sink.edit(editing);
      else if (letter && letter.toLowerCase() !== 'v') this.sink.press(letter.charCodeAt(0) & 0x1f);
      else return false;
      return true;
    }
    if (altKey && /^[ -~]$/.test(key)) {
      this.sink.press(key.charCodeAt(0));
      return true;
    }
    return !(event.shiftKey && key === 'Insert') && this.pressNamed(key);
  }

  /** Types the difference from what the area last held, since a phone rewrites the word in progress. */
  private takeText(): void {
    const [before, after] = [this.text, this.area.value];
    let same = 0;
    while (same < before.length && before[same] === after[same]) same++;
    for (let at = same; at < before.length; at++) this.sink.edit('Backspace');
    for (const character of after.slice(same)) this.type(PLAIN[character] ?? character);
    this.text = after;
  }

  private type(character: string): void {
    const code = character === '\n' ? RETURN : character.charCodeAt(0);
    if (code > 0x7f) {
      this.sink.refuse(`The Apple has no key for ${character}`);
      return;
    }
    this.sink.press(this.isCtrlLatched ? code & 0x1f : code);
    this.isCtrlLatched = false;
    this.onUnlatch();
  }

  private clear(): void {
    this.area.value = this.text = PADDING;
  }
}
