// The files of answers in the browser's storage. Each site has its own, whatever its build.

const FILES = "files";

export const shelfOf = (root) => `meca-reponses:${new URL(root).pathname}`;

function open(root) {
  return new Promise((done, fail) => {
    const request = indexedDB.open(shelfOf(root));
    request.onupgradeneeded = () => request.result.createObjectStore(FILES, { keyPath: "name" });
    request.onsuccess = () => done(request.result);
    request.onerror = () => fail(request.error);
  });
}

/** Replace the files, { name: text }, by `edit(files)`, and give those. No other tab writes in between. */
export async function changeFiles(root, edit) {
  const database = await open(root);
  return new Promise((done, fail) => {
    const transaction = database.transaction(FILES, "readwrite");
    const store = transaction.objectStore(FILES);
    let after;
    store.getAll().onsuccess = ({ target }) => {
      const before = Object.fromEntries(target.result.map(({ name, text }) => [name, text]));
      after = edit(before);
      for (const name in before) if (!(name in after)) store.delete(name);
      for (const name in after) if (after[name] !== before[name]) store.put({ name, text: after[name] });
    };
    transaction.oncomplete = () => done(after);
    transaction.onabort = () => fail(transaction.error);
  }).finally(() => database.close());
}

export const readFiles = (root) => changeFiles(root, (files) => files);
