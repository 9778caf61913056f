// What was typed and is not yet in the file. The browser keeps it, in case the kernel goes.

export function unsavedEdits(whose) {
  const key = `relkit-unsaved:${whose}`;
  let edits = {};
  const stored = () => {
    try {
      return JSON.parse(localStorage.getItem(key)) ?? {};
    } catch {
      return {};
    }
  };
  /** A field at a time, since another tab may have edits of its own there. */
  const store = (field, edit) => {
    const all = { ...stored(), [field]: edit };
    try {
      if (Object.values(all).some(Boolean)) localStorage.setItem(key, JSON.stringify(all));
      else localStorage.removeItem(key);
    } catch {
      // Storage may be switched off. The text is still in its box.
    }
  };

  return {
    has: (field) => field in edits,
    any: () => Object.keys(edits).length > 0,
    texts: () => Object.fromEntries(Object.entries(edits).map(([field, x]) => [field, x.text])),
    add(field, text, saved) {
      store(field, (edits[field] = { text, saved: edits[field]?.saved ?? saved }));
    },
    confirm(texts) {
      for (const [field, text] of Object.entries(texts)) {
        if (edits[field]?.text === text) delete edits[field];
        else if (edits[field]) edits[field].saved = text;
        store(field, edits[field]);
      }
    },
    /** Take back an earlier visit's edits. Returns those whose field has changed since. */
    recover(fields) {
      const overtaken = [];
      for (const [field, edit] of Object.entries(stored())) {
        const now = fields[field] ?? "";
        if (now === edit.saved) edits[field] = edit;
        else store(field, undefined);
        if (now !== edit.saved && now !== edit.text) overtaken.push(edit.text);
      }
      return overtaken;
    },
  };
}
