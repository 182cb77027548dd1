"""The tests are of the installed package. SHAKEDOWN_ROOT names the checkout if they were copied out of it."""

import os
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def root():
    return Path(os.environ.get("SHAKEDOWN_ROOT") or Path(__file__).parents[2])


@pytest.fixture(autouse=True)
def folder_with_examples(root, tmp_path, monkeypatch):
    sources = ["small.yaml", "monday*", "vroom.json", "furniture*"]
    (tmp_path / "examples").mkdir()
    for file in (file for name in sources for file in (root / "examples").glob(name)):
        shutil.copy(file, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shop():
    """The one tour is a rectangle of 3 by 4."""
    places = {"sofa": (3, 0), "bed": (3, 4), "desk": (0, 4)}
    return {
        "travel": {"type": "euclidean"},
        "depots": [{"id": "store", "location": {"x": 0, "y": 0}}],
        "vehicles": [{"id": "van", "capacity": 5}],
        "customers": [
            {"id": name, "location": {"x": x, "y": y}, "demand": 1}
            for name, (x, y) in places.items()
        ],
    }
