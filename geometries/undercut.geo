// A shoulder with a relief groove of DIN 509 form E. The seat lies below y = 0, where the radius
// r begins, and falls to the groove's floor at 15 degrees. The foot of that ramp takes r too.
DefineConstant[
  D = {50, Name "Shoulder diameter D"},
  d = {40, Name "Seat diameter d"},
  r = {0.8, Name "Radius r"},
  depth = {0.3, Name "Depth below the seat"},
  width = {2.5, Name "Width, from the shoulder's face"}
];
a = d / 2 - depth;
b = D / 2;
slope = Pi / 12;
seat = r - width;
foot = seat + depth / Tan(slope) + r * Tan(slope / 2);
arc = Min(Pi / 2, 2 * Asin(Min(1, Sqrt((b - a) / (2 * r)))));
has_face = b - a - r > 1e-5 * r;  // otherwise the arc runs out at the surface
edge = r * Sin(arc);

Point(1) = {0, seat - 2 * d, 0};
Point(2) = {d / 2, seat - 2 * d, 0};
Point(3) = {d / 2, seat, 0};
Point(4) = {a + r * (1 - Cos(slope)), foot - r * Sin(slope), 0};
Point(5) = {a + r, foot, 0};
Point(6) = {a, foot, 0};
Point(7) = {a, 0, 0};
Point(8) = {a + r, 0, 0};
Point(10) = {b, edge, 0};
Point(11) = {b, edge + 1.5 * D, 0};
Point(12) = {0, edge + 1.5 * D, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Circle(4) = {4, 5, 6};
Line(5) = {6, 7};
If (has_face)
  Point(9) = {a + r, r, 0};
  Circle(6) = {7, 8, 9};
  Line(7) = {9, 10};
  cut[] = {3:7};
Else
  Circle(6) = {7, 8, 10};
  cut[] = {3:6};
EndIf
Line(8) = {10, 11};
Line(9) = {11, 12};
Line(10) = {12, 1};
Curve Loop(1) = {1, 2, cut[], 8, 9, 10};
Plane Surface(1) = {1};

Physical Surface("body") = {1};
Physical Curve("support") = {1};
Physical Curve("load") = {9};
Physical Curve("notch") = {cut[]};

// The stress peaks a little way up the arc, or under a low shoulder at the foot of the ramp.
reach = Min(Min(r, 1.2 * r * arc), 2 * a);
focus[] = {a, 0, 0, 0.5 * reach, a + r * (1 - Cos(0.4 * arc)), r * Sin(0.4 * arc), 0, reach};
focus[] += {a + r * (1 - Cos(arc)), edge, 0, 2.4 * reach, a, foot - 0.13 * r, 0, 0.4 * reach};
focus[] += {d / 2, seat, 0, 4 * depth};
