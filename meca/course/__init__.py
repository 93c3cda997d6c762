"""The course as files: opening it in JupyterLab, storing its results, making sheets."""
