from xlcurves.hosts import doctor


def test_a_library_of_the_wrong_version_is_named_and_stops_the_other_checks(monkeypatch):
    monkeypatch.setattr(doctor.metadata, "requires", lambda name: ["xlwings==0.0.1", "numpy>=1", "absent-one==1.0"])
    _, wrong, missing = doctor.findings()
    assert (str(wrong.fact).startswith("xlwings is 0."), str(wrong.fact).endswith("exactly 0.0.1.")) == (True, True)
    assert str(missing.fact) == "absent-one is missing, but must be exactly 1.0."
    assert wrong.remedy
