import pytest

from kt_helpers import InputError
from kt_helpers.locations import DATA, FIGURES
from kt_helpers.reading.materials import choose_material, read_materials
from kt_helpers.reading.tables import FileOptions

TABLE = DATA / "ciavarella" / "table1.csv"


def read(path, *columns):
    return read_materials(path, FileOptions(), columns)[0]


def test_the_papers_own_layout(write):
    text = (
        "Material\tStress units\tUTS\tYield strength\tFatigue strength coeff\tFatigue strength exponent\t"
        "Crack growth coeff (CGC)\tCGC units/cycle\tCrack growth exponent\tThresh SIF R = 0\tFracture "
        "toughness\n"
        "1045\tMPa\t621\t382\t948\t−0.09\t8.20E-13\tm\t3.5\t7.1\t80\n"
    )
    assert read(write(text)) == {"1045": read(TABLE)["1045"]}


def test_a_runs_table_1_reads_back():
    assert read(FIGURES / "ciavarella" / "table1.csv") == read(TABLE)


def test_named_columns_and_other_units(write):
    path = write(TABLE.read_text().replace("uts_mpa", "Zug [ksi]").replace("_m_per_cycle", " (mm/cycle)"))
    steel = read(path, "uts_mpa: Zug [ksi]")["1045"]
    assert (steel.uts_mpa, steel.paris_c) == pytest.approx((621 * 6.894757, 8.2e-16), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("-0.123", "0.123", "row 3, column 'fatigue_strength_exponent'"),
        ("A588", "1045", "row 3.*given twice"),
        ("uts_mpa", "uts", "no unit"),
    ],
)
def test_bad_tables(write, old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        read(write(TABLE.read_text().replace(old, new)))


def test_an_unknown_material_lists_the_known():
    assert choose_material("rqt501", read(TABLE)) == "RQT501"
    with pytest.raises(InputError, match="material is '4340'; allowed: 1045, A588, RQT501, RQT701"):
        choose_material("4340", read(TABLE))
