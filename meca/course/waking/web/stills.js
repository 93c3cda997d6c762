// Shows the pictures that a notebook stores for its figures, until they wake.
//
// Chromium keeps the pixels of every <img> that it has painted, about 3 MB each, long after the
// image has left the page. Those of a canvas go with it. Any other picture is left to JupyterLab.

const PNG = "image/png";

/** Gives JupyterLab's factory of PNG outputs, from its module `rendermime`. */
export function stillsFactory({ RenderedImage, imageRendererFactory }) {
  class RenderedStill extends RenderedImage {
    async render(model) {
      this.release?.();
      const { meca_height: height, width, alt } = model.metadata[PNG] ?? {};
      if (!height) return super.render(model);
      const canvas = Object.assign(document.createElement("canvas"), {
        className: "meca-still",
        role: "img",
        ariaLabel: alt,
        width,
        height,
      });
      canvas.style.width = `${width}px`;
      this.node.replaceChildren(canvas);

      const sight = new IntersectionObserver(async (entries) => {
        if (!entries.at(-1).isIntersecting) return;
        sight.disconnect();
        const bytes = Uint8Array.from(atob(model.data[PNG]), (letter) => letter.charCodeAt(0));
        const bitmap = await createImageBitmap(new Blob([bytes]));
        canvas.getContext("bitmaprenderer").transferFromImageBitmap(bitmap);
      });
      sight.observe(canvas);
      this.release = () => sight.disconnect();
    }

    dispose() {
      this.release?.();
      super.dispose();
    }
  }
  return { ...imageRendererFactory, mimeTypes: [PNG], createRenderer: (options) => new RenderedStill(options) };
}
