"""Files that another program has open. Windows then refuses to replace or delete them, and at times to read them.

A dashboard, a virus scanner or OneDrive lets go within moments, so the refusal is waited out.
"""

import errno
import sys
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

PATIENCE = 30.0  # seconds
MEND = "close any program that has it open, such as Excel, and check its permissions"
_LONGEST_PAUSE = 0.25
_MAPPED_INTO_MEMORY = 1224  # the one such Windows error that is no PermissionError


def may_be_held(error: OSError) -> bool:
    """Windows does not tell a held file from a forbidden one. Elsewhere, a share that Windows serves says `busy`."""
    if sys.platform == "win32":
        return isinstance(error, PermissionError) or (
            getattr(error, "winerror", None) == _MAPPED_INTO_MEMORY
        )
    return error.errno == errno.EBUSY


def patiently(action: Callable[[], Result], seconds: float | None = None) -> Result:
    deadline, pause = time.monotonic() + (seconds or PATIENCE), 0.005
    while True:
        try:
            return action()
        except OSError as error:
            if not may_be_held(error) or time.monotonic() > deadline:
                raise
        time.sleep(pause)
        pause = min(2 * pause, _LONGEST_PAUSE)


def reason_and_mend(error: OSError) -> str:
    reason = error.strerror or str(error)
    return f"{reason}; {MEND}" if may_be_held(error) else reason
