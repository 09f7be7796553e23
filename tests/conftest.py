import signal

import pytest
from kernels import stale

from mcr_egraph._cli.main import main
from mcr_egraph._search import efforts, schedule
from mcr_egraph._workers.cores import cores


def pytest_xdist_auto_num_workers(config):
    """The whole suite takes every core. Named files stay in this process, as each worker would import the SDKs anew."""
    return 0 if config.args_source == pytest.Config.ArgsSource.ARGS or cores() == 1 else cores()


def pytest_sessionstart(session):
    if old := [str(path) for path in stale(session.config.rootpath)]:
        cure = "run `pip install -e .` again, and delete any whose source is gone"
        pytest.exit(f"these compiled kernels would shadow their source; {cure}: {', '.join(old)}", 1)


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    """Some tests wait for it. A background job ignores it, and a library may have left a handler of its own."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def brief(monkeypatch):
    """Short searches, for tests of what must hold however long the search is."""
    monkeypatch.setattr(schedule, "descent_budget", lambda rotations: 100_000 * rotations)
    monkeypatch.setattr(schedule, "round_work", lambda rotations: 40_000 * rotations)
    monkeypatch.setitem(efforts.EFFORTS, "high", (efforts.SHORT, efforts.LONG._replace(rounds=2)))


@pytest.fixture
def command(capsys):
    """Runs mcr-egraph in this process, and returns its exit status, standard output and standard error."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
