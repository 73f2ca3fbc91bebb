// One side of a shoulder: the narrow part below y = 0, an elliptical fillet and the wide part.
// Takes D, d and the semi-axes: a across the bar, and b along it. Curve 6 is the axis.
step = (D - d) / 2;
arc = Min(Pi / 2, 2 * Asin(Min(1, Sqrt(step / (2 * a)))));
face = step - a > 1e-5 * a;  // otherwise the arc runs out at the surface
edge = b * Sin(arc);
top = edge + 1.5 * D;
bottom = -2 * d;

Point(1) = {0, bottom, 0};
Point(8) = {d / 2, bottom, 0};
Point(2) = {d / 2, 0, 0};
Point(3) = {d / 2 + a, 0, 0};
Point(5) = {D / 2, edge, 0};
Point(6) = {D / 2, top, 0};
Point(7) = {0, top, 0};
Line(1) = {1, 8};
Line(7) = {8, 2};
If (face)
  Point(4) = {d / 2 + a, b, 0};
  Ellipse(2) = {2, 3, 2, 4};
  Line(3) = {4, 5};
  cut[] = {7, 2, 3};
Else
  Ellipse(2) = {2, 3, 2, 5};
  cut[] = {7, 2};
EndIf
Line(4) = {5, 6};
Line(5) = {6, 7};
Line(6) = {7, 1};
Curve Loop(1) = {1, cut[], 4, 5, 6};
Plane Surface(1) = {1};

Physical Surface("body") = {1};
Physical Curve("support") = {1};
Physical Curve("load") = {5};
Physical Curve("notch") = {cut[]};

// The peak can lie anywhere on the arc, so the mesh follows its radius of curvature all along.
focus[] = {};
For k In {0:8}
  turn = arc * k / 8;
  speed = Hypot(a * Sin(turn), b * Cos(turn));
  reach = Min(Min(speed^3 / (a * b), 0.6 * speed * arc), d) * (k == 0 ? 0.5 : 1);
  focus[] += {d / 2 + a * (1 - Cos(turn)), b * Sin(turn), 0, reach};
EndFor
