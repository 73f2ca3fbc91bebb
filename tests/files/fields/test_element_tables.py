"""Tables and listings of three elements: 200 and 190 MPa in 1 and 2 mm³, and 50 MPa in 4 mm³."""

import pytest

PAGE = """
 ***** POST1 ELEMENT TABLE LISTING *****

    STAT     CURRENT     CURRENT
    ELEM     SEQV        VOLU
"""
PRETAB = f"""{PAGE}      11      200.00      1.0000
      12      190.00      2.0000
{PAGE}      13      50.000      4.0000

 MINIMUM VALUES
 ELEM         13          11
 VALUE    50.000      1.0000
"""
REPORT = """Field Output Report, written on Monday

   Element Label            EVOL         S.Mises
                          @Loc 1          @Loc 2
-------------------------------------------------
               7              1.     200.000E+00
               8              2.     190.000E+00
               9              4.     50.0000E+00

  Maximum                     4.     200.000E+00
      At Element               9               7
           Total              7.     440.000E+00
"""
CASES = {
    "mapdl": (PRETAB, {}),
    "abaqus": (REPORT, {}),
    # 120 ± 80, 0 ± 190 and 50
    "components": (
        "Element,S11,S22,S33,S12,S13,S23,EVOL\n1,120,0,120,0,80,0,1\n2,0,0,0,0,0,190,2\n"
        "3,0,50,0,0,0,0,4",
        {},
    ),
    "von mises of components": (
        "SX,SY,SXY,VOLU\n200,200,0,1\n0,0,109.697,2\n50,0,0,4",
        {"criterion": "von-mises"},
    ),
    "integration points": (
        "Element Label,IntPt,S-Mises,EVOL\n1,1,200,1\n1,2,195,1\n2,1,190,4\n2,2,90,4",
        {"says": "listed more than once"},
    ),
    "nodes": ("Node,X,Y,Z,SEQV\n1,0,0,0,200\n2,1,0,0,190", {"refused": "lists nodes.*EVOL"}),
    "stale column": (PRETAB.replace("CURRENT", "PREVIOUS", 1), {"says": "PREVIOUS"}),
    "one component": ("Elem,S22,Vol\n1,200,1\n2,190,2", {"says": "may not be the equivalent"}),
    "a range": ("Elem,Stress range,Vol\n1,200,1\n2,190,2", {"says": "range"}),
    "nodes with volumes": ("Node,Mises,Volume\n1,200,1\n2,190,2", {}),
    "v is a displacement": ("Node,U,V,Mises\n1,3,1,200\n2,3,2,190", {"refused": "lists nodes"}),
    "chosen components": (
        "Mises,S11,S22,S12,Volume\n1,120,120,80,1\n1,0,0,190,2",
        {"array": "S11,S22,S12"},
    ),
    "cubic metres": ("SEQV,VOLU\n200,1e-9\n190,2e-9", {"volume": 3e-9, "says": "length"}),
    # More inputs, in other words and layouts.
    "mapdl banners and numbers run together": (
        """ PRINT ELEMENT TABLE ITEMS PER ELEMENT
1
 ***** ANSYS - ENGINEERING ANALYSIS SYSTEM  RELEASE 2021 R1  21.1 *****
 00000000  VERSION=WINDOWS x64   09:15:02  MAR 03, 2021 CP=      2.125

 3 mm groove

    STAT     CURRENT     CURRENT     CURRENT
    ELEM     EVOL        S1          S3
       1  1.0000      0.12000E-02-0.20000E+03
       2  2.0000       190.00    -0.31000-101
1
 ***** ANSYS - ENGINEERING ANALYSIS SYSTEM  RELEASE 2021 R1  21.1 *****
 00000000  VERSION=WINDOWS x64   09:15:02  MAR 03, 2021 CP=      2.141

    STAT     CURRENT     CURRENT     CURRENT
    ELEM     EVOL        S1          S3
       3  4.0000       50.000      1.0000
""",
        {},
    ),
    "mapdl with two load steps": (
        PRETAB + PRETAB.replace("200.00", "120.00"),
        {"refused": "more than once"},
    ),
    "mapdl overflow": (PRETAB.replace("200.00", "******"), {"refused": "line 6"}),
    "mapdl nodal listing": (
        """ PRINT S    NODAL SOLUTION PER NODE
  ***** POST1 NODAL STRESS LISTING *****
  LOAD STEP=     1  SUBSTEP=     1
    NODE    S1          S2          S3          SINT        SEQV
       1   200.00      0.0000      0.0000      200.00      200.00
       2   190.00      0.0000      0.0000      190.00      190.00
""",
        {"refused": "lists nodes"},
    ),
    "abaqus in two tables and two parts": (
        """Field Output Report
Loc 1 : Integration point values from source 1
Output sorted by column "Element Label".

Field Output reported at integration points for part: SHAFT-1
   Element Label          Int Pt S.Max. Principal
                                          @Loc 1
-------------------------------------------------
               1               1            200.
               1               2            185.

Field Output reported at integration points for part: HUB-1
   Element Label          Int Pt S.Max. Principal
                                          @Loc 1
-------------------------------------------------
               1               1            190.
               1               2             50.

Field Output reported at whole element for part: SHAFT-1
   Element Label            EVOL
                          @Loc 1
---------------------------------
               1              1.

Field Output reported at whole element for part: HUB-1
   Element Label            EVOL
                          @Loc 1
---------------------------------
               1              4.
""",
        {"says": "more than once"},
    ),
    "abaqus csv with point volumes and strains": (
        "ODB Name,Frame,Part Instance Name,Element Label,IntPt,X,LE-LE11,S-Max. Principal,"
        "S-Min. Principal,IVOL\n"
        "a.odb,Increment 1,P-1,1,1,0.5,0.001,10,-200,1.5\n"
        "a.odb,Increment 1,P-1,1,2,0.7,0.001,190,0,1.5\n"
        "a.odb,Increment 1,P-1,2,1,0.9,0.001,50,0,4",
        {},
    ),
    "german components": (
        "Elementnr;Volumen [mm³];σx [N/mm²];σy [N/mm²];σz [N/mm²];τxy [N/mm²];τyz [N/mm²];"
        "τzx [N/mm²]\n1;1,0;120,0;0;120,0;0;0;80,0\n2;2,0;0;0;0;190,0;0;0\n3;4,0;50,0;0;0;0;0;0",
        {},
    ),
    "load cases below each other": (
        "EID\tSubcase\tVon Mises\tVolume\n1\t1\t200\t1\n2\t1\t190\t2\n1\t2\t195\t1\n2\t2\t185\t2",
        {"refused": "more than once.*Subcase"},
    ),
    "two selections that overlap": (
        "Solid #,Set,Equivalent Stress,Volume\n1,root,200,1\n2,root,190,2\n2,flank,190,2\n"
        "3,flank,50,4",
        {"says": "more than once"},
    ),
    "repeats under a name that is not known": (
        "Maille,Mises,Volume\n1,200,1\n1,200,1\n2,190,2",
        {"volume": 4, "says": "more than once"},
    ),
    "workbench nodes": (
        "Node Number\tX Location (mm)\tY Location (mm)\tEquivalent (von-Mises) Stress (MPa)\n"
        "1\t0\t0\t200\n2\t1\t0\t190",
        {"refused": "lists nodes"},
    ),
    "normal stresses alone": (
        "id,Normal Stress X,Normal Stress Y,Normal Stress Z,volume\n1,200,0,0,1\n2,0,190,0,2",
        {"says": "lacks xy, yz, xz"},
    ),
    "corner values of each element": (
        "Element ID,Corner,Mises,Element volume\n1,1,200,1\n1,2,200,1\n2,1,190,2\n2,2,190,2",
        {"says": "more than once"},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_table_is_read_rightly_or_its_fault_is_named(holds, tmp_path, case):
    text, expected = CASES[case]
    (tmp_path / "elements.txt").write_text(text, "utf-8")
    holds(tmp_path / "elements.txt", **{"volume": 3, "area": None} | expected)
