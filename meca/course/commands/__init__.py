"""The subcommands of `meca`: a module each, whose `run` takes the words after its name."""

import sys

# Where this is installed, nbformat's jsonschema builds a grammar of web addresses as it is
# imported. That takes a second, and no notebook is checked against it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
