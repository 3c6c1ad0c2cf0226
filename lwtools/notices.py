"""The readers' notices in a notebook: ordinary output, each shown once, with a record for the report.

The library logs a notice. Left alone, logging would write it to standard error, which JupyterLab paints
red and nbval counts as a failure.
"""

import logging
from typing import Any

from IPython import get_ipython
from IPython.display import publish_display_data

from lwtools.show import escaped

LOGGER = logging.getLogger("lwtools")


class NoticeDisplay(logging.Handler):
    """Shows a notice under the first cell that gives rise to it, and again whenever that cell is run."""

    def __init__(self, shell: Any) -> None:
        super().__init__(logging.WARNING)
        self.shell = shell
        self.shown: dict[tuple[str, str], tuple[str, str]] = {}  # by notice: the cell, and which run of it

    def emit(self, entry: logging.LogRecord) -> None:
        network, text = getattr(entry, "network", ""), entry.getMessage()
        cell, run = self._running()
        first_cell, last_run = self.shown.get((network, text), (cell, None))
        if cell != first_cell or run == last_run:
            return
        self.shown[network, text] = cell, run
        label = f"Notice on {network}:" if network else "Notice:"
        data = {"text/markdown": f"**{escaped(label)}** {escaped(text)}", "text/plain": f"{label} {text}"}
        # A notebook that silences the logger shows the notices in its own way; the report still needs them.
        silenced = any(isinstance(handler, logging.NullHandler) for handler in LOGGER.handlers)
        record = {"kind": "notice", "text": text, "network": network}
        publish_display_data({} if silenced else data, {"lwtools": record})

    def _running(self) -> tuple[str, str]:
        """The cell, by its id or else by its code, and the id of the request to run it."""
        request = getattr(self.shell, "parent_header", None) or {}
        cell = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code", "")
        return cell, request.get("header", {}).get("msg_id", "")


def show_in_notebook() -> None:
    """Display notices from now on, if this is a Jupyter kernel."""
    shell = get_ipython()
    if hasattr(shell, "kernel") and not any(isinstance(h, NoticeDisplay) for h in LOGGER.handlers):
        LOGGER.addHandler(NoticeDisplay(shell))
