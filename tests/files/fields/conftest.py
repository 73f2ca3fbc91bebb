import re

import pytest

import fem_fatigue as ff


@pytest.fixture
def holds(quiet):
    """Read a field whose stress rises as 100 + 50 x in a cube of side 2, unless told otherwise.

    Without `says` there must be no warning. `refused` matches the error.
    """

    def check(path, *, peak=200, volume=1.6, area=7.2, says=None, refused=None, **options):
        if refused:
            with pytest.raises(ff.InputError, match=refused) as error:
                ff.read_field(path, **options)
            assert str(path) in str(error.value)
            return
        field = ff.read_field(path, **options)
        assert peak is None or field.peak_stress == pytest.approx(peak, rel=1e-3)
        assert volume is None or field.stressed_volume(0.9) == pytest.approx(volume, rel=3e-3)
        assert area is None or field.stressed_area(0.9) == pytest.approx(area, rel=3e-3)
        said = " ".join(w for w in quiet if "volumes are rough" not in w).replace(str(path), "")
        assert re.search(says, said) if says else not said

    return check
