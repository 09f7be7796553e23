"""Passes that the user wrote: functions from a window to an equal sequence."""
