// Gives a notebook its kernel: not before it is shown, and the same one in every window.

/**
 * Keep a session from looking for a kernel until the returned function is called.
 *
 * Its `ready` promise waits as long. `shouldStart: false` would resolve it with no kernel, and the
 * widget manager, which looks once, would then never serve this notebook.
 */
export function postpone(sessionContext) {
  const initialize = sessionContext.initialize.bind(sessionContext);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  sessionContext.initialize = () => released.then(initialize);
  return release;
}

/** Replace a kernel that has been stopped. Another window may have done so already. */
export async function ensureKernel(sessionContext, dialogs) {
  await sessionContext.ready;
  if (sessionContext.session?.kernel || sessionContext.kernelPreference.canStart === false) return;
  await inTurn(sessionContext.path, async () => {
    const running = await sessionContext.sessionManager.findByPath(sessionContext.path);
    if (running?.kernel) {
      const kernel = await sessionContext.changeKernel({ id: running.kernel.id });
      await kernel.reconnect(); // the widget manager fetches a kernel's widgets when it sees it connect
    } else if (await sessionContext.startKernel()) dialogs.selectKernel(sessionContext);
  });
}

/** The browser's windows take turns at `work`. Only https and localhost have locks. */
export const inTurn = (name, work) => navigator.locks?.request(`meca:${name}`, work) ?? work();
