import json
from collections import namedtuple

import pytest

from trainpath.cli.main import main

Result = namedtuple("Result", "code out err")


@pytest.fixture
def run(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as exit_:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return Result(exit_.value.code, json.loads(out) if "--json" in arguments else out, err)

    return run
