"""A kernel on this very interpreter, whatever ``python3`` kernel the user has registered."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.channels import AsyncZMQSocketChannel
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
MAX_SOCKET_FOLDER = 90  # a Unix socket's whole path must fit in 104 bytes on macOS


class WatchfulChannel(AsyncZMQSocketChannel):
    """Looks for a reply again and again, where jupyter_client would wait to be woken.

    nbclient answers an Output widget on the socket that awaits the cell's reply. That send can use up
    ZeroMQ's one wake-up for the reply, and the notebook would then hang for ever.
    """

    async def get_msg(self, timeout: float | None = None) -> dict[str, Any]:  # type: ignore[override]
        while timeout is None:
            with suppress(Empty):
                return await super().get_msg(timeout=0.05)
        return await super().get_msg(timeout)


def manager(scratch: Path, threads: int, variables: dict[str, str]) -> type[AsyncKernelManager]:
    """A kernel manager class that keeps its files, and the kernel's own log, in ``scratch``."""
    environment = dict.fromkeys(THREAD_VARIABLES, str(threads)) | variables
    environment["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # any other shows no figure
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = KernelSpec(argv=argv, env=environment, language="python")

    class Manager(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            return spec

        def client(self, **options: Any) -> AsyncKernelClient:  # type: ignore[override]
            return super().client(shell_channel_class=WatchfulChannel, **options)

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.connection_file = str(scratch / "kernel.json")
            # Kernels that start together can pick the same TCP port; socket files cannot collide.
            if os.name == "posix" and len(os.fsencode(scratch)) < MAX_SOCKET_FOLDER:
                self.transport, self.ip = "ipc", str(scratch / "ipc")
            with (scratch / "kernel.log").open("wb") as log:
                await super().start_kernel(stdout=log, stderr=log, **options)

    return Manager
