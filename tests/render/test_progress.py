import builtins
from types import SimpleNamespace

import pytest

from tsnb.render import progress as module


@pytest.fixture
def notebook(monkeypatch):
    """What a front end would be sent, in order."""
    sent, request = [], {"content": {"allow_stdin": True}}

    def display(bundle, **options):
        sent.append(bundle)
        return SimpleNamespace(update=lambda bundle, **options: sent.append(bundle))

    monkeypatch.setattr(builtins, "get_ipython", lambda: SimpleNamespace(parent_header=request), raising=False)
    monkeypatch.setattr(builtins, "display", display, raising=False)
    monkeypatch.setattr(module, "INTERVAL", 0)
    return SimpleNamespace(sent=sent, request=request)


def work():
    with module.progress("Outer", 2) as outer:
        for _ in range(2):
            with module.progress("Inner") as inner:
                inner.pulse()
            outer.advance()


def test_quick_work_shows_nothing(notebook, monkeypatch):
    monkeypatch.setattr(module, "DELAY", 3600)
    work()
    assert notebook.sent == []


def test_slow_work_shows_one_bar_and_then_erases_it(notebook, monkeypatch):
    monkeypatch.setattr(module, "DELAY", 0)
    work()
    *shown, last = notebook.sent
    assert [bundle["text/plain"][:10] for bundle in shown] == ["Outer: 0/2", "Outer: 1/2", "Outer: 1/2", "Outer: 2/2"]
    assert not any(last.values())


def test_a_batch_run_gets_no_bar(notebook, monkeypatch, capsys):
    monkeypatch.setattr(module, "DELAY", 0)
    notebook.request["content"]["allow_stdin"] = False
    work()
    assert notebook.sent == [] and capsys.readouterr().err == ""
