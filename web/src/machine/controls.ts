// The joystick, its buttons and the mouse.

import { FRAME_HEIGHT, FRAME_WIDTH } from '../core/types';
import type { Controls } from '../core/types';
import type { Keyboard } from './keyboard';

type Stick = [number, number];

const DEAD_ZONE = 0.1;
/** A worn stick stops short of the rim, so this much already counts as all the way. */
const FULL_TRAVEL = 0.9;
const DPAD = { up: 12, down: 13, left: 14, right: 15 };

/** An Apple's stick moves in a square, and games look for its corners. A gamepad's gate is round. */
function square(x = 0, y = 0): Stick {
  const longer = Math.max(Math.abs(x), Math.abs(y));
  const stretch = longer < DEAD_ZONE ? 0 : Math.hypot(x, y) / longer / FULL_TRAVEL;
  return [x * stretch, y * stretch];
}

const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);
const paddle = (deflection: number) => Math.round((clamp(deflection, -1, 1) + 1) * 127.5);

/** A page without HTTPS, or in a frame, may be denied them. */
function firstGamepad(): Gamepad | undefined {
  try {
    return navigator.getGamepads().find((pad) => pad !== null);
  } catch {
    return undefined;
  }
}

export class Controllers {
  mouseIsJoystick = false;
  /** The pointer's place across and down the picture, from 0 to 1. */
  private at: Stick = [0.5, 0.5];
  private buttons = 0;
  /** A click may be over before the next frame. */
  private clicked = 0;

  constructor(
    picture: HTMLElement,
    private readonly keyboard: Keyboard,
  ) {
    for (const type of ['pointermove', 'pointerdown', 'pointerup', 'pointerleave'] as const) {
      picture.addEventListener(type, (event) => {
        const { left, top, width, height } = picture.getBoundingClientRect();
        this.at = [clamp((event.clientX - left) / width, 0, 1), clamp((event.clientY - top) / height, 0, 1)];
        this.buttons = type === 'pointerleave' ? 0 : event.buttons;
        this.clicked |= this.buttons;
      });
    }
    picture.addEventListener('contextmenu', (event) => {
      if (this.mouseIsJoystick) event.preventDefault();
    });
  }

  read(): Controls {
    const pad = firstGamepad();
    const pressed = (button: number) => pad?.buttons[button]?.pressed ?? false;
    const held = (code: string) => this.keyboard.held.has(code);
    const axis = (more: boolean, less: boolean) => Number(more) - Number(less);
    const [x, y] = this.at;
    const clicks = this.buttons | this.clicked;
    this.clicked = 0;

    let stick = square(pad?.axes[0], pad?.axes[1]);
    if (this.mouseIsJoystick) {
      stick = [2 * x - 1, 2 * y - 1];
    } else if (this.keyboard.arrowsAreJoystick) {
      stick = [axis(held('ArrowRight'), held('ArrowLeft')), axis(held('ArrowDown'), held('ArrowUp'))];
    } else if (Object.values(DPAD).some(pressed)) {
      stick = [axis(pressed(DPAD.right), pressed(DPAD.left)), axis(pressed(DPAD.down), pressed(DPAD.up))];
    }
    return {
      paddles: [...stick, ...square(pad?.axes[2], pad?.axes[3])].map(paddle),
      buttons: ['AltLeft', 'AltRight'].map(
        (key, number) => held(key) || pressed(number) || (this.mouseIsJoystick && (clicks & (1 << number)) !== 0),
      ),
      isKeyHeld: this.keyboard.isTyping,
      pointer: { x: x * FRAME_WIDTH, y: y * FRAME_HEIGHT, down: (clicks & 1) !== 0 },
    };
  }
}
