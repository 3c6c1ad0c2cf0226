"""Running one notebook through papermill. This is all that a worker does, here or on a cluster."""

import logging
import tempfile
import time
from pathlib import Path

import papermill
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from lwtools.suite import kernel
from lwtools.suite.report.export import retire_widgets, to_html
from lwtools.suite.runs import Failure, Job, Run, is_sound

# Whatever papermill would log is either checked beforehand or comes back as a Failure.
logging.getLogger("papermill").setLevel(logging.CRITICAL)


def execute(job: Job, threads: int) -> Run:
    """Run the notebook with ``threads`` BLAS threads. A cell that fails is a result, not an exception."""
    start = time.perf_counter()
    with tempfile.TemporaryDirectory(prefix="lw", ignore_cleanup_errors=True) as name:
        node, failure = _through_papermill(job, threads, Path(name))
    if node is None:
        return Run(failure=failure)
    # Given a notebook in place of a path, papermill would store a second copy of it here.
    node.metadata.papermill.input_path = f"{job.name}.ipynb"
    retire_widgets(node)
    return Run(node, to_html(node, job.name, job.siblings), time.perf_counter() - start, failure)


def _through_papermill(job: Job, threads: int, scratch: Path) -> tuple[NotebookNode | None, Failure | None]:
    # Papermill runs a copy and drops it when a cell fails, so hooks keep hold of the copy and its cells.
    started: list[NotebookNode] = []
    cells: list[NotebookNode] = []
    try:
        node = papermill.execute_notebook(
            _without_outputs(job.node),
            None,
            job.parameters,
            kernel_name="python3",
            language="python",
            progress_bar=False,
            kernel_manager_class=kernel.manager(scratch, threads, job.environment),
            resources={"metadata": {"path": job.cwd or _unpack(job.files, scratch / "work")}},
            coalesce_streams=True,
            on_notebook_start=lambda notebook: started.append(notebook),
            on_cell_execute=lambda cell, cell_index: cells.append(cell),
        )
    except papermill.PapermillExecutionError as error:
        message = f"{error.ename}: {error.evalue}"
    except DeadKernelError:
        message = "The kernel died. It may have run out of memory: try a smaller network, or fewer jobs."
    except RuntimeError as error:
        last_words = (scratch / "kernel.log").read_text(errors="replace").strip().rpartition("\n")[2]
        message = f"{error}. {last_words}"
    else:
        return node, _unsound_record(cells)
    return (started[0], _blame(cells, len(cells), message)) if cells else (None, Failure(message))


def _blame(cells: list[NotebookNode], count: int, message: str) -> Failure:
    cell = cells[count - 1]
    return Failure(message, count, cell.get("id", ""), cell.source)


def _unsound_record(cells: list[NotebookNode]) -> Failure | None:
    for count, cell in enumerate(cells, 1):
        for metadata in (output.get("metadata", {}) for output in cell.outputs):
            if "lwtools" in metadata and not is_sound(metadata["lwtools"]):
                return _blame(
                    cells, count, "Its lwtools record lacks a field; docs/batch-runs.md lists them."
                )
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
