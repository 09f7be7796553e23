"""Where tasks run, and how they are told to stop."""

from mcr_egraph._workers.stop import Stop, catching_ctrl_c, interrupted
from mcr_egraph._workers.workers import Workers

__all__ = ["Stop", "Workers", "catching_ctrl_c", "interrupted"]
