import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def test_every_package_and_data_file_goes_into_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    folders = [ROOT / folder for folder in settings["package-dir"].values()]
    files = {
        p for f in folders for p in f.rglob("*") if p.is_file() and "__pycache__" not in p.parts
    }
    assert "packages" not in settings  # a list would stop setuptools from finding them
    assert all(p.with_name("__init__.py") in files for p in files if p.suffix == ".py")
    shipped = {
        path
        for package, patterns in settings["package-data"].items()
        for pattern in patterns
        for path in (ROOT / settings["package-dir"][package]).glob(pattern)
    }
    assert {path for path in files if path.suffix != ".py"} == shipped
