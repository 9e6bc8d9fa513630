"""Makes a plain `pytest --nbval notebooks` skip the pictures' bytes, which depend on fonts and on matplotlib."""


def pytest_configure(config):
    if getattr(config.option, "nbval_sanitize_with", "") is None:
        config.option.nbval_sanitize_with = str(config.rootpath / "tests" / "course" / "nbval.cfg")
