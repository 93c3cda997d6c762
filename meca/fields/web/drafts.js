// What was typed stays in the browser's storage until a kernel has written it to the disk.
//
// A place is { scope, notebook, key, name }; with no scope, as in a projection, nothing is stored.
// A draft is its place, with { id, entry, at, seen, check }: see drafts.py.

const drafts = (() => {
  const CHANGED = "meca-draft";
  // The users of a hub share one storage, and often one path to their home.
  const { baseUrl = "" } = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  const prefix = (scope) => `meca-draft:${baseUrl}:${scope}:`;
  const keyOf = ({ scope, notebook, key }) => `${prefix(scope)}${notebook}:${key}`;

  // A browser may refuse its storage: the field then holds its draft alone.
  function attempt(action) {
    try {
      return action();
    } catch {
      return null;
    }
  }

  const read = (key) => attempt(() => JSON.parse(localStorage.getItem(key)));
  const get = (place) => (place.scope ? read(keyOf(place)) : null);

  // The browser tells the other tabs; the other views of this page are told here.
  function change(draft, action) {
    if (!draft.scope) return;
    attempt(() => {
      action(keyOf(draft));
      dispatchEvent(new CustomEvent(CHANGED, { detail: keyOf(draft) }));
    });
  }

  return {
    get,
    put: (draft) => change(draft, (key) => localStorage.setItem(key, JSON.stringify(draft))),

    // Forget a draft, unless a later one has taken its place.
    release(draft) {
      if (get(draft)?.id === draft.id) change(draft, (key) => localStorage.removeItem(key));
    },

    // Those of a course, the oldest first.
    all(scope) {
      const keys = attempt(() => Object.keys(localStorage)) ?? [];
      const found = keys.filter((key) => key.startsWith(prefix(scope))).map(read).filter(Boolean);
      return found.sort((one, other) => Date.parse(one.at) - Date.parse(other.at));
    },

    // Call back with a place's draft, or null, whenever it changes. Returns the way to stop.
    watch(place, callback) {
      const listener = ({ key, detail }) => (key ?? detail) === keyOf(place) && callback(get(place));
      const types = ["storage", CHANGED];
      types.forEach((type) => addEventListener(type, listener));
      return () => types.forEach((type) => removeEventListener(type, listener));
    },
  };
})();

// The time as the kernel writes it, and after `at` even if the clock has been set back.
function timeAfter(at) {
  const time = Math.max(Date.now(), Date.parse(at) + 1 || 0);
  return new Date(time).toISOString().replace("Z", "+00:00");
}
