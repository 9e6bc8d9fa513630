"""Run the notebooks and save them with fresh outputs: all of them, or those named.

    python scripts/refresh_notebooks.py [notebooks/03-moving-averages.ipynb ...]

What is saved holds no timings, widget state or kernel details, so an unchanged notebook leaves no diff.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parent.parent / "notebooks"
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True, "timeout": 300}
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}, **options).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            # With no kernel behind it, a widget view would hide the picture saved beside it.
            data.pop(WIDGET_VIEW, None)
            if "data:image/png" in data.get("text/html", ""):
                output.metadata.pop("image/png", None)
                data.pop("image/png", None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in [Path(name) for name in sys.argv[1:]] or sorted(FOLDER.glob("*.ipynb")):
        refresh(path)
        print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")
