import pytest


@pytest.fixture
def ipython(tmp_path, monkeypatch):
    """A fresh IPython shell in an empty folder. `ipython.run(code)` gives a cell's value and raises its error."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / ".ipython"))
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    shell.reset()
    shell.extension_manager.loaded.clear()
    shell.ast_node_interactivity = "last_expr"

    def run(code):
        outcome = shell.run_cell(code)
        outcome.raise_error()
        return outcome.result

    shell.run = run
    yield shell
    shell.reset()
