import shlex

import pytest

from designlab.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder, for its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as end:
            main(shlex.split(line.removeprefix("designlab ")))
        return end.value.code, *capsys.readouterr()

    return run
