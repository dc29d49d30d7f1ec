// What component.py can mount. Each makes an object with `update(component)` and `destroy()`.

import { update } from "./address.js";
import { keepFocus } from "./focus.js";

keepFocus();

export const address = async () => ({ update, destroy() {} });
export { mount as live } from "./live.js";
export { mount as present } from "./present.js";
