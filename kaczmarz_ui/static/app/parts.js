// What component.py can mount. Each makes an object with `update(component)` and `destroy()`.

import { update } from "./address.js";
import { keepFocus } from "./focus.js";

keepFocus();

export const address = async () => ({ update, destroy() {} });
export { mount as lessons } from "../lessons/player.js";
export { mount as live } from "../live/live.js";
export { mount as rule } from "./rule.js";
export { mount as present } from "../class/present.js";
