"""The ``mcr-egraph`` command."""
