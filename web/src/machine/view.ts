// The machine on a page: its picture, text, keyboard and sound. The offline player has one too.

import type { Core } from '../core/client';
import { FRAME_HEIGHT, FRAME_WIDTH, messageOf } from '../core/types';
import type { Bytes, Frame } from '../core/types';
import type { Settings } from '../core/worker';
import { element } from '../ui/dom';
import { Controllers } from './controls';
import { Keyboard } from './keyboard';
import { Sound } from './sound';

/** The keys that a phone lacks. */
const SOFT_KEYS = [
  ['Escape', 'Esc', 'Escape'],
  ['ArrowLeft', '←', 'Left'],
  ['ArrowUp', '↑', 'Up'],
  ['ArrowDown', '↓', 'Down'],
  ['ArrowRight', '→', 'Right'],
  ['Enter', 'Return', 'Return'],
] as const;

export class MachineView {
  onFrame: (frame: Frame) => void = () => undefined;
  // Whole multiples, so that the browser's smoothing softens only the edges of dots.
  readonly canvas = element('canvas', { width: 2 * FRAME_WIDTH, height: 4 * FRAME_HEIGHT, ariaHidden: 'true' });
  private readonly dots = element('canvas', { width: FRAME_WIDTH, height: FRAME_HEIGHT });
  private readonly text = element('pre', { className: 'unseen', role: 'region', ariaLabel: 'Screen text' });
  private readonly area = element('textarea', {
    ariaLabel: 'Machine keyboard',
    autocapitalize: 'off',
    autocomplete: 'off',
    spellcheck: false,
  });
  private readonly keyboard: Keyboard;
  private readonly controllers: Controllers;
  private readonly sound: Sound;
  private settings: Settings = { speed: 1, monitor: 'ntsc', sampleRate: undefined };
  private isMuted = false;
  private lastTime = 0;
  private isAwaitingFrame = false;

  constructor(
    parent: HTMLElement,
    private readonly core: Core,
    worklet: string,
    private readonly complain: (message: string) => void,
  ) {
    this.area.setAttribute('autocorrect', 'off');
    this.keyboard = new Keyboard(this.area, {
      press: (code) => void core.call('press', code).catch(this.fail),
      edit: (key) => void core.call('pressEditingKey', key).catch(this.fail),
      paste: (text) => void core.call('paste', text).catch(this.fail),
      refuse: complain,
    });
    this.controllers = new Controllers(this.canvas, this.keyboard);
    this.sound = new Sound(worklet);
    const screen = element('div', { className: 'screen' }, this.canvas, this.area, this.text);
    screen.addEventListener('click', () => {
      this.focus();
    });
    screen.addEventListener('mousedown', (event) => {
      event.preventDefault();
    });
    parent.prepend(screen, this.softKeys());
    this.startSoundAtFirstGesture();
    requestAnimationFrame(this.tick);
  }

  focus(): void {
    this.area.focus({ preventScroll: true });
  }

  configure(changes: Partial<Settings> = {}): void {
    this.settings = { ...this.settings, ...changes };
    const sampleRate = this.isMuted ? undefined : this.settings.sampleRate;
    this.core.call('configure', { ...this.settings, sampleRate }).catch(this.fail);
  }

  mute(isMuted: boolean): void {
    this.isMuted = isMuted;
    this.configure();
  }

  /** Takes `gamepad`, `mouse` or `arrows`. */
  setJoystick(source: string): void {
    this.controllers.mouseIsJoystick = source === 'mouse';
    this.keyboard.arrowsAreJoystick = source === 'arrows';
    this.canvas.style.touchAction = source === 'mouse' ? 'none' : '';
  }

  private readonly fail = (error: unknown) => {
    this.complain(messageOf(error));
  };

  private readonly tick = (time: number) => {
    requestAnimationFrame(this.tick);
    if (this.isAwaitingFrame) return;
    this.isAwaitingFrame = true;
    const elapsed = time - this.lastTime;
    this.lastTime = time;
    this.core.call('frame', elapsed, this.controllers.read()).then(
      (frame) => {
        this.isAwaitingFrame = false;
        if (frame) this.show(frame);
      },
      (error: unknown) => {
        this.fail(error);
        setTimeout(() => (this.isAwaitingFrame = false), 1000);
      },
    );
  };

  private show(frame: Frame): void {
    if (frame.pixels) this.draw(frame.pixels);
    if (this.text.textContent !== frame.text) this.text.textContent = frame.text;
    this.sound.play(frame.samples);
    this.onFrame(frame);
  }

  private draw(pixels: Bytes): void {
    const image = new ImageData(new Uint8ClampedArray(pixels.buffer), FRAME_WIDTH);
    this.dots.getContext('2d')?.putImageData(image, 0, 0);
    const context = this.canvas.getContext('2d', { alpha: false });
    if (!context) return;
    context.imageSmoothingEnabled = false;
    context.drawImage(this.dots, 0, 0, this.canvas.width, this.canvas.height);
  }

  private softKeys(): HTMLElement {
    const ctrl = element('button', { ariaPressed: 'false' }, 'Ctrl');
    ctrl.onclick = () => {
      this.keyboard.isCtrlLatched = !this.keyboard.isCtrlLatched;
      ctrl.ariaPressed = String(this.keyboard.isCtrlLatched);
      this.focus();
    };
    this.keyboard.onUnlatch = () => (ctrl.ariaPressed = 'false');
    const keys = SOFT_KEYS.map(([key, cap, ariaLabel]) =>
      element('button', { ariaLabel, onclick: () => this.keyboard.pressNamed(key) }, cap),
    );
    const row = element('div', { className: 'soft-keys', role: 'group', ariaLabel: 'Keys' }, ctrl, ...keys);
    // Taking the focus would put the phone's keyboard away.
    row.addEventListener('mousedown', (event) => {
      event.preventDefault();
    });
    return row;
  }

  private startSoundAtFirstGesture(): void {
    const started = new AbortController();
    const start = () => {
      started.abort();
      this.sound.start().then(
        (sampleRate) => {
          this.configure({ sampleRate });
        },
        (error: unknown) => {
          this.complain(`There is no sound: ${messageOf(error)}.`);
        },
      );
    };
    for (const gesture of ['keydown', 'click']) {
      addEventListener(gesture, start, { capture: true, signal: started.signal });
    }
  }
}
