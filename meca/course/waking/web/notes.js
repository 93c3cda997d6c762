// The page's end of kernel_notes.py.

const MODULE = '__import__("importlib").import_module("meca.course.waking.kernel_notes")';

/** The kernel's reply, or null if it has no meca. */
export async function ask(kernel, request = {}) {
  const notes = `${MODULE}.answer(${JSON.stringify(JSON.stringify(request))})`;
  const message = { code: "", silent: true, store_history: false, user_expressions: { notes } };
  const { content } = await kernel.requestExecute(message).done;
  if (content.status === "aborted") return ask(kernel, request); // it queued behind an error
  return content.user_expressions?.notes?.data?.["application/json"] ?? null;
}
