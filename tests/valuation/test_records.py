"""What one step hands to the next can't be changed by it."""

import dataclasses
import importlib
import inspect
import pkgutil

import pytest


@pytest.mark.parametrize("package", ["bonds", "market", "pricing", "book", "valuation", "risk", "accounting", "audit"])
def test_every_record_is_frozen(package):
    path = importlib.import_module(f"xlcurves.{package}").__path__
    modules = [importlib.import_module(module.name) for module in pkgutil.walk_packages(path, f"xlcurves.{package}.")]
    records = [own for module in modules for _, own in inspect.getmembers(module, dataclasses.is_dataclass)]
    assert records
    assert [record for record in records if not record.__dataclass_params__.frozen] == []
