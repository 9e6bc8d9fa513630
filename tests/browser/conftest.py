import os
import runpy
from pathlib import Path

import pytest

DRIVER = runpy.run_path(str(Path(__file__).with_name("jupyterlab_driver.py")))


@pytest.fixture(scope="session")
def jupyterlab(tmp_path_factory):
    """One JupyterLab in one browser tab, for all the browser tests."""
    if reason := DRIVER["missing"]():
        (pytest.fail if os.environ.get("TSNB_REQUIRE_BROWSER") else pytest.skip)(f"No browser tests: {reason}.")
    with DRIVER["running_jupyterlab"](tmp_path_factory.mktemp("jupyterlab")) as lab:
        yield lab
