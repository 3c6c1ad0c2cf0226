"""A kernel on this very interpreter, whatever ``python3`` kernel the user has registered."""

import os
import sys
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
MAX_SOCKET_FOLDER = 90  # a Unix socket's whole path must fit in 104 bytes on macOS


def manager(scratch: Path, threads: int) -> type[AsyncKernelManager]:
    """A kernel manager class that keeps its files, and the kernel's own log, in ``scratch``."""
    environment = dict.fromkeys(THREAD_VARIABLES, str(threads))
    environment["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # any other shows no figure
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = KernelSpec(argv=argv, env=environment, language="python")

    class Manager(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            return spec

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.connection_file = str(scratch / "kernel.json")
            # Kernels that start together can pick the same TCP port; socket files cannot collide.
            if os.name == "posix" and len(os.fsencode(scratch)) < MAX_SOCKET_FOLDER:
                self.transport, self.ip = "ipc", str(scratch / "ipc")
            with (scratch / "kernel.log").open("wb") as log:
                await super().start_kernel(stdout=log, stderr=log, **options)

    return Manager
