// Takes the reader back to where they were before a reload, or before the page was shelved. JupyterLab would start at the top.

const MARGIN = 40; // pixels: the reader is not in a cell of which less is left
const key = (panel) => `meca-place:${panel.context.path}`;

/** How far a cell's top is below the top of what is seen. */
const depth = (content, cell) =>
  cell.node.getBoundingClientRect().top - content.outerNode.getBoundingClientRect().top;

export function rememberPlace(panel) {
  const { content } = panel;
  const isSeen = (cell) => depth(content, cell) + cell.node.offsetHeight > MARGIN;
  const index = content.widgets.findIndex(isSeen);
  if (index < 0 || !content.outerNode.scrollTop) return sessionStorage.removeItem(key(panel));
  sessionStorage.setItem(key(panel), JSON.stringify([index, depth(content, content.widgets[index])]));
}

export async function returnToPlace(panel) {
  const place = sessionStorage.getItem(key(panel));
  if (!place) return;
  sessionStorage.removeItem(key(panel));
  const [index, wanted] = JSON.parse(place);
  const { content } = panel;
  const cell = content.widgets[index];
  await Promise.all([panel.revealed, cell?.ready]);
  if (!cell || content.outerNode.scrollTop) return; // the reader has gone somewhere meanwhile
  await content.scrollToItem(index, "start");
  // The cells around are drawn as they come into sight, which moves this one for a few frames.
  for (let frame = 0; frame < 20 && !cell.isDisposed; frame++) {
    content.outerNode.scrollTop += depth(content, cell) - wanted;
    await new Promise(requestAnimationFrame);
  }
}
