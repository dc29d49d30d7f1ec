// A browser remembers a module that failed to load, so only a new page can try again.
import("./follow.js").catch(() => setTimeout(() => location.reload(), 2000));
