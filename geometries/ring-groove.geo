// A shaft with a flat-bottomed groove for a retaining ring, from the groove's middle at y = 0.
DefineConstant[
  D = {25, Name "Shaft diameter D"},
  d = {23.9, Name "Groove diameter d"},
  width = {1.3, Name "Groove width"},
  r = {0.1, Name "Corner radius r"}
];
a = d / 2;
b = D / 2;
has_floor = width / 2 - r > 1e-5 * r;
has_wall = b - a - r > 1e-5 * r;
start = has_floor * (width / 2 - r);
top = start + r + 1.5 * D;

Point(1) = {0, 0, 0};
Point(2) = {a, start, 0};
Point(3) = {a + r, start, 0};
Point(4) = {a + r, start + r, 0};
Point(6) = {b, top, 0};
Point(7) = {0, top, 0};
Circle(2) = {2, 3, 4};
cut[] = {2};
If (has_floor)
  Point(8) = {a, 0, 0};
  Line(7) = {8, 2};
  cut[] = {7, 2};
EndIf
If (has_wall)
  Point(5) = {b, start + r, 0};
  Line(3) = {4, 5};
  cut[] += {3};
EndIf
Line(1) = {1, has_floor ? 8 : 2};
Line(4) = {has_wall ? 5 : 4, 6};
Line(5) = {6, 7};
Line(6) = {7, 1};
Curve Loop(1) = {1, cut[], 4, 5, 6};
Plane Surface(1) = {1};

Physical Surface("body") = {1};
Physical Curve("symmetry_y") = {1};
Physical Curve("load") = {5};
Physical Curve("notch") = {cut[]};

// As in a fillet, the stress peaks a little way up the arc.
reach = Min(r, d);
focus[] = {a, start, 0, 0.5 * reach, a + 0.19 * r, start + 0.59 * r, 0, reach};
focus[] += {a + r, start + r, 0, 2.4 * r};
