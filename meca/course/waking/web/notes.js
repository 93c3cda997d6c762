// The page's end of kernel_notes.py.

const MODULE = '__import__("importlib").import_module("meca.course.waking.kernel_notes")';
const NEWS = "application/vnd.meca.news";
const PATIENCE = 5000; // milliseconds

/** Whether a message of the kernel says that another page has left results. */
export const isNews = ({ content, parent_header }, kernel) =>
  NEWS in (content.data ?? {}) && parent_header.session !== kernel?.clientId;

/** The kernel's reply, or null if it has no meca. */
export async function ask(kernel, request = {}) {
  const notes = `${MODULE}.answer(${JSON.stringify(JSON.stringify(request))})`;
  const message = { code: "", silent: true, store_history: false, user_expressions: { notes } };
  // A kernel that has just started can miss a request, or its reply be lost: ask again if it idles.
  let timer;
  const { content } = await new Promise((resolve, reject) => {
    const reply = async () => kernel.requestExecute(message).done;
    const send = () => reply().then(resolve, reject);
    timer = setInterval(() => kernel.status === "busy" || send(), PATIENCE);
    send();
  }).finally(() => clearInterval(timer));
  if (content.status === "aborted") return ask(kernel, request); // it queued behind an error
  return content.user_expressions?.notes?.data?.["application/json"] ?? null;
}
