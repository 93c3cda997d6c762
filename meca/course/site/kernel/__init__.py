"""What runs in the browser in place of Jupyter's kernel. `web/worker.js` is the other end."""
