// Runs the notebook that the page shows, with kernel/session.py, one job at a time.
// A message from a widget goes before the next cell, so that a field answers while the page wakes.

import { collect } from "./memory.js";
import { COURSE, dropImported, startPython, writingTimes } from "./python.js";
import { changeFiles, shelfOf } from "./shelf.js";

const jobs = [];
const outbox = [];
let python, root, tabs, session, answers;
let visit = 1; // the page that `session` belongs to
let base = {}; // the files of answers, as they were last read or stored
let isBusy = false, isWaking = false, isProjected = false;

// Also called between two jobs, when Python notices that the answers have changed.
function emit(text, ...buffers) {
  outbox.push({ ...JSON.parse(text), buffers: buffers.map((buffer) => new DataView(buffer.toJs().buffer)) });
  queueMicrotask(work);
}

/** Exchange the answers with the browser's storage, which other tabs write to as well. */
async function store() {
  answers.is_ahead = false;
  if (isProjected) return;
  let isNews = false, isKept = true;
  try {
    base = await changeFiles(root, (stored) => {
      const combined = JSON.parse(session.combine(JSON.stringify(base), JSON.stringify(stored)));
      isNews = Object.keys({ ...stored, ...combined }).some((name) => stored[name] !== combined[name]);
      base = stored;
      return combined;
    });
    if (isNews) tabs?.postMessage("stored");
  } catch (error) {
    console.warn("meca: the answers were not stored", error);
    isKept = false;
  }
  answers.note_stored(isKept);
  outbox.push({ type: "kept", isKept });
}

const HANDLERS = {
  async start(message) {
    root = message.root;
    python = await startPython(root, message.assets, (share) => postMessage({ visit, messages: [{ type: "progress", share }] }));
    tabs = new BroadcastChannel(shelfOf(root));
    tabs.onmessage = () => add({ type: "stored" });
  },

  async open(message) {
    if (jobs.some(({ type }) => type === "open")) return; // the reader has already left that page
    if (session) {
      session.close();
      [session, answers].forEach((proxy) => proxy.destroy());
      python.runPython("gc.collect()");
    }
    [visit, isProjected, isWaking] = [message.visit, message.projected, true];
    const module = python.pyimport("meca.course.site.kernel.session");
    session = module.Session(COURSE, `${COURSE}/${message.notebook}`, emit, isProjected);
    answers = session.answers;
    module.destroy();
    await store();
  },

  again() {
    session.run_again();
    isWaking = true;
  },

  message({ text, buffers }) {
    const bytes = buffers.map((part) => python.toPy(ArrayBuffer.isView(part)
      ? new Uint8Array(part.buffer, part.byteOffset, part.byteLength) : new Uint8Array(part)));
    const before = writingTimes(python);
    session.receive(text, ...bytes);
    bytes.forEach((proxy) => proxy.destroy());
    // A file that a button saves would go with this tab: the reader gets it as a download.
    for (const [path, time] of writingTimes(python)) {
      if (time !== before.get(path)) outbox.push({ type: "file", name: path.split("/").at(-1), content: python.FS.readFile(path) });
    }
  },

  stored: () => session && store(),

  cell() {
    isWaking = session.run_next();
    if (isWaking) return;
    dropImported(python);
    collect();
    outbox.push({ type: "awake" });
  },
};

async function work() {
  if (isBusy) return;
  isBusy = true;
  try {
    while (jobs.length || isWaking || outbox.length) {
      const job = jobs.shift() ?? (isWaking ? { type: "cell" } : null);
      const isStale = job?.visit && job.type !== "open" && (job.visit !== visit || !session);
      if (job && !isStale) await HANDLERS[job.type](job);
      // First: a field drops its draft when it hears that the answer is saved.
      if (answers?.is_ahead) await store();
      if (outbox.length) postMessage({ visit, messages: outbox.splice(0) });
      if (isWaking) await new Promise((done) => setTimeout(done));
    }
    isBusy = false;
  } catch (error) {
    postMessage({ error: String(error) });
  }
}

function add(job) {
  jobs.push(job);
  work();
}

onmessage = ({ data }) => add(data);
