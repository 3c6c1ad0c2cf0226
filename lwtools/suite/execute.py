"""Running one notebook through papermill. This is all that a worker does, here or on a cluster."""

import logging
import tempfile
import time
from pathlib import Path

import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from lwtools.suite.kernel import Kernel
from lwtools.suite.runs import Failure, Job, Run, is_sound
from lwtools.suite.sliders import retire_widgets

# How long a finished cell's output may take to arrive. nbclient's four seconds fail on a busy machine.
OUTPUT_SECONDS = 600
DIED = "The kernel died. It may have run out of memory: try a smaller network, or fewer jobs."
LATE = "Its output did not all arrive. Display less in one cell, or run fewer jobs."
EARLY = "The notebook ended early, at sys.exit(), so its later results are missing. Let it run to its end."
UNSOUND = "Its lwtools record lacks a field, or has one of the wrong shape; docs/batch-runs.md lists them."

# Whatever papermill would log is either checked beforehand or comes back as a Failure.
logging.getLogger("papermill").setLevel(logging.CRITICAL)

Cells = dict[int, NotebookNode]  # the code cells that were begun, by their index in the notebook


def execute(job: Job, threads: int) -> Run:
    """Run the notebook with ``threads`` BLAS threads. A cell that fails is a result, not an exception."""
    start = time.perf_counter()
    with tempfile.TemporaryDirectory(prefix="lw", ignore_cleanup_errors=True) as name:
        node, failure = _through_papermill(job, Kernel(Path(name), threads, job.environment))
    if node is None:
        return Run(failure=failure)
    # Given a notebook in place of a path, papermill would store a second copy of it here.
    node.metadata.papermill.input_path = f"{job.name}.ipynb"
    retire_widgets(node)
    try:
        page = _page(node, job, failure)
    except Exception as error:  # the executed notebook is worth keeping all the same
        page, failure = "", failure or Failure(f"Its page could not be made: {error}")
    return Run(node, page, time.perf_counter() - start, failure)


def _page(node: NotebookNode, job: Job, failure: Failure | None) -> str:
    if not job.index:
        return ""
    from lwtools.suite.report.export import to_html  # a refresh needs no page, and so no nbconvert

    return to_html(node, job.name, job.siblings, job.index, failure)


def _through_papermill(job: Job, kernel: Kernel) -> tuple[NotebookNode | None, Failure | None]:
    # Papermill runs a copy and drops it when a cell fails, so hooks keep hold of the copy and its cells.
    started: list[NotebookNode] = []
    cells: Cells = {}
    blamed = None

    def begin(notebook: NotebookNode) -> None:
        started.append(notebook)
        kernel.start_clock(job.timeout)

    try:
        node = papermill.execute_notebook(
            _without_outputs(job.node),
            None,
            job.parameters,
            kernel_name="python3",
            language="python",
            progress_bar=False,
            kernel_manager_class=kernel.manager(),
            resources={"metadata": {"path": job.cwd or _unpack(job.files, kernel.scratch / "work")}},
            coalesce_streams=True,
            iopub_timeout=OUTPUT_SECONDS,
            on_notebook_start=begin,
            on_cell_execute=lambda cell, cell_index: cells.update({cell_index: cell}),
        )
    except papermill.PapermillExecutionError as error:
        # Not always the last cell: a notebook runs on after an object has failed to display itself.
        message, blamed = f"{error.ename}: {error.evalue}", error.cell_index
    except DeadKernelError:
        message = DIED
    except CellTimeoutError:
        message = LATE
    except Exception as error:
        message = f"{type(error).__name__}: {error}. {kernel.last_words()}".strip()
    else:
        return node, _early_end(node, cells) or _unsound_record(cells)
    finally:
        kernel.stop_clock()
    if kernel.timed_out and blamed is None:
        message = f"Timed out: the run was stopped here after {job.timeout:g} s. Give a longer --timeout."
    if not cells:
        return None, Failure(message)
    return started[0], _blame(cells, blamed if blamed in cells else max(cells), message)


def _blame(cells: Cells, index: int, message: str) -> Failure:
    count = list(cells).index(index) + 1
    return Failure(message, count, cells[index].get("id", ""), cells[index].source)


def _early_end(node: NotebookNode, cells: Cells) -> Failure | None:
    """Papermill takes ``sys.exit(0)`` for success. It is that only on the notebook's last line of code."""
    for index, cell in cells.items():
        if any(output.get("ename") == "SystemExit" for output in cell.outputs):
            later = [c for c in node.cells[index + 1 :] if c.cell_type == "code" and c.source.strip()]
            if later or "exit" not in cell.source.strip().splitlines()[-1].lower():
                return _blame(cells, index, EARLY)
    return None


def _unsound_record(cells: Cells) -> Failure | None:
    for index, cell in cells.items():
        for metadata in (output.get("metadata", {}) for output in cell.outputs):
            if "lwtools" in metadata and not is_sound(metadata["lwtools"]):
                return _blame(cells, index, UNSOUND)
    return None


def _without_outputs(node: NotebookNode) -> NotebookNode:
    """Stored outputs after a failed cell would pass for new ones."""
    blank: dict[str, object] = {"outputs": [], "execution_count": None}
    cells = [NotebookNode(cell, **blank) if cell.cell_type == "code" else cell for cell in node.cells]
    return NotebookNode(node, cells=cells)


def _unpack(files: dict[str, bytes], folder: Path) -> str:
    folder.mkdir()
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return str(folder)
